"""All 66 exit angles optimised at once, within ever wider ranges: python benchmarks/steam_angles.py

First with the control stage kept where its loss model holds, then with it free.
"""

from __future__ import annotations

from itertools import product

from pyomo.core import Constraint

from cyclewright.flowsheets import steam_plant


def main() -> None:
    print("range  gain kW  gain %  at bound  stress limits  pressure number  reaction  control stage u/c")
    for least_ratio, degrees in product((0.4, 0.0), (1, 3, 10)):
        plant = steam_plant(turbine="stages")
        plant.trusted = Constraint(expr=plant.turbine.control_stage.velocity_ratio >= least_ratio)
        before = plant.solve()["terminal_power"]
        best = plant.optimize(maximize="terminal_power", vary=plant.turbine.angle_ranges(f"{degrees} deg"))
        gain = best["terminal_power"] - before
        bounds, stresses = (sum(word in name for name in best.active_limits) for word in ("bound", "stress"))
        loads, reactions = (
            [best[f"turbine.stage{i}.{name}"] for i in range(1, 34)] for name in ("pressure_number", "reaction")
        )
        print(
            f"{degrees:4}° {gain / 1e3:8.0f} {100 * gain / before:7.2f} {bounds:9} {stresses:14} "
            f"{min(loads):11.2f}-{max(loads):.2f} {min(reactions):4.2f}-{max(reactions):.2f} "
            f"{best['turbine.control_stage.velocity_ratio']:18.3f}"
        )


if __name__ == "__main__":
    main()

"""Optimised turbines beside Macchi and Astolfi's: on a bed in pentane, and from flange to flange in plants.

python benchmarks/orc_turbines.py [grid] [plants]
"""

import math
import sys
from pathlib import Path

from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

from cyclewright.flowsheets import orc_plant
from cyclewright.flowsheets.orc.published import macchi_astolfi
from cyclewright.units import AxialTurbine, Source

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from turbine_duties import between

_FLUID, _TEMPERATURE, _EXHAUST = "n-Pentane", 493.15, 1e5
_SITES = (
    ({"source_temperature": "170 degC", "source_flow": 200}, ("R1234ze(E)", "isobutane", "R245fa", "pentane")),
    (
        {"source_fluid": "thermal oil", "source_temperature": "280 degC", "source_flow": 3},
        ("cyclopentane", "pentane", "toluene"),
    ),
    ({"source_temperature": "120 degC", "source_flow": 10}, ("R134a",)),
    ({"source_temperature": "110 degC", "source_flow": 0.6}, ("R245fa",)),
)


def supply(size: float, ratio: float) -> dict[str, float]:
    def expansion(p: float) -> tuple[float, float, float]:
        dense, h, s = (PropsSI(each, "P", p, "T", _TEMPERATURE, _FLUID) for each in "DHS")
        thin, ideal = (PropsSI(each, "P", _EXHAUST, "S", s, _FLUID) for each in "DH")
        return dense / thin, thin, h - ideal

    p = brentq(lambda each: expansion(each)[0] - ratio, 1.01 * _EXHAUST, 1.5 * ratio * _EXHAUST)
    _, thin, work = expansion(p)
    return {"p": p, "T": _TEMPERATURE, "m": size**2 * math.sqrt(work) * thin}


def grid() -> None:
    for size in (0.02, 0.05, 0.2, 0.6):
        for ratio in (2, 5, 20, 50):
            gaps = []
            for stages in (1, 2, 3):
                turbine = AxialTurbine(stages=stages, p=_EXHAUST, diffuser_recovery=0.5)
                plant = between(Source(_FLUID, **supply(size, ratio)), turbine)
                ours = plant.optimize(maximize="turbine.efficiency", vary=turbine.ranges())["turbine.efficiency"]
                gaps.append(f"{100 * (ours - macchi_astolfi(size, ratio, stages)):+.1f}")
            print(f"SP {size} m, Vr {ratio}: {', '.join(gaps)}", flush=True)


def plants() -> None:
    for site, fluids in _SITES:
        for fluid in fluids:
            best = orc_plant(fluid=fluid, **site).optimize()
            ours, theirs = best["turbine_efficiency"], best["published_efficiency"]
            said = f"{best['net_power'] / 1e3:.0f} kW, {ours:.3f} against {theirs:.3f}"
            print(f"{site['source_temperature']}, {fluid}: {said}", flush=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or ("grid", "plants"):
        {"grid": grid, "plants": plants}[name]()

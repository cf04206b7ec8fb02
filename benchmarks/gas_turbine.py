"""How fast the gas turbines run their full day: python benchmarks/gas_turbine.py

Compilation is timed as a run of a millisecond, which does everything else: it builds the engine's hardware, reduces
the equations, derives their Jacobian and finds the start. Times are CPU times. It fails if a target is missed.
"""

from __future__ import annotations

import sys
from statistics import median
from time import process_time
from typing import Any

from memory import peak_megabytes

from cyclewright.flowsheets import gas_turbine

DAY, REPEATS = 20800.0, 5
LEAST_SPEED, LONGEST_COMPILATION, MOST_MEMORY = 10_000, 3.0, 1e9


def timed(plant: Any, until: float) -> float:
    start = process_time()
    series = plant.simulate("full-day", until=until, progress=False)
    assert series.time.iloc[-1] == until
    return process_time() - start


def main() -> int:
    met = True
    for shafts in (1, 2):
        plant = gas_turbine(shafts=shafts)
        first = timed(plant, 1e-3)
        pairs = [(timed(plant, 1e-3), timed(plant, DAY)) for _ in range(REPEATS)]
        print(f"{shafts} shaft(s): compilation {median(each for each, _ in pairs):.2f} s, {first:.2f} s at first")
        alone, whole = [DAY / (day - setup) for setup, day in pairs], [DAY / day for _, day in pairs]
        for name, speeds in (("integration and 20 800 rows", alone), ("with compilation", whole)):
            print(f"  {name}: {median(speeds):,.0f} times real time ({min(speeds):,.0f} to {max(speeds):,.0f})")
        met = met and median(whole) >= LEAST_SPEED and first < LONGEST_COMPILATION
    print(f"peak memory of the process: {peak_megabytes():.0f} MB")
    return 0 if met and 1e6 * peak_megabytes() < MOST_MEMORY else 1


if __name__ == "__main__":
    sys.exit(main())

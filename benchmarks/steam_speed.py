"""Time and memory of the 33-stage steam plant, after imports: python benchmarks/steam_speed.py"""

from __future__ import annotations

import statistics
from collections.abc import Callable
from time import perf_counter
from typing import Any

from memory import peak_megabytes

from cyclewright.flowsheets import steam_plant

CHANGES = ({"district_heat": 30e6}, {"exhaust_flow": 340}, {"ambient_temperature": 303.15}, {"live_pressure": 70e5})


def timed(work: Callable[..., Any], *args: Any) -> float:
    start = perf_counter()
    work(*args)
    return perf_counter() - start


def main() -> None:
    cold = [timed(lambda: steam_plant(turbine="stages").solve()) for _ in range(5)]
    plant = steam_plant(turbine="stages")
    design = plant.solve()
    back_and_forth = [each for change in CHANGES for each in (change, {name: design[name] for name in change})]
    warm = [timed(lambda change: plant.set(change).solve(), each) for each in back_and_forth * 3]
    # macOS counts bytes, and Linux kilobytes.
    megabytes = peak_megabytes()
    print(plant.check())
    print(f"Build and cold solve: first {cold[0]:.2f} s, median {statistics.median(cold):.2f} s (target 5 s)")
    print(f"Re-solve: median {statistics.median(warm):.3f} s, slowest {max(warm):.3f} s (target 0.2 s)")
    print(f"Peak memory, with imports: {megabytes:.0f} MB (target 1000 MB)")


if __name__ == "__main__":
    main()

"""Every ready plant from 40 to 105 % of its load, plants of random layout frozen in shuffled orders, and ORCs and heat
pumps of any posing from 105 to 50 %.

python benchmarks/off_design.py [number of layouts] [number of posings] [first seed of the posings]
"""

import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from cyclewright import flowsheets
from cyclewright.core import CyclewrightError, Flowsheet

TESTS = Path(__file__).parents[1] / "tests"
sys.path[:0] = [str(TESTS), str(TESTS / "core")]

from test_freezing_at_random import check, run_down  # noqa: E402

SHARES = 1.05, 0.85, 0.7, 0.55, 0.4
LOADS = {
    "rankine": "net_power",
    "recuperated_orc": "source_flow",
    "sco2_recompression": "net_power",
    "heat_pump": "heat_output",
    "geothermal_orc": "source_flow",
    "orc_plant": "source_flow",
    "steam_plant": "exhaust_flow",
    "combined_cycle": "exhaust_flow",
    "gas_turbine": "load",
    "micro_gas_turbine": "net_power",
    "centrifugal_compressor": "mass_flow",
    "mixed_flow_turbine": "mass_flow",
}


def refusals(plant: Flowsheet, load: str, rated: float) -> Iterator[str]:
    for share in SHARES:
        try:
            plant.set({load: share * rated}).solve()
        except CyclewrightError as error:
            yield f"{share:.0%}: {str(error).splitlines()[0]}"


def ready_plants() -> None:
    for name, load in LOADS.items():
        plant, began = getattr(flowsheets, name)(), time.process_time()
        design = plant.solve()
        refused = list(refusals(plant.off_design(), load, design[load]))
        again = plant.set({load: design[load]}).solve()
        names = [f"{port}.{each}" for port, _ in design.layout.arcs for each in "pmT"]
        error = max(abs(again[each] - design[each]) / (abs(design[each]) + 1e-3) for each in names)
        print(f"{name:24}{time.process_time() - began:5.1f} s  back at design within {error:.0e}", *refused, sep="  ")


def layouts(count: int) -> None:
    asked = short = 0
    for seed in range(count):
        plant, load, question = check(seed, orders=3)
        refused = list(refusals(plant, *next(iter(load.items()))))
        asked, short = asked + bool(question), short + bool(refused)
        if refused:
            print(f"seed {seed}: {refused[0]}")
    print(f"{count} layouts froze alike in three orders; {asked} asked for a choice; {short} refused some load")


def posings(seeds: range) -> None:
    """`run_down` fails if a machine's inlet leaves its phase with no warning."""
    print(f"{len(seeds)} posings:", dict(Counter(each for seed in seeds for each in run_down(seed, 20_000))))


if __name__ == "__main__":
    ready_plants()
    count, posed, first = [*map(int, sys.argv[1:]), *(200, 300, 1000)[len(sys.argv) - 1 :]]
    layouts(count)
    posings(range(first, first + posed))

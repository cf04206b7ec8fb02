"""Cold starts of the steam plant at the corners of its range and at random sites: python benchmarks/steam_sites.py"""

from __future__ import annotations

import random
import sys
from collections import Counter
from itertools import product

from tqdm import tqdm

from cyclewright.core import ConvergenceError, SpecificationError
from cyclewright.flowsheets import steam_plant

SCHEMES = ("feed_heaters", "hrsg_preheat", "hrsg_district_heat")
RANGES = {
    "live_pressure": (35e5, 100e5),
    "live_temperature": (693.15, 803.15),
    "exhaust_flow": (250, 450),
    "exhaust_temperature": (753.15, 863.15),
    "ambient_temperature": (273.15, 303.15),
    "district_heat": (0, 40e6),
}


def outcome(scheme: str, turbine: str, values: tuple[float, ...]) -> str:
    site = dict(zip(RANGES, values, strict=True))
    site["live_temperature"] = min(site["live_temperature"], site["exhaust_temperature"] - 10)
    try:
        steam_plant(scheme=scheme, turbine=turbine, **site).solve()
    except SpecificationError as error:
        return "refused by " + str(error).partition(":")[0]
    except ConvergenceError:
        print("No convergence:", scheme, turbine, site)
        return "not converged"
    return "converged"


def main(count: int = 100) -> None:
    """The given geometry of the stages cannot swallow every site's steam, and is refused where it cannot."""
    generator = random.Random(0)
    drawn = [tuple(generator.uniform(*ends) for ends in RANGES.values()) for _ in range(count)]
    for turbine, sites in (("sections", [*product(*RANGES.values()), *drawn]), ("stages", drawn[: count // 4])):
        cases = list(product(SCHEMES, [turbine], sites))
        for what, number in Counter(outcome(*case) for case in tqdm(cases, leave=False, disable=None)).most_common():
            print(f"{turbine}: {number} of {len(cases)} {what}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

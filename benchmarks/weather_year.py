"""Frozen plants through a made-up year of temperature and humidity: python benchmarks/weather_year.py [step]

It fails if an hour does not solve.
"""

from __future__ import annotations

import sys
from collections import Counter
from pathlib import Path
from time import process_time

from cyclewright.studies import sweep

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from weather_plants import engine_on_maps, heat_pump, simple_engine, weather


def main(step: int = 1) -> int:
    cases, failed = weather(range(0, 8760, step)), 0
    for build, output in ((heat_pump, "cop"), (simple_engine, "power"), (engine_on_maps, "efficiency")):
        start = process_time()
        rows = sweep(build(), cases=cases, outputs=[output], workers=1, progress=False)
        solved, each = int((rows.status != "failed").sum()), (process_time() - start) / len(rows)
        print(f"{build.__name__}: {solved} of {len(rows)} hours solve, in {1e3 * each:.0f} ms each;", end=" ")
        print(f"{output} from {rows[output].min():.4g} to {rows[output].max():.4g}")
        for text, count in Counter(text[:70] for text in rows.warnings if isinstance(text, str) and text).most_common(
            3
        ):
            print(f"  {count} hours warn: {text}")
        failed += len(rows) - solved
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

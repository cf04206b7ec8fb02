"""Seeded pipes out to their ends, against a fine integration: python benchmarks/pipes.py [cases]

It fails if one is off by 3 % with no warning, or is refused for a false reason.
"""

from __future__ import annotations

import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from pipe_cases import case, outcome


def main(cases: int = 300) -> int:
    counts: Counter[str] = Counter()
    for seed in range(cases):
        verdict, drop, heat = outcome(seed)
        counts[verdict.partition(":")[0]] += 1
        if verdict.startswith("wrong"):
            print(f"seed {seed}: {verdict}; drop off by {drop:.1%}, heat by {heat:.1%}; {case(seed)}")
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
    return int(any(verdict.startswith("wrong") for verdict in counts))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

"""Seeded units out to their ends, against finer calculations: python benchmarks/ends.py [pipes] [cases of each other]

It fails if one is off by 3 % with no warning, or is refused for a false reason.
"""

from __future__ import annotations

import sys
from collections import Counter
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import pipe_cases
import unit_ends


def main(pipes: int = 300, others: int = 50) -> int:
    runs = {each.__name__: (partial(unit_ends.outcome, each), others) for each in unit_ends.KINDS}
    runs["pipe"], failed = (lambda seed: pipe_cases.outcome(seed)[0], pipes), False
    for name, (outcome, cases) in runs.items():
        counts: Counter[str] = Counter()
        for seed in range(cases):
            verdict = outcome(seed)
            counts[verdict.partition(":")[0]] += 1
            if verdict.startswith("wrong"):
                failed = True
                print(f"{name} {seed}: {verdict}")
        print(f"{name}: {', '.join(f'{count} {verdict}' for verdict, count in counts.most_common())}", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

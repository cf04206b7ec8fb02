"""How many seeded random plants converge from a cold start to the root that CoolProp alone gives.

python benchmarks/cold_start.py [--count 100] [--seed 0] [kind ...]
"""

from __future__ import annotations

import argparse
import statistics
import sys
import time
from pathlib import Path

from cyclewright.core import CyclewrightError

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from random_plants import KINDS, Case, cases


def fault(case: Case) -> str:
    try:
        result = case.build().solve()
    except CyclewrightError as error:
        return str(error).splitlines()[0]
    wrong = {
        name: (result[name], value) for name, value in case.expected.items() if abs(result[name] / value - 1) > 1e-3
    }
    return f"another root: {wrong}" if wrong else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=[kind.__name__ for kind in KINDS])
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for kind in (kind for kind in KINDS if kind.__name__ in arguments.kinds):
        seconds, good = [], 0
        for i, case in enumerate(cases(kind, arguments.count, arguments.seed)):
            start = time.process_time()
            cause = fault(case)
            seconds.append(time.process_time() - start)
            good += not cause
            if cause:
                print(f"  {i} {case.inputs.get('fluid', '')}: {cause}")
        times = f"median {statistics.median(seconds):.3f} s, slowest {max(seconds):.2f} s"
        print(f"{kind.__name__}: {good} of {arguments.count}; {times}", flush=True)


if __name__ == "__main__":
    main()

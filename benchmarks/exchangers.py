"""Exchangers, air coolers and towers at their ends, against a finer calculation: `exchangers.py [count]`."""

import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from exchanger_ends import outcome

if __name__ == "__main__":
    verdicts = Counter()
    for each in map(outcome, range(int(sys.argv[1]) if sys.argv[1:] else 120)):
        verdicts[each.verdict] += 1
        if each.verdict != "right":
            print(f"{each.title}: {each.verdict} {each.miss:+.1%} {each.words[:150]}", flush=True)
    print(dict(verdicts))

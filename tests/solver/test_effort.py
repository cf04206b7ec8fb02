"""Counted work ends a search, and no clock."""

import re
import threading
from pathlib import Path

import pytest

from cyclewright import solver
from cyclewright.core import CyclewrightError
from cyclewright.flowsheets import rankine, recuperated_orc
from cyclewright.solver.effort import BUDGET, limited, meter


def test_the_solver_reads_no_clock():
    root = Path(solver.__file__).parents[1]
    sources = [path for folder in ("solver", "core") for path in (root / folder).rglob("*.py")]
    clock = re.compile(r"^\s*(import|from) time\b|max_(cpu|wall)_time", re.MULTILINE)
    assert sources and not [path.name for path in sources if clock.search(path.read_text(encoding="utf-8"))]


def test_a_limit_ends_a_hopeless_search_early_and_ends_with_its_block():
    plant, began = recuperated_orc().set(source_temperature=310), meter.done
    with limited(3000), pytest.raises(CyclewrightError):
        plant.solve()
    assert 3000 < meter.done - began < BUDGET / 10
    assert meter.limit == float("inf")


def test_another_threads_work_does_not_count():
    began, thread = meter.done, threading.Thread(target=lambda: rankine().solve())
    thread.start()
    thread.join()
    assert meter.done == began

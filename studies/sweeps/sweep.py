"""Sweeps: a plant solved or optimised at each point of a grid or a table."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from typing import Any

import pandas as pd
from tqdm import tqdm

from ...core import Flowsheet, SpecificationError
from ...core.interface import compiled
from ...core.solving.goal import Goal
from ...files.text import FilePath
from ..columns import TableLike
from ..plants import Plant, PlantSource, listed, outputs_of
from ..records import Record, Records
from .cases import cases_of
from .grid import grid_of
from .identity import Identity
from .journal import Journal, earlier_outputs
from .runner import Job, Runner
from .workers import connected, solve_all


def sweep(
    plant: Plant,
    vary: Mapping[str, Any] | None = None,
    *,
    cases: TableLike | None = None,
    keep: Iterable[str] = (),
    outputs: Iterable[str] | None = None,
    optimize: bool | Mapping[str, Any] = False,
    out: FilePath | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    client: Any = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Solve the plant at every combination of the values in `vary` and the rows of `cases`: a row each, in SI.

    A point that fails has the `status` "failed" and a `cause`. `frame.attrs["units"]` holds each column's unit.

    plant: a flowsheet, which stays as it is; a function that builds one; a ready plant's name; or a .py file.
    vary: for each name a list of values, or "low:high:count" such as "15:30:4 bar".
    cases: a CSV or xlsx file, a DataFrame or a list of dicts. Its columns in `keep` are only carried into the rows.
    outputs: the quantities to record; by default the plant's named outputs.
    optimize: True for the plant's own optimisation at each point, or a dict of `maximize`, `minimize` and `vary`.
    out: a CSV file that takes each row as it is finished. The same sweep resumes from it, and any other refuses it
        unless told to `overwrite`.
    workers: the number of local processes; by default all cores, if the sweep is long enough to gain by them.
    client: a Dask client or a scheduler's address, in place of local processes.
    progress: whether to show a bar; by default only in a terminal or a notebook.
    """
    grid, goal = grid_of(vary), _goal(optimize)
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= 1024 and client is None):
        raise SpecificationError(
            f"workers must be a whole number from 1 to 1024 and go with no cluster, not {workers!r}."
        )
    origin = PlantSource(plant)
    job = Job(origin, cases_of(origin, grid, cases, listed(keep, "The columns to keep")), goal)
    runner = Runner(job)
    first = _first_plant(runner)
    found = {**outputs_of(first, list(runner.ranges(first))), **outputs_of(first, outputs)}
    job.outputs = {name: unit for name, unit in found.items() if name not in job.cases.columns}
    earlier = None
    if outputs is None and not overwrite and (names := earlier_outputs(out, len(job.cases.columns))) is not None:
        with suppress(SpecificationError):
            job.outputs, earlier = {**job.outputs, **outputs_of(first, names)}, names
    rows = Records(job.cases, job.outputs, optimised=goal is not None)

    with ExitStack() as stack:
        client = stack.enter_context(connected(client))
        journal = None
        if out is not None:
            journal = stack.enter_context(Journal(out, rows, Identity(runner, first, plant), overwrite, earlier))
        bar = stack.enter_context(progress_bar(len(job.cases), int(rows.done.sum()), progress))

        def take(row: Record) -> None:
            rows.add(row)
            if journal:
                journal.write(row)
            if rows.failures:
                bar.set_postfix_str(f"{rows.failures} failed", refresh=False)
            bar.update()

        order: Any = job.cases.grouped(runner.building)
        solve_all(runner, order[~rows.done[order]], workers, client, take)
    return rows.frame()


def progress_bar(total: int, done: int, shown: bool | None) -> Any:
    if shown is None:
        shown = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return tqdm(total=total, initial=done, unit="point", disable=not shown, leave=False)


def _goal(optimize: Any) -> Goal | None:
    if isinstance(optimize, bool):
        return Goal() if optimize else None
    if not isinstance(optimize, Mapping) or not set(optimize) <= set(Goal._fields):
        raise SpecificationError(f"optimize must be True, or a dict of maximize, minimize and vary, not {optimize!r}.")
    goal = Goal(**optimize)
    if not all(isinstance(each, str | None) for each in goal[:2]):
        raise SpecificationError("The objective of a sweep is a name. Give an expression one with plant.define().")
    return goal


def _first_plant(runner: Runner) -> Flowsheet:
    """The plant at the first case that it accepts. A mistake that would fail every point is raised here instead."""
    total, errors = len(runner.job.cases), []
    for case in dict.fromkeys([*range(min(total, 10)), *range(0, total, total // 97 + 1), total - 1]):
        try:
            plant = runner.plant_at(case)
        except Exception as error:  # a user's function may raise anything
            errors.append(error)
            continue
        if aim := runner.aim(plant):
            aim.cost(plant)
        compiled(plant).posed()
        return plant
    raise errors[0]

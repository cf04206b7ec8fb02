"""A run from start to end: integrate up to the next corner or event, apply it, and restart."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...base.errors import CyclewrightError, SpecificationError
from ...base.quantities import show
from ...solver.effort import BUDGET, meter
from ...solver.model.function import CallSite
from ...solver.model.row import Row
from ...solver.model.structure import Structure
from ...solver.transient.dae import Dae
from ...solver.transient.idas import Idas, Stalled
from .dynamics import Dynamics
from .monitor import Monitor
from .scenario import Schedule, Signal

# Output times in one call of IDAS. Progress shows, and an interrupt is heard, between calls.
_CHUNK, _CHUNK_WITH_PYTHON = 2500, 200
# Times closer than this share of the output step are one instant.
_INSTANT = 1e-7
_MOST_AT_ONCE = 100
# Between two output times: the most shortened calls of IDAS, of up to 5000 steps each, and the most work in Python.
_MOST_CALLS, _MOST_WORK = 200, 10 * BUDGET


class Action(NamedTuple):
    """An event in slots. Its condition holds where all the rows are negative."""

    title: str
    at: float | None
    condition: Sequence[Row]
    changes: Mapping[int, Schedule]
    stop: bool


class Ended(Exception):
    """The run cannot go on, for the reason in the message."""


class Integration:
    def __init__(
        self,
        dynamics: Dynamics,
        courses: Mapping[int, Schedule | Signal],
        actions: Sequence[Action],
        recorded: Sequence[int],
        step: float,
        tolerance: float,
    ) -> None:
        self._dynamics, self._step = dynamics, step
        self._schedules = {slot: each for slot, each in courses.items() if isinstance(each, Schedule)}
        self._signals = {slot: each for slot, each in courses.items() if isinstance(each, Signal)}
        self._timed = sorted((each for each in actions if each.at is not None), key=lambda each: each.at or 0.0)
        self._watched = [each for each in actions if each.at is None]
        self._armed = np.ones(len(self._watched), dtype=bool)
        review = dynamics.problem.review
        conditions = [each.condition for each in self._watched]
        checks = [row for rows in (*conditions, review.limits, review.requirements) for row in rows]
        blocks = dynamics.blocks([*recorded, *(slot for row in checks for slot in row.slots)])
        self._rows = [row for block in blocks for row in block.rows]
        start = dynamics.start()
        constants, moving = {slot: number for slot, number in dynamics.given.items() if slot not in courses}, []
        for block in blocks:
            if all(slot in constants or slot in block.slots for row in block.rows for slot in row.slots):
                constants.update((slot, start[slot]) for slot in block.slots)
            else:
                moving.append(block)
        sites = {slot: CallSite(each) for slot, each in self._signals.items()}
        self.dae = dae = Dae(moving, dynamics.rates, constants, list(self._schedules), sites)
        if loose := [slot for row in checks for slot in row.slots if slot not in dae.value]:
            raise SpecificationError(
                f"A condition or a limit uses {dynamics.name(loose[0])}, which nothing determines."
            )
        self.monitor = Monitor(dynamics, dae, recorded, conditions, start, tolerance)
        # A function of time may hold a pulse, which a long step would miss.
        self._idas = Idas(dae, dynamics.system.nominal, tolerance, step if sites else None)
        self._constraints = dae.function([dae.g])
        self.time = 0.0
        self._y = np.array([start[slot] for slot in (*dae.states, *dae.iterated)], dtype=float)
        # Where the last stretch ended, in its own time and parameters.
        level = [number for slot in self._schedules for number in (start[slot], 0.0)]
        self._last = np.array([0.0, *self._y]), np.array([*level, 0.0])
        self.chunks: list[np.ndarray] = []
        self.log: list[tuple[float, str]] = []

    def run(self, until: float, advanced: Callable[[float], object]) -> None:
        """Fills `chunks` with the time and the columns of `monitor.table`. Raises Ended."""
        row, p = self._last
        self.chunks.append(np.column_stack([[0.0], self.monitor.table(row[None], p)]))
        reach, trouble, calls, began = math.inf, 0.0, 0, meter.done
        while self._restart() and self.time < until:
            p, corner = self._parameters()
            end = min(corner, until, self._timed[0].at or 0.0 if self._timed else until)
            times = self._grid(end)
            shortened = times[-1] > self.time + reach
            if shortened:
                inside = times[times <= self.time + reach]
                shortened, times = not len(inside), inside if len(inside) else np.array([self.time + reach])
            calls, began = (calls + 1, began) if shortened else (0, meter.done)
            if calls > _MOST_CALLS or meter.done - began > _MOST_WORK:
                raise self._ended(self._why("the integrator takes too many steps between two rows", p))
            try:
                self._stretch(times, p, keep=not shortened)
            except Stalled as cause:
                # IDAS returns nothing of a call that fails, so the point of failure is closed in on by halves.
                reach, trouble = (times[-1] - self.time) / 2, times[-1]
                if reach < 10 * _INSTANT * self._step:
                    raise self._ended(self._why(str(cause), p)) from None
            reach = math.inf if self.time >= trouble - _INSTANT * self._step else reach
            advanced(self.time)

    def _parameters(self) -> tuple[np.ndarray, float]:
        lines = [each.line(self.time) for each in self._schedules.values()]
        p = np.array([*(number for line in lines for number in line[:2]), self.time])
        return p, min((line[2] for line in lines), default=math.inf)

    def _grid(self, end: float) -> np.ndarray:
        first = math.floor(self.time / self._step + _INSTANT) + 1
        count = math.ceil(end / self._step - _INSTANT) - first
        most = _CHUNK_WITH_PYTHON if self.dae.calls_python else _CHUNK
        times = (first + np.arange(min(count, most))) * self._step
        return times if count >= most else np.append(times, end)

    def _stretch(self, times: np.ndarray, p: np.ndarray, keep: bool) -> None:
        """Go on to the last of the times, or to where a condition comes true before it."""
        if times[-1] - self.time < _INSTANT * self._step:
            self.time = float(times[-1])
            return
        rows = self._idas.advance(self._y, p, times - self.time)
        table = self.monitor.table(rows, p)
        first, armed = self._first_alarm(table, self._armed)
        if first is not None:
            before = rows[first - 1] if first else np.array([0.0, *self._y])
            rows, table, times = rows[: first + 1], table[: first + 1], times[: first + 1].copy()
            located = self._locate(before, rows[-1], p, armed)
            times[-1] -= rows[-1, 0] - located[0]
            rows[-1], table[-1] = located, self.monitor.table(located[None], p)[0]
        outside = self.monitor.outside(rows, p)
        count = outside[0] if outside else len(rows)
        if count:
            self.time, self._armed = float(times[count - 1]), armed
            self._y, self._last = rows[count - 1, 1:].copy(), (rows[count - 1], p)
            if keep or first is not None:
                self.chunks.append(np.column_stack([times, table])[:count])
        if outside:
            raise self._ended(outside[1])

    def _first_alarm(self, table: np.ndarray, armed: np.ndarray) -> tuple[int | None, np.ndarray]:
        """The first row with a fault or a condition newly true, and which conditions were false just before it."""
        true = table[:, self.monitor.conditions] > 0
        were_false = np.vstack([armed, ~true])
        alarms = np.flatnonzero((true & were_false[:-1]).any(axis=1) | (table[:, -1] > 0))
        return (int(alarms[0]), were_false[alarms[0]]) if len(alarms) else (None, were_false[-1])

    def _locate(self, before: np.ndarray, after: np.ndarray, p: np.ndarray, armed: np.ndarray) -> np.ndarray:
        """The first instant between two rows at which the alarm is raised."""
        while after[0] - before[0] > 1e3 * _INSTANT * self._step:
            shifted = p.copy()
            shifted[:-1:2] += p[1::2] * before[0]
            shifted[-1] += before[0]
            rows = self._idas.advance(before[1:], shifted, np.linspace(0, after[0] - before[0], 129)[1:])
            rows[:, 0] += before[0]
            first = self._first_alarm(self.monitor.table(rows, p), armed)[0]
            if first is None:
                break
            before, after = rows[first - 1] if first else before, rows[first]
        return after

    def _restart(self) -> bool:
        """Apply the events that are due, and what they set off in turn. False if one of them stops the run."""
        for _ in range(_MOST_AT_ONCE):
            row, p = self._consistent()
            table = self.monitor.table(row[None], p)[0]
            if table[-1] > 0:
                raise self._ended(self.monitor.fault(row, p))
            true = table[self.monitor.conditions] > 0
            due = [self._watched[i] for i in np.flatnonzero(true & self._armed)]
            self._armed = ~true
            while self._timed and (self._timed[0].at or 0.0) <= self.time:
                due.append(self._timed.pop(0))
            for action in due:
                self.log.append((self.time, action.title))
                for slot, schedule in action.changes.items():
                    if slot in self._schedules:
                        self._schedules[slot] = schedule.delayed(self.time)
                    else:
                        self._y[self.dae.states.index(slot)] = schedule.values[0]
            if not due or any(action.stop for action in due):
                return not due
            if len(self.log) > _MOST_AT_ONCE and self.time - self.log[-_MOST_AT_ONCE][0] < 0.1 * self._step:
                break
        titles = dict.fromkeys(title for _, title in self.log[-4:])
        raise self._ended(
            f"events follow each other without end ({'; '.join(titles)}). Leave a gap between their thresholds, "
            "or take a shorter step."
        )

    def _consistent(self) -> tuple[np.ndarray, np.ndarray]:
        """After a step in an input or a state, solve the algebraic unknowns anew."""
        row, p = np.array([0.0, *self._y]), self._parameters()[0]
        old_row, old_p = self._last
        was, now = self._constraints(old_row[None], old_p), self._constraints(row[None], p)
        if not np.allclose(was, now, rtol=1e-3, atol=1e-12):
            try:
                x = self._solved(self.monitor.values(row, p), self.monitor.values(old_row, old_p))
            except CyclewrightError as error:
                raise self._ended(f"the equations have no solution after the step there. {error}") from None
            row[1:] = self._y = np.array([x[slot] for slot in (*self.dae.states, *self.dae.iterated)], dtype=float)
        self._last = row, p
        return row, p

    def _solved(self, x: Sequence[float], near: Sequence[float]) -> list[float]:
        known = {slot: x[slot] for slot in (*self._dynamics.given, *self.dae.states)}
        return self._dynamics.solve(Structure(self._rows, known), known, near)

    def _why(self, cause: str, p: np.ndarray) -> str:
        """Look a little ahead, for the equation that fails there; failing that, name the state that moves fastest."""
        if fault := next((each.complaint for each in self._signals.values() if each.complaint), ""):
            return fault
        dynamics, now = self._dynamics, self.monitor.values(np.array([0.0, *self._y]), p)
        for share in (1e-4, 1e-2):
            ahead = self.monitor.values(np.array([share * self._step, *self._y]), p)
            for state, rate in dynamics.rates.items():
                ahead[state] += share * self._step * now[rate]
            try:
                self._solved(ahead, now)
            except CyclewrightError as error:
                reached = [
                    f"{dynamics.name(each)} = {show(now[each], dynamics.unit(each))}" for each in self.dae.iterated
                ]
                place = f" It had reached {', '.join(reached[:4])}." if reached else ""
                return f"{cause}. {str(error).splitlines()[0]}{place}"
        nominal = dynamics.system.nominal
        state = max(
            dynamics.rates, key=lambda slot: abs(now[dynamics.rates[slot]]) / max(abs(now[slot]), nominal[slot])
        )
        rate = dynamics.rates[state]
        return (
            f"{cause}. Changing fastest is {dynamics.name(state)} = {show(now[state], dynamics.unit(state))}, "
            f"by {show(now[rate], dynamics.unit(rate) or 'per second', 3)}."
        )

    def _ended(self, reason: str) -> Ended:
        if self.time > self.chunks[-1][-1, 0]:
            row, p = self._last
            self.chunks.append(np.column_stack([[self.time], self.monitor.table(row[None], p)]))
        return Ended(reason)

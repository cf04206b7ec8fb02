"""Solving the points of a sweep in one process, each from the nearest that this process has solved."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...core import Flowsheet, Result, SpecificationError
from ...core.interface import compiled, goal_of
from ...core.model.names import find
from ...core.solving.goal import Goal, varying
from ..plants import PlantSource
from ..records import Record, converged, failed
from .cases import Cases

_REMEMBERED = 256


@dataclass
class Job:
    """All that a worker needs. With a `goal` each point is optimised."""

    origin: PlantSource
    cases: Cases
    goal: Goal | None
    outputs: Mapping[str, str] = field(default_factory=dict)

    def runner(self) -> Runner:
        return Runner(self)


class Neighbours:
    """The latest solutions, each at its place in the unit cube of the inputs."""

    def __init__(self, dimensions: int) -> None:
        self._places = np.empty((_REMEMBERED, dimensions))
        self._solutions: dict[int, np.ndarray] = {}
        self._count = 0

    def add(self, place: np.ndarray, x: list[float]) -> None:
        at = self._count % _REMEMBERED
        self._places[at], self._solutions[at] = place, np.array(x)
        self._count += 1

    def ahead(self, place: np.ndarray, counts: list[int]) -> list[float] | None:
        """The parabola through the last three solutions, if they lead here in equal steps and with equal counts."""
        if self._count < 3:
            return None
        latest = [(self._count - i) % _REMEMBERED for i in (3, 2, 1)]
        (u, v, w), (a, b, c) = (self._solutions[i] for i in latest), self._places[latest]
        is_even = abs(a - 2 * b + c).sum() + abs(b - 2 * c + place).sum() < 1e-9
        if not (is_even and len(u) == len(v) == len(w) and all(u[i] == v[i] == w[i] for i in counts)):
            return None
        return (u + 3 * (w - v)).tolist()

    def nearest(self, place: np.ndarray) -> list[float] | None:
        distances = ((self._places[: len(self._solutions)] - place) ** 2).sum(axis=1)
        return self._solutions[int(distances.argmin())].tolist() if self._solutions else None


class Runner:
    def __init__(self, job: Job) -> None:
        self.job, cases = job, job.cases
        self._choices = [name for name in cases.inputs if cases.columns[name].unit is None]
        numeric = [name for name in cases.inputs if name not in self._choices]
        # A new plant is built for each combination of these.
        self.building = [*self._choices, *(name for name in numeric if name in job.origin.arguments)]
        self._settings = [name for name in numeric if name not in self.building]
        self._codes = {name: cases.codes(name) for name in self.building}
        self._spans = {name: float(np.ptp(cases.columns[name].values)) or 1.0 for name in numeric}
        self._neighbours = Neighbours(len(numeric))
        self._built: list[int] = []
        self._plant: Flowsheet | None = None
        self._starts: dict[str, float | None] = {}

    def row(self, case: int) -> Record:
        """A new row of the sweep."""
        return self.record(case)

    def record(self, case: int) -> Record:
        try:
            return converged(case, self._solve(case), self.job.outputs)
        except Exception as error:  # a user's function or unit may raise anything
            return failed(case, error)

    def plant_at(self, case: int) -> Flowsheet:
        """The plant with the inputs of a case, and with what is to be optimised fixed."""
        job = self.job
        codes = [int(self._codes[name][job.cases.position(name, case)]) for name in self.building]
        if self._plant is None or codes != self._built:
            if codes[: len(self._choices)] != self._built[: len(self._choices)]:
                self._neighbours = Neighbours(len(self._spans))
            self._plant, self._built, self._starts = None, codes, {}
            values = {name: job.cases.value(name, case) for name in self.building}
            taken = {name: values.pop(name) for name in self.building if name in job.origin.parameters}
            self._plant = job.origin.build(taken).set(values)
        self._plant.set({name: job.cases.value(name, case) for name in self._settings})
        varied = []
        for name, ends in self.ranges(self._plant).items():
            variable = find(self._plant, name)
            # The start may decide which optimum is found, so it must not depend on the point before.
            variable.set_value(self._starts.setdefault(name, variable.value), skip_validation=True)
            varied.append((variable, ends))
        with varying(varied):
            return self._plant

    def aim(self, plant: Flowsheet) -> Goal | None:
        goal: Any = self.job.goal
        return goal and goal_of(plant).overridden(*goal)

    def ranges(self, plant: Flowsheet) -> dict[str, tuple[float, float]]:
        """What the optimisation of each point varies. Of the plant's own choice, that is whatever is not swept."""
        goal, aim = self.job.goal, self.aim(plant)
        if goal is None or aim is None:
            return {}
        vary = aim.vary(plant) if callable(aim.vary) else aim.vary
        swept = {id(find(plant, name)) for name in self._settings}
        found = {}
        for (variable, ends), name in zip(aim._replace(vary=vary).ranges(plant), vary or (), strict=True):
            if id(variable) not in swept and name not in self.building:
                found[name] = ends
            elif goal.vary is not None:
                raise SpecificationError(f"{name} is swept, so the optimisation cannot vary it too.")
        if not found:
            raise SpecificationError("All that the optimisation would vary is swept. Sweep without optimising.")
        return found

    def _solve(self, case: int) -> Result:
        plant, goal = self.plant_at(case), self.job.goal
        problem = compiled(plant)
        place = np.array([self.job.cases.value(name, case) / span for name, span in self._spans.items()])
        if (start := self._neighbours.nearest(place)) is not None:
            problem.start_at(start)
        if goal is None:
            result = problem.solve(
                None, False, self._neighbours.ahead(place, [each.slot for _, each in problem.counts])
            )
        else:
            result = plant.optimize(maximize=goal.maximize, minimize=goal.minimize, vary=self.ranges(plant))
        self._neighbours.add(place, compiled(plant).last or [])
        return result

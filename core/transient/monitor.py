"""What is watched during a run: the conditions of events, the units' limits, and whatever would be unphysical."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from typing import Any

import casadi
import numpy as np

from ...base.errors import UNDEFINED
from ...base.quantities import show
from ...props.gases.gas import Gas
from ...props.gases.perfect_gas import PerfectGas
from ...props.gases.species import T_RANGE
from ...solver.model.row import Row
from ...solver.transient.dae import Dae
from ..solving.review import limit_name
from .dynamics import Dynamics

# A limit or a bound counts as broken beyond this many times the tolerance of the integration.
_SLACK = 10


class Monitor:
    """`table` gives these columns: the `recorded` slots, the conditions, the limits, and the worst fault.

    All but the recorded ones are positive where the condition holds or something is broken.
    """

    def __init__(
        self,
        dynamics: Dynamics,
        dae: Dae,
        recorded: Sequence[int],
        conditions: Sequence[Sequence[Row]],
        start: list[float],
        tolerance: float,
    ) -> None:
        self._dynamics, self._dae, self._start, self._slack = dynamics, dae, start, _SLACK * tolerance
        review = dynamics.problem.review
        self.limit_names = [limit_name(row) for row in review.limits]
        faults = [(f"{limit_name(row)}.", self._excess(row)) for row in review.requirements] + self._bounds()
        self._faults = [text for text, _ in faults], dae.function([excess for _, excess in faults])
        self._slots = list(dae.value)
        self._values = dae.function(list(dae.value.values()))
        self.table = dae.function(
            [
                *(dae.value.get(slot, casadi.SX(math.nan)) for slot in recorded),
                *(reduce(casadi.fmin, [-dae.residual(row) for row in rows]) for rows in conditions),
                *map(self._excess, review.limits),
                reduce(casadi.fmax, [excess for _, excess in faults], casadi.SX(-1)),
            ]
        )
        self.conditions = slice(len(recorded), len(recorded) + len(conditions))
        self.limits = slice(self.conditions.stop, -1)
        slot = dynamics.system.slot
        states = (state for unit in dynamics.problem.units for state in unit._states)
        real = [each for each in states if not (each.hypothetical or isinstance(each.medium, Gas))]
        places = {(slot(each.p), slot(each.h)): each for each in real}
        places = {key: each for key, each in places.items() if set(key) <= dae.value.keys()}
        self._fluids = list(places.values()), dae.function([dae.value[each] for key in places for each in key])

    def _excess(self, row: Row) -> Any:
        try:
            scale = row.scale(self._start, row.evaluate(self._start)[1], self._dynamics.system.nominal)
        except UNDEFINED:
            scale = math.nan
        return self._dae.residual(row) - self._slack * (scale if math.isfinite(scale) else 1.0)

    def _bounds(self) -> list[tuple[str, Any]]:
        dynamics, system = self._dynamics, self._dynamics.system
        ranges = {
            slot: (system.lower[slot], system.upper[slot], "")
            for slot, value in self._dae.value.items()
            if not (value.is_constant() or system.is_optional(slot))
        }
        for state in (state for unit in dynamics.problem.units for state in unit._states):
            fitted = isinstance(state.medium, Gas) and not isinstance(state.medium, PerfectGas)
            if fitted and "T" in state.derived and system.slot(state.T) in self._dae.value:
                ranges[system.slot(state.T)] = *T_RANGE, f", where the data of the {state.fluid.name} end"
        faults = []
        for slot, (low, high, reason) in ranges.items():
            for bound, sign, verb in ((low, -1, "falls below"), (high, 1, "rises above")):
                if math.isfinite(bound):
                    slack = self._slack * max(abs(bound), system.nominal[slot])
                    text = f"{dynamics.name(slot)} {verb} {show(bound, dynamics.unit(slot))}{reason}."
                    faults.append((text, sign * (self._dae.value[slot] - bound) - slack))
        return faults

    def fault(self, row: np.ndarray, p: np.ndarray) -> str:
        texts, excesses = self._faults
        return texts[int(np.nanargmax(excesses(row[None], p)[0]))]

    def outside(self, rows: np.ndarray, p: np.ndarray) -> tuple[int, str] | None:
        """The first of the rows at which a real fluid is out of its range, and how."""
        states, table = self._fluids
        near: list[Any] = [None] * len(states)
        for i, numbers in enumerate(table(rows, p).tolist() if states else []):
            for k, state in enumerate(states):
                try:
                    near[k] = point = state.fluid.point(*numbers[2 * k : 2 * k + 2], near=near[k])
                except UNDEFINED:
                    return i, f"{state.path}: {state.fluid.name} has no state at {show(numbers[2 * k], 'Pa')}."
                if point.outside:
                    return i, f"{state.path} leaves the range of {state.fluid.name}: it is {point.outside}."
        return None

    def values(self, row: np.ndarray, p: np.ndarray) -> list[float]:
        """All slots at one instant; NaN for those that the run does not need."""
        x = [math.nan] * len(self._dynamics.system.members)
        for slot, number in zip(self._slots, self._values(row[None], p)[0].tolist(), strict=True):
            x[slot] = number
        return x

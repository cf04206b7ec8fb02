"""What the solver may assume in order to start: the guesses of variables and units, then those for any plant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from ...base.errors import UNDEFINED
from ...props.medium.boiling import Boiling
from ...solver.model.system import System
from ...solver.starts.balancing import SlotKinds
from ...solver.starts.tearing import Hints
from ..model.unit import FallbackGuess, Unit

# Ranks: a variable's own guess, a unit's, and after the units' vague ones a typical state of the fluid.
_OWN, _UNIT, _STATE = 0, 1, 5
_TYPICAL_ENTHALPY_CHANGE = 2e5


def hints_of(system: System, units: Sequence[Unit]) -> Hints:
    def slots_in(unit: str) -> set[int]:
        return {system.slot(each) for each in system.variables if getattr(each, "unit", "") == unit}

    flows, powers = slots_in("kg/s"), slots_in("W")

    def last_resort(slots: list[int], x: list[float]) -> tuple[int, float]:
        """Flows come last, since the balances give them best, and take the size of the plant from what is known."""
        flow = next((slot for slot in slots if slot in flows), None)
        if flow is None:
            return slots[0], system.typical(slots[0])
        largest_flow, largest_power = (
            max((abs(x[i]) for i in kind if x[i] == x[i]), default=0) for kind in (flows, powers)
        )
        return flow, largest_flow / 2 or largest_power / _TYPICAL_ENTHALPY_CHANGE or system.typical(flow)

    kinds = SlotKinds(flows | powers | slots_in("m^3/s"), slots_in("J/kg"))
    return Hints(system, _ranked(system, units), last_resort, kinds, partial(_boiling, system, units))


def _boiling(
    system: System, units: Sequence[Unit], unknown: set[int], x: list[float]
) -> Iterator[tuple[int, int, float]]:
    for state in (state for unit in units for state in unit._states if "T" in state.derived):
        fluid, (p, h, T) = state.medium, map(system.slot, (state.p, state.h, state.T))
        if isinstance(fluid, Boiling) and {p, h} <= unknown and T not in unknown:
            with suppress(*UNDEFINED):
                fluid = fluid.at(*(system.row(each).evaluate(x)[0] for each in fluid.variable_fractions))
                if x[T] < fluid.T_critical:
                    yield T, p, fluid.boiling_pressure(x[T])


def _ranked(system: System, units: Sequence[Unit]) -> Iterator[tuple[float, Any]]:
    for variable in system.variables:
        # What a user had specified and then freed, or gave a plain Pyomo variable to start with, is the best guess.
        had = variable.value if getattr(variable, "edited_at", True) else None
        guess = getattr(variable, "guess", None) if had is None else had
        if guess is not None and not variable.fixed:
            yield _OWN, variable == guess
    for unit in units:
        for guess in unit.guesses():
            yield (guess.rank, guess.relation) if isinstance(guess, FallbackGuess) else (_UNIT, guess)
    states = [state for unit in units for state in unit._states]
    temperatures = {system.slot(state.h): state.T for state in states if "T" in state.derived}
    covered = set(system.given())
    for state in states:
        # A state that is given by its distance from boiling lies near the line, and not on its extension.
        is_near = any(getattr(state, name).fixed for name in ("x", "superheat", "subcooling") if name in state.derived)
        if is_near and (T := temperatures.get(system.slot(state.h))) is not None:
            yield _UNIT, state.fluid.saturated("T", 1, state.p) == T
        for rank, each in ((_STATE, state.p), (_STATE + 1, state.h)):
            if (slot := system.slot(each)) not in covered:
                covered.add(slot)
                yield rank, each == each.typical

"""What a frozen plant remembers of its design, so that it can warn, start from there, and be frozen again."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from pyomo.core import Constraint, Param, Var

from ....solver.model.pyomo_private import put_value
from ....solver.model.system import has_number
from ...model.fluids import are_gases, resupply
from ...model.layout import path_of
from ...model.unit import units_of
from ...model.variable import Variable
from .phases import Watch, departures

# A value, whether it is fixed, and when it was specified.
Setting = tuple[Any, bool, int]
Settings = list[tuple[Any, Setting]]


class Kept:
    """Plain data and parts of its own flowsheet, so that it goes along into a copy or to a worker."""

    def __init__(self, model: Any, plan: Sequence[Any], watched: Sequence[Watch]) -> None:
        self.plan, self.watched = plan, watched
        self.design: Settings = settings_of(model)
        self.constraints = [each for each in users_constraints(model) if each.active]
        self.gases = gases_of(model)
        self.vary = model._goal.vary
        self.frozen: Settings = []  # as freezing left it, to tell what the user has changed since
        self.added: list[tuple[Any, str, str]] = []  # a unit, a family of its constraints, and a name in that
        self.defaulted: list[Variable] = []  # what frees a factor from being 1
        self.units: list[Any] = []  # those that got laws
        # Of a design that was stored: its numbers, which the hardware keeps whatever today's models make of its inputs.
        self.stored: Mapping[str, float] | None = None
        self.remarks: list[str] = []

    def start(self) -> dict[str, float]:
        """The solution of the design, by path."""
        return {path_of(leaf): setting[0] for leaf, setting in self.design if setting[0] is not None}

    def warnings(self) -> Iterator[str]:
        yield from departures(self.watched)
        yield from self.remarks

    def edits(self, model: Any) -> Settings:
        """What has been set or freed since freezing."""
        before = {id(leaf): setting for leaf, setting in self.frozen}
        blocks = {id(leaf.parent_block()) for leaf, _ in self.frozen}
        found = []
        for leaf, now in settings_of(model):
            then = before.get(id(leaf), (None, False, 0))
            is_new = id(leaf) not in before and not (isinstance(leaf, Variable) and id(leaf.parent_block()) in blocks)
            if not is_new and (now[1:] != then[1:] or (now[1] and now[0] != then[0])):
                found.append((leaf, now))
        return found


def settings_of(model: Any) -> Settings:
    variables = model.component_data_objects(Var, descend_into=True)
    mutable = (each for each in model.component_objects(Param, descend_into=True) if each.mutable)
    return [
        *((each, (each.value, each.fixed, getattr(each, "edited_at", 0))) for each in variables),
        *((each, (each.value, True, 0)) for component in mutable for each in component.values() if has_number(each)),
    ]


def gases_of(model: Any) -> list[tuple[Any, Any]]:
    """The outlet of each source of a gas, with that gas as it was given."""
    outlets = (unit.outlet for unit in units_of(model) if hasattr(type(unit), "_supplied"))  # pyright: ignore
    return [(port, getattr(port.medium, "given", port.medium)) for port in outlets if are_gases(port.medium)]


def refill(gases: Sequence[tuple[Any, Any]]) -> None:
    changed = [(port, gas) for port, gas in gases if getattr(port.medium, "given", port.medium) is not gas]
    if changed:
        with ExitStack() as undo:
            resupply(changed, undo)
            undo.pop_all()


def restore(settings: Settings) -> None:
    for leaf, setting in settings:
        if isinstance(leaf, Variable):
            leaf.restore(setting)
        elif leaf.is_variable_type():
            put_value(leaf, setting[0])
            leaf.fixed = setting[1]
        else:
            leaf.set_value(setting[0])


def users_constraints(model: Any) -> Iterator[Any]:
    for each in model.component_data_objects(Constraint, descend_into=True):
        built = getattr(each.parent_block(), "_built", None)
        if built is None or each.parent_component().local_name not in (*built.families, "mixture_equation"):
            yield each


@contextmanager
def constraints_as_designed(model: Any, kept: Kept) -> Iterator[None]:
    """Leave out the user's constraints that have come since, and bring back those that the user has switched off."""
    designed = set(map(id, kept.constraints))
    replaced = {id(each.target.find_component_on(model)) for each in kept.plan}
    changed = [each for each in users_constraints(model) if each.active != (id(each) in designed)]
    was_active = [(each, each.active) for each in changed if id(each) not in replaced]
    for each in changed:
        each.deactivate() if each.active else each.activate()
    try:
        yield
    finally:
        for each, active in was_active:
            each.activate() if active else each.deactivate()

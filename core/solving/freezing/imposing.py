"""A plan says by name what each law replaces, so that it serves any flowsheet that is built alike."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

from pyomo.core import ComponentUID, Constraint, Var, value
from pyomo.core.expr import identify_mutable_parameters, identify_variables, replace_expressions

from ....base.errors import SpecificationError
from ...model.layout import path_of
from ...model.names import find
from ...model.unit import Law, Unit, units_of
from ...model.variable import Variable, apply_default, dotted
from ...model.wear import Factor
from ..assembly import add_relations
from .choice import Choice
from .decision import Decision
from .kept import Kept, Settings, restore, settings_of
from .phases import watches
from .point import DesignPoint
from .relaying import Laid


class Replacement(NamedTuple):
    unit: str
    law: str
    target: Any  # the ComponentUID of the variable or the equation that goes
    name: str
    was_given: bool = False  # the law holds a variable that the design had fixed
    is_control: bool = False  # a factor that is freed, and that no hardware could raise above 1


class Replacements(tuple[Replacement, ...]):
    notice = ""  # of a way of control that was chosen for the user


def _designed(model: Any) -> list[Unit]:
    """A block that was frozen on its own has its laws already."""
    return [unit for unit in units_of(model) if not unit._built.is_frozen]


def laws_of(model: Any, design: Callable[[Any], Any]) -> list[tuple[Unit, Law]]:
    return [(unit, law) for unit in _designed(model) for law in unit.hardware(design)]


def factors_of(model: Any) -> list[Factor]:
    return [each for unit in _designed(model) for each in vars(unit).values() if isinstance(each, Factor)]


def drop_factors(model: Any) -> None:
    """One that a user has had in hand stays, since an equation may hold it."""
    for each in (each for each in factors_of(model) if not each.is_known):
        each.parent_block().del_component(each)  # pyright: ignore[reportOptionalMemberAccess]


def plan_of(model: Any, release: Sequence[Any] = ()) -> Replacements:
    """Solve the design, and choose what its laws would replace. It stays a design."""
    model.assemble()
    try:
        # This pass only makes the variables that the laws mention, so that the design has their values.
        laws_of(model, lambda expression: 1.0)
        named = [_releasable(model, each) for each in ([release] if isinstance(release, str) else release)]
        model.solve()
        laws = laws_of(model, _number)
        usual = [find(unit, each) for unit in units_of(model) for each in _usually_released(unit)]
        # Compiled anew, should the laws at the design's own values have called for more variables.
        model.solve()
        point = DesignPoint(model._problem(), laws)
        decision = Decision(point, _levers(point, named), _levers(point, usual))
        choice, notice = decision.choice()
        plan = Replacements(_replacements(model, choice, decision, point))
        plan.notice = notice
        return plan
    finally:
        drop_factors(model)


def _replacements(model: Any, choice: Choice, decision: Decision, point: DesignPoint) -> Iterator[Replacement]:
    for need, j, rivals in zip(point.needs, choice.levers, decision.claims.rivals, strict=True):
        target = point.levers[j].target
        # Beside the user's own equation for a unit, its factor only reports how the two differ.
        is_control = isinstance(target, Factor) and target.only_throttles and not rivals
        uid = ComponentUID(target, context=model)
        yield Replacement(dotted(need.unit), need.law.name, uid, point.levers[j].name, False, is_control)
    for unit, law, fixed in point.held:
        yield Replacement(dotted(unit), law.name, ComponentUID(fixed, context=model), "", True)


def _usually_released(unit: Unit) -> Sequence[str]:
    """A ready plant or a group of units knows how it is controlled, and names what gives way."""
    return unit._usually_released() if hasattr(type(unit), "_usually_released") else ()  # pyright: ignore


def _releasable(model: Any, name: Any) -> Any:
    """A variable, or a constraint of the user's own."""
    found = name
    if isinstance(name, str) and name not in model._labels:
        try:
            found = model.find_component(name)
        except (OSError, KeyError, ValueError):
            found = None
    return found if getattr(found, "ctype", None) is Constraint else find(model, name)


def _levers(point: DesignPoint, targets: Sequence[Any]) -> list[int]:
    found = []
    for each in targets:
        if getattr(each, "ctype", None) is Constraint:
            found += [point.by_constraint.get(id(row)) for row in (each.values() if each.is_indexed() else [each])]
        elif point.system.knows(each):
            found.append(point.by_slot.get(point.system.slot(each)))
            found += [point.by_constraint.get(id(default)) for default, _ in getattr(each, "defaults", ())]
    return [j for j in dict.fromkeys(found) if j is not None]


def _number(expression: Any) -> float:
    number = value(expression, exception=False)
    if number is None:
        names = ", ".join(path_of(each) for each in identify_variables(expression) if each.value is None)
        raise SpecificationError(f"The design cannot be frozen, since it leaves {names} undefined.")
    return number


def impose(model: Any, plan: Sequence[Replacement], against: Any = None, stored: Any = None) -> None:
    """Put the laws in the place of what the plan names. This solves nothing, and on an error changes nothing.

    The design is the model's own last solution; or the variables of the same names in `against`, which must hold
    values. Both are then blocks of one flowsheet, in which the design may still be free. A `stored`
    result has the last word on the hardware.
    """
    with ExitStack() as undo:
        impose_undoably(model, plan, against, undo, stored)
        undo.pop_all()


def impose_undoably(model: Any, plan: Sequence[Replacement], against: Any, undo: ExitStack, stored: Any) -> None:
    if model.parent_block() is None:
        model.assemble()
    undo.callback(drop_factors, model)
    design = _number if against is None else _Twin(model, against)
    if against is None:
        watched = list(watches(_designed(model)))
    else:
        watched = [each._replace(port=_port(model, against, each.port)) for each in watches(units_of(against))]
    kept = Kept(model, plan, [each for each in watched if each.port is not None])
    kept.stored, kept.remarks = stored, [each for each in [getattr(plan, "notice", "")] if each]
    undo.callback(restore, kept.design)
    _take_values(model, stored or {})
    laid = [(unit, each) for unit in _designed(model) if (each := Laid(unit, design)).laws]
    laws = {(_within(model, dotted(unit)), law.name): (unit, law) for unit, each in laid for law in each.laws}

    def add(unit: Unit, family: str, name: str, relation: Any) -> None:
        add_relations(unit, family, [(name, relation)])
        kept.added.append((unit, family, name))

    undo.callback(_take_out, model, kept)
    for each in factors_of(model):
        each.reset()
    for entry in plan:
        target = entry.target.find_component_on(model)
        if (entry.unit, entry.law) not in laws or target is None:
            raise SpecificationError(f"{model.title} is not built like its design: it lacks {entry.law}, {entry.unit}.")
        unit, law = laws[entry.unit, entry.law]
        if entry.was_given and (against is None or getattr(target, "whole", False)):
            continue
        if target.ctype is Constraint:
            undo.callback(target.activate)
            target.deactivate()
        else:
            target.unfix()
        if entry.is_control:
            add(unit, "limit", f"{target.key} is at most 1, as built", target <= 1)
        if not isinstance(law.relation, Variable):
            add(unit, "equation", law.name, law.relation)
            continue
        if against is None:
            law.relation.fix()
        else:
            law.relation.unfix()
            add(unit, "equation", f"{law.name} of the design", law.relation == design(law.relation))
    _as_built(model, kept, add)
    for unit, each in laid:
        unit._built.laid = None if unit is model else each
        kept.units.append(unit)
    kept.frozen = settings_of(model)
    # What a design optimisation would vary is hardware now.
    model._goal = model._goal._replace(vary=None)
    model._options, model._frozen = {**model._options, "off_design": True}, kept
    model._replaced = {f"{each.unit}: {each.law}".removeprefix(": "): each.name for each in plan if not each.was_given}


def _take_values(model: Any, stored: Mapping[str, float]) -> None:
    """A variable that the stored design knows nothing of keeps the value that today's models gave it.

    But a unit's `formerly` has the values, by name, of the dimensions that earlier releases had no variable for.
    """
    for each in model.component_data_objects(Var, descend_into=True) if stored else ():
        former = getattr(type(each.parent_block()), "formerly", {}).get(getattr(each, "key", ""), math.nan)
        if not each.fixed and math.isfinite(number := stored.get(path_of(each), former)):
            each.set_value(number, skip_validation=True)


def _as_built(model: Any, kept: Kept, add: Callable[[Unit, str, str, Any], None]) -> None:
    for unit in units_of(model):
        for each in (each for each in vars(unit).values() if getattr(each, "whole", False) is True):
            each.fix()
    for each in factors_of(model):
        unit: Any = each.parent_block()
        # What the design had specified or freed counts as untouched again, so that to set it frees the factor.
        follows = [other for other in each.follows if not (other.fixed or other.defaults)]
        for other in follows:
            other.reset()
        add(unit, "equation", name := f"{each.key} as built", each == 1)
        default = unit.equation[name], (each, *follows)
        for variable in default[1]:
            variable.defaults = (default,)
        kept.defaulted += default[1]
        apply_default(*default)


def _take_out(model: Any, kept: Kept) -> None:
    for variable in kept.defaulted:
        variable.defaults = ()
    for unit, family, name in kept.added:
        if unit.component(family) is not None and name in unit.component(family):
            del unit.component(family)[name]
    for unit in kept.units:
        unit._built.laid = None
    model._goal = model._goal._replace(vary=kept.vary)
    model._options = {name: each for name, each in model._options.items() if name != "off_design"}
    model._frozen, model._replaced = None, {}


def thaw(model: Any, edits: Settings) -> None:
    """Back to the design as it was specified, without the laws and the user's later `edits`."""
    kept: Kept = model._frozen
    _take_out(model, kept)
    for target in (each.target.find_component_on(model) for each in kept.plan):
        if target.ctype is Constraint:
            target.activate()
    restore([(leaf, (leaf.value, False, 0)) for leaf, _ in edits if isinstance(leaf, Variable)])
    restore(kept.design)
    for each in factors_of(model):
        each.is_known = True
        each.restore((1.0, True, 0))


def _port(model: Any, other: Any, port: Any) -> Any:
    """The port of the same name as one of the other flowsheet, if there is one."""
    found = model
    for name in _within(other, port.path).split("."):
        found = getattr(found, name, None)
    return found


def _within(model: Any, path: str) -> str:
    return path.removeprefix(dotted(model)).removeprefix(".")


class _Twin:
    """Writes an expression of one flowsheet in the variables of the same names in another."""

    def __init__(self, model: Any, other: Any) -> None:
        self._model, self._other = model, other

    def __call__(self, expression: Any) -> Any:
        if not hasattr(expression, "is_expression_type"):
            return expression
        leaves = [*identify_variables(expression), *identify_mutable_parameters(expression)]
        twins = {id(each): self._twin(each) for each in leaves}
        return replace_expressions(expression, twins) if expression.is_expression_type() else twins[id(expression)]

    def _twin(self, leaf: Any) -> Any:
        block = leaf.parent_block()
        while block is not None and block is not self._model:
            block = block.parent_block()
        return leaf if block is None else find(self._other, _within(self._model, path_of(leaf)))

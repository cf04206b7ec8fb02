"""A user's own equations follow a change of fluid, as those of the units do."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from pyomo.core import Constraint, Expression, Objective

from ...props.functions.named import lookup
from ..model.unit import Unit


def renew_expressions(model: Any, units: Sequence[Unit]) -> None:
    """Wherever an expression that was made from a port stands for a fluid that has gone, put the new one."""
    states = [state for unit in units for state in unit._states]
    renewals = {key: make for state in states for key, make in state.renewals().items()}
    calls = [(state, *call) for state in states for call in getattr(state, "calls", ())]
    if not renewals and all(state.medium is medium for state, medium, *_ in calls):
        return
    renewals |= {id(call[2]): partial(_called_again, renewals, *call) for call in calls}
    rewritten = {id(unit) for unit in units if unit._built.media != [state.medium for state in unit._states]}
    for each in model.component_data_objects((Constraint, Expression, Objective), descend_into=True):
        block = each.parent_block()
        if id(block) in rewritten and each.parent_component().local_name in block._built.families:
            continue
        if (renewed := _renewed(each.expr, renewals)) is not each.expr:
            each.set_value(renewed)
    for kept in (vars(unit).get(name, {}) for unit in units for name in ("_outputs", "_signals")):
        kept.update({name: _renewed(each, renewals) for name, each in kept.items()})


def _called_again(renewals: Any, state: Any, medium: Any, made: Any, quantity: str, given: dict[str, Any]) -> Any:
    """A property function that was called with a port. Its arguments may be such calls too."""
    renewed = {name: _renewed(each, renewals) for name, each in given.items()}
    is_current = state.medium is medium and all(renewed[name] is given[name] for name in given)
    return made if is_current else lookup(quantity, state, renewed)


def _renewed(node: Any, renewals: Mapping[int, Callable[[], Any]], seen: dict[int, Any] | None = None) -> Any:
    """A part that an expression uses many times is renewed once, and stays shared."""
    if id(node) in renewals:
        return renewals[id(node)]()
    if not getattr(node, "is_expression_type", bool)() or node.is_named_expression_type():
        return node
    seen = {} if seen is None else seen
    if id(node) not in seen:
        args = tuple(_renewed(each, renewals, seen) for each in node.args)
        is_same = all(a is b for a, b in zip(args, node.args, strict=True))
        seen[id(node)] = node if is_same else node.create_node_with_local_data(args)
    return seen[id(node)]

"""Freezing a design into hardware: each unit's laws come in, and as many design specifications go."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

from ...base.errors import SpecificationError
from ..model.composition import open_fractions
from ..results.result import Result
from .freezing.imposing import impose, impose_undoably, plan_of, thaw
from .freezing.kept import Kept, Settings, constraints_as_designed, gases_of, refill, restore, settings_of
from .stored_design import adopt, moved


def freeze(model: Any, design: Result | None, release: Sequence[str]) -> None:
    if not isinstance(design, Result | None):
        raise SpecificationError(f"The design must be a Result, not {design!r}. Result.load reads one from a file.")
    if model._frozen is None:
        remark = _freeze(model, design, design, release)
    else:
        remark = _freeze_again(model, model._frozen, design, release)
    if remark and design is not None:
        warnings.warn(remark, stacklevel=3)


def _freeze(model: Any, new: Result | None, stored: Any, release: Sequence[str]) -> str:
    """Returns what there is to say of a design point that has moved."""
    with ExitStack() as undo:
        if new is not None:
            adopt(model, new, undo)
        open_fractions(model.assemble())
        impose_undoably(model, plan_of(model, release), None, undo, stored)
        built = model.solve()
        undo.pop_all()
    remark = "" if stored is None else moved(stored, built)
    model._frozen.remarks += [remark] * bool(remark)
    return remark


def _freeze_again(model: Any, old: Kept, design: Result | None, release: Sequence[str]) -> str:
    """What the user has set since stays, unless a law takes it now. A new design brings its own conditions."""
    model.assemble()
    edits, before, gases = old.edits(model), settings_of(model), gases_of(model)
    with constraints_as_designed(model, old):
        thaw(model, edits)
        refill(old.gases)
        try:
            model.solve(start=old.start())
            remark = _freeze(model, design, old.stored if design is None else design, release)
        except BaseException:
            restore(old.design)
            impose(model, old.plan, stored=old.stored)
            model._frozen.remarks, model._frozen.frozen = old.remarks, old.frozen
            restore(before)
            refill(gases)
            raise
    if design is None:
        restore(_still_wanted(edits, old, model._frozen))
        refill(gases)
    return remark


def _still_wanted(edits: Settings, old: Kept, new: Kept) -> Settings:
    before, now = ({id(leaf) for leaf, (_, fixed, at) in each.frozen if at and not fixed} for each in (old, new))
    return [each for each in edits if id(each[0]) in before or id(each[0]) not in now]

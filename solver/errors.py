"""The errors that users see, and the solver's own account of a failure."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from .row import Row

# What evaluating an equation raises outside its domain.
UNDEFINED = (ArithmeticError, ValueError)


class CyclewrightError(Exception):
    """Any mistake in a model or its input, and any failed solve."""


class SpecificationError(CyclewrightError):
    """The model as posed is incomplete, contradictory or physically impossible.

    `candidates` names the quantities of which one must be fixed, freed or changed, where that is known.
    """

    def __init__(self, message: str, candidates: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.candidates = tuple(candidates)


class ConvergenceError(CyclewrightError):
    """No solution was found for a model that is structurally sound."""


@dataclass
class Failure(Exception):
    """Where a solve stopped, in rows and slots, for the layer above to put into the user's words."""

    kind: Literal["no root", "dependent", "bound", "rejected", "no optimum", "solver"]
    x: list[float]
    rows: Sequence[Row] = ()
    slots: Sequence[int] = ()
    detail: str = ""
    # How far a continuation from the last solution came: the fixed values that still solved.
    reached: dict[int, float] = field(default_factory=dict)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing."""
    by_lower = {each.lower(): each for each in known}
    nearest = difflib.get_close_matches(name.lower(), by_lower, n=1, cutoff=0.55)
    return f" Did you mean '{by_lower[nearest[0]]}'?" if nearest else ""

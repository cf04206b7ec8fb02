"""A solution: numbers by name, which nothing done to the flowsheet afterwards can change."""

from __future__ import annotations

import math
import platform
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from importlib import metadata
from types import MappingProxyType
from typing import Any, NamedTuple

from ...base.errors import UNDEFINED, SpecificationError, suggestion
from ...base.version import VERSION
from ...props.medium.base import Point
from ...props.medium.boiling import Boiling
from ...props.mixture.mixture import Mixture, constituent_of
from ..model.layout import Layout, folded
from ..model.stream import DERIVED, SYNONYMS

LISTED = ("T", "s", "rho", "x")


@cache
def versions() -> dict[str, str]:
    found = {"cyclewright": VERSION}
    for name in ("CoolProp", "pyomo", "casadi", "numpy", "scipy"):
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            found[name] = "unknown"
    return {**found, "python": platform.python_version()}


class Optimum(NamedTuple):
    """What was optimised. The objective of a plain solve, or one that is an expression, has no name."""

    objective: str = ""
    maximized: bool = False
    varied: tuple[str, ...] = ()


_NO_OPTIMUM = Optimum()


class UnknownName(SpecificationError, KeyError):
    __str__ = SpecificationError.__str__


class Solution(Mapping[str, float]):
    """The numbers of a result. Tables, files, studies and pictures use `layout`, `optimum`, `path`, `point`, `phase`
    and `fractions`, which are not promised to users.
    """

    def __init__(
        self,
        layout: Layout,
        values: Sequence[float],
        fractions: Mapping[str, Sequence[float]],
        specified: Iterable[str] = (),
        warnings: Iterable[str] = (),
        active_limits: Mapping[str, float] | None = None,
        optimum: Optimum = _NO_OPTIMUM,
    ) -> None:
        self.layout, self._values, self._fractions = layout, tuple(values), fractions
        self._specified, self._warnings = tuple(specified), tuple(warnings)
        self._active_limits = dict(active_limits or {})
        self.optimum = optimum
        self._optima: tuple[Mapping[str, float], ...] = ()
        self._derived: dict[str, float] = {}
        self._versions: dict[str, str] | None = None

    def recall(self, derived: Mapping[str, float], versions: dict[str, str]) -> None:
        """Take the numbers and versions of the day from a file, whatever a later CoolProp would make of p and h."""
        self._derived, self._versions = dict(derived), versions

    @property
    def warnings(self) -> tuple[str, ...]:
        """Broken design limits and whatever else is doubtful, in words."""
        return self._warnings

    @property
    def active_limits(self) -> Mapping[str, float]:
        """The limits that an optimum lies on, each with the gain in the objective for one SI unit of relaxation."""
        return MappingProxyType(self._active_limits)

    @property
    def optima(self) -> tuple[dict[str, float], ...]:
        """The distinct optima that a search met, the best first: each with its objective and what was varied."""
        return tuple(map(dict, self._optima))

    def met(self, optima: Iterable[Mapping[str, float]]) -> None:
        self._optima = tuple(optima)

    @property
    def inputs(self) -> dict[str, float]:
        """What was specified, under the names that a user would write."""
        return {name: self[name] for name in self._specified}

    @property
    def replaced(self) -> dict[str, str]:
        """Off design, the specification that each law of the hardware took the place of."""
        return dict(self.layout.replaced)

    @property
    def versions(self) -> dict[str, str]:
        """The versions of the libraries that the result was solved with."""
        return dict(self._versions or versions())

    def unit(self, name: str) -> str:
        """The SI unit of a quantity: "-" for a plain number, "delta K" for a temperature difference."""
        path = self.path(name)
        known = self.layout.quantities.get(path)
        return known.unit if known else DERIVED.get(path.rpartition(".")[2], ("-",))[0]

    def __getitem__(self, name: str) -> float:
        known = self.layout.quantities.get(name)
        if known is None:
            path = self.path(name)
            known = self.layout.quantities.get(path)
            if known is None:
                if path not in self._derived:
                    self._derived[path] = self._derive(*path.rsplit(".", 1))
                return self._derived[path]
        return float(self._values[known.slot])

    def __iter__(self) -> Iterator[str]:
        layout = self.layout
        derived = (f"{state}.{name}" for state in layout.states for name in LISTED)
        return iter(dict.fromkeys([*layout.labels, *layout.quantities, *derived]))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def get(self, name: str, default: Any = None) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        # Mapping's own would search for the nearest name, only to throw the error away.
        return self[name] if name in self else default  # noqa: SIM401

    def __contains__(self, name: object) -> bool:
        return self._find(name) is not None

    def path(self, name: Any) -> str:
        path = self._find(name)
        if path is None:
            raise UnknownName(f"The result has no quantity '{name}'.{suggestion(str(name), self)}")
        return path

    def _find(self, name: Any) -> str | None:
        layout = self.layout
        path = layout.labels.get(name, name)
        if path in layout.quantities:
            return path
        owner, _, quantity = str(path).rpartition(".")
        owner, quantity = layout.shortcuts.get(owner, owner), SYNONYMS.get(quantity, quantity)
        if owner in layout.states:
            flowing = quantity != "volume_flow" or f"{owner}.m" in layout.quantities
            if f"{owner}.{quantity}" in layout.quantities or (quantity in DERIVED and flowing):
                return f"{owner}.{quantity}"
            if key := layout.states[owner].key_of_fraction(quantity):
                return f"{owner}.{key}"
        return layout.caseless.get(folded(str(path))) if layout.programs else None

    def fractions(self, state: str) -> Sequence[float]:
        """The variable mass fractions of a state's fluid."""
        return self._fractions.get(state, ())

    def point(self, state: str) -> Point:
        return self.layout.states[state].point(self[f"{state}.p"], self[f"{state}.h"], *self.fractions(state))

    def phase(self, state: str) -> str:
        try:
            return self.point(state).phase
        except UNDEFINED:
            return ""

    def _derive(self, state: str, quantity: str) -> float:
        fluid = self.layout.states[state].at(*self.fractions(state))
        if isinstance(fluid, Mixture) and (substance := constituent_of(quantity)):
            return fluid.fraction(substance)
        try:
            point = self.point(state)
            if quantity == "volume_flow":
                return self[f"{state}.m"] / point.rho
            if not DERIVED[quantity][2]:
                return point.first(quantity)[0]
            if isinstance(fluid, Boiling) and fluid.boils_at(point.p):
                return fluid.dome_value(quantity, point)
        except UNDEFINED:
            pass
        return math.nan

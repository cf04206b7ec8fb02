"""A solution: numbers by name, which nothing done to the flowsheet afterwards can change."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from ..props.base import Point
from ..props.fluid import Fluid
from ..solver.errors import UNDEFINED, SpecificationError, suggestion
from . import summary, view
from .layout import Layout
from .stream import DERIVED, SYNONYMS

if TYPE_CHECKING:
    from pandas import DataFrame

    from .text import FilePath

LISTED = ("T", "s", "rho", "x")


class Optimum(NamedTuple):
    """What was optimised. The objective of a plain solve, or one that is an expression, has no name."""

    objective: str = ""
    maximized: bool = False
    varied: tuple[str, ...] = ()


_NO_OPTIMUM = Optimum()


class UnknownName(SpecificationError, KeyError):
    __str__ = SpecificationError.__str__


class Result(Mapping[str, float]):
    """`result["net_power"]` or `result["turbine.inlet.T"]` is a float in SI, with angles in radians.

    A quantity that is undefined at the solution, such as the quality of a supercritical state, is NaN.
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
        self._layout, self._values, self._fractions = layout, tuple(values), fractions
        self._specified, self._warnings = tuple(specified), tuple(warnings)
        self._active_limits = dict(active_limits or {})
        self._optimum = optimum
        self._derived: dict[str, float] = {}
        self._versions: dict[str, str] | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        """Broken design limits and whatever else is doubtful, in words."""
        return self._warnings

    @property
    def active_limits(self) -> Mapping[str, float]:
        """The limits that an optimum lies on, each with the gain in the objective for one SI unit of relaxation."""
        return MappingProxyType(self._active_limits)

    @property
    def inputs(self) -> dict[str, float]:
        """What was specified, under the names that a user would write."""
        return {name: self[name] for name in self._specified}

    @property
    def versions(self) -> dict[str, str]:
        """The versions of the libraries that the result was solved with."""
        from .storage import versions

        return dict(self._versions or versions())

    def unit(self, name: str) -> str:
        """The SI unit of a quantity: "-" for a plain number, "delta K" for a temperature difference."""
        path = self._resolve(name)
        known = self._layout.quantities.get(path)
        return known.unit if known else DERIVED[path.rpartition(".")[2]][0]

    def stream_table(self, *, engineering: bool = False) -> DataFrame:
        """A row for each stream, under the number that summaries and diagrams give it. In SI, or in bar, °C and kW."""
        from .frames import stream_table

        return stream_table(self, engineering)

    def unit_table(self, kind: str | type | None = None, *, engineering: bool = False) -> DataFrame:
        """A row for each unit, or for each of one `kind` such as `Turbine`, and a column for each variable."""
        from .frames import unit_table

        return unit_table(self, kind, engineering)

    def save(self, path: FilePath) -> None:
        """Write a .json file that `load` reads back, or a .csv or .xlsx file for a spreadsheet.

        A file of that name is replaced, but only once the new one is whole.
        """
        from . import atomic, storage

        suffix = atomic.suffix_of(path, (".json", ".csv", ".xlsx"))
        if suffix == ".json":
            return atomic.write_bytes(path, storage.dumps(self).encode())
        from . import export

        atomic.write_bytes(path, export.as_csv(self) if suffix == ".csv" else export.as_workbook(self))

    @staticmethod
    def load(path: FilePath) -> Result:
        """Read a result that was saved as JSON. It needs no flowsheet, and nothing in the file is run."""
        from .storage import load

        return load(path)

    def __reduce__(self) -> tuple[Any, ...]:
        # A gas that is made in the plant holds Pyomo variables, and through them the whole flowsheet.
        from .storage import dumps, loads

        return loads, (dumps(self),)

    def __getitem__(self, name: str) -> float:
        known = self._layout.quantities.get(name)
        if known is None:
            path = self._resolve(name)
            known = self._layout.quantities.get(path)
            if known is None:
                if path not in self._derived:
                    self._derived[path] = self._derive(*path.rsplit(".", 1))
                return self._derived[path]
        return float(self._values[known.slot])

    def __iter__(self) -> Iterator[str]:
        layout = self._layout
        derived = (f"{state}.{name}" for state in layout.states for name in LISTED)
        return iter(dict.fromkeys([*layout.labels, *layout.quantities, *derived]))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"<Result of {summary.title(self)}: {len(self._layout.arcs)} arcs, {len(self._warnings)} warnings>"

    def __str__(self) -> str:
        return "\n".join(line.text for line in view.lines(summary.title(self), summary.sections(self)))

    def _repr_html_(self) -> str:
        return f"<style>{view.STYLE}</style>{view.html(summary.sections(self))}"

    def get(self, name: str, default: Any = None) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        # Mapping's own would search for the nearest name, only to throw the error away.
        return self[name] if name in self else default  # noqa: SIM401

    def __contains__(self, name: object) -> bool:
        return self._find(name) is not None

    def _resolve(self, name: Any) -> str:
        path = self._find(name)
        if path is None:
            raise UnknownName(f"The result has no quantity '{name}'.{suggestion(str(name), self)}")
        return path

    def _find(self, name: Any) -> str | None:
        layout = self._layout
        path = layout.labels.get(name, name)
        if path in layout.quantities:
            return path
        owner, _, quantity = str(path).rpartition(".")
        owner, quantity = layout.shortcuts.get(owner, owner), SYNONYMS.get(quantity, quantity)
        if owner in layout.states:
            flowing = quantity != "volume_flow" or f"{owner}.m" in layout.quantities
            if f"{owner}.{quantity}" in layout.quantities or (quantity in DERIVED and flowing):
                return f"{owner}.{quantity}"
        return None

    def _point(self, state: str) -> Point:
        return self._layout.states[state].point(self[f"{state}.p"], self[f"{state}.h"], *self._fractions.get(state, ()))

    def _phase(self, state: str) -> str:
        try:
            return self._point(state).phase
        except UNDEFINED:
            return ""

    def _derive(self, state: str, quantity: str) -> float:
        fluid = self._layout.states[state]
        try:
            point = self._point(state)
            if quantity == "volume_flow":
                return self[f"{state}.m"] / point.rho
            if not DERIVED[quantity][2]:
                return point.first(quantity)[0]
            if isinstance(fluid, Fluid) and fluid.boils_at(point.p):
                return fluid.dome_value(quantity, point)
        except UNDEFINED:
            pass
        return math.nan

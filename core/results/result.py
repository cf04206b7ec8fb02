"""What a solve returns: a solution with its tables, its summary and its files."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from ...base.display import showing
from ...base.quantities import from_si
from ...files import atomic
from ...files.text import FilePath, read_text
from ..model.variable import molar_mass
from . import storage, summary, view
from .solution import Solution

if TYPE_CHECKING:
    from pandas import DataFrame


class Result(Solution):
    """`result["net_power"]` or `result["turbine.inlet.T"]` is a float in SI, with angles in radians.

    A quantity that is undefined at the solution, such as the quality of a supercritical state, is NaN.
    """

    def to(self, name: str, unit: str) -> float:
        """A quantity in any unit that an input may have: `result.to("lcoe", "USD/MWh")`, or "degF", "barg", "Nm3/h"."""
        path = self.path(name)
        state, _, quantity = path.rpartition(".")
        fluid = self.layout.states.get(state) if quantity == "m" else None
        mole = None if fluid is None else partial(molar_mass, fluid.at(*self.fractions(state)))
        # As for an input, either name may tell that it is a difference.
        from_si(0.0, self.unit(name), unit, name, mole)
        return from_si(self[name], self.unit(name), unit, path, mole)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def stream_table(self, *, engineering: bool = False, units: str | None = None) -> DataFrame:
        """A row for each stream, under the number that summaries and diagrams give it.

        In SI; with `engineering` in bar, °C and kW; with `units="US"` in psia, °F and Btu/lb.
        """
        from .frames import stream_table

        with showing(units):
            return stream_table(self, engineering or units not in (None, "SI", "si"))

    def unit_table(
        self, kind: str | type | None = None, *, engineering: bool = False, units: str | None = None
    ) -> DataFrame:
        """A row for each unit, or for each of one `kind` such as `Turbine`, and a column for each variable."""
        from .frames import unit_table

        with showing(units):
            return unit_table(self, kind, engineering or units not in (None, "SI", "si"))

    def summary(self, *, units: str | None = None) -> view.Summary:
        """What `print(result)` and a notebook show, in "metric" or in "US" customary units."""
        with showing(units):
            return view.Summary(summary.title(self), summary.sections(self))

    def save(self, path: FilePath, *, units: str | None = None) -> None:
        """Write a .json file that `load` reads back, or a .csv or .xlsx file for a spreadsheet.

        A file of that name is replaced, but only once the new one is whole. Only a workbook can be in "US" `units`.
        """
        suffix = atomic.suffix_of(path, (".json", ".csv", ".xlsx"))
        if suffix == ".json":
            return atomic.write_bytes(path, storage.dumps(self).encode())
        from . import export

        # A workbook is put together in temporary files, and so may fail on a full disk too.
        with showing(units if suffix == ".xlsx" else "metric"), atomic.writing(path):
            data = export.as_csv(self) if suffix == ".csv" else export.as_workbook(self)
        atomic.write_bytes(path, data)

    @staticmethod
    def load(path: FilePath) -> Result:
        """Read a result that was saved as JSON. It needs no flowsheet, and nothing in the file is run."""
        return storage.loads(Result, read_text(path, is_input=False), str(path))

    def __reduce__(self) -> tuple[Any, ...]:
        # A gas that is made in the plant holds Pyomo variables, and through them the whole flowsheet.
        return storage.loads, (Result, storage.dumps(self))

    def __repr__(self) -> str:
        return f"<Result of {summary.title(self)}: {len(self.layout.arcs)} arcs, {len(self.warnings)} warnings>"

    def __str__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()

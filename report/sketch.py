"""The diagram of a flowsheet that need be neither solved nor whole: the heat balance's drawing, with no numbers."""

from __future__ import annotations

import base64
import math
from itertools import cycle
from types import SimpleNamespace
from typing import Any

from ..core import Flowsheet, Port, Result
from ..core.interface import states_of
from ..core.model.layout import Layout, UnitEntry, entry_of
from ..core.model.unit import units_of
from ..core.model.variable import dotted
from ..core.results.network import Stream, owner
from .balance import keys
from .balance.lettering import Wording, width_of
from .flowsheet import HeatBalance

_COLOURS = ("#1f6fb2", "#c8541e", "#2e8b57", "#8a5fb0", "#8c6d31", "#59606b")
_NO_FLUID: Any = SimpleNamespace(name="no fluid yet")


class _Unsolved(Result):
    """Stands in for a result. Its numbers only arrange the symbols, and none is shown."""

    def __init__(self, plant: Flowsheet) -> None:
        super().__init__(layout := Layout(), (), {})
        self._ports = {
            each.path: each for unit in units_of(plant) for each in states_of(unit) if isinstance(each, Port)
        }
        layout.units = {dotted(unit): entry_of(unit) for unit in units_of(plant)}
        for path, port in self._ports.items():
            layout.states[path] = port.medium or _NO_FLUID
            other = "" if port.peer is None else port.peer.path
            if other not in self._ports:
                end = f"open {1 + sum(each.kind == 'Open' for each in layout.units.values())}"
                other, ends = f"{end}.port", [(), (f"{end}.port",)][:: 1 if port.is_inlet else -1]
                layout.units[end] = UnitEntry("Open", ends[0], ends[1], ((other,),), (), {})
                layout.states[other] = layout.states[path]
                layout.arcs += [(other, path)] * port.is_inlet
            layout.arcs += [(path, other)] * (not port.is_inlet)

    def __getitem__(self, name: str) -> float:
        path, _, quantity = name.rpartition(".")
        port, key = self._ports.get(path), path.rpartition(".")[2]
        if quantity in ("m", "p") and port is not None and (last := getattr(port, quantity).value):
            return last if math.isfinite(last) else 1.0
        if quantity == "T":
            return float(key.startswith("hot"))
        if quantity == "x":
            condenses = key == "hot_inlet" and self.layout.units[owner(path)].kind == "FeedHeater"
            return float(condenses or key in ("vapour", "steam"))
        return 1.0

    def phase(self, state: str) -> str:
        return ""

    def unit(self, name: str) -> str:
        return "-"


class _Names(Wording):
    def cross(self, stream: Stream) -> tuple[str, ...]:
        return ()

    def caption(self, unit: str) -> tuple[str, ...]:
        return (self.name(unit),)


class BareDiagram(HeatBalance):
    wording = _Names

    def _title(self) -> str:
        return ""

    def _coloured(self) -> dict[Stream, tuple[str, str]]:
        names = {each: self.scheme.result.layout.states[each.source].name for each in self.scheme.streams}
        colours = dict(
            zip(sorted(dict.fromkeys(names.values()), key=lambda each: each != "Water"), cycle(_COLOURS), strict=False)
        )
        return {each: (colours[name], name) for each, name in names.items()}

    def _boxes(self, wording: Wording, colours: dict[str, str]) -> list[keys.KeyBox]:
        def fill(ax: Any, x: float, y: float) -> None:
            for i, (name, colour) in enumerate(colours.items()):
                keys.write(ax, x, y + (i + 0.5) * 1.85, name, 7.5, "left", color=colour)

        wide = max(width_of(each, 7.5) for each in (*colours, "Fluids  "))
        return [keys.KeyBox("Fluids", (wide, 1.85 * len(colours)), fill)]


def sketch_html(plant: Flowsheet) -> str:
    picture: Any = BareDiagram(_Unsolved(plant)).figure
    data = base64.b64encode(picture.png()).decode()
    return f'<img alt="The diagram of the flowsheet" style="max-width: 100%" src="data:image/png;base64,{data}">'

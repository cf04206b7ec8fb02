"""The T-Q diagram of an exchanger, or of several along one hot stream."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..base.errors import UNDEFINED
from ..base.quantities import show
from ..core import Result, SpecificationError
from ..core.results.figures import unit_for
from ..core.results.network import owner
from ..props.exchange.profile import Node, TemperatureProfile
from . import canvas
from .canvas import BLUE, GREY, RED

_ENDS = ("hot_inlet", "hot_outlet", "cold_outlet", "cold_inlet")


def exchangers(result: Result) -> list[str]:
    """The units with a hot and a cold side between which heat passes, the largest first."""
    duties = {name: _duty(result, name) for name in canvas.having(result, *(f"{end}.m" for end in _ENDS))}
    return sorted((name for name, duty in duties.items() if duty > 1e-3), key=lambda name: -duties[name])


def trains(result: Result) -> list[list[str]]:
    """The exchangers in groups through which one hot stream runs in turn, as in a heat recovery boiler."""
    names = exchangers(result)
    after = {
        owner(a): owner(b) for a, b in result.layout.arcs if a.endswith(".hot_outlet") and b.endswith(".hot_inlet")
    }
    after = {a: b for a, b in after.items() if a in names and b in names}
    found = [[name] for name in names if name not in after.values()]
    for train in found:
        while train[-1] in after:
            train.append(after[train[-1]])
    return sorted(found, key=lambda train: -sum(_duty(result, name) for name in train))


def _duty(result: Result, unit: str) -> float:
    return result[f"{unit}.cold_inlet.m"] * (result[f"{unit}.cold_outlet.h"] - result[f"{unit}.cold_inlet.h"])


def profile_of(result: Result, unit: str) -> tuple[list[Node], Node]:
    """Places along the exchanger from its hot end, and that of the pinch."""
    args: list[float] = []
    is_parallel = result.layout.units[unit].kind == "ParallelFlowExchanger"
    for side, ends in (("hot", _ENDS[:2]), ("cold", _ENDS[:1:-1] if is_parallel else _ENDS[2:])):
        args += [result[f"{unit}.{end}.{name}"] for end in ends for name in "ph"]
        args += result.fractions(f"{unit}.{side}_inlet")
    profile = TemperatureProfile([result.layout.states[f"{unit}.{side}_inlet"] for side in ("hot", "cold")], args)
    return [node for node, _ in profile.sections(24)], profile.pinches(0.01)[0]


@canvas.in_units
def tq_diagram(
    result: Result, exchanger: str | Sequence[str] | None = None, *, ax: Axes | None = None, units: str | None = None
) -> Figure:
    """Both temperatures over the heat transferred, with the pinch.

    `exchanger` is one name, or several from the hot end on. By default it is those that one hot stream passes in turn
    and that transfer the most heat.
    """
    known = exchangers(result)
    wanted = (trains(result) or [[None]])[0] if exchanger is None else exchanger
    listed = wanted if isinstance(wanted, list | tuple) else [wanted]
    names = [canvas.choose(each, known, "exchanger that heat passes through") for each in listed or [None]]
    axes, start, labels, pinches = canvas.axes(ax), 0.0, [], []
    symbol, factor, _ = unit_for([sum(_duty(result, name) for name in names)], "W", "duty")
    for name in reversed(names):
        try:
            nodes, pinch = profile_of(result, name)
        except UNDEFINED as error:
            raise SpecificationError(f"The temperatures inside {name} cannot be found: {error}.") from None
        duty = _duty(result, name) / factor
        heat = [start + (1 - node.q) * duty for node in nodes]
        for side, colour in (("hot", RED), ("cold", BLUE)):
            inlet = f"{name}.{side}_inlet"
            label = canvas.literal(f"{side}: {result.layout.states[inlet].at(*result.fractions(inlet)).title}")
            axes.plot(heat, canvas.shown([getattr(node, side).T for node in nodes], "K"), color=colour, label=label)
        pinches.append((pinch.difference, start + (1 - pinch.q) * duty, canvas.shown([pinch.cold.T, pinch.hot.T], "K")))
        if len(names) > 1:
            axes.axvline(start, color=canvas.PALE, linewidth=0.8, zorder=0, gid="faint")
            labels.append((canvas.literal(name.rpartition(".")[2]), start + duty / 2, duty))
        start += duty
    difference, at, temperatures = min(pinches, key=lambda each: each[0])
    axes.plot([at, at], temperatures, color="black", linewidth=1.2, marker="_", markersize=7)
    axes.margins(0.03, 0.1)
    title = names[0] if len(names) == 1 else owner(names[0]) or f"{names[0]} to {names[-1]}"
    canvas.dress(axes, f"T-Q diagram of {title}", f"heat transferred [{symbol}]", canvas.caption("temperature", "K"))
    canvas.legend(axes)
    for text, middle, width in labels:
        # The lines rise to the right, which leaves room above them on the left and below them on the right.
        height, side = (0.98, "top") if middle < start / 2 else (0.02, "bottom")
        style = {"color": GREY, "fontsize": "small", "rotation": 90 * (width < 0.014 * len(text) * start)}
        if width > 0.025 * start:
            axes.text(middle, height, text, transform=axes.get_xaxis_transform(), ha="center", va=side, **style)
    canvas.place(axes, [(f"pinch {show(difference, 'delta K', 3)}", at, temperatures[1])])
    return axes.figure

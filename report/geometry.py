"""Turbomachines to scale. Lengths are drawn in millimetres."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..base.quantities import show
from ..core import Result
from ..units.radial_turbine import rotor, vane
from . import canvas
from .canvas import GREY, Label

_ROTATING = {"facecolor": "#f6c9a0", "edgecolor": canvas.RED, "linewidth": 0.8}
_STANDING = {"facecolor": "#b5d6ec", "edgecolor": canvas.BLUE, "linewidth": 0.8}
_PASSAGE = {"facecolor": "#f4f4f4", "edgecolor": GREY, "linewidth": 0.8}
_METAL = {"facecolor": "#d0d0d0", "edgecolor": GREY, "linewidth": 0.6}

Millimetres = Callable[[str], float]


def _millimetres(result: Result, unit: str) -> Millimetres:
    """Or inches, in a picture in US units."""
    return lambda name: canvas.small_length().of(result[f"{unit}.{name}"])


def _axis(name: str) -> str:
    return canvas.caption(name, canvas.small_length())


def radial_turbines(result: Result) -> list[str]:
    """Those that were designed here, so that the shape of their vanes is known."""
    return canvas.having(result, "rotor.axial_length", "stator.throat_position", "volute.section_radius")


def wheels(result: Result) -> dict[str, Callable[[Any, Result, str], list[Label]]]:
    """The units that have a meridional section, and what draws it."""
    return (
        dict.fromkeys(canvas.having(result, "rotor.axial_length", "stator.exit_vane_angle"), _radial_turbine)
        | dict.fromkeys(
            canvas.having(result, "impeller_diameter", "inducer_radius", "hub_radius", "exit_width"), _impeller
        )
        | dict.fromkeys(
            canvas.having(result, "rotor_diameter", "shroud_diameter", "hub_diameter", "inlet_width"), _mixed_flow
        )
    )


@canvas.in_units
def meridional_section(
    result: Result, unit: str | None = None, *, ax: Axes | None = None, units: str | None = None
) -> Figure:
    """Half a section through a radial or mixed-flow machine. The contours between its main dimensions are ellipses."""
    found = wheels(result)
    name = canvas.choose(unit, list(found), "radial or mixed-flow machine")
    own, axes = ax is None, canvas.axes(ax)
    labels = found[name](axes, result, name)
    axes.axhline(0, color="black", linewidth=0.7, linestyle="-.", label="axis")
    (left, bottom), (right, top) = axes.dataLim.get_points()
    room = max(0.12 * top, (1.5 * top - right + left) / 2)
    axes.set(xlim=(left - room, right + room), ylim=(bottom - 0.04 * top, 1.08 * top), aspect=1)
    if own:
        axes.figure.set_size_inches(6.4, 1.35 + 5.6 * 1.12 * top / (right - left + 2 * room))
    canvas.dress(axes, f"Meridional section of {name}", _axis("axial position"), _axis("radius"))
    canvas.legend(axes)
    canvas.place(axes, labels)
    return axes.figure


def _filled(ax: Any, points: Any, style: dict[str, Any], label: str = "") -> None:
    points = np.vstack(points)
    ax.fill(*points.T, label=label, **style)
    # Labels keep clear of lines, not of areas.
    ax.plot(*np.vstack([points, points[:1]]).T, linewidth=0)


def _wheel(
    ax: Any, tip: float, width: float, hub: float, shroud: float, length: float, way: int, name: str
) -> list[Label]:
    """The radial end lies at z = 0 to `width`, and the axial end at `length`, to the right or (way -1) to the left."""
    turn = np.linspace(0, math.pi / 2, 40)

    def contour(z: float, r: float) -> Any:
        return np.column_stack([way * (length - (length - z) * np.cos(turn)), tip - (tip - r) * np.sin(turn)])

    back = -way * 0.03 * tip
    _filled(ax, [contour(0, hub), (way * length, 0), (back, 0), (back, tip)], _METAL, "hub")
    _filled(ax, [contour(0, hub), contour(width, shroud)[::-1]], _ROTATING, name)
    return [
        (f"tip radius {tip:.4g}, width {width:.3g}", way * width, tip),
        (f"shroud radius {shroud:.4g}", way * length, shroud),
        (f"hub radius {hub:.4g}", way * length, hub),
    ]


def _radial_turbine(ax: Any, result: Result, unit: str) -> list[Label]:
    mm = _millimetres(result, unit)
    tip, width, hub, shroud, length = (
        mm(f"rotor.{name}") for name in ("inlet_radius", "inlet_width", "hub_radius", "shroud_radius", "axial_length")
    )
    inner, outer = mm("stator.exit_radius"), mm("stator.inlet_radius")
    if f"{unit}.volute.section_radius" in result:
        size, centre = mm("volute.section_radius"), mm("volute.inlet_radius")
        # Three quarters of a circle, and the square that opens into the vanes.
        turn = np.linspace(math.pi, -math.pi / 2, 60)
        scroll = np.column_stack([size + size * np.cos(turn), centre + size * np.sin(turn)])
        words = "volute and diffuser" if f"{unit}.diffuser.length" in result else "volute"
        _filled(ax, [(0, tip), scroll, (min(width, size), outer), (width, tip)], _PASSAGE, words)
    else:
        _filled(ax, [(0, tip), (0, inner), (width, inner), (width, tip)], _PASSAGE, "vaneless gap")
    _filled(ax, [(0, inner), (0, outer), (width, outer), (width, inner)], _STANDING, "stator vanes")
    if f"{unit}.diffuser.length" in result:
        end = length + mm("diffuser.length")
        _filled(ax, [(length, 0), (length, shroud), (end, mm("diffuser.exit_diameter") / 2), (end, 0)], _PASSAGE)
    return _wheel(ax, tip, width, hub, shroud, max(length, 1.05 * width), 1, "rotor blades")


def _impeller(ax: Any, result: Result, unit: str) -> list[Label]:
    diameter, width, hub, shroud = map(
        _millimetres(result, unit), ("impeller_diameter", "exit_width", "hub_radius", "inducer_radius")
    )
    length = width + max(diameter / 2 - shroud, shroud - hub)
    return _wheel(ax, diameter / 2, width, hub, shroud, length, -1, "blades (axial length assumed)")


def _mixed_flow(ax: Any, result: Result, unit: str) -> list[Label]:
    tip, width, hub, shroud = map(
        _millimetres(result, unit), ("rotor_diameter", "inlet_width", "hub_diameter", "shroud_diameter")
    )
    length = width + max(tip - shroud, shroud - hub) / 2
    return _wheel(ax, tip / 2, width, hub / 2, shroud / 2, length, 1, "blades (axial length assumed)")


@canvas.in_units
def vane_ring(result: Result, unit: str | None = None, *, ax: Axes | None = None, units: str | None = None) -> Figure:
    """The stator vanes and the rotor blades of a radial turbine, seen along its axis."""
    name = canvas.choose(unit, radial_turbines(result), "radial turbine")
    mm, axes = _millimetres(result, name), canvas.axes(ax, 5.6, 6.0)
    vanes, blades = round(result[f"{name}.stator.vanes"]), round(result[f"{name}.rotor.blades"])
    tip, shroud, hub = (mm(f"rotor.{each}_radius") for each in ("inlet", "shroud", "hub"))
    # In the complex plane. The trailing edge lies on the real axis, and the flow turns anticlockwise.
    x = np.linspace(0.0, 1.0, 41)
    half = np.array([vane.LEADING_EDGE, *map(vane.thickness, x[1:-1].tolist()), vane.TRAILING_EDGE]) / 2
    upstream = mm("stator.chord") * np.exp(1j * (result[f"{name}.stator.exit_vane_angle"] - math.pi / 2))
    profile = mm("stator.exit_radius") + upstream * np.concatenate([1 - x + 1j * half, (1 - x - 1j * half)[::-1]])
    # Only the blades' angle at the tip is known; they run out radially at the shroud.
    radii = np.linspace(hub, tip, 30)
    lean = (
        math.tan(result[f"{name}.rotor.blade_angle"])
        * np.clip(radii - shroud, 0, None) ** 2
        / (2 * tip * (tip - shroud))
    )
    half = tip / 2 * np.interp(radii, [shroud, tip], [rotor.EXIT_THICKNESS, rotor.INLET_THICKNESS])
    blade = np.concatenate([(radii + 1j * half) * np.exp(1j * lean), ((radii - 1j * half) * np.exp(1j * lean))[::-1]])
    for shape, count, style, word in (
        (profile, vanes, _STANDING, "stator vanes"),
        (blade, blades, _ROTATING, "rotor blades"),
    ):
        for i in range(count):
            turned = shape * np.exp(2j * math.pi * i / count)
            axes.fill(turned.real, turned.imag, label=f"{count} {word}", **style)
    circle: Any = np.exp(1j * np.linspace(0, 2 * math.pi, 200))
    axes.fill(hub * circle.real, hub * circle.imag, label="hub", **_METAL)
    for radius, dashes, word in ((tip, "-", "rotor tip"), (shroud, "--", "shroud at the exit")):
        axes.plot(radius * circle.real, radius * circle.imag, color=GREY, linewidth=0.6, linestyle=dashes, label=word)
    axes.set_aspect(1)
    canvas.dress(
        axes,
        f"Vane ring of {name}, turning anticlockwise",
        _axis("distance from the axis"),
        _axis("distance from the axis"),
    )
    canvas.legend(axes)
    return axes.figure


def blade_paths(result: Result) -> dict[str, list[str]]:
    """The stages of each steam turbine; an `AxialTurbine`, which is drawn by its rows, has none here."""
    sizes = ("hub_diameter", "inlet_length", "outlet_length", "width", "axial_gap")
    found: dict[str, list[str]] = {}
    for stage in canvas.having(result, *(f"{row}.{size}" for row in ("stator", "rotor") for size in sizes)):
        found.setdefault(stage.rpartition(".")[0] or "the turbine", []).append(stage)
    for row in canvas.having(result, "inlet_height", "exit_height", "stagger_angle", "gauging_angle"):
        found.setdefault(row.rpartition(".")[0], [])
    return found


def _cascades(ax: Any, result: Result, unit: str) -> Figure:
    """The rows of an `AxialTurbine`, whose model has no gaps between them."""
    rows = [row for row in canvas.having(result, "gauging_angle") if row.rpartition(".")[0] == unit]
    z, floor, labels = 0.0, [], []
    for row in rows:
        mm, is_rotor = _millimetres(result, row), f"{row}.u1" in result
        width = mm("chord") * math.cos(result[f"{row}.stagger_angle"])
        hubs, tips = (
            [
                (at, mm(f"{end}_radius") + side * mm(f"{end}_height") / 2)
                for at, end in ((z, "inlet"), (z + width, "exit"))
            ]
            for side in (-1, 1)
        )
        _filled(ax, [*hubs, *tips[::-1]], _ROTATING if is_rotor else _STANDING, "rotor" if is_rotor else "stator")
        floor += hubs
        labels.append(
            (f"{result[f'{row}.blades']:.0f} blades\nMach {result[f'{row}.exit_mach']:.2f}", *np.mean(tips, axis=0))
        )
        z += 1.3 * width
    ax.fill(*np.array([(0, 0), *floor, (floor[-1][0], 0)]).T, label="hub", **_METAL)
    top = ax.dataLim.ymax
    room = max(0.1 * z, (1.5 * top - z) / 2)
    ax.set(xlim=(-room, z + room), ylim=(0, 1.25 * top), aspect=1)
    x = f"{_axis('axial position')}; the gaps are assumed"
    canvas.dress(ax, f"Blade path of {unit}, with the Mach number behind each row", x, _axis("radius"))
    canvas.legend(ax)
    canvas.place(ax, labels[:: math.ceil(len(labels) / 6)])
    return ax.figure


@canvas.in_units
def blade_path(result: Result, unit: str | None = None, *, ax: Axes | None = None, units: str | None = None) -> Figure:
    """The rows of an axial turbine's stages in a meridional section."""
    found = blade_paths(result)
    name = canvas.choose(unit, list(found), "turbine made of stages")
    if not found[name]:
        return _cascades(canvas.axes(ax, 6.4, 5.0), result, name)
    axes, z, floor, labels, is_assumed = canvas.axes(ax, 8.0, 5.0), 0.0, [], [], False
    for number, stage in enumerate(found[name], 1):
        for row, style in (("stator", _STANDING), ("rotor", _ROTATING)):
            mm = _millimetres(result, f"{stage}.{row}")
            width, gap = mm("width"), mm("axial_gap")
            is_assumed |= math.isnan(width)
            width = canvas.small_length().of(0.01) + mm("outlet_length") / 6 if math.isnan(width) else width
            hub, end = mm("hub_diameter") / 2, z + width
            tips = [(z, hub + mm("inlet_length")), (end, hub + mm("outlet_length"))]
            _filled(axes, [(z, hub), *tips, (end, hub)], style | {"linewidth": 0.4}, f"{row} row")
            floor += [(z, hub), (end, hub)]
            z = end + (width if math.isnan(gap) else gap)
        pressure = f"\n{show(result[f'{stage}.exit.p'], 'Pa', 3)}" if f"{stage}.exit.p" in result else ""
        labels.append((f"stage {number}{pressure}", *np.mean(tips, axis=0)))
    axes.fill(*np.array([(0, 0), *floor, (floor[-1][0], 0)]).T, label="drum", **_METAL)
    # A few, evenly spread along the drum.
    nearest = {min(labels, key=lambda label: abs(label[1] - at)): None for at in np.linspace(0, z, 6)}
    axes.plot(*np.array([label[1:] for label in nearest]).T, linestyle="", marker=".", color="black", markersize=4)
    axes.set(xlim=(-0.08 * z, 1.06 * z), ylim=(0, 1.2 * axes.dataLim.ymax), aspect=1)
    x = f"{_axis('axial position')}; {'widths and ' * is_assumed}gaps that the table of blades lacks are assumed"
    canvas.dress(axes, f"Blade path of {name}, with the pressure behind some stages", x, _axis("radius"))
    canvas.legend(axes)
    canvas.place(axes, nearest)
    return axes.figure

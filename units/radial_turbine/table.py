"""A radial turbine's geometry table."""

from __future__ import annotations

import math
from typing import Any

from ..machines.geometry import ANGLE, AREA, BLADES, COUNT, GAP, LENGTH, Dimension, Geometry
from ..machines.nozzle import AREA_RATIO, DESIGN_MACH, written_divergence
from ..machines.throat import USUAL_ROUGHNESS

ROWS = {
    "volute_section_radius": LENGTH.or_none,
    "vanes": BLADES,
    "vane_inlet_radius": LENGTH,
    "vane_exit_radius": LENGTH,
    "vane_inlet_width": LENGTH,
    "vane_exit_width": LENGTH,
    "vane_chord": LENGTH,
    "vane_inlet_angle": ANGLE,
    "vane_exit_angle": Dimension("rad", math.radians(10), math.pi / 2),
    "vane_trailing_edge_thickness": GAP,
    "vane_throat_area": AREA.or_none,
    "vane_area_ratio": AREA_RATIO,
    "vane_design_mach": DESIGN_MACH,
    "roughness": GAP.or_none,
    "blades": BLADES,
    "splitters": COUNT,
    "inlet_radius": LENGTH,
    "inlet_width": LENGTH,
    "inlet_blade_angle": ANGLE,
    "inlet_blade_thickness": GAP,
    "exit_hub_radius": GAP,
    "exit_shroud_radius": LENGTH,
    "exit_blade_angle": ANGLE,
    "exit_blade_thickness": GAP,
    "axial_length": LENGTH,
    "chord": LENGTH,
    "axial_clearance": GAP,
    "radial_clearance": GAP,
    "back_clearance": GAP.or_none,
    "throat_area": AREA.or_none,
    "diffuser_area_ratio": Dimension("-", 1.0, 20.0, optional=True),
    "diffuser_recovery": Dimension("-", 0.0, 1.0, optional=True),
}

# Where each row stands in the turbine, if not under its own name in the rotor, or without "vane_" in the stator.
_ELSEWHERE = {
    "volute_section_radius": ("volute", "section_radius"),
    "vanes": ("stator", "vanes"),
    "vane_inlet_angle": ("stator", "inlet_vane_angle"),
    "vane_exit_angle": ("stator", "exit_vane_angle"),
    "inlet_blade_angle": ("rotor", "blade_angle"),
    "inlet_blade_thickness": ("rotor", "inlet_thickness"),
    "exit_hub_radius": ("rotor", "hub_radius"),
    "exit_shroud_radius": ("rotor", "shroud_radius"),
    "exit_blade_thickness": ("rotor", "exit_thickness"),
    "diffuser_area_ratio": ("diffuser", "area_ratio"),
    "diffuser_recovery": ("diffuser", "recovery"),
}
_DIVERGENCE = ("vane_area_ratio", "vane_design_mach")
_FROM_THE_TANGENT = ("vane_inlet_angle", "vane_exit_angle")


def _variable(turbine: Any, name: str) -> Any:
    if name == "roughness":
        return turbine.roughness
    own = ("stator", name.removeprefix("vane_")) if name.startswith("vane_") else ("rotor", name)
    part, key = _ELSEWHERE.get(name, own)
    return None if turbine.component(part) is None else getattr(turbine.component(part), key)


def checked(geometry: Geometry) -> dict[str, Any]:
    """The rows in SI."""
    if geometry.machine != "radial_turbine":
        raise geometry.error("machine", f"a RadialTurbine cannot be built from the table of a {geometry.machine}")
    geometry.require(len(geometry.columns) == 1, "machine", "a radial turbine has one column of values")
    v = geometry.values(ROWS)
    ring = 2 * math.pi * v["vane_exit_radius"]
    height, around = (
        v["exit_shroud_radius"] - v["exit_hub_radius"],
        math.pi * (v["exit_shroud_radius"] + v["exit_hub_radius"]),
    )
    tips = (v["blades"] + v["splitters"]) * v["inlet_blade_thickness"] / math.cos(v["inlet_blade_angle"])
    edges = v["blades"] * v["exit_blade_thickness"] / math.cos(v["exit_blade_angle"])
    full, has_throat = "the blades would fill the passage", "vane_throat_area" in v
    vane_exit, widening = ring * v["vane_exit_width"], v.get("vane_area_ratio", 1)
    for holds, name, cause in (
        (v["vane_inlet_radius"] > v["vane_exit_radius"], "vane_inlet_radius", "it must be above vane_exit_radius"),
        (
            v["vane_exit_radius"] >= v["inlet_radius"],
            "vane_exit_radius",
            "it must be at least the rotor's inlet_radius",
        ),
        (height > 0, "exit_shroud_radius", "it must be above exit_hub_radius"),
        (v["exit_shroud_radius"] < v["inlet_radius"], "exit_shroud_radius", "it must be below inlet_radius"),
        (v["exit_blade_angle"] < 0, "exit_blade_angle", "it must be negative, against the rotation"),
        (has_throat or v["vane_exit_angle"] < math.radians(89), "vane_exit_angle", "the vanes would be closed"),
        (v["vanes"] * v["vane_trailing_edge_thickness"] < ring, "vane_trailing_edge_thickness", full),
        (tips < 2 * math.pi * v["inlet_radius"], "inlet_blade_thickness", full),
        (edges < around, "exit_blade_thickness", full),
        (v.get("vane_throat_area", 0) < vane_exit, "vane_throat_area", "it exceeds the vanes' exit"),
        (v.get("vane_throat_area", 0) * widening < vane_exit, "vane_area_ratio", "it leads beyond the vanes' exit"),
        (v.get("vane_design_mach", 1) == 1 or widening > 1, "vane_design_mach", "it needs a vane_area_ratio"),
        (v.get("roughness", 0) < v["vane_exit_width"], "roughness", "it must be below vane_exit_width"),
        (v.get("throat_area", 0) < around * height, "throat_area", "it exceeds the exit's annulus"),
        (v["axial_clearance"] < v["inlet_width"], "axial_clearance", "it must be below inlet_width"),
        (v["radial_clearance"] < height, "radial_clearance", "it must be below the blades' height at the exit"),
        (
            "diffuser_recovery" not in v or "diffuser_area_ratio" in v,
            "diffuser_recovery",
            "it needs diffuser_area_ratio",
        ),
    ):
        geometry.require(holds, name, cause)
    return v


def impose(turbine: Any, rows: dict[str, Any]) -> None:
    """Fix the turbine's dimensions. Where a throat is missing, the exit angle is taken for that of the flow."""
    ring = 2 * math.pi * rows["vane_exit_radius"] * rows["vane_exit_width"]
    annulus = math.pi * (rows["exit_shroud_radius"] ** 2 - rows["exit_hub_radius"] ** 2)
    estimates = {
        "vane_throat_area": ring * math.cos(rows["vane_exit_angle"]) / rows.get("vane_area_ratio", 1),
        "throat_area": annulus * math.cos(rows["exit_blade_angle"]),
        "back_clearance": max(rows["axial_clearance"], 0.002 * rows["inlet_radius"]),
    }
    for name, value in {**estimates, **rows}.items():
        if name != "splitters" and (turbine.stator.may_diverge or name not in _DIVERGENCE):
            _variable(turbine, name).fix(math.pi / 2 - value if name in _FROM_THE_TANGENT else value)


def written(turbine: Any) -> dict[str, Any]:
    """The rows of a solved turbine."""
    rotor = turbine.rotor
    found = {name: _variable(turbine, name) for name in ROWS if name not in ("splitters", *_DIVERGENCE)}
    rows = {name: each.value for name, each in found.items() if each is not None}
    rows |= {name: math.pi / 2 - rows[name] for name in _FROM_THE_TANGENT}
    rows |= {f"vane_{name}": each for name, each in written_divergence(turbine.stator).items()}
    if rows["roughness"] == USUAL_ROUGHNESS:
        del rows["roughness"]
    if not rotor.deviates:
        del rows["throat_area"]
    if "diffuser_recovery" in rows and not turbine.diffuser.recovery.fixed:
        del rows["diffuser_recovery"]
    return {**rows, "splitters": rotor.splitters}

"""An axial turbine's geometry table: one column for each blade row."""

from __future__ import annotations

import math
from typing import Any

from ..machines.geometry import ANGLE, BLADES, COUNT, GAP, LENGTH, SHARE, WORD, Dimension, Geometry
from ..machines.nozzle import AREA_RATIO, DESIGN_MACH, written_divergence
from .blading import BLADE_SHAPE

ROWS = {
    "kind": WORD,
    "blades": BLADES,
    "inlet_hub_radius": LENGTH,
    "inlet_tip_radius": LENGTH,
    "exit_hub_radius": LENGTH,
    "exit_tip_radius": LENGTH,
    "chord": LENGTH,
    "stagger_angle": ANGLE,
    "throat_opening": LENGTH,
    "inlet_blade_angle": ANGLE,
    "max_thickness": LENGTH,
    "leading_edge_diameter": LENGTH,
    "leading_edge_wedge_angle": Dimension("rad", math.radians(1), math.radians(179)),
    "trailing_edge_thickness": GAP,
    "tip_clearance": GAP,
    "shroud_fins": COUNT,
    "roughness": GAP.or_none,
    "area_ratio": AREA_RATIO,
    "design_mach": DESIGN_MACH,
    "admission": SHARE.or_none,
    "diffuser_recovery": Dimension("-", 0.0, 0.9, optional=True),
}


def checked_rows(geometry: Geometry) -> list[dict[str, Any]]:
    """The columns in SI, each with the mean radius and the height at both ends."""
    if geometry.machine != "axial_turbine":
        raise geometry.error("machine", f"an AxialTurbine cannot be built from the table of a {geometry.machine}")
    rows = [geometry.values(ROWS, column) for column in range(len(geometry.columns))]
    for column, row in enumerate(rows):
        for end in ("inlet", "exit"):
            hub, tip = row[f"{end}_hub_radius"], row[f"{end}_tip_radius"]
            geometry.require(tip > hub, f"{end}_tip_radius", f"it must be larger than {end}_hub_radius", column)
            row[f"{end}_radius"], row[f"{end}_height"] = (tip + hub) / 2, tip - hub
        pitch = math.pi * (row["inlet_radius"] + row["exit_radius"]) / row["blades"]
        narrower = f"it must be less than the pitch, which is {1e3 * pitch:.4g} mm with {row['blades']} blades"
        for holds, name, cause in (
            (row["kind"] in ("stator", "rotor"), "kind", f"it must be stator or rotor, not '{row['kind']}'"),
            (row["throat_opening"] < pitch, "throat_opening", narrower),
            (row.get("area_ratio", 1) * row["throat_opening"] < pitch, "area_ratio", "the exit would exceed the pitch"),
            (row.get("design_mach", 1) == 1 or row.get("area_ratio", 1) > 1, "design_mach", "it needs an area_ratio"),
            (row.get("roughness", 0) < row["throat_opening"], "roughness", "it must be less than throat_opening"),
            (row.get("admission") == rows[0].get("admission"), "admission", "it must be the same in every column"),
            (row["max_thickness"] < pitch, "max_thickness", narrower),
            (row["max_thickness"] < row["chord"], "max_thickness", "it must be less than the chord"),
            (row["leading_edge_diameter"] < min(pitch, row["chord"]), "leading_edge_diameter", "it is too large"),
            (
                row["trailing_edge_thickness"] <= row["max_thickness"],
                "trailing_edge_thickness",
                "it must not exceed max_thickness",
            ),
            (row["tip_clearance"] < row["exit_height"], "tip_clearance", "it must be less than the blades' height"),
            (
                "diffuser_recovery" not in row or row is rows[-1],
                "diffuser_recovery",
                "it belongs in the last column alone",
            ),
        ):
            geometry.require(holds, name, cause, column)
    geometry.require(any(row["kind"] == "rotor" for row in rows), "kind", "a turbine needs a rotor")
    return rows


def written_row(row: Any) -> dict[str, Any]:
    """A solved row's column. A design's number of blades is rounded, and the throats keep their area."""
    blades = max(round(row.blades.value), 2)
    column = {name: getattr(row, name).value for name in (*BLADE_SHAPE, "chord", "throat_opening")}
    for name in ("throat_opening", "trailing_edge_thickness"):
        column[name] *= row.blades.value / blades
    column |= written_divergence(row)
    if row.roughness.fixed or row.turbine.roughness.fixed:
        column["roughness"] = row.roughness.value
    for end in ("inlet", "exit"):
        radius, height = getattr(row, f"{end}_radius").value, getattr(row, f"{end}_height").value
        column |= {f"{end}_hub_radius": radius - height / 2, f"{end}_tip_radius": radius + height / 2}
    return {**column, "kind": "stator" if row.side > 0 else "rotor", "blades": blades, "shroud_fins": row.shroud_fins}

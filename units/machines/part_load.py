"""Part-load efficiency curves, which machines, generators and motors share."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Real
from typing import Any

from pyomo.core import value

from ...core import Curve, Law, SpecificationError, factor


def replace_curve(unit: Any, curve: Any, of: str) -> None:
    """Give the unit a user's `part_load`, if there is one. `of` names the curve's argument."""
    if isinstance(curve, Real):
        raise SpecificationError(f"part_load must be a function or a table of the {of} as a share of the design {of}.")
    if curve is not None:
        unit.part_load = Curve.of(curve, "part_load")


def efficiency_law(curve: Any, efficiency: Any, load: Any, design: Callable[[Any], float], *otherwise: Any) -> Law:
    unit = efficiency.parent_block()
    curve, name = Curve.of(curve, "part_load"), f"part_load of {unit.title}"
    across = getattr(curve, "units", ("",))[0]
    if across not in ("", "-"):
        raise SpecificationError(f"{name} goes by the share of the design load, but its table is in {across}.")
    if isinstance(curve, Curve) and curve.x[0] > 1.5:
        raise SpecificationError(
            f"{name} starts at {curve.x[0]:g} times the design load. Give shares, or write '40 %'."
        )
    present, rated = Curve.apply(curve, load / design(load), name), curve(1.0)
    if not value(rated) > 0:
        raise SpecificationError(f"{name} must be positive at the design load, but is {value(rated):g}.")
    # Dividing by the curve's own design value lets any curve return the design.
    relation = efficiency == factor(unit, "efficiency_factor", "", efficiency) * design(efficiency) * (present / rated)
    return Law("part-load efficiency", relation, (efficiency,), otherwise)

"""Empirical relations of axial steam turbines, in the forms that Stoklasa (2025) uses. Angles are in radians."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from pyomo.core.expr import atan, exp

from ...core import positive_part, smooth_min

STEEL_DENSITY = 7850.0
_DEGREE = math.pi / 180
# The quality down to which wet steam is described, and the sum of small losses up to which they just add.
WETTEST, MOST_LOSSES = 0.7, 0.4


def fluid_doubts(fluid: Any) -> Iterator[str]:
    if fluid.name not in ("Water", "HeavyWater"):
        yield f"its losses and its speed of sound are those of steam, not of {fluid.name}"


def turning(exit_angle: Any, swirl: Any, axial: Any) -> Any:
    """The deflection in a row that is entered with `swirl`, counted against the direction in which it is left."""
    return math.pi / 2 - exit_angle + atan(swirl / axial)


def turning_doubts(stator: float, rotor: float) -> Iterator[str]:
    for name, deflection, most in (("stator", stator, 130), ("rotor", rotor, 140)):
        if deflection > (most + 5) * _DEGREE:
            yield f"its {name} turns the steam by {deflection / _DEGREE:.0f}°, and its loss is known to about {most}°"


def stator_coefficient(deflection: Any) -> Any:
    """The exit velocity of a stator over its ideal one, for deflections up to about 130°. No incidence, no shocks."""
    return 0.985067 - 1.3234e-4 * exp(0.0424951 * deflection / _DEGREE)


def rotor_coefficient(deflection: Any) -> Any:
    """The relative exit velocity of a rotor over its ideal one, for deflections up to about 140°."""
    return 0.98806 - 5.56697e-4 * exp(0.0347117 * deflection / _DEGREE)


def long_blade_efficiency(parsons_number: Any) -> Any:
    """Of reaction blading with no end losses, for Parsons numbers of about 0.5 to 1."""
    return 0.468089 + parsons_number * (1.46673 + parsons_number * (-1.41229 + 0.415374 * parsons_number))


def traupel_leakage(tip_diameter: Any, length: Any, sine: Any, shroud_fins: int) -> Any:
    """The share of a stage's energy that leaks past a row. The clearance is 0.25 mm plus 1 mm a metre."""
    clearance = tip_diameter / 1000 + 0.25e-3
    return (1.2 / math.sqrt(shroud_fins) if shroud_fins else 1.4) * clearance / (length * sine)


def fan_loss(length: Any, mean_diameter: Any) -> Any:
    """The share that is lost because the pitch widens from hub to tip."""
    return (length / mean_diameter) ** 2


def baumann_wetness(first_quality: Any, last_quality: Any) -> Any:
    """One per cent is lost for each per cent of mean wetness."""
    return 1 - (smooth_min(first_quality, 1, 1e-3) + smooth_min(last_quality, 1, 1e-3)) / 2


def ramp(value: Any, low: float, high: float) -> Any:
    """0 up to `low` and 1 from `high` on, joined with a continuous slope."""
    share = (positive_part(value - low) - positive_part(value - high)) / (high - low)
    return share * share * (3 - 2 * share)


def zeuner_exponent(quality: Any) -> Any:
    """The isentropic exponent of wet steam, for qualities above 0.7, which passes into 1.3 for superheated steam."""
    dry = ramp(quality, 1.0, 1.02)
    return (1 - dry) * (1.035 + 0.1 * quality) + 1.3 * dry


def typical_flow_work(p: Any) -> Any:
    """p v along a usual expansion line. It serves only for starting values."""
    return 1.1e5 + 4.8e4 * (p / 1e5) ** 0.35

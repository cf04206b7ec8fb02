"""Correlations of an axial row. Each takes the row; a loss is one of total pressure, over the dynamic pressure.

Here the exit angle is a magnitude, and an inlet angle is positive across the axis from it, as on an impulse blade.
The corners of the published fits are rounded off.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pyomo.core import value
from pyomo.core.expr import cos, exp, log, sin, sqrt, tan, tanh

from ...core import positive_part, show, smooth_max, smooth_min
from ..machines.nozzle import mismatch_loss
from ..machines.throat import aungier_deviation, beyond_smooth

Correlation = Callable[[Any], Any]

_DEGREES = 180 / math.pi
# To four turbines in cold air, by benchmarks/fit_rigs.py.
FITTED = {"discharge coefficient": 0.98, "base pressure": 0.3}
# Of the jet through a sharp-edged slot.
_CONTRACTION = 0.6
# The least aspect ratio on the rigs.
_SHORTEST = 0.65


def _turning(row: Any) -> tuple[Any, Any]:
    """The change of the flow angle's tangent, and the cosine of the mean flow angle."""
    entering, leaving = tan(-row.side * row.inlet_angle), tan(row.throat_angle)
    return entering + leaving, 1 / sqrt(1 + ((leaving - entering) / 2) ** 2)


def _impulse_share(row: Any) -> Any:
    """0 for a nozzle blade and 1 for an impulse blade."""
    return -row.side * row.inlet_blade_angle / row.gauging_angle


def _of_kinetic_energy(row: Any, share: Any) -> Any:
    """The loss that takes this share of the ideal kinetic energy; in a form that holds for any isentropic exponent."""
    throat = row.throat
    entropy = share / (1 - share) * throat.rho * row.throat_velocity**2 / (2 * throat.p)
    return (exp(entropy) - 1) / (1 - throat.p / row.throat_total.p)


def _one_sided(x: Any, terms: Sequence[float], end: float) -> Any:
    """A polynomial through the origin from 0 to `end`, beyond that its tangent, and nothing below 0."""
    fitted = smooth_min(positive_part(x), end, end / 10)
    slope = sum(n * term * end ** (n - 1) for n, term in enumerate(terms, 1))
    linear = terms[0] * fitted**2 / sqrt(fitted**2 + (end / 50) ** 2)
    higher = sum(term * fitted**n for n, term in enumerate(terms[1:], 2) if term)
    return linear + higher + slope * (positive_part(x) - fitted)


def ainley_mathieson(row: Any) -> Any:
    """The profile loss at low speed, in Aungier's fits of the charts: for exit angles of 40 to 80°."""
    phi, spacing = 90 - smooth_max(row.throat_angle * _DEGREES, 40, 2), row.pitch_ratio
    flat = smooth_min(phi, 30, 3)
    steep = phi + 30 - flat
    x = spacing - smooth_min(0.46 + phi / 77, 0.614 + phi / 130, 0.02)
    least = 0.025 + smooth_max((27 - phi) / 530, (27 - phi) / 3085, 0.004)
    spread = (0.1583 - phi / 1640) * (x**2 + 1e-6) ** (0.5 + steep / 60)
    nozzle = least + spread + 0.08 * ((flat / 30) ** 2 - 1) * x**3
    x = spacing - (0.224 + 1.575 * phi / 90 - (phi / 90) ** 2)
    spread = (0.3 + (30 - flat) / 50 + (30 - steep) / 275) * x**2 - (0.88 - phi / 42.4 + (phi / 72.8) ** 2) * x**3
    impulse = 0.242 - phi / 151 + (phi / 127) ** 2 + spread
    # A blade that turns the flow less than a nozzle does loses as much as one.
    share = _impulse_share(row)
    blended = nozzle + positive_part(share) ** 2 * (impulse - nozzle)
    return blended * (5 * row.max_thickness / row.chord) ** smooth_max(share, 0, 0.05)


def kacker_okapuu_profile(row: Any) -> Any:
    """That of Ainley and Mathieson, lessened by acceleration, with a shock at the hub's leading edge."""
    M1, M2 = row.inlet_mach, row.throat_mach
    compressible = smooth_min(smooth_max(1.25 * (M2 - 0.2), 0, 0.05), 1, 0.05)
    # In Aungier's form, which leaves a fast impulse blade its loss.
    acceleration = 1 - smooth_min(smooth_min(M1, 0.566, 0.05) / M2, 1, 0.05) ** 2 * compressible
    hub = smooth_max((2 * row.inlet_radius - row.inlet_height) / (2 * row.inlet_radius + row.inlet_height), 0.5, 0.02)
    # The Mach number at the hub over the mean one: parabolas within 0.02 of the chart.
    at_hub = 1 + (5.65 * positive_part(0.95 - hub) ** 2 if row.side < 0 else 3.9 * positive_part(0.82 - hub) ** 2)
    heads = row.entry.rho * row.w1**2 / 2 * (1 + M1**2 / 4) / (row.throat_total.p - row.throat.p)
    shock = 0.75 * (positive_part(at_hub * M1 - 0.4) ** 2 + 1e-8) ** 0.875 * hub * heads
    laminar, turbulent = smooth_min(log(row.reynolds / 2e5), 0, 0.2), smooth_max(log(row.reynolds / 1e6), 0, 0.2)
    viscous = exp(-0.4 * laminar - 0.2 * turbulent) * beyond_smooth(row.reynolds, row.chord, row.roughness) ** 0.2
    return 0.914 * (2 / 3 * ainley_mathieson(row) * acceleration + shock) * viscous


def kacker_okapuu_trailing_edge(row: Any) -> Any:
    """For an edge of up to 0.4 throat openings; a thicker one counts as 0.6 at most."""
    edge = smooth_min(row.edge_ratio, 0.6, 0.1)
    # Parabolas through three points of each curve of the chart.
    nozzle, impulse = edge * (0.075 + 0.75 * edge), edge * (0.0625 + 0.3125 * edge)
    share = smooth_min(smooth_max(_impulse_share(row), -1, 0.1), 1, 0.1)
    return _of_kinetic_energy(row, nozzle + abs(share) * share * (impulse - nozzle))


def transonic_trailing_edge(row: Any) -> Any:
    """That of Kacker and Okapuu, and the drag of a base pressure that falls steeply near Mach 1, after Denton."""
    fallen = (1 + tanh((row.exit_mach - 0.95) / 0.1)) / 2
    return kacker_okapuu_trailing_edge(row) + FITTED["base pressure"] * row.edge_ratio * fallen


def benner_incidence(row: Any) -> Any:
    """Benner, Sjolander and Moustapha (1997), carried on along its tangent, and held below half the kinetic energy."""
    nose = (row.leading_edge_diameter / row.pitch) ** -0.05 * (row.leading_edge_wedge_angle * _DEGREES) ** -0.2
    chi = nose * (cos(row.inlet_blade_angle) / cos(row.gauging_angle)) ** -1.4 * row.incidence * _DEGREES
    terms = (-6.149e-5, 1.327e-3, -2.506e-4, -1.542e-4, 9.017e-5, 1.106e-5, -5.318e-6, 3.711e-7)
    share = _one_sided(chi, terms, 5) + _one_sided(-chi, (8.72e-4, 1.358e-4), 30)
    return _of_kinetic_energy(row, smooth_min(share, 0.5, 0.2))


def moustapha_incidence(row: Any) -> Any:
    """Moustapha, Kacker and Tremblay (1990), carried on along its tangents, and held below half the kinetic energy."""
    convergence = cos(row.inlet_blade_angle) / cos(row.gauging_angle)
    chi = (row.leading_edge_diameter / row.pitch) ** -1.6 / convergence**2 * row.incidence * _DEGREES
    share = _one_sided(chi, (7.78e-6, 5.6e-8, 4e-11, 0, 0, 2.054e-19), 800) + _one_sided(
        -chi, (5.1734e-6, 7.6902e-9), 800
    )
    return _of_kinetic_energy(row, smooth_min(share, 0.5, 0.2))


def _boundary_layer(row: Any) -> Any:
    """The displacement thickness on the end walls at the inlet, over the height."""
    reynolds = row.entry.rho * row.w1 * row.chord / row.throat.viscosity
    return 0.011 * (reynolds / (3e5 * beyond_smooth(reynolds, row.chord, row.roughness))) ** (-1 / 7)


def benner_secondary(row: Any) -> Any:
    """Benner, Sjolander and Moustapha (2006). It holds the profile loss of the span that `benner_penetration` gives."""
    leaving, stagger, aspect = cos(row.throat_angle), cos(row.stagger_angle), row.aspect_ratio
    shape = sqrt(stagger) * cos(row.inlet_angle) / leaving * (leaving / stagger) ** 0.55
    # Below the shortest blades of the rigs it goes with the end walls' share of the passage, as it does for tall ones.
    span = smooth_min(smooth_max(aspect**0.55, aspect * 2**-0.45, 0.1), aspect * _SHORTEST**-0.45, 0.02)
    return (0.038 + 0.41 * tanh(1.2 * _boundary_layer(row))) / (shape * span)


def benner_penetration(row: Any) -> Any:
    """The share of the span that the passage vortices cover at the trailing edge."""
    turning, mean = _turning(row)
    force = smooth_max(2 * row.pitch / row.axial_chord * mean**2 * turning, 0.1, 0.1)
    convergence = cos(row.inlet_angle) / cos(row.throat_angle)
    depth = 0.1 * force**0.79 / (sqrt(convergence) * row.aspect_ratio**0.55) + 32.7 * _boundary_layer(row) ** 2
    return smooth_min(depth, 0.95, 0.1)


def dunham_came_clearance(row: Any) -> Any:
    """Leakage over a plain tip, or through the fins of a shroud."""
    turning, mean = _turning(row)
    loading = 4 * turning**2 * cos(row.throat_angle) ** 2 / mean
    gap = row.tip_clearance / (row.chord * max(row.shroud_fins, 1) ** 0.42)
    # The power of 0.78, with a finite slope at no gap.
    return (0.37 if row.shroud_fins else 0.47) * loading / row.aspect_ratio * gap * (gap**2 + 1e-10) ** -0.11


def kacker_okapuu_clearance(row: Any) -> Any:
    """A rotor's plain tips lose a share of its work. Any other row follows Dunham and Came."""
    if row.side > 0 or row.shroud_fins:
        return dunham_came_clearance(row)
    share = 0.93 * row.tip_clearance / (row.height * cos(row.throat_angle)) * row.exit_tip_radius / row.exit_radius
    turned = row.w1 * sin(row.inlet_angle) + row.throat_velocity * sin(row.throat_angle)
    work = row.turbine.speed * row.exit_radius * turned / (row.throat_velocity**2 / 2)
    lost = share * sqrt(work**2 + 1e-3)  # of the kinetic energy. A rotor that takes work leaks too
    return _of_kinetic_energy(row, lost / (1 + lost))


def leakage_opening(row: Any) -> Any:
    """What the gap adds to the throats, over the annulus. The annulus holds a plain tip's gap, but not a shroud's."""
    gap = _CONTRACTION * row.tip_clearance / row.exit_height
    return gap / math.sqrt(row.shroud_fins) if row.shroud_fins else gap * (1 - cos(row.gauging_angle))


def aungier_supersonic(row: Any) -> Any:
    """Expansion or shocks behind the passage, and the growth of the other losses beyond Mach 1.

    Those keep their share of the kinetic energy, which outgrows the dynamic pressure by about 0.3 (M² - 1). A passage
    that diverges is longer and narrower, and is taken to lose more by its area ratio.
    """
    others = row.profile_loss * (1 - row.penetration) + row.secondary_loss + row.loss_behind_throat
    growth = row.area_ratio * (1 + 0.3 * smooth_max(row.exit_mach**2 - 1, 0, 0.2))
    return mismatch_loss(row.exit_mach, row.design_mach) + (growth - 1) * others


def _of_leaving_energy(row: Any, power: Any) -> Any:
    return power / (row.turbine.inlet.m * row.w2**2 / 2)


def daily_nece_disc(row: Any) -> Any:
    """Both faces of a disc up to the hub, with separate turbulent boundary layers, in gaps of a twentieth of it."""
    radius, density = row.exit_hub_radius, (row.entry.rho + row.station2.rho) / 2
    # The powers of the speed stand together, so that it may be zero.
    moment = 0.102 * 0.05**0.1 * (row.throat.viscosity / (density * radius**2)) ** 0.2
    return _of_leaving_energy(row, moment * density * row.turbine.speed**2.8 * (radius**2) ** 2.5 / 2)


def partial_admission(row: Any) -> Any:
    """The windage of the idle blades, and Stenning's filling and emptying of the passages at the ends of one arc.

    For an impulse stage. No rig here tests it.
    """
    turbine, admitted = row.turbine, row.turbine.admission
    revolutions, diameter = turbine.speed / (2 * math.pi), 2 * row.exit_radius
    windage = 4.16 * (1 - admitted) * row.station2.rho * revolutions**3 * diameter**4 * row.exit_height
    # An idle arc that is shorter than a pitch empties no passage.
    slowed = tanh((1 - admitted) * row.blades) / (3 * admitted * row.blades)
    return _of_leaving_energy(row, windage - turbine.inlet.m * slowed * row.u2 * row.w2 * sin(row.exit_angle))


def aungier_subsonic_deviation(row: Any) -> Any:
    """From the gauging angle, in radians."""
    return aungier_deviation(row.gauging_angle, row.throat_mach, row.critical_mach)


def beyond_the_data(row: Any) -> Iterator[str]:
    """Where a solved row has left the range of the correlations, or one of them is held at its end."""
    is_capped = value(row.incidence_loss) > value(_of_kinetic_energy(row, 0.3))
    if abs(row.incidence.value) > math.radians(45) or is_capped:
        yield f"an incidence of {show(row.incidence.value, 'rad', 3)} is beyond the data of its loss correlation"
    is_low = row.tip_clearance.value > 0.1 * row.exit_height.value or row.aspect_ratio.value < 0.2
    if is_low or row.penetration.value > 0.85:
        remedy = ". A turbine with an admission below 1 has higher ones" * (not row.turbine.is_given)
        yield f"blades only {show(row.exit_height.value, 'm', 3)} high are beyond the data of the correlations{remedy}"
    if (edge := value(row.edge_ratio)) > 0.4001:
        yield f"its trailing edge is {edge:.2f} of the opening. The chart of that loss ends at 0.4, and is held at 0.6"
    if (angle := value(row.throat_angle)) < math.radians(39):
        yield f"an exit angle of {show(angle, 'rad', 3)} is beyond the charts of profile loss, which are read at 40°"
    elif abs(value(_impulse_share(row))) > 1.1:
        yield "its inlet angle exceeds its exit angle, which is beyond the charts of profile and trailing-edge loss"
    if (hub := row.exit_hub_radius.value / row.exit_tip_radius.value) < 0.49:
        yield f"with a hub of {hub:.2f} tip radii a mean line says little, and the hub's shock loss is that of 0.5"


# A rotor's alone. They take from its work, and are shares of the kinetic energy that leaves it.
PARASITIC = ("disc", "admission")
SUBSONIC = ("profile", "trailing_edge", "incidence", "secondary", "clearance", *PARASITIC)
USUAL: dict[str, Correlation] = {
    "profile": kacker_okapuu_profile,
    "trailing_edge": transonic_trailing_edge,
    "incidence": benner_incidence,
    "secondary": benner_secondary,
    "clearance": kacker_okapuu_clearance,
    "supersonic": aungier_supersonic,
    "disc": daily_nece_disc,
    "admission": partial_admission,
    "penetration": benner_penetration,
    "deviation": aungier_subsonic_deviation,
}

"""Slip and losses of a centrifugal stage. Each function takes the part where it arises; losses are in J/kg.

The impeller's set is that of Oh, Yoon and Chung (1997), but for Aungier's incidence and Coppage's recirculation.
It was drawn from air at subsonic inlet speeds, so the transonic terms are ours. `part.stage` has the dimensions.
"""

from __future__ import annotations

from collections.abc import Callable
from math import pi
from typing import Any

from pyomo.core.expr import atan, cos, exp, log10, sin, tan, tanh

from ...core import positive_part, smooth_max, smooth_min

Correlation = Callable[[Any], Any]

# To five compressors in air, by benchmarks/fit_rigs.py. The first three are per unit of `transonic_excess`.
FITTED = {
    "blockage": 0.455,
    "separation": 0.43,
    "throat blockage": 0.22,
    "loading": 0.069,  # Coppage has 0.05
    "wake": 0.3,  # 0.366 is usual
    "expansion": 0.57,  # the share of a cone's loss that adds to the vanes' loading
}
# Relative Mach numbers at the inducer's shroud: where shocks begin to separate the flow, and where the terms level off.
TRANSONIC_ONSET, TRANSONIC_END = 0.8, 1.5


def wiesner_slip(impeller: Any) -> Any:
    """One less the slip velocity over the tip speed, with his correction for short blades."""
    cosine, blades = cos(impeller.stage.backsweep), impeller.effective_blades
    limit = exp(-8.16 * cosine / blades)
    beyond = positive_part((impeller.rms_radius / impeller.radius - limit) / (1 - limit))
    return (1 - cosine**0.5 / blades**0.7) * (1 - beyond**3)


def conrad_incidence(impeller: Any) -> Any:
    """A share of the energy across the best direction, which the blades' thickness turns from theirs (Galvas)."""
    stage = impeller.stage
    passage = 2 * pi * impeller.rms_radius * cos(stage.inlet_blade_angle)
    best = atan(tan(stage.inlet_blade_angle) / (1 - stage.blades * stage.inlet_blade_thickness / passage))
    return 0.6 * (impeller.u1 * cos(best) - impeller.c1 * sin(best)) ** 2 / 2


def aungier_incidence(impeller: Any) -> Any:
    """The greater of his two losses: of the change of velocity into the blades' direction, and on to the throat."""
    turning = 1 - impeller.c1 / (impeller.w1 * cos(impeller.stage.inlet_blade_angle))
    slowing = positive_part(1 - impeller.throat_velocity / impeller.w1)
    return 0.4 * impeller.w1**2 * smooth_max(turning**2, slowing**2, 1e-3)


def transonic_excess(impeller: Any) -> Any:
    """By how much the relative Mach number at the inducer's shroud exceeds the onset. One impeller tests it, to 1.3."""
    mach = impeller.w1_shroud / impeller.eye.sound_speed
    return smooth_max(smooth_min(mach, TRANSONIC_END, 0.1) - TRANSONIC_ONSET, 0, 0.1)


def transonic_blockage(impeller: Any) -> Any:
    """The share of the exit that the flow separated by the inducer's shocks still fills."""
    return FITTED["blockage"] * transonic_excess(impeller)


def transonic_separation(impeller: Any) -> Any:
    """The mixing of that flow, as in a sudden expansion."""
    return FITTED["separation"] * (transonic_excess(impeller) * impeller.w1_shroud) ** 2 / 2


def inducer_discharge(impeller: Any) -> Any:
    """The share of its ideal sonic flow that the throat passes behind those shocks."""
    return 1 - FITTED["throat blockage"] * transonic_excess(impeller)


def coppage_loading(impeller: Any) -> Any:
    return FITTED["loading"] * (impeller.diffusion_factor * impeller.u2) ** 2


def _with_roughness(smooth: Any, roughness: Any, diameter: Any) -> Any:
    """Fanning's friction factor does not fall below Nikuradse's for a fully rough wall."""
    return smooth_max(smooth, 1 / (4 * log10(roughness / (3.71 * diameter) + 1e-12)) ** 2, 2e-4)


def jansen_friction(impeller: Any) -> Any:
    stage, diameter = impeller.stage, impeller.hydraulic_diameter
    reynolds = impeller.eye.rho * impeller.u2 * diameter / stage.inlet.viscosity
    friction = _with_roughness(0.0412 * reynolds**-0.1925, stage.roughness, diameter)
    mean = (impeller.c1 + impeller.c + impeller.w1_shroud + 2 * impeller.w1_hub + 3 * impeller.w2) / 8
    return 2 * friction * stage.blade_length / diameter * mean**2


def jansen_clearance(impeller: Any) -> Any:
    stage = impeller.stage
    reach = (impeller.radius - stage.inlet_shroud_radius) * (1 + impeller.exit.rho / impeller.eye.rho)
    leak = 4 * impeller.inlet_area * impeller.ct * impeller.c1 / (impeller.width * impeller.effective_blades * reach)
    return 0.6 * stage.tip_clearance / impeller.width * impeller.ct * leak**0.5


def johnston_dean_mixing(impeller: Any) -> Any:
    """Of a jet and a wake that fills a constant share of the passage."""
    wake = FITTED["wake"]
    return (wake / (1 - wake) * impeller.cm) ** 2 / 2


def aungier_near_choke(part: Any) -> Any:
    """Sets in at 91 % of the choking flow."""
    nearness = smooth_min(smooth_max(11 - 10 * part.choke_flow / part.stage.inlet.m, 0, 0.1), 1.1, 0.1)
    return 0.5 * part.approach**2 * (0.05 * nearness + nearness**7)


def _normal_shock(velocity: Any, sound_speed: Any) -> Any:
    """T ds across it: within a fifth of a perfect gas's up to Mach 2, for kappa 1.4."""
    excess = positive_part((velocity / sound_speed) ** 2 - 1)
    return sound_speed**2 * excess**3 / (8 * (1 + excess) ** 2)


def inducer_shock(impeller: Any) -> Any:
    """Normal shocks at the shroud and at the rms radius, weighted by Simpson's rule."""
    sound_speed = impeller.eye.sound_speed
    return (_normal_shock(impeller.w1_shroud, sound_speed) + 4 * _normal_shock(impeller.w1, sound_speed)) / 6


def daily_nece_disc_friction(impeller: Any) -> Any:
    """Laminar or turbulent, whichever is more. At the usual back clearance this is Oh's form."""
    stage, radius = impeller.stage, impeller.radius
    reynolds = impeller.exit.rho * impeller.u2 * radius / impeller.exit.viscosity
    turbulent = 0.102 * (stage.back_clearance / radius) ** 0.1 * reynolds**-0.2
    friction = smooth_max(2.67 * reynolds**-0.5, turbulent, 2e-4)
    return friction * (impeller.eye.rho + impeller.exit.rho) / 2 * radius**2 * impeller.u2**3 / (4 * stage.inlet.m)


def coppage_recirculation(impeller: Any) -> Any:
    """With the root of the flow angle's tangent. The tangent itself is also in use, and costs too much at low flow."""
    return 0.02 * (impeller.ct / impeller.cm) ** 0.5 * (impeller.diffusion_factor * impeller.u2) ** 2


def aungier_leakage(impeller: Any) -> Any:
    """The blades' count and length cancel between the pressure across the gap and its area."""
    stage = impeller.stage
    radius = (impeller.rms_radius + impeller.radius) / 2
    width = (stage.inlet_shroud_radius - stage.inlet_hub_radius + impeller.width) / 2
    return 0.816**2 * stage.tip_clearance * impeller.radius * impeller.ct * impeller.u2 / (radius * width)


def japikse_wall_friction(station: Any) -> Any:
    """The friction factor at a `WallStation` of the diffuser. His constant is 0.005 to 0.02; the least fits."""
    reynolds = 2 * station.state.rho * station.c * station.width / station.stage.impeller.exit.viscosity
    return _with_roughness(0.005 * (1.8e5 / reynolds) ** 0.2, station.stage.roughness, 2 * station.width)


def vane_incidence(row: Any) -> Any:
    return 0.6 * (row.inlet_ct * cos(row.inlet_angle) - row.inlet_cm * sin(row.inlet_angle)) ** 2 / 2


def vane_friction(row: Any) -> Any:
    """With a friction factor of 0.005."""
    return 0.01 * row.chord / row.hydraulic_diameter * ((row.approach + row.c) / 2) ** 2


def lieblein_loading(row: Any) -> Any:
    """Coppage's form, with Lieblein's diffusion factor."""
    return 0.05 * (row.diffusion_factor * row.approach) ** 2


def gibson_expansion(diffuser: Any) -> Any:
    """Of a cone with the passage's throat, exit and length: Crane's fit to Gibson's tests, up to Borda's loss."""
    stage = diffuser.stage
    areas = stage.vane_throat_area, 2 * pi * diffuser.radius * diffuser.width * cos(stage.vane_exit_angle)
    throat, end = ((area / (pi * stage.vanes)) ** 0.5 for area in areas)
    sine = (end - throat) / ((end - throat) ** 2 + diffuser.chord**2) ** 0.5
    share = smooth_min(smooth_max(2.6 * sine, 0, 0.01), 1, 0.01)
    return FITTED["expansion"] * share * positive_part(diffuser.approach - diffuser.c) ** 2 / 2


def vane_shock(diffuser: Any) -> Any:
    """A normal shock, if the flow meets the vanes faster than sound."""
    return _normal_shock(diffuser.approach, diffuser.before.exit.sound_speed)


def throat_discharge(diffuser: Any) -> Any:
    """The share of its ideal sonic flow that the throat passes: 0.95, falling to 0.91 as the approach nears Mach 1.

    Fitted to NASA's HECC, between Mach 0.65 and 0.9.
    """
    return 0.93 - 0.02 * tanh((diffuser.mach - 0.85) / 0.05)


def japikse_meridional_dump(volute: Any) -> Any:
    return 0.6 * volute.before.cm**2 / 2


def japikse_swirl_dump(volute: Any) -> Any:
    """Of the swirl that exceeds the velocity in the outlet pipe."""
    return 0.5 * positive_part(volute.before.ct - volute.c) ** 2 / 2


# These lower the pressure, and the parasitic ones add to the work.
INTERNAL: dict[str, Correlation] = {
    "incidence": aungier_incidence,
    "loading": coppage_loading,
    "friction": jansen_friction,
    "clearance": jansen_clearance,
    "mixing": johnston_dean_mixing,
    "near_choke": aungier_near_choke,
    "shock": inducer_shock,
    "separation": transonic_separation,
}
PARASITIC: dict[str, Correlation] = {
    "disc_friction": daily_nece_disc_friction,
    "recirculation": coppage_recirculation,
    "leakage": aungier_leakage,
}
_ROW = {"incidence": vane_incidence, "friction": vane_friction, "loading": lieblein_loading}
LOSSES: dict[str, dict[str, Correlation]] = {
    "impeller": INTERNAL | PARASITIC,
    "diffuser": _ROW | {"expansion": gibson_expansion, "near_choke": aungier_near_choke, "shock": vane_shock},
    "deswirl": _ROW,
    "volute": {"meridional": japikse_meridional_dump, "swirl": japikse_swirl_dump},
}
# By the names under which a user can swap them.
CORRELATIONS: dict[str, Correlation] = {
    "impeller.slip": wiesner_slip,
    "impeller.blockage": transonic_blockage,
    "impeller.discharge_coefficient": inducer_discharge,
    "vaneless.friction_factor": japikse_wall_friction,
    "diffuser.discharge_coefficient": throat_discharge,
    **{f"{part}.{name}": each for part, losses in LOSSES.items() for name, each in losses.items()},
}

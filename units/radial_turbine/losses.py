"""Loss correlations of the radial turbine. Each takes the turbine and gives a loss of enthalpy in J/kg."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core.expr import Expr_if, atan, cos, exp, log, sin, sqrt, tan

from ...core import positive_part, smooth_max
from ..machines.nozzle import mismatch_loss
from ..machines.throat import beyond_smooth

Loss = Callable[[Any], Any]

_TESTED_GAP = 0.1


def wiesner_angle(rotor: Any) -> Any:
    """The relative inflow angle that matches the slip of the blades, swept or not."""
    limit = exp(-8.16 * cos(rotor.blade_angle) / rotor.inlet_blades)
    shortness = positive_part((rotor.exit_radius / rotor.inlet_radius - limit) / (1 - limit))
    slip = (1 - sqrt(cos(rotor.blade_angle)) / rotor.inlet_blades**0.7) * (1 - shortness**3)
    # The best swirl is u4 slip / sweep. This half-angle form stays finite where blade and flow angle are equal.
    sweep = 1 - tan(rotor.blade_angle) / tan(rotor.flow_angle)
    across, along = rotor.u4 * (slip - sweep), rotor.cm4 * sweep
    return 2 * atan(across / (sqrt(across**2 + along**2) + along))


def best_inlet_angle(rotor: Any) -> Any:
    """Stanitz's rule for blades that are exactly radial, Wiesner's for any sweep. The two do not meet at zero.

    An interior-point method keeps a varied angle above its bound of zero, so an optimisation stays on one branch.
    """
    radial = atan(-1.98 * tan(rotor.flow_angle) / (rotor.inlet_blades - 1.98))
    return Expr_if(IF=rotor.blade_angle**2 > 0, THEN=wiesner_angle(rotor), ELSE=radial)


def wasserbauer_glassman_incidence(turbine: Any) -> Any:
    """The kinetic energy of the relative velocity across its best direction."""
    rotor = turbine.rotor
    return (rotor.wt4 * cos(rotor.best_inlet_angle) - rotor.cm4 * sin(rotor.best_inlet_angle)) ** 2 / 2


def wasserbauer_glassman_passage(turbine: Any) -> Any:
    """Friction and secondary flow, from what enters along the blades and what leaves. For subsonic relative flow."""
    rotor, angle = turbine.rotor, wiesner_angle(turbine.rotor)
    return 0.3 * ((rotor.wt4 * sin(angle) + rotor.cm4 * cos(angle)) ** 2 + rotor.w5**2) / 2


def aligned_passage(turbine: Any) -> Any:
    """That of Wasserbauer and Glassman, with the very direction from which the incidence is counted."""
    return 0.3 * (turbine.rotor.aligned_velocity**2 + turbine.rotor.w5**2) / 2


def futral_holeski_clearance(turbine: Any) -> Any:
    """Qi's fit to their tests. Its parabola goes on along the tangent where the radial gap exceeds 6 % of the blade."""
    rotor = turbine.rotor
    axial, radial = 100 * rotor.axial_clearance / rotor.inlet_width, 100 * rotor.radial_clearance / rotor.exit_width
    bend = radial**2 - positive_part(radial - 6) ** 2
    per_cent = 0.09678 * axial + 1.69997 * radial - 0.096844 * bend + 0.03379 * axial * radial
    return per_cent / 100 * (turbine.available_work - leaving_velocity(turbine))


def baines_clearance(turbine: Any) -> Any:
    """Leakage through the axial and the radial tip gap. For gaps of a few per cent of the blade height."""
    rotor = turbine.rotor
    shroud = rotor.shroud_radius / rotor.inlet_radius
    # A rotor shorter than its inlet is wide has no radial gap; that is far outside the design limits.
    exducer = rotor.inlet_width * smooth_max(rotor.axial_length / rotor.inlet_width - 1, 1e-3, 1e-2)
    axial = rotor.axial_clearance * (1 - shroud) / (rotor.cm4 * rotor.inlet_width)
    radial = rotor.radial_clearance * shroud * exducer / (rotor.cm5 * rotor.exit_radius * rotor.exit_width)
    gaps = 0.4 * axial + 0.75 * radial - 0.3 * sqrt(axial * radial + 1e-40)
    return rotor.u4**3 * rotor.blades / (8 * math.pi) * gaps


def daily_nece_back_face(turbine: Any) -> Any:
    """Windage on a rotor's one face, with separate turbulent boundary layers: for Reynolds numbers above 1e5."""
    rotor = turbine.rotor
    density, gap = (rotor.station4.rho + rotor.station5.rho) / 2, rotor.back_clearance / rotor.inlet_radius
    reynolds_per_speed = rotor.station4.rho * rotor.inlet_radius / turbine.stator.throat.viscosity
    # Their coefficient is that of both faces of a disc. The powers of u4 stand together, so that it may be zero.
    both_faces = 0.102 * (gap + 1e-9) ** 0.1 / reynolds_per_speed**0.2 * rotor.u4**2.8
    return both_faces * density * rotor.inlet_radius**2 / (4 * turbine.inlet.m)


def daily_nece_disc_friction(turbine: Any, gap_exponent: float = 0.1) -> Any:
    """The windage of both faces of a disc, as Đuretković charges it: twice that of a rotor."""
    rotor = turbine.rotor
    inlet, outlet = rotor.station4, rotor.station5
    density = (inlet.rho + outlet.rho) / 2
    reynolds = density * (rotor.c4 + rotor.c5) * rotor.inlet_radius / (inlet.viscosity + outlet.viscosity)
    torque_coefficient = 0.102 * (rotor.back_clearance / rotor.inlet_radius) ** gap_exponent / reynolds**0.2
    return torque_coefficient * density * rotor.u4**3 * rotor.inlet_radius**2 / (2 * turbine.inlet.m)


def glassman_trailing_edge(turbine: Any) -> Any:
    """The sudden expansion behind the blades, for incompressible flow."""
    rotor = turbine.rotor
    blocked = rotor.blades * rotor.exit_thickness / (math.pi * (rotor.shroud_radius + rotor.hub_radius))
    return (rotor.w5 * blocked * rotor.w5 / rotor.cm5) ** 2 / 2


def leaving_velocity(turbine: Any) -> Any:
    """The kinetic energy at the last station. Swirl, which only arises off design, passes a diffuser unrecovered."""
    rotor, diffuser = turbine.rotor, turbine.component("diffuser")
    return (rotor.c5**2 if diffuser is None else diffuser.c6**2 + rotor.ct5**2) / 2


def rodgers_stator(turbine: Any, vane_exit_density: bool = False) -> Any:
    """Friction on vanes and end walls, judged by the flow into the rotor. It holds no shock loss."""
    rotor, stator = turbine.rotor, turbine.stator
    density = (stator.station3 if vane_exit_density else rotor.station4).rho
    reynolds = density * rotor.c4 * rotor.inlet_width / rotor.station4.viscosity
    wetted = (
        3 * stator.chord / stator.pitch * tan(rotor.flow_angle)
        + stator.pitch * cos(rotor.flow_angle) / rotor.inlet_width
    )
    return 0.05 / reynolds**0.2 * wetted * rotor.c4**2 / 2


def rodgers_nozzle(turbine: Any) -> Any:
    """Friction on vanes and end walls, judged by the flow in their throat."""
    stator, throat = turbine.stator, turbine.stator.throat
    reynolds = throat.rho * stator.throat_velocity * stator.exit_width / throat.viscosity
    reynolds /= beyond_smooth(reynolds, stator.exit_width, turbine.roughness)
    opening = stator.area_ratio * stator.throat_area / stator.exit_area
    wetted = 3 * stator.chord / stator.pitch * sqrt(1 / opening**2 - 1) + stator.pitch * opening / stator.exit_width
    return 0.05 / reynolds**0.2 * wetted * stator.c3**2 / 2


def _expansion(state: Any, velocity: Any, design_mach: Any = 1) -> Any:
    """Aungier's loss of total pressure as one of enthalpy, for a gas with the state's isentropic exponent."""
    mach, head = velocity / state.sound_speed, state.rho * velocity**2 / state.p
    dynamic = 1 - exp(-head / (2 + (head - mach**2) / 2))  # over the total pressure, within 1 % up to Mach 2
    return state.p / state.rho * log(1 + mismatch_loss(mach, design_mach) * dynamic)


def aungier_nozzle_expansion(turbine: Any) -> Any:
    """Expansion or shocks behind the vanes, and friction where they diverge."""
    stator = turbine.stator
    return _expansion(stator.station3, stator.c3, stator.design_mach) + (stator.area_ratio - 1) * turbine.stator_loss


def aungier_rotor_expansion(turbine: Any) -> Any:
    """Supersonic expansion behind the rotor's throat."""
    return _expansion(turbine.rotor.station5, turbine.rotor.w5)


def stanitz_vaneless(turbine: Any) -> Any:
    """Wall friction between the vanes and the rotor, in one trapezoidal step."""
    stator, rotor = turbine.stator, turbine.rotor
    reynolds = 2 * stator.station3.rho * stator.c3 * stator.exit_width / stator.throat.viscosity
    ends = stator.c3**3 / (stator.exit_width * stator.cm3) + rotor.c4**3 / (rotor.inlet_width * rotor.cm4)
    return 0.005 * (1.8e5 / reynolds) ** 0.2 * ends / 2 * (stator.exit_radius - rotor.inlet_radius)


def moustapha_volute(turbine: Any) -> Any:
    """A tenth of the kinetic energy at the vanes' inlet, if there is a volute."""
    return 0.0 if turbine.component("volute") is None else 0.1 * turbine.stator.c2**2 / 2


def beyond_the_data(turbine: Any) -> Iterator[str]:
    """Where a solved turbine has left the range of the correlations, or one of them is held at its end."""
    rotor = turbine.rotor
    gaps = ("axial", rotor.axial_clearance, rotor.inlet_width), ("radial", rotor.radial_clearance, rotor.exit_width)
    for name, gap, blade in gaps:
        if (share := gap.value / blade.value) > _TESTED_GAP:
            yield f"its {name} clearance is {100 * share:.0f} % of the blades' height, beyond the data of that loss"
    if (mach := rotor.relative_inlet_mach.value) > 1:
        yield f"the flow meets the rotor at Mach {mach:.2f}, and no loss here knows of its shocks"
    if turbine.has("diffuser") and not turbine.diffuser.recovery.fixed and turbine.diffuser.recovery.value < 1e-3:
        yield "its diffuser recovers nothing: the swirl is beyond the data of its fit, or it does not widen"


LUMPED: dict[str, Loss] = {
    "volute": moustapha_volute,
    "stator": rodgers_stator,
    "incidence": wasserbauer_glassman_incidence,
    "passage": wasserbauer_glassman_passage,
    "clearance": baines_clearance,
    "trailing_edge": glassman_trailing_edge,
    "disc": daily_nece_disc_friction,
    "exit": leaving_velocity,
}
USUAL: dict[str, Loss] = {
    "volute": moustapha_volute,
    "stator": rodgers_nozzle,
    "supersonic": aungier_nozzle_expansion,
    "vaneless": stanitz_vaneless,
    "incidence": wasserbauer_glassman_incidence,
    "passage": aligned_passage,
    "clearance": futral_holeski_clearance,
    "trailing_edge": glassman_trailing_edge,
    "rotor_supersonic": aungier_rotor_expansion,
    "disc": daily_nece_back_face,
    "exit": leaving_velocity,
}

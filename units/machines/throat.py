"""What the throats of turbines share."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from pyomo.core.expr import asin, cos, sqrt

from ...core import positive_part, show, smooth_max, smooth_min
from ...props.pure.fluid import Fluid

# The corner between a free and a choked throat is rounded off within this much of a Mach number.
CHOKING_WIDTH = 0.04
# Of finely milled blades, as a sand grain. It is assumed.
USUAL_ROUGHNESS = 3e-6
# The axial Mach number at which a last row can expand no further.
_LIMIT_LOAD = 0.995
# That of any other row, which keeps continuity at the next one away from its double root.
_INNER_LIMIT_LOAD = 0.95


def critical_mach(throat: Any, dissipated: Any) -> Any:
    """The Mach number of the greatest flow, if the share `dissipated` of a further isentropic drop is lost.

    It is exact for a perfect gas; a real fluid stands in with its isentropic exponent.
    """
    exponent = throat.rho * throat.sound_speed**2 / throat.p
    return sqrt((1 - dissipated) / (1 + (exponent - 1) * dissipated))


def beyond_smooth(reynolds: Any, length: Any, roughness: Any) -> Any:
    """How many times a Reynolds number on that length exceeds Aungier's limit, from which on friction falls no more."""
    return smooth_max(reynolds * roughness / (100 * length), 1, 0.2)


def choked_velocity(leaving: Any, critical_mach: Any, throat: Any) -> Any:
    """The velocity in a throat: that behind it, but no more than the critical one."""
    return throat.sound_speed * smooth_min(leaving / throat.sound_speed, critical_mach, CHOKING_WIDTH)


def aungier_deviation(gauging_angle: Any, mach: Any, critical_mach: Any) -> Any:
    """The angle by which the flow falls short of the gauging angle; it fades from Mach 0.5 to none at choking."""
    opening, from_tangent = cos(gauging_angle), math.pi / 2 - gauging_angle
    slow = asin(opening * (1 + (1 - opening) * (2 * from_tangent / math.pi) ** 2)) - from_tangent
    # A row with a very high loss chokes below Mach 0.5.
    x = positive_part(mach - 0.5) / smooth_max(critical_mach - 0.5, 0.1, 0.05)
    return slow * (1 - x**3 * (10 - 15 * x + 6 * x**2))


def limit_load(reached: Any, back_pressure: Any, axial_mach: Any) -> Any:
    """The equation by which a last row expands to the back pressure, or until its axial flow is sonic."""
    # The factor keeps the pressure's term the lesser one, from any start, unless the limit is near.
    return smooth_min(1 - back_pressure / reached, 5 * (_LIMIT_LOAD - axial_mach), 0.02) == 0


def limit_load_loss(loss: Any, meridional_mach: Any) -> Any:
    """The equation of a loss that is zero until the meridional flow into a row is sonic.

    What lies ahead can then expand no further, so any more of the pressure drop is lost. `loss` is a plain number.
    """
    return smooth_min(loss, 20 * (_INNER_LIMIT_LOAD - meridional_mach), 0.05) == 0


def too_much_flow(turbine: Any, throat: str, area: float | None) -> Iterator[str]:
    """Why a turbine of given throats has no solution, if its flow is near what the first one passes."""
    inlet, flow = turbine.inlet.point, turbine.inlet.m.value
    if not (area and flow and inlet) or inlet.phase in ("liquid", "two-phase"):
        return
    if turbine.outlet.p.fixed or turbine.pressure_ratio.fixed:
        return
    density, sound_speed = inlet.rho, (inlet.rho_p + inlet.rho_h / inlet.rho) ** -0.5
    half = (density * sound_speed**2 / inlet.p - 1) / 2 or 1e-9
    most = area * density * sound_speed * (1 + half) ** (-(1 + half) / (2 * half))
    if flow > 0.9 * most:
        yield (
            f"{show(flow, 'kg/s')} {'is' if flow > 1.02 * most else 'may be'} beyond choking: from this inlet state "
            f"the {throat} passes about {show(most, 'kg/s', 3)} without loss, and a later one may choke sooner. "
            "Give a pressure behind it in place of the flow"
        )


def dryness(station: Any) -> Any:
    """The superheat. At a pressure where nothing boils, that of the same enthalpy at the nearest one where it does."""
    fluid = station.fluid
    critical = fluid.mean("p_critical")
    pressure = critical * smooth_min(station.p / critical, 0.95, 0.01)
    if isinstance(fluid, Fluid):
        pressure = fluid.p_triple * smooth_max(pressure / fluid.p_triple, 1.05, 0.01)
    return fluid.beyond(1, pressure, station.h)

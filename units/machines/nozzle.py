"""A passage that may widen behind its throat, for the rows of axial turbines and the vanes of radial ones.

Its `area_ratio` is the exit opening over the throat, and `design_mach` the Mach number to which that expands the flow.
Both are 1 for a converging passage. No rig here tests a diverging one.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from pyomo.core import value
from pyomo.core.expr import log

from ...core import Default, Law, positive_part, smooth_max, variable
from .geometry import Dimension

AREA_RATIO, DESIGN_MACH = Dimension("-", 1.0, 30.0, optional=True), Dimension("-", 1.0, 4.0, optional=True)
# Of the exit's Mach number, what a design leaves to the expansion behind the passage, and the most that it may. Beyond
# that Craig and Cox's loss climbs ever faster, and Aungier's levels off.
_USUAL_EXCESS, MOST_EXCESS = 0.4, 0.6
# A passage that widens less has nearly the losses of a converging one.
_NOTABLE_RATIO = 1.1
_DIVERGENCE = "divergence"
# As in every design that was stored without these variables.
CONVERGING = {"area_ratio": 1.0, "design_mach": 1.0}


def area_ratio() -> Any:
    return variable("-", "exit opening over the throat; 1 for a converging passage", bounds=(0.99, AREA_RATIO.high))


def design_mach() -> Any:
    return variable("-", "Mach number to which the passage expands; 1 if it only converges", bounds=(0.99, 4))


def mismatch_loss(mach: Any, design_mach: Any) -> Any:
    """Of total pressure, over the dynamic pressure: Aungier's expansion beyond the design Mach number, or shocks below.

    From Mach 1 down those cost about what a normal shock at the design Mach number does.
    """
    short = positive_part(design_mach - smooth_max(mach, 1, 0.1))
    return (positive_part(mach - design_mach) / mach) ** 2 + 0.6 * short**2


def _log_area_ratio(mach: Any, state: Any) -> Any:
    """Of a perfect gas with the state's isentropic exponent, in a Padé form that holds where that is 1."""
    exponent = state.rho * state.sound_speed**2 / state.p
    z = (exponent - 1) / (exponent + 1) * (mach**2 - 1)
    # The last term gives it a slope at Mach 1.
    return (mach**2 - 1) / 2 * (6 + z) / (6 + 4 * z) - log(mach) + 1e-3 * (mach - 1)


def divergence(part: Any, exit: Any, velocity: Any) -> tuple[str, Any]:
    """A design's area ratio: that of a perfect gas, scaled by what the real fluid needs to reach the `exit` state."""
    throat, beyond = part.throat, positive_part(part.exit_mach - 1)
    swollen = (exit.s - throat.s) * exit.rho * exit.T / exit.p  # by the losses
    real = log(throat.rho * part.throat_velocity / (exit.rho * velocity)) - swollen
    scale = (real * beyond**2 + 1e-3) / (_log_area_ratio(1 + beyond, exit) * beyond**2 + 1e-3)
    return _DIVERGENCE, log(part.area_ratio) == scale * _log_area_ratio(part.design_mach, exit)


def usual_divergence(part: Any, may_diverge: bool) -> Default:
    """A nozzle diverges from about Mach 1.4 on, and less than in full, which spares it at part load."""
    relation = part.design_mach == (smooth_max(part.exit_mach - _USUAL_EXCESS, 1, 0.1) if may_diverge else 1)
    return Default("usual divergence", relation, (part.design_mach, part.area_ratio))


def estimated_design_mach(part: Any, exit: Any) -> Default:
    """For a table that has only the area ratio."""
    relation = log(part.area_ratio) == _log_area_ratio(part.design_mach, exit)
    return Default("design Mach number of a perfect gas", relation, (part.design_mach,))


def divergence_guesses(part: Any) -> Iterator[Any]:
    if part.area_ratio.fixed:
        yield part.design_mach == 1 + (log(part.area_ratio) / 0.7) ** 0.5
    else:
        yield log(part.area_ratio) == 0.7 * (part.design_mach - 1) ** 2


def divergence_laws(part: Any) -> Iterator[Law]:
    yield Law("design Mach number", part.design_mach, (_DIVERGENCE,) * part.area_ratio.fixed)
    yield Law("area ratio", part.area_ratio, (_DIVERGENCE,))


def given_divergence(ratio: float | None, mach: float | None) -> dict[str, float | None]:
    """What to fix for these rows of a table."""
    return {"area_ratio": ratio or 1.0, "design_mach": 1.0 if (ratio or 1.0) == 1 else mach}


def written_divergence(part: Any) -> Mapping[str, float]:
    """The rows of a table; a converging passage has none."""
    is_diverging = value(part.area_ratio) > 1 + 1e-9
    return {name: getattr(part, name).value for name in ("area_ratio", "design_mach") if is_diverging}


def divergence_warnings(part: Any, tested_mach: float) -> Iterator[str]:
    """`tested_mach` is that up to which a converging passage is trusted."""
    mach, design = part.exit_mach.value, value(part.design_mach)
    if mach > design + MOST_EXCESS + 1e-6:
        yield (
            f"the flow leaves at Mach {mach:.2f}, too far beyond the {design:.2f} to which the passage expands it. "
            "Its true loss is higher"
        )
    elif mach - design > tested_mach - 1 or (mach >= design and value(part.area_ratio) > _NOTABLE_RATIO):
        yield f"the flow leaves at Mach {mach:.2f}, where no rig has tested its loss"
    elif design > max(mach, 1.1):
        yield f"it diverges to Mach {design:.2f}, and the flow leaves at {mach:.2f}. No rig has tested its shock loss"

"""What the blocks of the radial turbine share."""

from __future__ import annotations

import math
from typing import Any

from ...core import Equations, Unit, variable
from ...props.medium.boiling import Boiling
from ..machines.throat import critical_mach, dryness

MACH_LIMIT, SUPERSONIC_LIMIT = 0.98, 2.0


def length() -> Any:
    return variable("m", bounds=(0, None))


def area() -> Any:
    return variable("m^2", bounds=(0, None))


def speed(signed: bool = False) -> Any:
    return variable("m/s", bounds=(None if signed else 0, None))


def acute_angle() -> Any:
    return variable("rad", bounds=(0, math.pi / 2))


def ratio() -> Any:
    return variable("-", bounds=(0, None))


def degraded(state: Any, loss: Any, origin: Any) -> Any:
    """The equation that puts `state` higher by `loss` than the isentrope of `origin` at its pressure."""
    return state.fluid.of("s", state.p, state.h - loss) == origin.s


def greatest_flow_mach(throat: Any, loss: Any, share: Any) -> Any:
    """Of a throat that is `degraded` by `loss`, to which each further gain of kinetic energy adds its `share`."""
    # The loss has warmed the stream, so its volume is this many times that on the isentrope.
    swollen = 1 + (throat.rho / throat.p - throat.sound_speed**-2) * loss
    return critical_mach(throat, 1 - 1 / ((1 + share) * swollen))


class TurbinePart(Unit):
    @property
    def turbine(self) -> Any:
        return self.parent_block()

    def dry(self, *stations: Any) -> Equations:
        """Droplets would erode the blades, and the loss model knows nothing of them."""
        for station in stations:
            if isinstance(station.fluid, Boiling):
                # The superheat is reported, but has no value above the critical pressure, where the limit runs on.
                _ = station.superheat
                yield f"dry vapour at {station.key}", dryness(station) >= 0

"""What the blocks of a gas turbine share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ...core import SpecificationError, inlet_port, outlet_port, positive_part, with_trickle
from ...props.gases.gas import Gas
from ..control.wired import Wired

Design = Callable[[Any], float]


def signed_root(value: Any, width: float) -> Any:
    """The square root with the sign of its argument, and a finite slope within `width` of zero."""
    return value / (value * value + width * width) ** 0.25


def inflow(port: Any) -> Any:
    """The flow that brings its enthalpy along: none if it is reversed."""
    return with_trickle(positive_part(port.m))


class EnginePart(Wired):
    """Its equations state the design point, and its `hardware` how it behaves anywhere else, at rest or in time."""

    runs_as_built = True
    # Its equations take all water for vapour, which also keeps transients fast.
    counts_condensate = False

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if wet := [port.key for port in self._ports if port.point and port.point.phase == "wet gas"]:
            yield f"the gas at {wet[0]} is below its dew point, but is taken with all its water evaporated"


class GasPath(EnginePart):
    """A part with a way through it for an ideal gas."""

    speaks_for = "outlet"

    inlet = inlet_port()
    outlet = outlet_port()

    def gas(self, port: Any) -> Gas:
        if not isinstance(port.fluid, Gas):
            raise SpecificationError(
                f"{port.path} carries the real fluid {port.fluid.name}, but a {type(self).__name__} takes an "
                "ideal gas, such as dry_air()."
            )
        return port.fluid

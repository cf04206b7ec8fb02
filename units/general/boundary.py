"""Where streams enter and leave a flowsheet."""

from __future__ import annotations

from collections.abc import Iterator

from ...core import Unit, Value, inlet_port, outlet_port
from ...props.catalogue import medium
from ...props.medium.base import Medium
from .supply import Supply


class Source(Supply):
    """A stream from outside: `Source("Water", p="15 bar", T="120 degC", m=100)`.

    Beside its temperature, a gas takes a `relative_humidity`, `wet_bulb`, `dew_point` or `humidity_ratio`, and the
    share of any species, as `fraction_H2` by mass or `mole_fraction_H2`. The other species keep their proportions.
    """

    outlet = outlet_port()

    def __init__(self, fluid: str | Medium | None = None, **specifications: Value | None) -> None:
        super().__init__()
        # The fluid comes first, since a flow in Nm3/h needs its molar mass.
        if fluid is not None:
            self.outlet.adopt(medium(fluid))
        self.specify(specifications)

    def warnings(self) -> Iterator[str]:
        if self.outlet.point.phase == "wet gas":
            share = self.outlet.point.first("condensate")[0]
            yield f"the {self.outlet.fluid.name} enters below its dew point, with {share:.2%} of its mass as fog or ice"


class Sink(Unit):
    """A stream to outside. It may set any of its quantities, such as the back pressure."""

    speaks_for = "inlet"

    inlet = inlet_port()

"""What all units with one inlet and one outlet share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from pyomo.core import value
from pyomo.core.expr import Expr_if

from ...core import (
    Default,
    Equations,
    FallbackGuess,
    Law,
    Port,
    PressureAt,
    ShareAt,
    SpecificationError,
    Unit,
    factor,
    inlet_port,
    outlet_port,
    variable,
)

# What rounding leaves of a flow or a drop that is zero, in kg/s and Pa.
NO_FLOW, _NO_DROP = 1e-9, 1e-5


class Passage(Unit):
    """One stream in, the same stream out. Quantities of a state, such as `T` or `superheat`, are the outlet's."""

    speaks_for = "outlet"

    inlet = inlet_port()
    outlet = outlet_port()

    def equations(self) -> Equations:
        yield "mass balance", self.outlet.m == self.inlet.m


class Side(NamedTuple):
    """A stream's way through a unit, with its loss of pressure: none, unless the drop or the ratio is specified."""

    inlet: Port
    outlet: Port
    pressure_drop: Any
    pressure_ratio: Any
    prefix: str = ""

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in ("pressure_drop", "pressure_ratio"):
            raise SpecificationError(
                f"A side takes a pressure_drop or a pressure_ratio, not '{name}'. For a quantity of the stream, name "
                f"its port: {self.inlet.path} or {self.outlet.path}."
            )
        setattr(self.inlet.owner, getattr(self, name).key, value)

    def equations(self) -> Equations:
        yield f"{self.prefix}pressure drop", self.pressure_drop == self.inlet.p - self.outlet.p
        yield f"{self.prefix}pressure ratio", self.outlet.p == self.pressure_ratio * self.inlet.p

    def lossless(self) -> Default:
        released = self.pressure_drop, self.pressure_ratio
        return Default(f"no {self.prefix}pressure loss", self.outlet.p == self.inlet.p, released)

    def requirement(self) -> tuple[str, Any]:
        return f"the {self.prefix}pressure would rise with no work done", self.outlet.p <= self.inlet.p

    def guess(self) -> Any:
        return self.outlet.p == 0.99 * self.inlet.p

    def friction(self, design: Callable[[Any], float]) -> Iterator[Law]:
        """A fixed loss coefficient: the drop goes with the square of the flow and with the mean specific volume."""
        inlet, outlet, drop = self.inlet, self.outlet, design(self.pressure_drop)
        if value(drop) > _NO_DROP and value(design(inlet.m)) > NO_FLOW:
            volume = 1 / inlet.rho + 1 / outlet.rho
            name = f"{self.prefix}drop_factor".replace(" ", "_")
            fouling = factor(inlet.owner, name, "a valve takes whatever drop is left", only_throttles=False)
            head = signed_square(inlet.m / design(inlet.m)) * volume / design(volume)
            yield Law(
                f"{self.prefix}friction",
                self.pressure_drop == fouling * drop * head,
                (self.pressure_drop, self.pressure_ratio),
                (PressureAt(inlet), PressureAt(outlet, inside=True), ShareAt(inlet)),
            )


def signed_square(share: Any) -> Any:
    """share |share|, but linear below a ten-thousandth, so that a flow at rest is still determined."""
    return share * ((share * share + 1e-8) / (1 + 1e-8)) ** 0.5


def pressure_drop() -> Any:
    return variable("Pa", small=1e3)


def pressure_ratio() -> Any:
    return variable("-", bounds=(0, None), optional=True)


class Duct(Passage):
    """A passage that does no work, and so can only lose pressure. `pressure_ratio` is outlet over inlet."""

    pressure_drop = pressure_drop()
    pressure_ratio = pressure_ratio()
    _designed: Sequence[Any] = ()  # the ratio that its law of friction was fitted at

    @property
    def _side(self) -> Side:
        return Side(self.inlet, self.outlet, self.pressure_drop, self.pressure_ratio)

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._side.equations()

    def defaults(self) -> Iterator[Default]:
        yield self._side.lossless()

    def requirements(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        # A reversed flow loses its pressure the other way.
        yield self._side.requirement()[0], Expr_if(IF=inlet.m <= -NO_FLOW, THEN=inlet.p, ELSE=outlet.p) <= inlet.p

    def guesses(self) -> Iterator[Any]:
        yield FallbackGuess(self._side.guess(), 1)

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        self._designed = [design(self.pressure_ratio)] if value(design(self.pressure_drop)) > _NO_DROP else []
        yield from self._side.friction(design)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if not (self._designed and self._built.is_frozen) or self.outlet.point.phase == "liquid":
            return
        # The mean of the two volumes is too large by this, against a gas that is integrated along its way.
        ratios = self.outlet.p.value / self.inlet.p.value, value(self._designed[0])
        now, then = ((1 + ratio) ** 2 / (4 * ratio) for ratio in ratios)
        if abs(now / then - 1) > 0.03 and self.inlet.m.value > NO_FLOW:
            yield (
                f"it loses {1 - ratios[0]:.0%} of its pressure, too unlike its design for one mean volume, and it may "
                "choke; a Pipe with a length and a diameter is integrated"
            )

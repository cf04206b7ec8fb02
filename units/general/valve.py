"""The valve."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core import value
from pyomo.core.expr import Expr_if

from ...base.errors import UNDEFINED, suggestion
from ...core import (
    Curve,
    CurveLike,
    Default,
    Equations,
    FallbackGuess,
    Law,
    SpecificationError,
    Value,
    exact_max,
    on_request,
    show,
    variable,
)
from ...props.functions.throttling import flashing_pressure, vapour_share
from ...props.liquids.liquid import Liquid
from .passage import NO_FLOW, Duct

# Below this flow, in kg/s, the drop is linear in it, so that a shut valve has a simple root.
_CREEPING = 1e-7
_TURBULENT = 5000.0


def _creeping_square(m: Any, capacity: Any) -> Any:
    """m |m|, but linear in a creeping flow. Once shut, a square would only halve the flow in each of Newton's steps."""
    return m * Expr_if(IF=capacity <= 0, THEN=_CREEPING, ELSE=(m * m + _CREEPING**2) ** 0.5)


def linear(opening: Any) -> Any:
    return opening


def equal_percentage(opening: Any) -> Any:
    """With a rangeability of 50. It shuts linearly over the last twentieth of its travel."""
    return Expr_if(IF=opening >= 0.05, THEN=50 ** (opening - 1), ELSE=opening / 0.05 * 50**-0.95)


_CHARACTERISTICS = {"linear": linear, "equal percentage": equal_percentage}


class Valve(Duct):
    """Throttles at constant enthalpy. It takes whatever drop the plant leaves it, unless it has a `Kv`.

    `Kv` is that of the open valve, in m³/h. The share `characteristic(opening)` of it acts: "linear", "equal
    percentage", a function or a table. Gases expand and choke, and liquids flash, as in IEC 60534-2-1, by the factors
    `xT` and `FL`; without `choking` every fluid flows as a liquid of its inlet's density.
    """

    adiabatic = True

    def __init__(
        self, *, characteristic: CurveLike = "linear", choking: bool = True, **specifications: Value | None
    ) -> None:
        super().__init__(**specifications)
        if isinstance(characteristic, str) and "." not in characteristic:
            if characteristic not in _CHARACTERISTICS:
                hint = suggestion(characteristic, _CHARACTERISTICS) or " Give 'linear', 'equal percentage' or a table."
                raise SpecificationError(f"A valve has no characteristic '{characteristic}'.{hint}")
            characteristic = _CHARACTERISTICS[characteristic]
        self._characteristic, self._choking = Curve.of(characteristic, "characteristic"), choking

    def _driving(self, drop: Any) -> Any:
        """The drop that would drive the same flow of a liquid: Y² times the drop, up to that at which it chokes."""
        inlet, fluid = self.inlet, self.inlet.fluid
        if not self._choking or isinstance(fluid, Liquid):
            return drop
        # rho a² / p is the isentropic exponent, and xT is that of air.
        share, of_gas = vapour_share(fluid, inlet.p, inlet.h), self.xT * inlet.rho * inlet.sound_speed**2 / 1.4
        flashing = flashing_pressure(fluid, inlet)
        of_liquid = self.FL**2 * exact_max(inlet.p - flashing, 0.04 * inlet.p)
        acting = -exact_max(-drop, -share * of_gas - (1 - share) * of_liquid)
        # A choked valve keeps a trace of slope, by which a solver finds its way back.
        return (1 - share * acting / (3 * of_gas)) ** 2 * acting + 1e-6 * (drop - acting)

    def _capacity(self) -> Any:
        """The square of the flow for each pascal: Kv is the m³/h of water that one bar drives."""
        share = Curve.apply(self._characteristic, self.opening, f"The characteristic of {self.title}")
        return (self.Kv * share / 3600) ** 2 * self.inlet.rho / 100

    def _flow_law(self, drop: Any) -> tuple[Any, Any]:
        """The square of the flow, and that of the flow which the drop drives."""
        capacity = self._capacity()
        return _creeping_square(self.inlet.m, capacity), capacity * self._driving(drop)

    def equations(self) -> Equations:
        yield from super().equations()
        yield "throttling", self.outlet.h == self.inlet.h

    @on_request(
        Kv=variable("m^3/h", bounds=(0, None), small=1e-3),
        opening=variable("-", bounds=(0, 1)),
        xT=variable("-", bounds=(0, 1)),
        FL=variable("-", bounds=(0, 1)),
    )
    def _sized(self) -> Iterator[Any]:
        passed, driven = self._flow_law(self.pressure_drop)
        yield "flow coefficient", passed == driven
        yield Default("fully open", self.opening == 1, (self.opening,))
        yield Default("xT of a globe valve", self.xT == 0.7, (self.xT,))
        yield Default("FL of a globe valve", self.FL == 0.9, (self.FL,))

    def defaults(self) -> Iterator[Default]:
        yield from ()  # unlike other ducts, it takes any drop

    def requirements(self) -> Equations:
        if self.has("Kv"):
            # A shut valve holds a pressure from either side.
            yield "the flow through it would be reversed", self.inlet.m >= 0
        else:
            yield from super().requirements()
            uphill = Expr_if(IF=self.inlet.m <= -NO_FLOW, THEN=self.inlet.p, ELSE=self.outlet.p)
            yield "the flow through it would be reversed, towards the higher pressure", uphill <= self.outlet.p

    def guesses(self) -> Iterator[Any]:
        if self.has("Kv"):
            yield FallbackGuess(self.inlet.p == 1.2 * self.outlet.p, 4)
            yield FallbackGuess(self.opening == 0.7, 4)
        else:
            yield FallbackGuess(self.inlet.p == 2.5 * self.outlet.p, 4)

    def explain(self) -> Iterator[str]:
        if not self.has("Kv") or self.inlet.point is None or None in (self.Kv.value, self.inlet.m.value):
            return
        p, behind, m = self.inlet.p.value, self.outlet.p.value, self.inlet.m.value
        # Beyond choking the search ends at a pressure below zero.
        drop = p - behind if behind and 0 < behind < p else p
        try:
            opening = self._characteristic(self.opening) if self.opening.fixed else 1.0
            squared = (self.Kv * opening / 3600) ** 2 * self.inlet.point.rho / 100 * self._driving(drop)
            most = value(squared, exception=False)
        except UNDEFINED:
            return
        if most is not None and 0 <= most < m * m:
            where = (
                f"from {show(p, 'Pa', 4)}, however low the pressure behind it" if drop == p else "at these pressures"
            )
            yield f"it passes at most {show(most**0.5, 'kg/s', 4)} {where}, not {show(m, 'kg/s', 4)}"

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        point, m = self.inlet.point, self.inlet.m.value
        if not self.has("Kv") or m < NO_FLOW or not self._choking:
            return
        if point.phase == "two-phase" and 0.01 < getattr(point, "x", 0.5) < 0.9:
            yield "liquid and vapour enter it, for which IEC 60534 has no law; its flow is an interpolation"
        try:
            acting = value(self.Kv * self._characteristic(self.opening) * self.FL)
            # That of IEC 60534-2-1, with the style modifier of a globe valve.
            reynolds = 0.0707 * 0.46 * 3600 * m / (point.first("viscosity")[0] * acting**0.5)
        except UNDEFINED:
            return
        if reynolds < _TURBULENT:
            yield f"at a Reynolds number of {reynolds:.0f} it passes less than its Kv says, which is for turbulent flow"

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if self.has("Kv"):
            yield Law("size", self.Kv, (self.opening,))

"""Pumps and fans on the curves of their makers, at any speed by the affinity laws."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, ClassVar

from pyomo.core.expr import Expr_if

from ...base.errors import UNDEFINED
from ...core import (
    CurveLike,
    Default,
    Equations,
    FallbackGuess,
    Law,
    SpecificationError,
    Value,
    exact_max,
    factor,
    positive_part,
    show,
    variable,
    with_trickle,
)
from ..general.passage import NO_FLOW
from .data_sheet import DataSheet
from .machine import Machine

# Below this efficiency the stream could not carry the heat away: with no flow it would warm without end.
_CARRIED = 0.01
# Keeps the power finite where a curve has no efficiency.
_HOPELESS = 1e-14
# Beyond these a maker's curves need a correction: m²/s, and the pressure ratio of a gas.
_VISCOUS, _COMPRESSING = 2e-5, 1.3


class Impeller(Machine):
    """`head_curve`, and `efficiency_curve` or `power_curve`, go by the inlet's volume flow at a `relative_speed` of 1.

    Each is a table or a function. A head in Pa, a power, or a flow in kg/s is that of a fluid of `curve_density`.
    Stopped, it loses the share `stopped_loss` of its highest head at the last flow of its table.
    """

    expands = False
    # What a maker's curve means where it does not say: the unit of the head, and the density in kg/m^3.
    usual_curve: ClassVar[tuple[str, float]]
    # The variables on request that it has whenever it has a curve.
    _with_curves: ClassVar[tuple[str, ...]] = ()

    power = variable("W", crosses="work in")
    pressure_rise = variable("Pa", small=1e3)

    def __init__(
        self,
        *,
        part_load: CurveLike | None = None,
        head_curve: CurveLike | None = None,
        efficiency_curve: CurveLike | None = None,
        power_curve: CurveLike | None = None,
        npsh_curve: CurveLike | None = None,
        curve_density: Value | None = None,
        **specifications: Value | None,
    ) -> None:
        super().__init__(part_load=part_load)
        given = dict(head_curve=head_curve, efficiency_curve=efficiency_curve, power_curve=power_curve)
        unit, density = self.usual_curve
        density = density if curve_density is None else curve_density
        self._sheet = sheet = DataSheet({**given, "npsh_curve": npsh_curve}, unit, density)
        if sheet:
            self.declare("relative_speed", variable("-", "over that of the curves", guess=1.0, bounds=(0, None)))
        elif specifications.pop("relative_speed", None) is not None:
            raise SpecificationError("relative_speed is that on a head_curve or an efficiency_curve. Give one.")
        if sheet.span("head_curve"):
            self.declare(
                "stopped_loss", variable("-", "at rest and the last flow, over the top head", bounds=(0, None))
            )
        if self._knows_its_power:
            self.declare("heat_loss", variable("W", "what too small a flow cannot carry away", crosses="heat out"))
        for name in (*self._with_curves * bool(sheet), *["npsh_required"] * ("npsh_curve" in sheet)):
            self.quantity(name)
        self.specify(specifications)

    @property
    def _knows_its_power(self) -> bool:
        return "efficiency_curve" in self._sheet or "power_curve" in self._sheet

    @property
    def _running(self) -> tuple[Any, Any]:
        """The volume flow and the relative speed."""
        return self.inlet.m / self.inlet.rho, self.relative_speed

    def _rise(self) -> Any:
        return self.inlet.rho * self._sheet.work(*self._running, self.component("stopped_loss"))

    def _shaft_power(self) -> Any:
        return self._sheet.power(*self._running, self.inlet.rho)

    def equations(self) -> Equations:
        yield from super().equations()
        yield "pressure rise", self.pressure_rise == self.outlet.p - self.inlet.p
        if "head_curve" in self._sheet:
            yield "head curve", self.pressure_rise == self._rise()
        if "efficiency_curve" in self._sheet:
            yield "efficiency curve", self.efficiency == positive_part(self._sheet.efficiency(*self._running))
        if "power_curve" in self._sheet:
            yield "power curve", self.power == self._shaft_power()

    def _energy(self) -> Equations:
        if not self._sheet:
            yield from super()._energy()
            return
        # Where the pressure falls through it, it throttles and gives no work back.
        inlet, rise, ideal = self.inlet, self.outlet.h - self.inlet.h, positive_part(self.ideal.h - self.inlet.h)
        if "efficiency_curve" in self._sheet:
            useful = inlet.rho * self._sheet.churned(*self._running) * ideal
            yield "work", exact_max(self.efficiency, _CARRIED) * rise == ideal
            yield "power", self.power == useful / exact_max(self.efficiency, _HOPELESS)
        elif "power_curve" in self._sheet:
            most = exact_max(ideal / _CARRIED, 1e4)
            yield "work", rise == -exact_max(-self.power / with_trickle(abs(inlet.m)), -most)
            yield "power", self.efficiency * self.power == inlet.m * ideal
        else:
            yield "work", self.efficiency * rise == ideal
            yield "power", self.power == inlet.m * rise
        if self._knows_its_power:
            yield "energy balance", self.heat_loss == self.power - inlet.m * rise

    def defaults(self) -> Iterator[Default]:
        if self._sheet:
            yield Default("speed of the curves", self.relative_speed == 1, (self.relative_speed,))
        if self.has("stopped_loss"):
            yield Default("usual loss at rest", self.stopped_loss == self._sheet.stopped_loss, (self.stopped_loss,))

    def limits(self) -> Equations:
        if "head_curve" in self._sheet:
            yield "raise the pressure while it turns", self.relative_speed * self.pressure_rise >= 0

    def requirements(self) -> Equations:
        if "head_curve" in self._sheet:
            yield "the flow through it would be reversed", self.inlet.m >= 0
        else:
            yield from super().requirements()
        if "efficiency_curve" in self._sheet:
            has_none = Expr_if(IF=self.efficiency <= _HOPELESS, THEN=self.pressure_rise, ELSE=0.0)
            yield "its efficiency_curve gives no efficiency at this flow, and so no power", has_none <= 1
        if "power_curve" in self._sheet:
            useful = self.inlet.m * (self.ideal.h - self.inlet.h)
            yield "it would give the stream more than the power of its power_curve", useful <= self.power

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        if self._sheet.span("head_curve"):
            # Early, since in a closed circuit no other state is known before this pressure is.
            rise = 0.7 * self._sheet.highest_work * self._sheet.density
            yield FallbackGuess(self.pressure_rise == rise * self.relative_speed**2, 1.5)
        for low, high in self._sheet.spans():
            yield FallbackGuess(self.inlet.m == (low + 2 * high) / 3 * self.inlet.rho, 2)

    def explain(self) -> Iterator[str]:
        yield from super().explain()
        m, speed = self.inlet.m.value, self.relative_speed.value if "head_curve" in self._sheet else None
        if m is not None and speed is not None and self.inlet.point and (span := self._sheet.span("head_curve")):
            rho = self.inlet.point.rho
            if m < 0.01 * span[1] * rho:
                most = show(rho * speed**2 * self._sheet.highest_work, "Pa", 4)
                yield f"at this speed it raises the pressure by at most {most}; a CheckValve would hold more"

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if not self._sheet:
            return
        point, m, speed = self.inlet.point, self.inlet.m.value, self.relative_speed.value
        if speed < 1e-6:
            if m > NO_FLOW and self.has("stopped_loss") and not self.stopped_loss.edited_at:
                yield "it is stopped, and what it takes from the flow is an estimate; give it a stopped_loss"
            elif m > NO_FLOW and "head_curve" in self._sheet and self.pressure_rise.value > -1e-3:
                yield "it is stopped, but its head_curve gives it no resistance; a table or a parabola would"
            return
        yield from self._sheet.doubts(m / point.rho, speed)
        yield from self._near_shut_off(m / point.rho / speed)
        if point.phase == "liquid":
            try:
                viscosity = point.first("viscosity")[0] / point.rho
            except UNDEFINED:
                return
            if viscosity > _VISCOUS and self._sheet.density == self.usual_curve[1]:
                yield f"its fluid has {1e6 * viscosity:.0f} cSt, for which curves that were taken in water are too good"
        elif self.pressure_ratio.value > _COMPRESSING and point.phase in ("gas", "vapour"):
            yield f"at a pressure ratio of {self.pressure_ratio.value:.3g} the affinity laws hold only roughly"

    def _near_shut_off(self, flow: float) -> Iterator[str]:
        efficiency, last = self.efficiency.value or 0.0, max((high for _, high in self._sheet.spans()), default=0.0)
        if self._knows_its_power and self.heat_loss.value > 1e-3 * self.power.value + 1e-6:
            yield (
                f"it churns against a shut line and would overheat: {show(self.heat_loss.value, 'W', 3)} of its "
                "power are taken to leave through its casing, and its outlet's temperature means little"
            )
        elif "power_curve" not in self._sheet and flow <= max(0.1 * last, 1e-9) and efficiency > 0.35:
            yield (
                f"near shut-off it cannot have an efficiency of {efficiency:.2g}, so its power is too low; "
                "give it a power_curve, or an efficiency_curve that starts from none"
            )

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if "head_curve" in self._sheet:
            yield Law("head", self.pressure_rise == factor(self, "head_factor") * self._rise(), ("head curve",))
        if "efficiency_curve" in self._sheet:
            worn = factor(self, "efficiency_factor") * positive_part(self._sheet.efficiency(*self._running))
            yield Law("efficiency", self.efficiency == worn, ("efficiency curve",))
        elif "power_curve" in self._sheet:
            worn = factor(self, "efficiency_factor") * self.power
            yield Law("efficiency", worn == self._shaft_power(), ("power curve",))
        else:
            yield from super().hardware(design)

    def _load(self) -> Any:
        if not self._sheet:
            return self.inlet.m
        # With a curve the speed is known, and similar points have one efficiency. One that raises no pressure needs
        # none, and keeps that of the end of its table.
        similar, span = self.inlet.m / (self.relative_speed + 1e-12), self._sheet.span("head_curve")
        return -exact_max(-similar, -span[1] * self.inlet.rho) if span else similar

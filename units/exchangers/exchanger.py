"""The counterflow heat exchanger."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from numbers import Real
from typing import Any

from pyomo.core import value
from pyomo.core.expr import Expr_if

from ...base.errors import UNDEFINED
from ...core import (
    Default,
    Equations,
    FallbackGuess,
    Law,
    PhaseAt,
    Port,
    PressureAt,
    SizingDuty,
    SpecificationError,
    TemperatureAt,
    Unit,
    Value,
    exact_max,
    factor,
    inlet_port,
    outlet_port,
    show,
    state,
    variable,
)
from ...props.exchange.counterflow import SmallestDifference, SpareDifference
from ...props.exchange.sections import UNRESOLVED
from ...props.gases.gas import Gas
from ...props.medium.boiling import Boiling
from ..general.passage import NO_FLOW, Side, pressure_drop, pressure_ratio
from .numerics import exchanging, film_ratio, vanishes

# In K: streams this near touch, and a stream this cold is colder than any surroundings.
_TOUCHING, _COLDEST_AMBIENT = UNRESOLVED, 240.0
# Water on a wall counts if that is this far below the dew point, in K, and the gas is not much hotter still.
_WET_WALL = 10.0


class HeatExchanger(Unit):
    """Two streams in counterflow. Connect its sides `hot` and `cold`, or their ports.

    `pinch` is the smallest temperature difference, wherever it lies. `hot_end_difference` and `cold_end_difference`
    are the terminal differences. `effectiveness` is the duty over that at which one stream would reach the other's
    inlet temperature. `UA` sums `sections` equal duties in each zone between phase boundaries, halved as often as
    it takes to come within 1 % of the integral; `sections=1` is one logarithmic mean for each zone. `duty` is what the
    cold stream gains; the hot one gives `loss_share` more, by default nothing.

    Off design 1 / UA is the sum of two film resistances, each falling with its flow to the power `film_exponent`.
    `hot_film_share` of it lay on the hot side at design.
    """

    adiabatic = True
    _design_flows: Sequence[float] = ()
    _design_latent: Sequence[float] = ()

    hot_inlet = inlet_port()
    hot_outlet = outlet_port()
    cold_inlet = inlet_port()
    cold_outlet = outlet_port()
    hot_limit = state("hot_inlet", hypothetical=True)
    cold_limit = state("cold_inlet", hypothetical=True)

    duty = variable("W")
    pinch = variable("delta K")
    hot_end_difference = variable("delta K", optional=True)
    cold_end_difference = variable("delta K", optional=True)
    effectiveness = variable("-", bounds=(0, 1), optional=True)
    UA = variable("W/K", bounds=(0, None), optional=True)
    mean_difference = variable("delta K", optional=True)
    loss_share = variable("-", bounds=(0, 1))
    heat_loss = variable("W", crosses="heat out")
    hot_pressure_drop = pressure_drop()
    hot_pressure_ratio = pressure_ratio()
    cold_pressure_drop = pressure_drop()
    cold_pressure_ratio = pressure_ratio()

    def __init__(
        self,
        *,
        sections: int = 4,
        film_exponent: float = 0.8,
        hot_film_share: float = 0.5,
        **specifications: Value | None,
    ) -> None:
        super().__init__()
        for each in (self.duty, self.pinch, self.hot_end_difference, self.cold_end_difference, self.mean_difference):
            each.unsigned = True
        # Its equation is flat far below the root, so the search starts above any.
        self.mean_difference.typical = 300.0
        self.specify(specifications)
        if not (isinstance(hot_film_share, Real) and 0 <= float(hot_film_share) <= 1):
            raise SpecificationError(f"hot_film_share must be a number from 0 to 1, not {hot_film_share!r}.")
        self.sections, self.film_exponent, self.hot_film_share = sections, film_exponent, hot_film_share
        self.hot = Side(self.hot_inlet, self.hot_outlet, self.hot_pressure_drop, self.hot_pressure_ratio, "hot ")
        self.cold = Side(self.cold_inlet, self.cold_outlet, self.cold_pressure_drop, self.cold_pressure_ratio, "cold ")

    @property
    def sections(self) -> int:
        return self._sections

    @sections.setter
    def sections(self, count: int) -> None:
        if not isinstance(count, int) or not 1 <= count <= 1000:
            raise SpecificationError(f"sections must be a whole number from 1 to 1000, not {count!r}.")
        self._sections = count
        self.rewrite_equations()

    def paths(self) -> Sequence[Sequence[Port]]:
        return [self.hot[:2], self.cold[:2]]

    @property
    def _cold_ends(self) -> tuple[Port, Port]:
        """The cold stream's ports where the hot one enters, and where it leaves."""
        return self.cold_outlet, self.cold_inlet

    def _profile_mean(self) -> Any:
        """The mean difference that the temperatures along the exchanger must have."""
        return self.mean_difference

    def _profile(self) -> list[Any]:
        hot = (self.hot_inlet.p, self.hot_inlet.h, self.hot_outlet.p, self.hot_outlet.h)
        cold = [each for port in self._cold_ends for each in (port.p, port.h)]
        return [*hot, *self.hot_inlet.fluid.variable_fractions, *cold, *self.cold_inlet.fluid.variable_fractions]

    def equations(self) -> Equations:
        hot, cold = self.hot, self.cold
        for side in (hot, cold):
            yield f"{side.prefix}mass balance", side.outlet.m == side.inlet.m
            yield from side.equations()
        given, gained = hot.inlet.h - hot.outlet.h, cold.outlet.h - cold.inlet.h
        yield "hot energy balance", self.duty == (1 - self.loss_share) * exchanging(hot.inlet.m) * given
        yield "cold energy balance", self.duty == exchanging(cold.inlet.m) * gained
        yield "heat loss", self.heat_loss == self.loss_share * hot.inlet.m * given

        yield "hot end difference", self.hot_end_difference == hot.inlet.T - self._cold_ends[0].T
        yield "cold end difference", self.cold_end_difference == hot.outlet.T - self._cold_ends[1].T
        fluids = hot.inlet.fluid, cold.inlet.fluid
        yield "pinch", self.pinch == SmallestDifference(*fluids)(*self._profile())
        yield "heat transfer", self.duty == self.UA * self.mean_difference
        spare = SpareDifference(*fluids, self.sections, self._cold_ends[0].is_inlet)
        yield "mean difference", vanishes(spare(*self._profile(), self._profile_mean()))

        for limit, side, other in ((self.hot_limit, hot, cold), (self.cold_limit, cold, hot)):
            yield f"{side.prefix}limit pressure", limit.p == side.outlet.p
            yield f"{side.prefix}limit temperature", limit.T == other.inlet.T
        # A gas at its limit has condensed as much water as at the outlet, so a dry exchanger counts no latent heat.
        latent = fluids[0].condensate(hot.outlet).h if isinstance(fluids[0], Gas) else 0.0
        shares = given / (hot.inlet.h - self.hot_limit.h - latent), gained / (self.cold_limit.h - cold.inlet.h)
        yield "effectiveness", self.effectiveness == exact_max(*shares)

    def defaults(self) -> Iterator[Default]:
        yield self.hot.lossless()
        yield self.cold.lossless()
        yield Default("no heat loss", self.loss_share == 0, (self.loss_share, self.heat_loss))

    def requirements(self) -> Equations:
        # A stream at rest has the temperature that it is given in name only.
        is_idle = abs(self.hot_inlet.m * self.cold_inlet.m) <= NO_FLOW * (
            abs(self.hot_inlet.m + self.cold_inlet.m) + NO_FLOW
        )
        yield "the temperatures would cross", Expr_if(IF=is_idle, THEN=self.pinch - 1, ELSE=0) <= self.pinch
        yield "heat would flow from the cold stream to the hot one", self.duty >= 0
        for side in (self.hot, self.cold):
            yield f"the {side.prefix}flow would be reversed", side.inlet.m >= 0
        yield self.hot.requirement()
        yield self.cold.requirement()

    @property
    def _is_at_rest(self) -> bool:
        """In the solution. Its effectiveness then means nothing, and gets no warning."""
        return min(abs(self.hot_inlet.m.value), abs(self.cold_inlet.m.value)) <= NO_FLOW

    def guesses(self) -> Iterator[Any]:
        hot, cold = self.hot, self.cold
        yield hot.guess()
        yield cold.guess()
        hot_in, hot_out, cold_in, cold_out = (port.of("T") for port in (*hot[:2], *cold[:2]))
        ranks, glides = [2.0, 2.0], [getattr(side.inlet.fluid, "glides", False) for side in (hot, cold)]
        if all(glides) and any(each is cold.inlet for each in hot.inlet.circuit()):
            # A mixture's recuperator lies anywhere along the glide, so its lines say nothing of its temperatures.
            yield FallbackGuess(cold.outlet.h == cold.inlet.h + 2e4, 2.1)
            yield FallbackGuess(hot.outlet.h == hot.inlet.h - 2e4, 2.15)
            ranks = [4.5, 4.5]
        elif any(glides):
            # So that a mixture's cycle is started in the order of its flow, from the condenser on.
            ranks = [2.0 if glides[0] else 2.4, 2.2 if glides[1] else 2.4]
        # Whichever side is known, the other's saturation temperature lies a step inside its temperatures.
        if isinstance(fluid := cold.inlet.fluid, Boiling):
            boiling = fluid.saturated("T", 1, cold.outlet.p)
            yield FallbackGuess(boiling == _below(0.3 * hot_in + 0.7 * hot_out, 8, fluid), ranks[1])
            yield FallbackGuess(boiling == _below(hot_in, 30, fluid), ranks[1])
        if isinstance(fluid := hot.inlet.fluid, Boiling):
            condensing = fluid.saturated("T", 1, hot.outlet.p)
            if fluid.glides:
                # A wide glide meets the coolant at the bubble point.
                bubble = fluid.saturated("T", 0, hot.outlet.p)
                short = _below(cold_out, -3, fluid) - condensing, _below(cold_in, -8, fluid) - bubble
                yield FallbackGuess(exact_max(*short) == 0, ranks[0])
            # A stream that must leave hotter than the critical point is heated from above the critical pressure.
            beyond = -exact_max(-0.7 * exact_max(cold_out - fluid.T_critical, 0), -0.1 * fluid.T_critical)
            yield FallbackGuess(condensing == _below(cold_out, -3, fluid) + (beyond if fluid.is_pure else 0), ranks[0])
            yield FallbackGuess(condensing == _below(cold_in, -20, fluid), ranks[0])
        # A modest duty keeps the temperatures apart, whichever stream has the smaller heat capacity.
        yield FallbackGuess(hot_out == 0.4 * hot_in + 0.6 * cold_in, 3)
        yield FallbackGuess(cold_out == 0.6 * hot_in + 0.4 * cold_in, 3)
        yield FallbackGuess(hot_out == cold_in + 15, 4)
        yield FallbackGuess(cold_out == hot_in - 15, 4)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self._is_at_rest:
            return
        is_sized = any(each.fixed for each in self._sizing() if each is not self.UA)
        if is_sized and self.pinch.value < _TOUCHING and self.duty.value > 1e-3:
            yield "its streams touch, which takes an endless area, so its UA means nothing"
        mean = (self.hot_inlet.point.T + self.hot_outlet.point.T) / 2
        if self.heat_loss.value > 1e-3 and mean < _COLDEST_AMBIENT:
            yield f"it loses heat from a stream at about {show(mean, 'K', 3)}, which would gain heat instead"
        yield from moisture_doubts(self.hot_inlet, self.hot_outlet, self.cold_inlet.point.T)
        for side, built in zip(
            (self.hot, self.cold), self._design_latent if self._built.is_frozen else (), strict=False
        ):
            if self.pinch.value > 0.5 and abs((share := latent_share(side)) - built) > 0.5:
                change = f"{100 * share:.0f} % of its duty, against {100 * built:.0f} % at design"
                yield f"its {side.prefix}stream changes phase over {change}, but its UA follows the flows alone"

    def explain(self) -> Iterator[str]:
        hot, cold = self.hot, self.cold
        for side, rated in zip((hot, cold), self._design_flows if self._built.is_frozen else (), strict=False):
            is_free = not any(port is not None and port.m.fixed for port in (*side[:2], side.inlet.peer))
            if is_free and (share := (side.inlet.m.value or 0.0) / rated) > 1.8:
                grown = f"with {share:.2g} times the {side.prefix}flow of its design"
                yield f"its area is too small for what is asked of it, even {grown}"
        least = self.pinch.value if self.pinch.fixed else 0.0
        for source, target in ((hot.inlet, cold.inlet), *zip(hot[:2], self._cold_ends, strict=True)):
            if source.point and target.point and source.point.T - target.point.T < least - 1e-6:
                margin = f" with a pinch of {show(least, 'delta K')}" if least else ""
                leaves = "enters" if source.is_inlet else "leaves"
                wanted = "enters" if target.is_inlet else "is to leave"
                yield (
                    f"the hot stream {leaves} at {show(source.point.T, 'K')}, too cold for a stream that {wanted} at "
                    f"{show(target.point.T, 'K')} ({target.point.phase} at {show(target.point.p, 'Pa')}){margin}"
                )
                return

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield from self.hot.friction(design)
        yield from self.cold.friction(design)
        if value(design(self.duty)) > 1e-4:
            hot, cold = (
                film_ratio(port.m / design(port.m), self.film_exponent) for port in (self.hot_inlet, self.cold_inlet)
            )
            self._design_flows = [value(design(port.m)) for port in (self.hot_inlet, self.cold_inlet)]
            if not self._built.is_frozen:
                self._design_latent = [latent_share(side) for side in (self.hot, self.cold)]
            resistance = self.hot_film_share / hot + (1 - self.hot_film_share) / cold
            fouling = factor(self, "UA_factor", "a bypass or a flooded surface holds its specifications", self.UA)
            yield Law("area", self.UA * resistance == fouling * design(self.UA), self._sizing(), self._sized_by(design))

    def _sized_by(self, design: Callable[[Any], float]) -> Sequence[Any]:
        """The stream quantities that may have sized it: a pressure of boiling, or else what it does to its streams."""
        outlets = self.hot_outlet, self.cold_outlet
        boiling = [PressureAt(side.outlet, inside=True) for side in (self.hot, self.cold) if latent_share(side) > 0.3]
        duty = SizingDuty(self.duty, (self.hot_inlet.m, self.cold_inlet.m))
        return *boiling, TemperatureAt(*outlets), duty, PhaseAt(*outlets)

    def _sizing(self) -> Sequence[Any]:
        """The specifications that size the exchanger."""
        return (
            self.UA,
            self.pinch,
            self.effectiveness,
            self.mean_difference,
            self.hot_end_difference,
            self.cold_end_difference,
        )


def latent_share(side: Side) -> float:
    """The share of its duty that a stream spent on a change of phase, in the last solution."""
    fluid, first, last = side.inlet.fluid, side.inlet.point, side.outlet.point
    if not isinstance(fluid, Boiling) or first is None or last is None or first.h == last.h:
        return 0.0
    fluid = fluid.at(*map(value, fluid.variable_fractions))
    if not fluid.boils_at(last.p):
        return 0.0
    (low, high), (liquid, vapour) = sorted((first.h, last.h)), fluid.saturation(last.p).sides
    return max(0.0, min(high, vapour.h) - max(low, liquid.h)) / (high - low)


def moisture_doubts(inlet: Port, outlet: Port, coolant: float) -> Iterator[str]:
    """Of a gas that a coolant of this temperature meets. Its water condenses only once all of it is saturated."""
    first, last = inlet.point, outlet.point
    if first is None or last is None or not getattr(inlet.fluid, "holds_water", False) or coolant > 450:
        return
    if last.phase == "wet gas":
        if last.T < 273.15:
            yield "water freezes out of its gas, and neither the frost on its surface nor defrosting is modelled"
        return
    with suppress(*UNDEFINED):
        if (dew := first.first("dew_point")[0]) > coolant + max(_WET_WALL, (last.T - coolant) / 2):
            below = f"{show(dew - coolant, 'delta K', 2)} below the dew point of its gas"
            yield f"its coolant enters {below}. Water would condense on the wall, and that heat is left out"


def _below(T: Any, step: float, fluid: Boiling) -> Any:
    """`step` below T, but within the range in which the fluid boils."""
    return exact_max(-exact_max(step - T, -0.97 * fluid.T_critical), fluid.T_min + 5)

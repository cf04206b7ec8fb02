"""What pumps, compressors and turbines share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, ClassVar

from pyomo.core import value
from pyomo.core.expr import log

from ...core import (
    CurveLike,
    Equations,
    FallbackGuess,
    Law,
    PhaseAt,
    SizingDuty,
    TemperatureAt,
    Value,
    factor,
    on_request,
    state,
    variable,
)
from ...props.gases.gas import Gas
from ..general.passage import NO_FLOW, Passage
from .part_load import efficiency_law, replace_curve

# A polytropic path through a real fluid is cut into this many equal pressure ratios.
_STEPS = 8
# Beyond these shares of the design flow a generic parabola says nothing of a real machine.
_LIGHT_LOAD, _OVERLOAD = 0.15, 1.5


class Machine(Passage):
    """An adiabatic machine. `pressure_ratio` is the high pressure over the low one, and `power` is positive.

    Give it `efficiency`, which is isentropic, or `polytropic_efficiency`. Off design the efficiency is multiplied by
    `part_load(flow)`, a function of the flow as a share of the design flow; a function or a table may replace it.
    """

    adiabatic = True
    expands: ClassVar[bool]
    # Off design: the argument of its part-load curve, and the efficiency that the curve multiplies.
    _built_as: Sequence[Any] = ()

    ideal = state()
    efficiency = variable("-", guess=0.85, bounds=(0, 1), optional=True)
    pressure_ratio = variable("-", bounds=(0, None))
    power: Any

    def __init__(self, *, part_load: CurveLike | None = None, **specifications: Value | None) -> None:
        super().__init__()
        replace_curve(self, part_load, "flow")
        self.specify(specifications)

    def part_load(self, flow: Any) -> Any:
        """A generic parabola, not that of any one machine: a tenth lower at half the flow."""
        return 1 - 0.4 * (1 - flow) ** 2

    @property
    def _ends(self) -> tuple[Any, Any]:
        """The ports at the high pressure and at the low one."""
        return (self.inlet, self.outlet) if self.expands else (self.outlet, self.inlet)

    @property
    def delivered(self) -> Any:
        """The power that the machine gives to its shaft."""
        return self.power if self.expands else -self.power

    def _with_losses(self, efficiency: Any, actual: Any, ideal: Any) -> Any:
        return actual == efficiency * ideal if self.expands else efficiency * actual == ideal

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, outlet, (high, low) = self.inlet, self.outlet, self._ends
        yield "pressure ratio", high.p == self.pressure_ratio * low.p
        yield "ideal pressure", self.ideal.p == outlet.p
        yield "isentrope", self.ideal.s == inlet.s
        yield from self._energy()

    def _energy(self) -> Equations:
        inlet, outlet, (high, low) = self.inlet, self.outlet, self._ends
        yield "work", self._with_losses(self.efficiency, outlet.h - inlet.h, self.ideal.h - inlet.h)
        yield "power", self.power == inlet.m * (high.h - low.h)

    @on_request(
        polytropic_efficiency=variable("-", "efficiency of each small step", guess=0.85, bounds=(0, 1), optional=True)
    )
    def _polytrope(self) -> Equations:
        """Along the path dh and v dp keep the ratio of the efficiency, so T ds = dh - v dp is a fixed share of v dp."""
        inlet, outlet, efficiency = self.inlet, self.outlet, self.polytropic_efficiency
        if isinstance(gas := inlet.fluid, Gas):
            heating = outlet.s - inlet.s + gas.gas_constant * log(outlet.p / inlet.p)
            yield "polytrope", self._with_losses(efficiency, heating, heating + inlet.s - outlet.s)
            return
        names = [f"path{i}" for i in range(1, _STEPS)]
        inner = [getattr(self, name, None) or self.declare(name, state()) for name in names]
        for i, each in enumerate(inner, 1):
            each.adopt(inlet.fluid)
            yield f"path pressure {i}", each.p == inlet.p * (outlet.p / inlet.p) ** (i / _STEPS)
        for i, (a, b) in enumerate(pairwise([inlet, *inner, outlet]), 1):
            # The logarithmic mean temperature, by Paterson's form, is exact where T grows exponentially with s.
            heat = ((a.T + b.T) / 6 + 2 / 3 * (a.T * b.T) ** 0.5) * (b.s - a.s)
            yield f"polytrope {i}", self._with_losses(efficiency, b.h - a.h, b.h - a.h - heat)

    def requirements(self) -> Equations:
        high, low = self._ends
        yield f"the pressure would {'rise' if self.expands else 'fall'} through it", low.p <= high.p
        yield "the flow through it would be reversed", self.inlet.m >= 0

    def guesses(self) -> Iterator[Any]:
        high, low = self._ends
        yield FallbackGuess(high.p == 3 * low.p, 3)
        yield FallbackGuess(self.outlet.h == self.inlet.h, 4)
        for each in (each for each in self._states if each.key.startswith("path")):
            yield FallbackGuess(each.h == (self.inlet.h + self.outlet.h) / 2, 1)

    def _off_the_curve(self, lowest: float = 0.0) -> Iterator[str]:
        for each in self._built_as[:1] if self._built.is_frozen and "part_load" not in vars(self) else ():
            share = value(each, exception=False) or 0.0
            if (share > _OVERLOAD or 1e-6 < share < lowest) and self.efficiency.value is not None:
                yield (
                    f"at {100 * share:.0f} % of its design flow the generic part-load curve leaves it an efficiency of "
                    f"{self.efficiency.value:.2g}; give it a part_load of its own"
                )

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.power.value > 0:
            yield from self._off_the_curve(_LIGHT_LOAD)

    def explain(self) -> Iterator[str]:
        yield from self._off_the_curve()
        if self._built.is_frozen and self._built_as and (value(self._built_as[1], exception=False) or 0.0) > 1:
            yield "its efficiency_factor would take its efficiency above 1"

    def _load(self) -> Any:
        """The flow that the part-load curve goes by."""
        return self.inlet.m

    def _held_efficiency(self) -> Any:
        """The one that the part-load curve multiplies."""
        polytropic = self.component("polytropic_efficiency")
        return polytropic if polytropic is not None and polytropic.fixed else self.efficiency

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if value(design(self._load())) > 0 and value(design(self.inlet.m)) > NO_FLOW:
            held = self._held_efficiency()
            worn = factor(self, "efficiency_factor", "", held) * design(held)
            self._built_as = self._load() / design(self._load()), worn
            measured = TemperatureAt(self.outlet), PhaseAt(self.outlet), SizingDuty(self.power, (self.inlet.m,))
            yield efficiency_law(self.part_load, held, self._load(), design, *measured)

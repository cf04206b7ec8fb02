"""The exchanger whose area follows from film coefficients."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pyomo.core import value

from ....core import Default, Equations, FallbackGuess, Law, SpecificationError, Value, variable
from ....props.exchange.starting import ModestDuty
from ..exchanger import HeatExchanger
from .channels import Channel, Unshaped, usual_fouling
from .courses import StreamCourse, course_of
from .flows import LIQUID, VAPOUR, Worksheet
from .zones import Zones

STEEL = 50.0  # W/(m K)
SIDES = ("hot", "cold")


def film_coefficient() -> Any:
    return variable("W/(m^2 K)", bounds=(0, None), optional=True)


def factor() -> Any:
    return variable("-", bounds=(0, None))


def resistance() -> Any:
    return variable("m^2 K/W", bounds=(0, 0.1), small=1e-5)


class SizedExchanger(HeatExchanger):
    """A counterflow exchanger with an `area`, from the usual film coefficient of each phase and no geometry.

    `hot_film` and `cold_film` are means over the zones. Give one, or its `hot_film_factor`, to replace the estimate.
    A side that is sure to keep its phase can say so, as in `hot_phase="liquid"`, which saves two zones.

    Off design the area is held, and the coefficient of one phase goes with the flow to the power 0.8.
    """

    # Judged against a kilowatt, the balances of two streams at rest would be one equation.
    duty = variable("W", small=10)
    area = variable("m^2", bounds=(0, None), small=0.1)
    U = film_coefficient()
    hot_film = film_coefficient()
    cold_film = film_coefficient()
    hot_film_factor = factor()
    cold_film_factor = factor()
    fouling_resistance = resistance()
    wall_resistance = resistance()

    def __init__(
        self,
        *,
        hot_phase: str | None = None,
        cold_phase: str | None = None,
        sections: int = 4,
        **specifications: Value | None,
    ) -> None:
        super().__init__(sections=sections)
        self._phases = {"hot": hot_phase, "cold": cold_phase}
        for side, phase in self._phases.items():
            if phase not in (None, LIQUID, VAPOUR):
                raise SpecificationError(f"{side}_phase must be '{LIQUID}', '{VAPOUR}' or None, not {phase!r}.")
        self._loads: dict[str, Any] = {}
        self._written: list[Any] = []
        self.specify(specifications)

    def _channel(self, sheet: Worksheet, side: str) -> Channel:
        self._loads[side] = sheet.unknown(f"{side}.load", "-", 1.0)
        return Unshaped(self._loads[side])

    def _course(self, sheet: Worksheet, side: str) -> StreamCourse:
        ends = (self.hot_inlet, self.hot_outlet) if side == "hot" else (self.cold_outlet, self.cold_inlet)
        return course_of(sheet, side, ends, self._channel(sheet, side), self._phases[side])

    def _overall(self, hot: Any, cold: Any) -> Any:
        films = 1 / (self.hot_film_factor * hot) + 1 / (self.cold_film_factor * cold)
        return 1 / (films + self.wall_resistance + self.fouling_resistance)

    @property
    def _zones(self) -> Zones:
        return self._written[0]

    @property
    def _courses(self) -> Sequence[StreamCourse]:
        return self._written[1:]

    def equations(self) -> Equations:
        sheet = Worksheet(self)
        hot, cold = (self._course(sheet, side) for side in SIDES)
        zones = Zones(sheet, hot, cold, self.sections, self._overall, self.mean_difference)
        self._written[:] = zones, hot, cold
        own = {"heat transfer": zones.heat_transfer(), "mean difference": zones.closeness(self.pinch)}
        for name, relation in super().equations():
            yield name, own.get(name, relation)
        yield from sheet.equations
        yield from zones.equations()
        yield "mean resistance", self.U * zones.resistance == 1
        yield "overall coefficient", self.U * self.area == self.UA
        yield "hot film", self.hot_film * zones.film_resistance("hot") == self.hot_film_factor
        yield "cold film", self.cold_film * zones.film_resistance("cold") == self.cold_film_factor

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        yield Default("estimated hot film", self.hot_film_factor == 1, (self.hot_film_factor, self.hot_film))
        yield Default("estimated cold film", self.cold_film_factor == 1, (self.cold_film_factor, self.cold_film))
        fouling = sum(usual_fouling(course.fluid, course.phase) for course in self._courses)
        yield Default("usual fouling", self.fouling_resistance == fouling, (self.fouling_resistance, self.U))
        yield Default("steel wall", self.wall_resistance == self._wall() / STEEL, (self.wall_resistance,))
        yield from (Default(f"{side} design flow", load == 1, (load,)) for side, load in self._loads.items())

    def _wall(self) -> Any:
        return 2e-3

    def requirements(self) -> Equations:
        yield from super().requirements()
        for course in self._courses:
            yield from course.requirements()

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        # Films and friction mean nothing where the temperatures cross, so the start must keep them apart.
        inlets = self.hot_inlet, self.cold_inlet
        known = (each for port in inlets for each in (port.m, port.p, port.h, *port.fluid.variable_fractions))
        yield FallbackGuess(self.duty == ModestDuty(*(port.fluid for port in inlets))(*known), 1.9)
        yield from self._zones.guesses()

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if not self._is_at_rest and self.duty.value > 0:
            yield from self._zones.warnings()

    def _sizing(self) -> Sequence[Any]:
        return self.area, *super()._sizing()

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        for side in self._loads:
            yield from getattr(self, side).friction(design)
        yield Law("area", self.area, self._sizing(), self._sized_by(design))
        yield Law("hot film factor", self.hot_film_factor, (self.hot_film,))
        yield Law("cold film factor", self.cold_film_factor, (self.cold_film,))
        yield Law("fouling resistance", self.fouling_resistance, (self.U,))
        for side, load in self._loads.items():
            flow = getattr(self, side).inlet.m
            if value(design(flow)) > 0:
                yield Law(f"{side} load", load * design(flow) == flow, (load,))

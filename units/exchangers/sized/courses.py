"""One side of an exchanger: where its phase changes, and its film in each stretch.

Along the exchanger runs q, the share of the duty, from the hot end (0) to the cold end (1). Both enthalpies fall
with it, so each stream is first vapour, then two-phase, then liquid. A phase that is absent has a stretch of no width.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

from pyomo.core import value
from pyomo.core.expr import Expr_if

from ....core import Equations, exact_max, smooth_max, smooth_min
from ....props.gases.gas_point import DewLine
from ....props.gases.perfect_gas import PerfectGas
from ....solver.model.function import CallSite, Function
from .channels import CONDENSING_WATER, LEAST_FLUX, Channel, Film, Unshaped, only_phase
from .flows import LIQUID, PHASES, TWO_PHASE, VAPOUR, OnePhaseFlow, TwoPhaseFlow, Worksheet, boiling_pressure

# A phase boundary is drawn to an end of the exchanger within this share of the duty.
_ROUNDING = 2e-3
# A zone with less than this share of the duty does not decide the area.
MINOR = 0.05
# Rounding must not decide the phase of a zone with no width.
_TIE = 1e-9
# One phase is evaluated at least this far from the dome, in J/kg.
_CLEAR = 200.0
_EVEN = PerfectGas(cp=1000.0, kappa=1.4)


def _eased(share: Any) -> Any:
    """max(share, 0) with no kink. It is exact at zero, so that a saturated stream has no sliver of another phase."""
    near = exact_max(share, 0) / _ROUNDING
    return Expr_if(share >= _ROUNDING, share, _ROUNDING * near * near * (2 - near))


class Stretch(NamedTuple):
    name: str
    left: Any
    right: Any

    def at(self, share: Any) -> Any:
        return self.left + share * (self.right - self.left)


# How far beyond its middle a stretch's properties are taken, as a share of its width.
Shifts = Callable[[Stretch], Any]


class Course:
    """One side of an exchanger. `places` are those where its phase changes."""

    places: Sequence[Any] = ()
    may_boil = False

    def boundaries(self) -> Sequence[Any]:
        """The expressions of `places`, at which a state lies exactly on its line whatever the variables hold."""
        return ()

    def temperature(self, q: Any) -> Any:
        raise NotImplementedError

    def warnings(self, zones: Sequence[tuple[float, float]]) -> Iterator[str]:
        yield from ()

    def is_near_critical(self) -> bool:
        return False

    def profile(self) -> tuple[Any, list[float]]:
        """Its medium, and its arguments of a `TemperatureProfile` in the solution."""
        raise NotImplementedError

    def film(self, zone: Stretch, flux: Any, phase: str | None, shifts: Shifts) -> Film:
        """`phase` is its own in the zone, if that is known beforehand."""
        raise NotImplementedError


class StreamCourse(Course):
    """A stream between its states at the hot end and at the cold end. With a `phase` it has no other."""

    def __init__(self, sheet: Worksheet, name: str, ends: Sequence[Any], channel: Channel, phase: str | None) -> None:
        self._sheet, self._name, (self._first, self._last), self._channel = sheet, name, ends, channel
        self.fluid = self._first.fluid
        self.phase = only_phase(self.fluid) or phase
        self.may_boil = self.phase in (None, TWO_PHASE)
        self._flows: dict[str, Any] = {}
        self._evaluated: list[tuple[OnePhaseFlow, Any]] = []
        if self.phase is None:
            self._divide({"dew": 1, "bubble": 0})

    def _divide(self, lines: dict[str, int]) -> None:
        self.places = [self._sheet.unknown(f"{self._name}.{line}_place", "-", 1.0, False) for line in lines]
        self._boundaries = [self._crossing(side, q) for side, q in zip(lines.values(), self.places, strict=True)]
        self._sheet.equations += [(q.key, q == each) for q, each in zip(self.places, self._boundaries, strict=True)]

    def _p(self, q: Any) -> Any:
        return self._first.p + q * (self._last.p - self._first.p)

    def _h(self, q: Any) -> Any:
        return self._first.h + q * (self._last.h - self._first.h)

    def _line(self, side: int, p: Any) -> Any:
        return self.fluid.saturated("h", side, boiling_pressure(self.fluid, p))

    def _crossing(self, side: int, q: Any) -> Any:
        # A stream with no duty has no span, and still needs its places in order.
        share = (self._first.h - self._line(side, self._p(q))) / (abs(self._first.h - self._last.h) + 1e-3)
        return Expr_if(share <= 0.5, _eased(share), 1 - _eased(1 - share))

    def boundaries(self) -> Sequence[Any]:
        return self._boundaries if self.places else ()

    def temperature(self, q: Any) -> Any:
        """`q` may be a pair: a variable for the place, and the expression that it equals."""
        if isinstance(q, tuple):
            return self.fluid.of("T", self._p(q[0]), self._h(q[1]))
        return (self._last if q else self._first).T if isinstance(q, int) else self.temperature((q, q))

    def film(self, zone: Stretch, flux: Any, phase: str | None, shifts: Shifts) -> Film:
        if own := self.phase or phase:
            key = f"{zone.name}.{self._name}" if self.phase else f"{self._name}.{own}"
            return self._film(own, key, zone, flux, shifts)
        stretches = zip(PHASES, pairwise([0, *self.places, 1]), strict=True)
        names = {each: Stretch(f"{self._name}.{each}", *ends) for each, ends in stretches}
        films = [self._film(each, stretch.name, stretch, flux, shifts) for each, stretch in names.items()]
        middle, (dew, bubble) = zone.at(0.5) - _TIE, self.places
        return Film(
            *(Expr_if(middle <= dew, a, Expr_if(middle <= bubble, b, c)) for a, b, c in zip(*films, strict=True))
        )

    def _shift(self, stretch: Stretch, shifts: Shifts) -> Any:
        return 0.0 if isinstance(self._channel, Unshaped) else shifts(stretch)

    def _film(self, phase: str, key: str, stretch: Stretch, flux: Any, shifts: Shifts) -> Film:
        shift, (_, left, right) = self._shift(stretch, shifts), stretch
        p, h = self._p(stretch.at(0.5 + shift)), self._h(stretch.at(0.5 + shift))
        if phase == TWO_PHASE:
            if key not in self._flows:
                ends, boils = (self._h(left), self._h(right)), self._name == "cold"
                self._flows[key] = TwoPhaseFlow(self._sheet, key, self.fluid, p, ends, boils, shift)
            return self._channel.two_phase(self._flows[key], smooth_max(flux, LEAST_FLUX, LEAST_FLUX / 2))
        if key not in self._flows:
            if self.places and phase == VAPOUR:
                h = smooth_max(h, self._line(1, p) + _CLEAR, _CLEAR)
            elif self.places:
                h = smooth_min(h, self._line(0, p) - _CLEAR, _CLEAR)
            flow = OnePhaseFlow(self._sheet, key, self.fluid, phase, p, h)
            self._flows[key] = self._channel.one_phase(flow)
            self._evaluated.append((flow, right - left))
        return self._flows[key]

    def requirements(self) -> Equations:
        """Of a stream that was declared to keep its phase."""
        if self.phase == LIQUID and only_phase(self.fluid) is None:
            yield f"the {self._name} stream would not stay liquid", self._first.h <= self._line(0, self._first.p)
        if self.phase == VAPOUR and only_phase(self.fluid) is None:
            yield f"the {self._name} stream would condense", self._last.h >= self._line(1, self._last.p)

    def warnings(self, zones: Sequence[tuple[float, float]]) -> Iterator[str]:
        """`zones` are the middle and the heat flux of each that has a say in the area."""
        channel, ends = self._channel, (self._first.point, self._last.point)
        doubts = (
            f"{flow.phase} {doubt}"
            for flow, width in self._evaluated
            if value(width) > MINOR
            for doubt in channel.doubts(flow)
        )
        found = list(islice(doubts, 1))
        dew, bubble = map(value, self.places) if len(self.places) == 2 else (0.0, 1.0)
        if fluxes := [flux for middle, flux in zones if self.may_boil and dew < middle < bubble]:
            flow = next(each for each in self._flows.values() if isinstance(each, TwoPhaseFlow))
            found += (f"stream {doubt}" for doubt in islice(channel.two_phase_doubts(flow, fluxes), 1))
        found += (f"stream {doubt}" for doubt in islice(channel.end_doubts(self.fluid, *ends), 1))
        yield from (f"the {self._name} {each}" for each in found)

    def is_near_critical(self) -> bool:
        """Whether its temperature may bend more sharply than the zones follow."""
        return len(self.places) == 2 and 0.85 < self._first.p.value / value(self.fluid.mean("p_critical")) < 3

    def profile(self) -> tuple[Any, list[float]]:
        ends = [each.value for port in (self._first, self._last) for each in (port.p, port.h)]
        return self.fluid, [*ends, *map(value, self.fluid.variable_fractions)]


class _DewEnthalpy(Function):
    """That of a gas whose water begins to condense, from its pressure and its variable fractions."""

    def __init__(self, gas: Any) -> None:
        super().__init__("dew_enthalpy")
        self._gas = gas

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        line = DewLine(self._gas, args[1:])
        h, slope = line.saturated_slope("h", 1, args[0])
        if not slope:
            return -5e6, *[0.0] * len(args)
        return h, slope, *line.line_by_fractions("h", 1, args[0])

    def size(self, position: int, value: float) -> float:
        return abs(value) + 0.1


class MoistCourse(StreamCourse):
    """A gas that is cooled, and may pass its dew point."""

    def __init__(self, sheet: Worksheet, name: str, ends: Sequence[Any], channel: Channel) -> None:
        super().__init__(sheet, name, ends, channel, VAPOUR)
        self._dew = _DewEnthalpy(self.fluid)
        self._divide({"dew": 1})

    def _line(self, side: int, p: Any) -> Any:
        return self._dew(p, *self.fluid.variable_fractions)

    def film(self, zone: Stretch, flux: Any, phase: str | None, shifts: Shifts) -> Film:
        key, middle, (_, left, right) = f"{zone.name}.{self._name}", zone.at(0.5), zone
        p, h = (each(zone.at(0.5 + self._shift(zone, shifts))) for each in (self._p, self._h))
        flow = OnePhaseFlow(self._sheet, key, self.fluid, VAPOUR, p, smooth_max(h, self._line(1, p) + _CLEAR, _CLEAR))
        dry = self._channel.one_phase(flow)
        self._evaluated.append((flow, right - left))
        # The gas's film passes only the sensible part of the heat, as in Silver's method.
        reach = (self._h(left) - self._h(right)) / 20 + 1.0
        fall = self.fluid.of("T", p, h + reach) - self.fluid.of("T", p, h - reach)
        sensible = self._sheet.let(f"{key}_sensible_share", "-", 1.0, flow.cp * fall / (2 * reach))
        wet = 1 / (1 / CONDENSING_WATER + sensible / dry.coefficient)
        return Film(Expr_if(middle - _TIE <= self.places[0], dry.coefficient, wet), dry.friction)


def course_of(sheet: Worksheet, side: str, ends: Sequence[Any], channel: Channel, phase: str | None) -> StreamCourse:
    if side == "hot" and getattr(ends[0].fluid, "holds_water", False):
        return MoistCourse(sheet, side, ends, channel)
    return StreamCourse(sheet, side, ends, channel, phase)


class EvenCourse(Course):
    """A stream whose temperature is straight in the duty, and which has one film."""

    def __init__(self, leaving: Any, entering: Any, film: Any) -> None:
        self._leaving, self._entering, self._film = leaving, entering, film

    def temperature(self, q: Any) -> Any:
        return self._leaving + (q[0] if isinstance(q, tuple) else q) * (self._entering - self._leaving)

    def film(self, zone: Stretch, flux: Any, phase: str | None, shifts: Shifts) -> Film:
        return Film(self._film)

    def profile(self) -> tuple[Any, list[float]]:
        return _EVEN, [each for T in (self._leaving, self._entering) for each in (1e5, _EVEN.enthalpy(value(T)))]

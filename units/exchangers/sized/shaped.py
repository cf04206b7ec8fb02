"""Exchangers with a geometry, from which both their film coefficients and their pressure drops follow."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core.expr import sqrt

from ....core import Default, Equations, FallbackGuess, Law, SpecificationError, Value, exact_max, variable
from .channels import (
    ACROSS_TUBES,
    BETWEEN_PLATES,
    IN_TUBES,
    BaffledShell,
    Channel,
    Plates,
    Pool,
    Tubes,
    mean_volume,
    throttling,
    usual_section,
)
from .courses import EvenCourse, StreamCourse
from .exchanger import SIDES, SizedExchanger
from .flows import TWO_PHASE, Worksheet

_USUAL_FLUX = 2e4  # W/m², for guesses


def _length(small: float = 1e-3) -> Any:
    return variable("m", bounds=(0, None), small=small)


class _Shaped(SizedExchanger):
    """Friction alone takes the pressure: nozzles, headers and acceleration are left out."""

    def _with_friction(self) -> tuple[str, ...]:
        return SIDES

    def _drop(self, side: str) -> tuple[Any, Any]:
        return getattr(self, side).pressure_drop, getattr(self, side).pressure_ratio

    def _flow_area(self, side: str, usual: tuple[float, float]) -> Any:
        return usual_section(getattr(self, side).inlet, getattr(self, side).outlet, usual)

    def _has_given_drop(self, side: str) -> bool:
        return any(each.fixed for each in (*self._drop(side), getattr(self, side).outlet.p))

    def _cubed_guess(self, side: str, friction: float, diameter: Any) -> Any:
        """The squared flow area times the wetted perimeter that take a side's pressure drop, at a usual heat flux."""
        flow = getattr(self, side).inlet.m
        return (
            friction
            * flow**2
            * mean_volume(*getattr(self, side)[:2])
            * self.duty
            / (2 * diameter * _USUAL_FLUX * self._drop(side)[0])
        )

    def equations(self) -> Equations:
        yield from super().equations()
        for side in self._with_friction():
            yield from self._zones.pressure_drop(side, self._drop(side)[0])

    def defaults(self) -> Iterator[Default]:
        lossless = [getattr(self, side).lossless().name for side in self._with_friction()]
        yield from (each for each in super().defaults() if each.name not in lossless)

    def explain(self) -> Iterator[str]:
        yield from super().explain()
        for side in self._with_friction():
            yield from throttling(getattr(self, side))


class _Bundle(_Shaped):
    tubes = variable("-", bounds=(0, None), small=1)
    tube_diameter = _length()
    wall_thickness = _length(1e-4)
    tube_length = _length(0.1)
    tube_velocity = variable("m/s", bounds=(0, None), small=0.1)

    _inside = "hot"

    def _wall(self) -> Any:
        return self.wall_thickness

    def _bore(self) -> Any:
        return math.pi / 4 * (self.tube_diameter - 2 * self.wall_thickness) ** 2

    def _tubes(self) -> Tubes:
        return Tubes(getattr(self, self._inside).inlet.m, self.tubes, self.tube_diameter, self.wall_thickness)

    def _needed_tubes(self) -> Any:
        return self._flow_area(self._inside, IN_TUBES) / self._bore()

    def _choices(self) -> tuple[Any, ...]:
        """Any of these sets the number of tubes."""
        return self.tubes, self.tube_velocity, self.tube_length, *self._drop(self._inside)

    def equations(self) -> Equations:
        yield from super().equations()
        inlet = getattr(self, self._inside).inlet
        yield "tube length", self.area == self.tubes * math.pi * self.tube_diameter * self.tube_length
        yield "tube velocity", inlet.m == inlet.rho * self.tube_velocity * self.tubes * self._bore()

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        yield Default("3/4 inch tubes", self.tube_diameter == 0.01905, (self.tube_diameter,))
        yield Default("16 BWG wall", self.wall_thickness == 0.00165, (self.wall_thickness,))
        yield Default("usual velocity", self.tubes == self._needed_tubes(), self._choices())

    def requirements(self) -> Equations:
        yield from super().requirements()
        yield "the walls would fill the tubes", 2 * self.wall_thickness <= 0.999 * self.tube_diameter

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        tubes = self._needed_tubes()
        if self._has_given_drop(self._inside):
            cubed = self._cubed_guess(self._inside, 0.02, self.tube_diameter)
            tubes = (cubed / (self._bore() ** 2 * math.pi * self.tube_diameter)) ** (1 / 3)
        yield FallbackGuess(self.tubes == tubes, 4.2)

    def _sizing(self) -> tuple[Any, ...]:
        return *super()._sizing(), self.tube_length

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield Law("tubes", self.tubes, self._choices())
        yield from super().hardware(design)


class ShellAndTube(_Bundle):
    """One pass of `tubes` against the flow in a baffled shell; `in_tubes` is "hot" or "cold".

    `tube_length` is the whole path, which may be shells in series, and `tube_velocity` is at the inlet. Either, or the
    pressure drop in the tubes, can set their number; that in the shell can set `baffle_spacing`. By default neither
    stream is faster than usual. Off design the geometry is held, and the same correlations apply.
    """

    pitch_ratio = variable("-", bounds=(1.05, 4))
    shell_diameter = _length(0.01)
    baffle_spacing = _length(0.01)

    def __init__(self, *, in_tubes: str = "hot", **specifications: Value | None) -> None:
        if in_tubes not in SIDES:
            raise SpecificationError(f"in_tubes must be 'hot' or 'cold', not {in_tubes!r}.")
        super().__init__(**specifications)  # pyright: ignore[reportArgumentType]
        self._inside, self._outside = SIDES if in_tubes == "hot" else SIDES[::-1]

    def _channel(self, sheet: Worksheet, side: str) -> Channel:
        if side == self._inside:
            return self._tubes()
        shape = self.tube_diameter, self.pitch_ratio * self.tube_diameter, self.shell_diameter, self.baffle_spacing
        return BaffledShell(getattr(self, side).inlet.m, self.tubes, *shape)

    def _squared_diameter(self) -> Any:
        """Of the shell, for each tube: a triangular pitch fills 0.93 of it."""
        return 2 * math.sqrt(3) / (0.93 * math.pi) * (self.pitch_ratio * self.tube_diameter) ** 2

    def _needed_window(self) -> Any:
        """The shell's diameter times the baffle spacing."""
        return self._flow_area(self._outside, ACROSS_TUBES) / (1 - 1 / self.pitch_ratio)

    def _needed_tubes(self) -> Any:
        return exact_max(super()._needed_tubes(), self._needed_window() / self._squared_diameter())

    def _usual_spacing(self) -> Any:
        return exact_max(self._needed_window() / self.shell_diameter, 0.2 * self.shell_diameter)

    def equations(self) -> Equations:
        yield from super().equations()
        yield "shell diameter", self.shell_diameter == sqrt(self.tubes * self._squared_diameter())

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        yield Default("usual pitch", self.pitch_ratio == 1.25, (self.pitch_ratio,))
        choices = self.baffle_spacing, *self._drop(self._outside)
        yield Default("usual baffles", self.baffle_spacing == self._usual_spacing(), choices)

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        spacing = self._usual_spacing()
        if self._has_given_drop(self._outside):
            cubed = self._cubed_guess(self._outside, 0.3, self.tube_diameter)
            perimeter = self.tubes * math.pi * self.tube_diameter
            spacing = (cubed / (perimeter * self.shell_diameter * (1 - 1 / self.pitch_ratio) ** 2)) ** (1 / 3)
        yield FallbackGuess(self.baffle_spacing == spacing, 4.2)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if not 0.199 < (share := self.baffle_spacing.value / self.shell_diameter.value) < 1.001:
            yield f"its baffles are {share:.2g} shell diameters apart, and Kern's method holds from 0.2 to 1"

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield from super().hardware(design)
        yield Law("baffles", self.baffle_spacing, self._drop(self._outside))


class _Bath(StreamCourse):
    """All of it is at the temperature of what leaves."""

    def temperature(self, q: Any) -> Any:
        return self._first.T

    def profile(self) -> tuple[Any, list[float]]:
        return EvenCourse(self._first.T, self._first.T, None).profile()


class Kettle(_Bundle):
    """The hot stream runs through tubes in a boiling pool. Saturated vapour leaves, unless its quality is given.

    The feed mixes into the pool, so the hot stream cannot be cooled below the boiling point: that takes a preheater.
    """

    def _with_friction(self) -> tuple[str, ...]:
        return ("hot",)

    def _channel(self, sheet: Worksheet, side: str) -> Channel:
        return self._tubes() if side == "hot" else Pool()

    def _course(self, sheet: Worksheet, side: str) -> StreamCourse:
        if side == "hot":
            return super()._course(sheet, side)
        self.cold_outlet.boiling_fluid("pool to boil in")
        return _Bath(sheet, side, (self.cold_outlet, self.cold_inlet), Pool(), TWO_PHASE)

    def equations(self) -> Equations:
        for name, relation in super().equations():
            yield name, self.pinch == self.hot_outlet.T - self.cold_outlet.T if name == "pinch" else relation

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        outlet = self.cold_outlet
        yield Default("saturated vapour", outlet.h == outlet.saturated("h", 1), (outlet.x, outlet.superheat))

    def requirements(self) -> Equations:
        yield from super().requirements()
        yield "a pool cannot superheat its vapour", self.cold_outlet.x <= 1 + 1e-7
        yield "the pool would not boil", self.cold_outlet.x >= 0

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield FallbackGuess(self.hot_outlet.of("T") == self.cold_outlet.of("T") + 5, 2.5)


class PlateExchanger(_Shaped):
    """Chevron plates in one pass. Each stream has `channels` of `plate_width`, and runs along `plate_length`.

    That length, or either pressure drop, can set the number of channels. By default neither stream is faster than
    usual. `area` is the developed one, `enlargement` times the flat. Off design the same correlations apply.
    """

    channels = variable("-", bounds=(0, None), small=1)
    plate_width = _length(0.01)
    plate_length = _length(0.1)
    gap = _length(1e-4)
    wall_thickness = _length(1e-4)
    chevron_angle = variable("rad", bounds=(math.radians(10), math.radians(80)))
    enlargement = variable("-", bounds=(1, 2))

    def _wall(self) -> Any:
        # Plates are of stainless steel, which conducts a third as well.
        return 3 * self.wall_thickness

    def _channel(self, sheet: Worksheet, side: str) -> Channel:
        shape = self.channels * self.plate_width, self.gap, self.chevron_angle, self.enlargement
        return Plates(getattr(self, side).inlet.m, *shape)

    def _usual_channels(self) -> Any:
        needed = exact_max(*(self._flow_area(side, BETWEEN_PLATES) for side in SIDES))
        return self.channels * self.plate_width * self.gap == needed

    def _choices(self) -> tuple[Any, ...]:
        return self.channels, self.plate_length, *self._drop("hot"), *self._drop("cold")

    def equations(self) -> Equations:
        yield from super().equations()
        yield "plate length", self.area == 2 * self.channels * self.plate_width * self.plate_length * self.enlargement

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        usual = {"plate_width": 0.5, "gap": 2.5e-3, "wall_thickness": 5e-4, "enlargement": 1.2}
        for name, size in {**usual, "chevron_angle": math.radians(60)}.items():
            yield Default(f"usual {name.replace('_', ' ')}", getattr(self, name) == size, (getattr(self, name),))
        yield Default("usual velocity", self._usual_channels(), self._choices())

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        relation = self._usual_channels()
        for side in filter(self._has_given_drop, SIDES):
            width = (self._cubed_guess(side, 2.0, 2 * self.gap) / (2 * self.gap**2)) ** (1 / 3)
            relation = self.channels * self.plate_width == width
        yield FallbackGuess(relation, 4.2)

    def _sizing(self) -> tuple[Any, ...]:
        return *super()._sizing(), self.plate_length

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield Law("channels", self.channels, self._choices())
        yield from super().hardware(design)

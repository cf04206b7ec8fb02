"""What machines share that size a wheel for their duty, and choose its speed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...core import Default, Equations, SpecificationError, show, variable
from .machine import Machine


def velocity() -> Any:
    return variable("m/s", bounds=(0, 1e4))


def length() -> Any:
    return variable("m", bounds=(0, None), small=1e-4)


def positive(guess: float | None = None) -> Any:
    """A plain number."""
    return variable("-", guess=guess, bounds=(0, None))


def usual(quantity: Any, value: float, *others: Any) -> Default:
    """`quantity` has this value, unless it or one of the `others` is specified."""
    return Default(f"usual {quantity.key.replace('_', ' ')}", quantity == value, (quantity, *others))


class Allowed(NamedTuple):
    """A design limit that a user can change: a variable of the machine, and its usual value."""

    unit: str
    usual: float
    meaning: str


def declare_limits(machine: Any, limits: Mapping[str, Allowed]) -> None:
    for name, each in limits.items():
        machine.declare(name, variable(each.unit, f"design limit: {each.meaning}", bounds=(0, None)))


def usual_limits(machine: Any, limits: Mapping[str, Allowed]) -> Iterator[Default]:
    for name, each in limits.items():
        yield usual(getattr(machine, name), each.usual)


class Wheel(Machine):
    """A machine with a `speed`. Its ports hold the total enthalpy; the outlet's pressure is the static one.

    At station n, `un` is the blade speed, `cmn` the meridional velocity, and `ctn` and `wtn` are the absolute and the
    relative tangential one, both counted in the direction of rotation.
    """

    speed = variable("rad/s", bounds=(0, None))

    def __init__(self, **specifications: Any) -> None:
        super().__init__(**specifications)
        self._shaft_mates: Sequence[Any] = (self,)

    def turn_with(self, machines: Sequence[Any]) -> None:
        """A shaft names its machines that have a speed, this one among them."""
        self._shaft_mates = tuple(machines)
        self.rewrite_equations()

    def _speed_choices(self) -> Sequence[Any]:
        """The variables, besides `speed`, by which a user can choose the speed."""
        raise NotImplementedError

    def _shared_speed_choices(self) -> list[Any]:
        return [choice for each in self._shaft_mates if isinstance(each, Wheel) for choice in each._speed_choices()]

    def _speed_default(self, name: str, relation: Any) -> Iterator[Default]:
        """On a shaft only one machine chooses: one of another kind, or else the first compressor."""
        if min(self._shaft_mates, key=lambda each: (isinstance(each, Wheel), each.expands)) is self:
            yield Default(name, relation, [*self._shared_speed_choices(), *(each.speed for each in self._shaft_mates)])

    def _efficiencies(self) -> list[Any]:
        return [each for each in (self.efficiency, self.component("polytropic_efficiency")) if each is not None]

    def equations(self) -> Equations:
        if "sound_speed" not in self.inlet.fluid.quantities:
            raise SpecificationError(f"{self.title} needs a gas or vapour, but {self.inlet.fluid.name} is a liquid.")
        yield from super().equations()

    def requirements(self) -> Equations:
        yield from super().requirements()
        yield "a wheel needs a pressure ratio above 1", self.pressure_ratio >= 1.001
        yield "a wheel needs a flow", self.inlet.m >= 1e-6
        yield "a wheel must turn", self.speed >= 0.01

    def _triangle(self, n: int) -> Equations:
        u, cm, ct, wt, w = (getattr(self, f"{name}{n}") for name in ("u", "cm", "ct", "wt", "w"))
        yield f"relative swirl {n}", wt == ct - u
        yield f"relative velocity {n}", w == (cm**2 + wt**2) ** 0.5

    def _wet(self, **places: Any) -> Iterator[str]:
        for place, each in places.items():
            if each.point is not None and each.point.phase == "two-phase":
                where = place.replace("_", " ")
                yield f"the flow is wet at the {where} ({show(each.point.p, 'Pa')}); it is taken to be in equilibrium"

"""Shafts, generators and motors. They take the machines that they are coupled to as arguments."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from pyomo.core import value

from ...core import CurveLike, Default, Equations, Law, SizingDuty, SpecificationError, Unit, Value, variable
from .part_load import efficiency_law, replace_curve

# Beyond these shares of the design load the generic curve says nothing of a real machine.
_LIGHT_LOAD, _OVERLOAD = 0.1, 1.5


class _Coupling(Unit):
    efficiency = variable("-", guess=0.97, bounds=(0, 1))
    loss = variable("W", crosses="work lost")

    def __init__(self, *machines: Any, **specifications: Value | None) -> None:
        super().__init__(**specifications)
        for machine in machines:
            if not hasattr(type(machine), "delivered"):
                raise SpecificationError(
                    f"A {type(self).__name__} takes turbines, compressors, pumps and the like, not {machine!r}."
                )
        self._machines: Sequence[Any] = machines


class Shaft(_Coupling):
    """Balances the power of its machines: `Shaft(plant.turbine, plant.compressor, plant.generator)`.

    Of the `power` that drives it, `efficiency` reaches the loads; by default all. Machines that have a speed share it.
    """

    power = variable("W")

    def __init__(self, *machines: Unit, **specifications: Value | None) -> None:
        super().__init__(*machines, **specifications)
        self._turning = [each for each in machines if each.component("speed") is not None]
        for each in self._turning:
            # Machines that choose their own speed must agree on which of them does.
            if hasattr(type(each), "turn_with"):
                each.turn_with(self._turning)

    def equations(self) -> Equations:
        drivers = [each for each in self._machines if each.expands]
        if not drivers or len(drivers) == len(self._machines):
            raise SpecificationError(f"{self.title} needs a machine that drives it and one that is driven.")
        yield "driving power", self.power == sum(each.delivered for each in drivers)
        yield "friction", self.loss == (1 - self.efficiency) * self.power
        yield "power balance", sum(each.delivered for each in self._machines) == self.loss
        for i, (first, second) in enumerate(pairwise(self._turning), 1):
            yield f"common speed {i}", first.speed == second.speed

    def defaults(self) -> Iterator[Default]:
        yield Default("no friction", self.efficiency == 1, (self.efficiency, self.loss))


class _Electrical(_Coupling):
    """`power` is electrical. Off design the efficiency is multiplied by `part_load` of the share of the design load."""

    power = variable("W")
    shaft_power = variable("W")
    _rated: Sequence[Any] = ()

    def __init__(self, *machines: Unit, part_load: CurveLike | None = None, **specifications: Value | None) -> None:
        super().__init__(*machines, **specifications)
        replace_curve(self, part_load, "load")

    def part_load(self, load: Any) -> Any:
        """A generic parabola, not that of any one machine: one per cent lower at half the load."""
        return 1 - 0.04 * (1 - load) ** 2

    def warnings(self) -> Iterator[str]:
        if self._rated and self._built.is_frozen and "part_load" not in vars(self):
            share = self.shaft_power.value / value(self._rated[0])
            if 1e-6 < share < _LIGHT_LOAD or share > _OVERLOAD:
                yield (
                    f"at {100 * share:.0f} % of its design load the generic part-load curve gives it an efficiency of "
                    f"{self.efficiency.value:.3g}; give it a part_load of its own"
                )

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if value(rated := design(self.shaft_power)) > 0:
            self._rated = [rated]
            measured = self.loss, SizingDuty(self.power, (self.shaft_power,))
            yield efficiency_law(self.part_load, self.efficiency, self.shaft_power, design, *measured)


class Generator(_Electrical):
    """Turns the net power of its machines into electricity: `Generator(plant.turbine, efficiency=0.98)`.

    With no machines it takes its place on a `Shaft`.
    """

    expands = False

    @property
    def delivered(self) -> Any:
        return -self.shaft_power

    def equations(self) -> Equations:
        yield "conversion", self.power == self.efficiency * self.shaft_power
        yield "loss", self.loss == self.shaft_power - self.power
        if self._machines:
            yield "drive", self.shaft_power == sum(each.delivered for each in self._machines)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.shaft_power.value < -1e-6:
            yield "its machines take more power than they give, so it would have to run as a motor"


class Motor(_Electrical):
    """Drives its machines: `Motor(plant.pump, efficiency=0.95)`. With none it takes its place on a `Shaft`."""

    expands = True

    @property
    def delivered(self) -> Any:
        return self.shaft_power

    def equations(self) -> Equations:
        yield "conversion", self.shaft_power == self.efficiency * self.power
        yield "loss", self.loss == self.power - self.shaft_power
        if self._machines:
            yield "drive", self.shaft_power == -sum(each.delivered for each in self._machines)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.shaft_power.value < -1e-6:
            yield "its machines give more power than they take, so it would have to run as a generator"

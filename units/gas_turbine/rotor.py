"""The shaft with its inertia, and the electrical machines on it. All balance torques, which stay finite at rest."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, ClassVar

from pyomo.core.expr import exp, tanh

from ...core import Equations, FallbackGuess, Law, SpecificationError, Unit, Value, exact_max, rate, variable
from .part import Design, EnginePart


class Rotor(EnginePart):
    """Joins its machines at one `speed`, which is `relative_speed` times the `rated_speed`.

    The torque that drives it at the design point is the measure of the rest. It would bring the rotor up to speed in
    `acceleration_time`, which gives the `inertia`. Bearings and gears take the share `loss_share` of it, of which all
    but the `dry_friction` falls with speed. At rest `breakaway` adds to that.
    """

    presets: ClassVar = {"loss_share": 0.01, "dry_friction": 0.001, "breakaway": 0.0, "overspeed": 1.11}

    speed = variable("rad/s")
    rated_speed = variable("rad/s", bounds=(0, None))
    relative_speed = variable("-")
    overspeed = variable("-")
    inertia = variable("kg m^2", bounds=(0, None))
    acceleration_time = variable("s", bounds=(0, None))
    loss_share = variable("-", bounds=(0, 1), small=0.01)
    dry_friction = variable("-", bounds=(0, 1), small=0.01)
    breakaway = variable("-", bounds=(0, 1), small=0.01)
    friction = variable("N m")
    loss = variable("W", crosses="work lost")

    def __init__(self, *machines: Unit, **specifications: Value | None) -> None:
        super().__init__(**specifications)
        for machine in machines:
            if not (hasattr(machine, "torque") and hasattr(machine, "expands")):
                raise SpecificationError(
                    f"A Rotor carries machines that have a torque, not a {type(machine).__name__}."
                )
        self._machines = machines

    @property
    def stored(self) -> Any:
        return self.inertia * self.speed**2 / 2

    def _torque(self, driving: bool) -> Any:
        return sum(each.torque for each in self._machines if each.expands == driving)

    def equations(self) -> Equations:
        yield from super().equations()
        for i, machine in enumerate(self._machines, 1):
            yield f"common speed {i}", machine.speed == self.speed
        yield "speed", self.speed == self.relative_speed * self.rated_speed
        yield "size", self.inertia * self.rated_speed == self.acceleration_time * self._torque(True)
        yield "design friction", self.friction == self.loss_share * self._torque(True)
        yield "loss", self.loss == self.friction * self.speed
        surplus = self._torque(True) - self._torque(False) - self.friction
        yield "torque balance", self.inertia * self.rated_speed * rate(self.relative_speed) == surplus

    def limits(self) -> Equations:
        yield "stay below the overspeed", self.relative_speed <= self.overspeed

    def guesses(self) -> Iterator[Any]:
        yield FallbackGuess(self.relative_speed == 1, 0.5)

    def hardware(self, design: Design) -> Iterator[Law]:
        n, torque = self.speed / design(self.speed), design(self._torque(True))
        dry = min(design(self.dry_friction), design(self.loss_share))
        # The power lost in the bearings goes with the speed to the power of 2.35.
        viscous = (design(self.loss_share) - dry) * n * ((n * n + 1e-6) / (1 + 1e-6)) ** 0.175
        sticking = (dry + self.breakaway * exp(-((n / 0.02) ** 2))) * tanh(n / 0.001)
        yield Law("inertia", self.inertia, ("size",))
        yield Law("friction", self.friction == torque * (viscous + sticking), ("design friction",))


class Alternator(EnginePart):
    """A generator. Of its design loss 43 % goes with the square of the power and the rest with that of the speed."""

    expands = False

    power = variable("W")
    loss = variable("W", crosses="work lost")
    efficiency = variable("-", bounds=(0, 1), optional=True)
    torque = variable("N m")
    speed = variable("rad/s")

    def equations(self) -> Equations:
        yield from super().equations()
        yield "efficiency", self.power == self.efficiency * (self.power + self.loss)
        yield "torque", self.torque == (self.power + self.loss) * self.speed / exact_max(self.speed**2, 1.0)

    def hardware(self, design: Design) -> Iterator[Law]:
        shares = 0.57 * (self.speed / design(self.speed)) ** 2 + 0.43 * (self.power / design(self.power)) ** 2
        yield Law("losses", self.loss == design(self.loss) * shares, (self.efficiency,))


class Starter(EnginePart):
    """A motor that gives `command` times its `top_torque`: the share `torque_share` of the design torque `sized_on`.

    Above the share `corner` of the design speed its power is the limit. `ceiling` is the highest command at present.
    """

    presets: ClassVar = {"torque_share": 0.2, "corner": 0.2, "command": 0.0}
    expands = True

    command = variable("-")
    ceiling = variable("-")
    corner = variable("-", bounds=(0, 1))
    sized_on = variable("N m")
    torque_share = variable("-", bounds=(0, None))
    top_torque = variable("N m")
    torque = variable("N m")
    speed = variable("rad/s")
    power = variable("W")

    def equations(self) -> Equations:
        yield from super().equations()
        yield "size", self.top_torque == self.torque_share * self.sized_on
        yield "design ceiling", self.ceiling - self.corner == 0
        yield "torque", self.torque == self.command * self.top_torque
        yield "power", self.power == self.torque * self.speed

    def guesses(self) -> Iterator[Any]:
        yield self.torque == 0
        yield self.command == 0

    def hardware(self, design: Design) -> Iterator[Law]:
        ceiling = self.corner / exact_max(self.speed / design(self.speed), self.corner)
        yield Law("top torque", self.top_torque, ("size",))
        yield Law("power limit", self.ceiling == ceiling, ("design ceiling",))

"""Preliminary design of a group of reaction stages."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from pyomo.core.expr import tan

from ...core import Default, Equations, Value, state, variable
from ..general.passage import Passage
from .correlations import MOST_LOSSES, WETTEST, baumann_wetness, fan_loss, fluid_doubts, long_blade_efficiency
from .row import length
from .stage import output


class Cone(Passage):
    """A number of `stages` on one hub, whose blades grow from `first_length` to `last_length`.

    Its efficiency follows from the Parsons number and the mean losses of its two ends. A turbine's last cone is given
    the `exit_angle` of its last row: it then loses its leaving velocity, and `exit` is the static state. Without
    `last_clearance`, the leakage of the last row is referred to the first row's length, as a hand method does.
    """

    adiabatic = True
    expands = True

    ideal = state()
    exit = state()

    speed = variable("rad/s", bounds=(0, None))
    stages = variable("-", bounds=(1, None))
    hub_diameter = length()
    first_length = length()
    last_length = length()
    drop = variable("J/kg", bounds=(0, None))
    parsons_number = variable("-", bounds=(0, None))
    pressure_number = output()
    blade_efficiency = variable("-", bounds=(0, 1))
    loss_share = variable("-")  # leakage, fan and wetness
    reheat_factor = variable("-", guess=1.01)
    efficiency = variable("-", bounds=(0, 1))
    leaving_loss = variable("J/kg")
    power = variable("W", crosses="work out")

    def __init__(
        self, *, exit_angle: Value | None = None, last_clearance: bool = True, **specifications: Value | None
    ) -> None:
        super().__init__(**specifications)
        self._leaves, self._last_clearance = exit_angle is not None, last_clearance
        if self._leaves:
            self.declare("exit_angle", variable("rad", bounds=(math.radians(3), math.radians(89))))
            self.specify({"exit_angle": exit_angle})

    @property
    def delivered(self) -> Any:
        return self.power

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, ideal, exit, outlet, hub = self.inlet, self.ideal, self.exit, self.outlet, self.hub_diameter
        first, last = self.first_length, self.last_length
        yield "ideal pressure", ideal.p == outlet.p
        yield "exit pressure", exit.p == outlet.p
        yield "isentrope", ideal.s == inlet.s
        yield "drop", self.drop == inlet.h - ideal.h
        u = self.speed * (2 * hub + first + last) / 4
        yield "Parsons number", self.parsons_number * self.drop == self.stages * u**2
        yield "pressure number", self.pressure_number * self.parsons_number == 2

        def clearance(length: Any) -> Any:
            return 4.5 * (0.6e-3 + (hub + 2 * length) / 1000)

        leakage = clearance(first) / first + clearance(last) / (last if self._last_clearance else first)
        fan = fan_loss(first, hub + first) + fan_loss(last, hub + last)
        yield "losses", self.loss_share == (leakage + fan) / 2 + baumann_wetness(inlet.x, ideal.x)
        regained = (1 - 1 / self.stages) * (1 - self.efficiency) * (inlet.T - ideal.T) / (inlet.T + ideal.T)
        yield "reheat factor", self.reheat_factor == 1 + regained
        yield "efficiency", self.efficiency == self.blade_efficiency * self.reheat_factor * (1 - self.loss_share)
        yield "expansion", exit.h == inlet.h - self.efficiency * self.drop
        yield "leaving loss", self.leaving_loss == (self._leaving_velocity_squared() / 2 if self._leaves else 0)
        yield "outlet enthalpy", outlet.h == exit.h + self.leaving_loss
        yield "power", self.power == inlet.m * (inlet.h - outlet.h)

    def _leaving_velocity_squared(self) -> Any:
        diameter = self.hub_diameter + self.last_length
        volume_flux = self.inlet.m / (math.pi * diameter * self.last_length)
        # The swirl is that of the triangle at the isentropic end point, from which the angle is chosen.
        slant = 1 / tan(self.exit_angle) - self.speed * diameter / 2 * self.ideal.rho / volume_flux
        return (volume_flux / self.exit.rho) ** 2 * (1 + slant**2)

    def defaults(self) -> Iterator[Default]:
        fitted = self.blade_efficiency == long_blade_efficiency(self.parsons_number)
        yield Default("long blades", fitted, (self.blade_efficiency, self.efficiency))

    def limits(self) -> Equations:
        # Beyond it the cubic of the efficiency turns up again.
        yield "Parsons number", self.parsons_number <= 1.2

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from fluid_doubts(self.inlet.fluid)
        if self.equation["long blades"].active and not 0.45 <= (number := self.parsons_number.value) <= 1.05:
            yield f"its Parsons number is {number:.2g}, and the blades' efficiency is known from about 0.5 to 1"
        if self.ideal.x.value < WETTEST:
            yield f"its isentrope ends at a quality of {self.ideal.x.value:.2g}, and its wetness loss holds from 0.7 on"
        if self.loss_share.value > MOST_LOSSES:
            yield f"leakage, fan and wetness take {100 * self.loss_share.value:.0f} %, and are summed as if small"

    def requirements(self) -> Equations:
        yield "the pressure would rise through it", self.outlet.p <= self.inlet.p

    def guesses(self) -> Iterator[Any]:
        yield self.outlet.h == self.inlet.h - 0.8 * self.drop

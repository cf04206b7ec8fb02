"""Labyrinths: the balance piston and the shaft's glands."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ...core import Equations, Unit, Value, exact_max, state, variable
from ..general.passage import Passage
from .correlations import WETTEST
from .row import length

_ROOM_PRESSURE, _ROOM_DENSITY = 1e5, 1.161


class Gland(Unit):
    """The `leakage` through a row of `fins` by Stodola's law, choked or not, and its `force` along the leak.

    The clearance is 0.25 mm plus 1.35 mm a metre of `diameter`. `fin_height` is the mean of long and short fins.
    """

    diameter = length()
    fins = variable("-", bounds=(1, None))
    fin_height = variable("m", bounds=(0, None))
    flow_coefficient = variable("-", bounds=(0, 1.5))
    high_pressure = variable("Pa", bounds=(0, None))
    low_pressure = variable("Pa", bounds=(0, None))
    density = variable("kg/m^3", bounds=(0, None))
    leakage = variable("kg/s")
    force = variable("N", optional=True)

    def __init__(self, **specifications: Value | None) -> None:
        super().__init__(**{"flow_coefficient": 0.68, "fin_height": 2e-3, **specifications})

    def equations(self) -> Equations:
        high, low = self.high_pressure, self.low_pressure
        area = math.pi * self.diameter * (1.35e-3 * self.diameter + 0.25e-3)
        # The choked law takes over where it gives the smaller flow, which leaves no jump between the two.
        squared = -exact_max(((low / high) ** 2 - 1) / self.fins, -1 / (self.fins + 1.25))
        yield "leakage", self.leakage == self.flow_coefficient * area * (high * self.density * squared) ** 0.5
        yield "force", self.force == math.pi * (self.diameter + self.fin_height) * self.fin_height * (high - low)

    def requirements(self) -> Equations:
        yield "the leak would run backwards", self.low_pressure <= self.high_pressure


class Labyrinth(Gland, Passage):
    """A gland with ports, which sets the flow of its stream: a balance piston, say."""

    adiabatic = True

    def equations(self) -> Equations:
        yield from Passage.equations(self)
        yield from Gland.equations(self)
        yield "throttling", self.outlet.h == self.inlet.h
        yield "flow", self.leakage == self.inlet.m
        yield "high pressure", self.high_pressure == self.inlet.p
        yield "low pressure", self.low_pressure == self.outlet.p
        yield "density", self.density == self.inlet.rho

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        inlet, fluid = self.inlet.point, self.inlet.fluid
        is_wet = inlet.phase == "two-phase" and fluid.dome_value("x", inlet) < WETTEST
        if is_wet or inlet.phase == "liquid":
            yield "Stodola's law is that of a gas, and what enters it is liquid or very wet"


class ShaftSeals(Passage):
    """Three glands at each end of the shaft. The stream passes `front_inner` into the header of sealing steam.

    From there steam leaks through each `middle` gland to a suction chamber, which draws air through the `outer` one,
    and through `rear_inner` into the exhaust. These five small flows are found, but take no part in the balances.
    `thrust` is the force on all their fins, downstream. The turbine supplies `exhaust_pressure` and `rear_steam.h`.
    """

    adiabatic = True

    rear_steam = state()
    exhaust_pressure = variable("Pa", bounds=(0, None))
    suction_pressure = variable("Pa", bounds=(0, _ROOM_PRESSURE))
    diameter = length()
    thrust = variable("N", optional=True)

    def __init__(self, **specifications: Value | None) -> None:
        super().__init__(**{"p": 1.2e5, "suction_pressure": 0.9e5, **specifications})
        self.front_inner, self.front_middle, self.rear_inner, self.rear_middle = (Gland(fins=n) for n in (15, 10) * 2)
        self.front_outer, self.rear_outer = (
            Gland(fins=6, high_pressure=_ROOM_PRESSURE, density=_ROOM_DENSITY) for _ in range(2)
        )

    def equations(self) -> Equations:
        yield from super().equations()
        header, rear, suction = self.outlet, self.rear_steam, self.suction_pressure
        yield "throttling", header.h == self.inlet.h
        yield "flow", self.inlet.m == self.front_inner.leakage
        yield "one header", rear.p == header.p
        # The steam before each gland, the pressure behind it, and whether it leaks downstream.
        leaks = {
            "front_inner": (self.inlet, header.p, -1),
            "front_middle": (header, suction, -1),
            "front_outer": (None, suction, 1),
            "rear_inner": (rear, self.exhaust_pressure, -1),
            "rear_middle": (rear, suction, 1),
            "rear_outer": (None, suction, -1),
        }
        for name, (steam, low, _) in leaks.items():
            gland = getattr(self, name)
            yield f"diameter of {name}", gland.diameter == self.diameter
            yield f"pressure behind {name}", gland.low_pressure == low
            if steam is not None:
                yield f"pressure before {name}", gland.high_pressure == steam.p
                yield f"density before {name}", gland.density == steam.rho
        yield "thrust", self.thrust == sum(sign * getattr(self, name).force for name, (_, _, sign) in leaks.items())

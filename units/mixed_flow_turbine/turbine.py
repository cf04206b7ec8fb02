"""The preliminary sizing of a mixed-flow turbine, after a lecture example."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import pi, radians
from typing import Any

from pyomo.core.expr import atan, cos, tan

from ...core import Count, Default, Equations, Law, Value, exact_max, state, variable
from ..machines.turbine import Turbine
from ..machines.wheel import Wheel, length, positive, usual, velocity

_SMALLEST_HUB = 0.3  # over the shroud diameter


def aungier_efficiency(specific_speed: Any) -> Any:
    """Total to static, of radial-inflow turbines, by the specific speed on the isentropic drop; best at 0.55."""
    excess = specific_speed - 0.55
    return 0.87 - 1.07 * excess**2 - 0.5 * excess**3


class MixedFlowTurbine(Wheel, Turbine):
    """One stage, sized for its duty. Stations: 2 rotor inlet, 3 rotor exit at the mean diameter.

    `efficiency` is total to static, and `specific_speed` is on the actual work. Flow angles are from the meridional
    direction; `beta2` and `beta3` count against the rotation. Off design the geometry is held, the flow follows
    Stodola's cone, and `part_load` is a function of the share of the design velocity ratio.

    static_exit_density: whether the exit is sized with the static density, or with that at the total enthalpy.
    """

    nozzle_ideal = state(hypothetical=True)
    nozzle = state()
    exducer = state()

    specific_speed = positive(0.6)
    velocity_ratio = positive(0.7)  # u2 over the spouting velocity
    nozzle_efficiency = variable("-", bounds=(0, 1))
    nozzle_angle = variable("rad", bounds=(radians(45), radians(85)))  # as first chosen; `alpha2` suits a whole count
    shroud_ratio = variable("-", guess=0.7, bounds=(0, 1))  # exit shroud over rotor diameter
    hub_ratio = variable("-", guess=0.45, bounds=(0, 1))  # exit hub over shroud diameter
    acceleration = positive()  # w3 / w2
    solidity = positive()  # blades times their length, over the rotor diameter

    isentropic_drop = variable("J/kg", small=1e2)
    work = variable("J/kg", small=1e2)
    spouting_velocity = velocity()
    exit_volume_flow = variable("m^3/s", bounds=(0, None))
    blade_estimate = positive()
    blades = variable("-", guess=13, bounds=(2, 200), whole=True)

    rotor_diameter = length()
    inlet_width = length()
    shroud_diameter = length()
    hub_diameter = length()
    blade_length = length()

    u2, cm2, c2, w2 = velocity(), velocity(), velocity(), velocity()
    ct2, wt2 = variable("m/s"), variable("m/s")
    u3, cm3, c3, w3 = velocity(), velocity(), velocity(), velocity()
    ct3, wt3 = variable("m/s"), variable("m/s")
    alpha2 = variable("rad", guess=1.29, bounds=(0, pi / 2))
    beta2 = variable("rad")
    beta3 = variable("rad", bounds=(-pi / 2, pi / 2))
    mach2, relative_mach2, mach3, relative_mach3 = positive(), positive(), positive(), positive()

    def __init__(self, *, static_exit_density: bool = True, **specifications: Value | None) -> None:
        super().__init__(**specifications)
        self._static_exit_density = static_exit_density

    def part_load(self, flow: Any) -> Any:
        """The parabola over the velocity ratio that a torque falling evenly with speed gives."""
        return flow * (2 - flow)

    def equations(self) -> Equations:
        yield from super().equations()
        inlet = self.inlet
        yield "isentropic drop", self.isentropic_drop == inlet.h - self.ideal.h
        yield "specific work", self.work == inlet.h - self.outlet.h
        yield "spouting velocity", self.spouting_velocity == (2 * self.isentropic_drop) ** 0.5
        yield "velocity ratio", self.u2 == self.velocity_ratio * self.spouting_velocity
        yield "Euler", self.work == self.u2 * self.ct2 - self.u3 * self.ct3
        yield "specific speed", self.speed * self.exit_volume_flow**0.5 == self.specific_speed * self.work**0.75
        yield "blade estimate", self.blade_estimate * cos(self.nozzle_angle) ** 2 == 1
        yield "solidity", self.blades * self.blade_length == self.solidity * self.rotor_diameter
        yield "acceleration", self.w3 == self.acceleration * self.w2
        for n, static in ((2, self.nozzle), (3, self.exducer)):
            cm, ct, c, wt, w = (getattr(self, f"{name}{n}") for name in ("cm", "ct", "c", "wt", "w"))
            yield from self._triangle(n)
            yield f"absolute velocity {n}", c == (cm**2 + ct**2) ** 0.5
            yield f"relative angle {n}", getattr(self, f"beta{n}") == atan(-wt / cm)
            yield f"Mach number {n}", c == getattr(self, f"mach{n}") * static.sound_speed
            yield f"relative Mach number {n}", w == getattr(self, f"relative_mach{n}") * static.sound_speed
        yield from self._rotor_inlet()
        yield from self._rotor_exit()

    def _rotor_inlet(self) -> Equations:
        inlet, static, ideal = self.inlet, self.nozzle, self.nozzle_ideal
        yield "tip speed", 2 * self.u2 == self.speed * self.rotor_diameter
        yield "flow angle", self.ct2 == self.cm2 * tan(self.alpha2)
        yield "nozzle energy", static.h == inlet.h - self.c2**2 / 2
        yield "nozzle loss", self.nozzle_efficiency * (inlet.h - ideal.h) == self.c2**2 / 2
        yield "nozzle isentrope", ideal.s == inlet.s
        yield "nozzle pressure", static.p == ideal.p
        yield "inlet continuity", inlet.m == static.rho * pi * self.rotor_diameter * self.inlet_width * self.cm2

    def _rotor_exit(self) -> Equations:
        static = self.exducer
        yield "exit energy", static.h == self.outlet.h - self.c3**2 / 2
        yield "exit pressure", static.p == self.outlet.p
        density = static.rho if self._static_exit_density else self.outlet.rho
        yield "exit volume flow", self.inlet.m == density * self.exit_volume_flow
        yield "shroud", self.shroud_diameter == self.shroud_ratio * self.rotor_diameter
        yield "hub", self.hub_diameter == self.hub_ratio * self.shroud_diameter
        annulus = pi / 4 * self.shroud_diameter**2 * (1 - self.hub_ratio**2)
        yield "exit continuity", self.exit_volume_flow == annulus * self.cm3
        yield "mean blade speed", 2 * self.u3 == self.u2 * self.shroud_ratio * (1 + self.hub_ratio)

    def _speed_choices(self) -> Sequence[Any]:
        return (self.specific_speed,)

    def defaults(self) -> Iterator[Default]:
        yield from self._speed_default("usual specific speed", self.specific_speed == 0.6)
        efficiency = aungier_efficiency(self.specific_speed * self.efficiency**0.75)
        yield Default("Aungier's efficiency", self.efficiency == efficiency, self._efficiencies())
        yield Default("Whitfield's angle", cos(self.alpha2) == self.blades**-0.5, (self.alpha2, self.inlet_width))
        # A fast wheel doubles the relative velocity with no hub at all, and then the hub has its smallest size.
        hub = exact_max(1 - self.acceleration / 2, _SMALLEST_HUB - self.hub_ratio) == 0
        yield Default("smallest hub", hub, (self.acceleration, self.hub_ratio, self.hub_diameter))
        yield Default("no exit swirl", self.ct3 == 0, (self.ct3, self.beta3))
        yield usual(self.velocity_ratio, 0.7, self.u2)
        yield usual(self.nozzle_efficiency, 1.0)
        yield usual(self.nozzle_angle, radians(74), self.blade_estimate)
        yield usual(self.shroud_ratio, 0.7, self.shroud_diameter)
        yield usual(self.solidity, 6.0, self.blade_length)

    def counts(self) -> Iterator[Count]:
        yield Count.nearest(self.blades, self.blade_estimate)

    def limits(self) -> Equations:
        yield "Mach number at the rotor inlet", self.mach2 <= 1
        yield "relative Mach number at the rotor exit", self.relative_mach3 <= 1

    def requirements(self) -> Equations:
        yield from super().requirements()
        yield "the rotor's exit would choke", self.cm3 <= self.exducer.sound_speed
        # Losses in J/kg, which unlike entropies are of the size that the check's slack is made for.
        rotor_loss = (self.exducer.s - self.nozzle.s) * self.exducer.T
        yield (
            "the efficiency is too high for its exit and nozzle losses: the rotor's would be negative",
            rotor_loss >= 0,
        )

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield self.ct2 * self.u2 == self.work
        yield self.c3 == 0.24 * self.u2

    def _load(self) -> Any:
        return self.velocity_ratio

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield from super().hardware(design)
        yield Law("rotor", self.rotor_diameter, (self.velocity_ratio, self.u2))
        yield Law("inlet width", self.inlet_width, (self.alpha2,))
        yield Law("shroud", self.shroud_diameter, (self.shroud_ratio,))
        yield Law("hub", self.hub_diameter, (self.hub_ratio, self.acceleration))
        yield Law("exit angle", self.beta3, (self.ct3,))
        # A compressor on the shaft finds its speed from its duty; anything else is taken to hold it.
        if all(each.expands for each in self._shaft_mates):
            yield Law("speed", self.speed, self._shared_speed_choices())

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from self._wet(rotor_inlet=self.nozzle, rotor_exit=self.exducer)

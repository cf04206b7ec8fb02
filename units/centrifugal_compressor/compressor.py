"""The main dimensions of a centrifugal compressor, after the course notes BMEGEVGMG02."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import pi
from typing import Any

from pyomo.core.expr import cos, log, sin, tan

from ...core import Default, Equations, FallbackGuess, Law, Value, exact_max, show, state, variable
from ..machines.compressor import Compressor
from ..machines.wheel import Wheel, length, positive, usual, velocity

_SHAFT_MARGIN = 1.2  # on its diameter
# A design that the speed rule puts on a limit has not broken it.
_ON_LIMIT = 1 + 1e-7
# Shares of the design flow coefficient between which a stage commonly works.
_WORKING_RANGE = (0.7, 1.2)


def bohl_width(flow_coefficient: Any) -> Any:
    """Exit width over diameter, from Bohl's cm2 / u2 = 0.75 φ^(1/3) for radial wheels."""
    return flow_coefficient ** (2 / 3) / 3


class CentrifugalCompressor(Wheel, Compressor):
    """One stage, sized for its duty. Stations: 1 inducer tip, 2 impeller exit, 3 diffuser exit.

    Unless a speed is given, it turns as fast as `mach_limit` and `shroud_ratio_limit` allow. `efficiency` is total to
    static. Off design the geometry is held, and `part_load` is a function of the share of the design flow coefficient.

    disc_heating: whether disc friction heats the gas. If not, `shaft_power` exceeds `power` by `lost_power`.
    estimated: size the wheel for `target_ratio` in one pass, from estimates of its efficiency and exit density, and at
        the Mach limit whatever shroud ratio results. `pressure_ratio` is then what that wheel gives.
    """

    inducer = state()
    impeller_ideal = state(hypothetical=True)
    impeller = state()
    diffuser_ideal = state(hypothetical=True)
    diffuser = state()
    inducer_sonic = state(hypothetical=True)
    impeller_sonic = state(hypothetical=True)

    impeller_efficiency = variable("-", guess=0.9, bounds=(0, 1))
    diffuser_efficiency = variable("-", guess=0.88, bounds=(0, 1))
    slip_factor = variable("-", guess=0.9, bounds=(0, 1))
    disc_loss = variable("-", guess=0.03, bounds=(0, 0.5))  # as a share of the shaft power
    allowable_stress = variable("N/m^2", bounds=(0, None))
    hub_factor = variable("-", bounds=(1, None))  # hub over shaft diameter
    mach_limit = variable("-", bounds=(0.05, 2))
    shroud_ratio_limit = variable("-", bounds=(0.05, 1))

    work = variable("J/kg", small=1e2)  # Euler's
    shaft_power = variable("W")
    relative_mach = positive()
    fundamental_derivative = variable("-")
    shroud_ratio = positive()  # inducer tip over impeller diameter
    flow_coefficient = positive()
    exit_velocity_ratio = positive()  # c3 / u2
    inducer_choke_flow = variable("kg/s")
    impeller_choke_flow = variable("kg/s")

    inducer_angle = variable("rad", guess=0.55, bounds=(0, pi / 2))  # of the relative flow, from the tangent
    backsweep = variable("rad", bounds=(-1.4, 1.4))  # of the blades at the exit, from the radius
    shaft_diameter = length()
    hub_radius = length()
    inducer_radius = length()
    inducer_area = variable("m^2", bounds=(0, None), small=1e-8)
    impeller_diameter = length()
    exit_width = length()
    outlet_area = variable("m^2", bounds=(0, None), small=1e-8)

    u1, cm1, w1 = velocity(), velocity(), velocity()
    ct1, wt1 = variable("m/s"), variable("m/s")
    u2, cm2, w2, c2 = velocity(), velocity(), velocity(), velocity()
    ct2, wt2 = variable("m/s"), variable("m/s")
    c3 = velocity()

    def __init__(self, *, disc_heating: bool = True, estimated: bool = False, **specifications: Value | None) -> None:
        super().__init__(part_load=specifications.pop("part_load", None))
        self._disc_heating, self._estimated = disc_heating, estimated
        self._design_load: float | None = None
        if not disc_heating:
            self.declare("lost_power", variable("W", crosses="work lost"))
        if estimated:
            self.declare("target", state(hypothetical=True))
            self.declare("target_ratio", variable("-", bounds=(1, None)))
        self.specify(specifications)

    @property
    def delivered(self) -> Any:
        return -self.shaft_power

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._inducer()
        yield from self._shaft()
        yield from self._impeller()
        yield from self._diffuser()
        yield from self._choking()
        density = self.impeller.rho
        if self._estimated:
            yield from self._estimate()
            density = (self.inducer.rho * self.target.rho) ** 0.5
        disc = pi / 4 * self.impeller_diameter**2
        yield "flow coefficient", self.inlet.m == self.flow_coefficient * density * disc * self.u2

    def _inducer(self) -> Equations:
        inlet, static = self.inlet, self.inducer
        yield "inducer energy", static.h == inlet.h - self.cm1**2 / 2
        yield "inducer isentrope", static.s == inlet.s
        yield "inducer continuity", inlet.m == static.rho * self.inducer_area * self.cm1
        yield "inducer area", self.inducer_radius == (self.inducer_area / pi + self.hub_radius**2) ** 0.5
        yield "inducer speed", self.u1 == self.speed * self.inducer_radius
        yield "no inlet swirl", self.ct1 == 0
        yield from self._triangle(1)
        yield "inducer angle", self.cm1 * cos(self.inducer_angle) == self.u1 * sin(self.inducer_angle)
        yield "relative Mach number", self.w1 == self.relative_mach * static.sound_speed
        # Its mean over the intake; for a perfect gas it is (kappa + 1) / 2.
        slope = log(inlet.sound_speed / static.sound_speed) / log(inlet.rho / static.rho)
        yield "fundamental derivative", self.fundamental_derivative == 1 + slope

    def _shaft(self) -> Equations:
        yield "disc friction", self.inlet.m * self.work == (1 - self.disc_loss) * self.shaft_power
        if not self._disc_heating:
            yield "lost power", self.lost_power == self.shaft_power - self.power
        needed = (16 * self.shaft_power / (pi * self.speed * self.allowable_stress)) ** (1 / 3)
        yield "torsion", self.shaft_diameter == _SHAFT_MARGIN * needed
        yield "hub", 2 * self.hub_radius == self.hub_factor * self.shaft_diameter

    def _impeller(self) -> Equations:
        inlet, static, ideal = self.inlet, self.impeller, self.impeller_ideal
        share = 1 - self.disc_loss if self._disc_heating else 1
        yield "enthalpy rise", share * (self.outlet.h - inlet.h) == self.work
        yield "Euler", self.work == self.u2 * self.ct2
        yield "slip", self.ct2 == self.slip_factor * (self.u2 - self.cm2 * tan(self.backsweep))
        yield "tip speed", 2 * self.u2 == self.speed * self.impeller_diameter
        yield "shroud ratio", self.u1 == self.shroud_ratio * self.u2
        yield from self._triangle(2)
        yield "absolute velocity 2", self.c2 == (self.cm2**2 + self.ct2**2) ** 0.5
        yield "impeller energy", static.h == self.outlet.h - self.c2**2 / 2
        yield "impeller loss", ideal.h == inlet.h + self.impeller_efficiency * self.work - self.c2**2 / 2
        yield "impeller isentrope", ideal.s == inlet.s
        yield "impeller pressure", static.p == ideal.p
        yield "impeller continuity", inlet.m == static.rho * self._exit_area * self.cm2

    @property
    def _exit_area(self) -> Any:
        return pi * self.impeller_diameter * self.exit_width

    def _diffuser(self) -> Equations:
        before, static, ideal = self.impeller, self.diffuser, self.diffuser_ideal
        yield "diffuser energy", static.h == self.outlet.h - self.c3**2 / 2
        yield "diffuser loss", ideal.h - before.h == self.diffuser_efficiency * (static.h - before.h)
        yield "diffuser isentrope", ideal.s == before.s
        yield "diffuser pressure", static.p == ideal.p
        yield "delivery pressure", self.outlet.p == static.p
        yield "diffuser continuity", self.inlet.m == static.rho * self.outlet_area * self.c3
        yield "exit velocity", self.c3 == self.exit_velocity_ratio * self.u2

    def _choking(self) -> Equations:
        """The isentropic flow at the speed of sound: absolute ahead of the inducer, relative at the impeller's exit."""
        for name, sonic, area, u, flow in (
            ("inducer", self.inducer_sonic, self.inducer_area, 0, self.inducer_choke_flow),
            ("impeller", self.impeller_sonic, self._exit_area, self.u2, self.impeller_choke_flow),
        ):
            yield f"{name} sonic energy", sonic.h + sonic.sound_speed**2 / 2 == self.inlet.h + u**2 / 2
            yield f"{name} sonic isentrope", sonic.s == self.inlet.s
            yield f"{name} choking", flow == sonic.rho * sonic.sound_speed * area

    def _estimate(self) -> Equations:
        """Takes the gas to leave as fast as it enters, and the stage's efficiency to be the product of its parts'."""
        yield "target pressure", self.target.p == self.target_ratio * self.inlet.p
        yield "target isentrope", self.target.s == self.inlet.s
        efficiency = self.impeller_efficiency * self.diffuser_efficiency
        yield "estimated work", efficiency * self.work == self.target.h - self.inducer.h

    def _speed_choices(self) -> Sequence[Any]:
        return self.relative_mach, self.shroud_ratio

    def defaults(self) -> Iterator[Default]:
        nearness = self.relative_mach / self.mach_limit
        if not self._estimated:
            nearness = exact_max(nearness, self.shroud_ratio / self.shroud_ratio_limit)
        yield from self._speed_default("highest speed", nearness == 1)
        # The smaller root of the condition for the most flow at a given relative Mach number and speed.
        squared = self.relative_mach**2
        middle = 3 + (2 * self.fundamental_derivative - 1) * squared
        best = sin(self.inducer_angle) == (2 / (middle + (middle**2 - 4 * squared) ** 0.5)) ** 0.5
        yield Default("best inducer angle", best, (self.inducer_angle, self.inducer_radius))
        width = self.exit_width == bohl_width(self.flow_coefficient) * self.impeller_diameter
        yield Default("Bohl's width", width, (self.exit_width,))
        # Tied, so that the stage can reach whatever good or poor efficiency it is given.
        losses = 1 - self.diffuser_efficiency == 1.2 * (1 - self.impeller_efficiency)
        yield Default("usual diffuser loss", losses, (self.diffuser_efficiency,))
        yield usual(self.impeller_efficiency, 0.9, *self._efficiencies())
        yield usual(self.slip_factor, 0.9)
        yield usual(self.backsweep, 0.0)
        yield usual(self.disc_loss, 0.03)
        yield usual(self.allowable_stress, 40e6, self.shaft_diameter)
        yield usual(self.hub_factor, 2.0, self.hub_radius)
        yield usual(self.exit_velocity_ratio, 0.2, self.outlet_area, self.c3)
        yield usual(self.mach_limit, 0.8)
        yield usual(self.shroud_ratio_limit, 0.75)

    def limits(self) -> Equations:
        yield "relative Mach number at the inducer", self.relative_mach <= _ON_LIMIT * self.mach_limit
        yield "shroud ratio", self.shroud_ratio <= _ON_LIMIT * self.shroud_ratio_limit
        yield "choking at the inducer", self.inlet.m <= self.inducer_choke_flow
        yield "choking at the impeller exit", self.inlet.m <= self.impeller_choke_flow

    def requirements(self) -> Equations:
        yield from super().requirements()
        yield "the inducer would be wider than the impeller, so the speed is too high", self.shroud_ratio <= 1
        yield "the inducer would choke", self.cm1 <= self.inducer.sound_speed
        yield "the impeller's exit would choke", self.cm2 <= self.impeller.sound_speed
        yield "the diffuser's exit would choke", self.c3 <= self.diffuser.sound_speed
        yield "the outlet area is so small that the diffuser would speed the flow up", self.c3 <= self.c2

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield self.cm2 == 0.3 * self.u2
        yield self.work == 0.85 * self.u2**2
        yield self.c3 == 0.2 * self.u2
        # Neither near the speed of sound nor near the tip speed, whichever is the lower.
        yield 1 / self.u1**3 == 1 / (0.65 * self.u2) ** 3 + 1 / (0.7 * self.inlet.sound_speed) ** 3
        yield FallbackGuess(self.u1 == 0.7 * self.inlet.sound_speed)
        yield self.inducer_area == 0.85 * pi * self.inducer_radius**2
        yield self.inducer_sonic.p == 0.55 * self.inlet.p
        yield self.impeller_sonic.p == 0.5 * self.outlet.p

    def _load(self) -> Any:
        return self.inlet.m / (self.inlet.rho * self.speed)

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        self._design_load = design(self._load())
        for law in super().hardware(design):
            yield law._replace(replaces=(*law.replaces, self.impeller_efficiency, self.diffuser_efficiency))
        duty = self.speed, self.target_ratio if self._estimated else self.pressure_ratio, self.outlet.p, self.inlet.m
        yield Law("shaft", self.shaft_diameter, (self.allowable_stress,))
        yield Law("hub", self.hub_radius, (self.hub_factor,))
        yield Law("inducer", self.inducer_radius, (self.inducer_angle,))
        yield Law("impeller", self.impeller_diameter, self._shared_speed_choices(), duty)
        yield Law("exit width", self.exit_width, (self.flow_coefficient, self.cm2))
        yield Law("outlet", self.outlet_area, (self.exit_velocity_ratio, self.c3))

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from self._wet(inducer=self.inducer, impeller_exit=self.impeller)
        if self._design_load and self.impeller_diameter.fixed:
            share = self._load()() / self._design_load
            if not _WORKING_RANGE[0] <= share <= _WORKING_RANGE[1]:
                fate = "surge" if share < 1 else "choke in its throat"
                yield f"at {share:.0%} of its design flow coefficient a real stage may {fate}, which is not modelled"

    def explain(self) -> Iterator[str]:
        yield from super().explain()
        flow, most = self.inlet.m.value, self.inducer_choke_flow.value
        if self.inlet.point is not None and self.inlet.point.phase == "liquid":
            yield "there is liquid at its inlet, which takes a Pump"
        elif self.inducer_radius.fixed:
            if flow and most and flow > most:
                yield f"its inducer chokes at about {show(most, 'kg/s', 3)}"
        elif given := [each for each in (self.speed, self.exit_width, self.outlet_area) if each.fixed]:
            stated = " and ".join(f"{each.key} = {show(each.value, each.unit)}" for each in given)
            yield f"too fast a wheel or too narrow a passage chokes; leave {stated} open to see what suits this duty"

"""The control stage: one impulse wheel with partial admission."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core import value
from pyomo.core.expr import cos, sin

from ...core import Default, Equations, FallbackGuess, Law, Value, exact_max, show, state, variable
from ..general.passage import Passage
from .correlations import (
    MOST_LOSSES,
    STEEL_DENSITY,
    fluid_doubts,
    rotor_coefficient,
    stator_coefficient,
    turning,
    turning_doubts,
)
from .row import length, stress
from .stage import ENTHALPIES, INSIDE, output, velocity

_CRITICAL_RATIO = 0.546
_HIGHEST_VELOCITY_RATIO = 0.8
# The wheel of Stoklasa (2025), with the profile 40TR1.
_USUAL = {
    "nozzle_angle": math.radians(15),
    "reaction": 0.03,
    "inlet_velocity": 0.0,
    "overlap": 2e-3,
    "chord": 0.03,
    "width": 0.0293,
    "pitch": 0.02,
    "section_area": 4.618e-4,
    "section_modulus": 0.8945e-6,
    "shroud_thickness": 3e-3,
    "shroud_gap": 2e-3,
    "shroud_fins": 3,
    "arcs": 1,
}


class ControlStage(Passage):
    """Give it `speed`, the mean `diameter`, and either `velocity_ratio` or the pressure behind it.

    The ports hold total states, and `gap` and `exit` static ones; an `inlet_velocity` comes on top of the inlet's
    enthalpy. As many nozzles open as the flow needs, which is the `admission`. Unless it is given, `nozzle_length` is
    the `optimal_length`, and the rotor is longer by `overlap`.

    Three options give a simpler hand method: the admission reckoned for a pure impulse stage with nozzles of
    `admission_length`; only `rotor_acceleration` of the rotor's drop turned into velocity; and no `full_forces`, so
    that the exit swirl is subtracted from the blade's load.
    """

    adiabatic = True
    expands = True

    gap = state()
    exit = state()
    nozzle_ideal = state()
    ideal = state()
    impulse = state()  # behind nozzles that take the whole drop

    speed = variable("rad/s", bounds=(0, None))
    diameter = length()
    velocity_ratio = variable("-", bounds=(0, None))
    reaction = variable("-", bounds=(0, 0.5))
    nozzle_angle = variable("rad", bounds=(math.radians(3), math.radians(60)))
    rotor_angle = variable("rad", bounds=(0, math.pi / 2))
    nozzle_length = length()
    overlap = variable("m", bounds=(0, None))
    rotor_length = length()
    full_arc_length = variable("m", bounds=(0, None))
    optimal_length = variable("m", bounds=(0, None))
    admission = variable("-", bounds=(0, None))
    arcs = variable("-", bounds=(1, None))
    chord = length()
    width = length()
    pitch = length()
    section_area = variable("m^2", bounds=(1e-9, None))
    section_modulus = variable("m^3", bounds=(1e-12, None), small=1e-8)
    shroud_thickness = variable("m", bounds=(0, None))
    shroud_gap = length()
    shroud_fins = variable("-", bounds=(0, None))

    inlet_velocity = velocity()
    c1 = velocity()
    w1 = velocity()
    w2 = velocity()
    c2 = velocity()
    c2u = variable("m/s")  # against the rotation
    nozzle_coefficient = variable("-", bounds=(0.1, 1))
    rotor_coefficient = variable("-", bounds=(0.1, 1))
    drop = variable("J/kg", bounds=(0, None))
    blade_efficiency = variable("-")
    friction_loss = variable("-")
    admission_loss = variable("-")
    leakage_loss = variable("-")
    efficiency = variable("-")  # total to static
    power = variable("W", crosses="work out")
    pressure_number = output()
    thrust = output("N")
    bending_stress = stress()
    tensile_stress = stress()

    def __init__(
        self,
        *,
        admission_length: float | None = None,
        rotor_acceleration: float = 1.0,
        full_forces: bool = True,
        **specifications: Value | None,
    ) -> None:
        super().__init__(**{**_USUAL, **specifications})
        self._admission_length, self._rotor_acceleration = admission_length, rotor_acceleration
        self._full_forces = full_forces

    @property
    def delivered(self) -> Any:
        return self.power

    @property
    def u(self) -> Any:
        return self.speed * self.diameter / 2

    @property
    def _energy(self) -> Any:
        return self.drop + self.inlet_velocity**2 / 2

    @property
    def _least_drop(self) -> Any:
        return (self.u / _HIGHEST_VELOCITY_RATIO) ** 2 / 2

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, gap, exit, outlet, m, u = self.inlet, self.gap, self.exit, self.outlet, self.inlet.m, self.u
        total, circumference = inlet.h + self.inlet_velocity**2 / 2, math.pi * self.diameter
        c1a, c1u = self.c1 * sin(self.nozzle_angle), self.c1 * cos(self.nozzle_angle)
        c2a, rotor_drop = self.w2 * sin(self.rotor_angle), self.reaction * self.drop

        yield "ideal pressure", self.ideal.p == exit.p
        yield "isentrope", self.ideal.s == inlet.s
        # Below the least drop, which is refused, the equations still have a root from which to tell the cause.
        yield "drop", self.drop == exact_max(inlet.h - self.ideal.h, self._least_drop)
        yield "velocity ratio", self.velocity_ratio == u / (2 * self._energy) ** 0.5
        yield "nozzle ideal pressure", self.nozzle_ideal.p == gap.p
        yield "nozzle isentrope", self.nozzle_ideal.s == inlet.s
        yield "nozzle drop", self.nozzle_ideal.h == inlet.h - self.drop + rotor_drop
        yield "nozzle acceleration", self.c1 == self.nozzle_coefficient * (2 * (self._energy - rotor_drop)) ** 0.5
        yield "nozzle energy", total == gap.h + self.c1**2 / 2
        yield from self._sizing()
        if self._admission_length is None:
            yield "nozzle continuity", m == gap.rho * c1a * circumference * self.admission * self.nozzle_length
        else:
            yield "admission", self.admission * self._admission_length == self.full_arc_length

        yield "rotor length", self.rotor_length == self.nozzle_length + self.overlap
        yield "rotor inlet triangle", self.w1 == (c1a**2 + (c1u - u) ** 2) ** 0.5
        w2_ideal = (self.w1**2 + 2 * self._rotor_acceleration * rotor_drop) ** 0.5
        yield "rotor acceleration", self.w2 == self.rotor_coefficient * w2_ideal
        yield "rotor profile loss", self.rotor_coefficient == rotor_coefficient(turning(self.rotor_angle, c1u - u, c1a))
        yield "rotor continuity", m == exit.rho * c2a * circumference * self.admission * self.rotor_length
        yield "exit swirl", self.c2u == self.w2 * cos(self.rotor_angle) - u
        yield "exit triangle", self.c2 == (c2a**2 + self.c2u**2) ** 0.5

        lost = self.c1**2 * (self.nozzle_coefficient**-2 - 1) + w2_ideal**2 - self.w2**2 + self.c2**2
        yield "blade efficiency", self.blade_efficiency == 1 - lost / (2 * self._energy)
        yield from self._losses()
        yield "work", outlet.h == total - self.efficiency * self._energy
        yield "outlet enthalpy", outlet.h == exit.h + self.c2**2 / 2
        yield "outlet entropy", outlet.s == exit.s
        yield "power", self.power == m * (total - outlet.h)
        yield "pressure number", self.pressure_number * u**2 == 2 * self.drop
        yield from self._strength(c1u + (1 if self._full_forces else -1) * self.c2u, c1a - c2a)

    def _sizing(self) -> Equations:
        """The length that balances the losses at the blades' ends against those of partial admission."""
        impulse, phi = self.impulse, self.nozzle_coefficient
        yield "impulse pressure", impulse.p == self.exit.p
        yield "impulse enthalpy", impulse.h == self.ideal.h + (1 - phi**2) * self._energy
        flux = impulse.rho * phi * (2 * self._energy) ** 0.5 * sin(self.nozzle_angle)
        yield "full-arc length", self.full_arc_length == self.inlet.m / (math.pi * self.diameter * flux)
        # The empirical constants are for thousands of rpm, a diameter in metres and lengths in centimetres.
        windage = 0.1467 * self.velocity_ratio * self.diameter**0.5 / (self.speed * 0.03 / math.pi) ** 0.2
        factor = self.diameter / (0.0398 * self.arcs + windage)
        yield "optimal length", self.optimal_length == (factor * 100 * self.full_arc_length) ** 0.5 / 100

    def _losses(self) -> Equations:
        ratio, sine, admission = self.u / (2 * self.drop) ** 0.5, sin(self.nozzle_angle), self.admission
        area = math.pi * self.diameter * self.rotor_length * admission * sine
        yield "disc friction", self.friction_loss == 4.5e-4 * self.diameter**2 / area * ratio**3
        windage = 0.065 / sine * (1 - admission) / (2 * admission) * ratio**3
        arc_ends = 0.25 * self.chord * self.rotor_length / area * ratio * self.blade_efficiency * self.arcs
        yield "partial admission", self.admission_loss == windage + arc_ends
        radial = self.diameter / 1000 + self.shroud_gap
        clearance = (4 / self.shroud_gap**2 + 1.5 * self.shroud_fins / radial**2) ** -0.5
        tip_reaction = 1 - (1 - self.reaction) * self.diameter / (self.diameter + self.rotor_length)
        opening = math.pi * (self.diameter + self.nozzle_length) * clearance / area
        leakage = opening * (tip_reaction / (1 - self.reaction)) ** 0.5 * self.blade_efficiency
        yield "shroud leakage", self.leakage_loss == leakage
        losses = self.friction_loss + self.admission_loss + self.leakage_loss
        yield "efficiency", self.efficiency == self.blade_efficiency - losses

    def _strength(self, turned: Any, slowed: Any) -> Equations:
        m, length, blades = self.inlet.m, self.rotor_length, math.pi * self.diameter / self.pitch
        pushed = (self.gap.p - self.exit.p) * math.pi * self.diameter * length
        yield "thrust", self.thrust == m * slowed + pushed
        force = ((m * turned / self.admission) ** 2 + (m * slowed / self.admission + pushed) ** 2) ** 0.5 / blades
        yield "bending", self.bending_stress == force * length / (2 * self.section_modulus)
        shroud = self.diameter + length + self.shroud_thickness
        moments = (
            self.section_area * length * self.diameter
            + math.pi * shroud**2 * self.width * self.shroud_thickness / blades
        )
        yield "tension", self.tensile_stress == STEEL_DENSITY * self.speed**2 * moments / (2 * self.section_area)

    def defaults(self) -> Iterator[Default]:
        deflection = turning(self.nozzle_angle, self.c2u, self.w2 * sin(self.rotor_angle))
        profile = self.nozzle_coefficient == stator_coefficient(deflection)
        yield Default("nozzle profile loss", profile, (self.nozzle_coefficient,))
        released = self.nozzle_length, self.rotor_length, self.admission
        yield Default("best length", self.nozzle_length == self.optimal_length, released)

    def limits(self) -> Equations:
        yield "velocity ratio", self.velocity_ratio <= 0.5
        yield "bending stress", self.bending_stress <= 30e6
        yield "tensile stress", self.tensile_stress <= 60e6

    def requirements(self) -> Equations:
        yield "too little of the inlet pressure is left for it", self.ideal.h <= self.inlet.h - self._least_drop
        yield "its nozzles cannot pass the flow even at full admission", self.admission <= 1

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield Law("nozzle length", self.nozzle_length, (self.admission,))

    def guesses(self) -> Iterator[Any]:
        yield FallbackGuess(self.outlet.h == self.inlet.h - 2 * self.u**2, ENTHALPIES)
        for relation in (
            self.exit.p == 0.987 * self.outlet.p,
            self.c1 == 0.98 * (2 * self._energy * (1 - self.reaction)) ** 0.5,
            self.w2 == 0.96 * self.w1,
            self.w2 * sin(self.rotor_angle) == 0.9 * self.c1 * sin(self.nozzle_angle),
            self.exit.h == self.outlet.h - self.c2**2 / 2,
            self.nozzle_length == 0.03 * self.diameter,
        ):
            yield FallbackGuess(relation, INSIDE)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from fluid_doubts(self.inlet.fluid)
        c1, angle = self.c1.value, self.nozzle_angle.value
        yield from turning_doubts(0.0, value(turning(self.rotor_angle, c1 * cos(angle) - self.u, c1 * sin(angle))))
        if (lost := self.blade_efficiency.value - self.efficiency.value) > MOST_LOSSES:
            yield f"friction, partial admission and leakage take {100 * lost:.0f} %, and are summed as if small"
        if self.exit.point.phase == "two-phase" and (x := self.exit.fluid.dome_value("x", self.exit.point)) < 0.97:
            yield f"its steam leaves at a quality of {x:.2g}, and it has no wetness loss"
        if self.gap.p.value < _CRITICAL_RATIO * self.inlet.p.value:
            yield "its nozzles are choked, and the losses of supersonic flow are not modelled"

    def explain(self) -> Iterator[str]:
        before, behind = self.inlet.p.value, self.exit.p.value
        if before is not None and behind is not None and behind > 0.9 * before:
            yield f"it is supplied at {show(before, 'Pa', 3)}, and what follows it needs {show(behind, 'Pa', 3)}"

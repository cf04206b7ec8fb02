"""A reaction stage on its mean line."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from pyomo.core import value
from pyomo.core.expr import cos, exp, log, sin

from ...core import (
    Equations,
    FallbackGuess,
    Law,
    SpecificationError,
    Value,
    exact_max,
    show,
    smooth_min,
    state,
    variable,
)
from ..general.passage import Passage
from .correlations import (
    MOST_LOSSES,
    WETTEST,
    baumann_wetness,
    fluid_doubts,
    rotor_coefficient,
    stator_coefficient,
    turning,
    turning_doubts,
    typical_flow_work,
    zeuner_exponent,
)
from .row import BladeRow, stress

# The ranks of a turbine's guesses. All come before those of the general units, which know less about it.
ENTHALPIES, FLOWS, BLEEDS, PRESSURES, INSIDE = 0.3, 0.4, 0.5, 0.6, 0.7


def velocity() -> Any:
    return variable("m/s", bounds=(0, None))


def output(unit: str = "-") -> Any:
    return variable(unit, optional=True)


class ReactionStage(Passage):
    """A `stator` and a `rotor`, each given as the arguments of a `BladeRow`.

    The ports hold total states. The static ones are `entry`, `gap` between the rows, and `exit`, with the velocities
    numbered 0, 1 and 2. With both exit angles given the stage is rated; to design it, give `pressure_number` and
    `reaction` in their place. It takes over the swirl of the stage that it comes `after`.

    The `last` stage of a turbine loses its leaving velocity, so its outlet has the static pressure; once its rotor
    chokes, a lower pressure gains nothing. Three options give a simpler hand method: no `centrifugal_work` in the
    rotor's energy balance, no `full_forces` (swirl is subtracted whatever its direction, and stators feel no
    pressure), and no `swirl_momentum` (the absolute velocity, not the axial one, obeys continuity between stages).
    """

    adiabatic = True
    expands = True

    entry = state()
    gap = state()
    exit = state()
    stator_ideal = state()
    rotor_ideal = state()

    speed = variable("rad/s", bounds=(0, None))
    c0 = velocity()
    c0u = variable("m/s")  # against the rotation, like c2u
    c1 = velocity()
    w1 = velocity()
    w2 = velocity()
    c2 = velocity()
    c2u = variable("m/s")
    stator_drop = variable("J/kg")
    rotor_drop = variable("J/kg")
    loss_share = variable("-")  # leakage, fan and wetness
    power = variable("W", crosses="work out")
    efficiency = output()  # total to total
    pressure_number = output()
    reaction = output()
    stator_mach = output()
    mach = output()  # relative, at the rotor's exit
    thrust = output("N")
    tensile_stress = stress()

    def __init__(
        self,
        stator: Mapping[str, Any],
        rotor: Mapping[str, Any],
        *,
        after: ReactionStage | None = None,
        last: bool = False,
        centrifugal_work: bool = True,
        full_forces: bool = True,
        swirl_momentum: bool = True,
        **specifications: Value | None,
    ) -> None:
        super().__init__(**specifications)
        if after is not None and not isinstance(after, ReactionStage):
            raise SpecificationError(f"A stage can come after another ReactionStage, not after {after!r}.")
        self.stator, self.rotor = BladeRow(**stator), BladeRow(**rotor)
        # In a tuple, or Pyomo would adopt it.
        self._after = (after,)
        self.is_last, self._centrifugal_work = last, centrifugal_work
        self._full_forces, self._swirl_momentum = full_forces, swirl_momentum

    @property
    def delivered(self) -> Any:
        return self.power

    @property
    def u1(self) -> Any:
        return self.speed * self.stator.outlet_diameter / 2

    @property
    def u2(self) -> Any:
        return self.speed * self.rotor.outlet_diameter / 2

    @property
    def c2a(self) -> Any:
        return self.w2 * sin(self.rotor.exit_angle)

    @property
    def _deflections(self) -> tuple[Any, Any]:
        """The stator's inflow is taken to be that of a repeating stage."""
        angle = self.stator.exit_angle
        in_rotor = turning(self.rotor.exit_angle, self.c1 * cos(angle) - self.u1, self.c1 * sin(angle))
        return turning(angle, self.c2u, self.c2a), in_rotor

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, entry, gap, exit, outlet = self.inlet, self.entry, self.gap, self.exit, self.outlet
        stator, rotor, m = self.stator, self.rotor, self.inlet.m
        c0a = m / (entry.rho * stator.inlet_area)
        c1a, c1u = self.c1 * sin(stator.exit_angle), self.c1 * cos(stator.exit_angle)
        c1_ideal, w2_ideal = self.c1 / stator.velocity_coefficient, self.w2 / rotor.velocity_coefficient

        yield "entry swirl", self.c0u == self._swirl(c0a)
        yield "entry velocity", self.c0 == (c0a**2 + self.c0u**2) ** 0.5
        yield "entry enthalpy", inlet.h == entry.h + self.c0**2 / 2
        yield "entry entropy", entry.s == inlet.s

        yield "stator continuity", m == gap.rho * self.c1 * stator.throat_area
        yield "stator ideal pressure", self.stator_ideal.p == gap.p
        yield "stator isentrope", self.stator_ideal.s == inlet.s
        yield "stator drop", self.stator_drop == entry.h - self.stator_ideal.h
        yield "stator acceleration", 2 * self.stator_drop == c1_ideal**2 - self.c0**2
        yield "stator energy", inlet.h == gap.h + self.c1**2 / 2
        yield "stator profile loss", stator.velocity_coefficient == stator_coefficient(self._deflections[0])

        yield "rotor inlet triangle", self.w1 == (c1a**2 + (c1u - self.u1) ** 2) ** 0.5
        yield "rotor continuity", m == exit.rho * self.w2 * rotor.throat_area
        yield "rotor ideal pressure", self.rotor_ideal.p == exit.p
        yield "rotor isentrope", self.rotor_ideal.s == gap.s
        yield "rotor drop", self.rotor_drop == gap.h - self.rotor_ideal.h
        pumping = self.u2**2 - self.u1**2 if self._centrifugal_work else 0
        yield "rotor acceleration", 2 * self.rotor_drop == w2_ideal**2 - self.w1**2 - pumping
        yield "rotor profile loss", rotor.velocity_coefficient == rotor_coefficient(self._deflections[1])
        yield "exit swirl", self.c2u == self.w2 * cos(rotor.exit_angle) - self.u2
        yield "exit triangle", self.c2 == (self.c2a**2 + self.c2u**2) ** 0.5

        drop = self.stator_drop + self.rotor_drop
        energy = drop + (self.c0**2 - self.c2**2) / 2
        shares = (stator.end_losses + rotor.end_losses) / 2 + baumann_wetness(entry.x, exit.x)
        yield "other losses", self.loss_share == shares
        lost = (w2_ideal**2 - self.w2**2) / 2 + self.loss_share * abs(energy)
        yield "rotor energy", exit.h == self.rotor_ideal.h + lost
        yield "outlet enthalpy", outlet.h == exit.h + self.c2**2 / 2
        if self.is_last:
            yield "back pressure or choking", smooth_min(exit.p / outlet.p - 1, 1 - self.mach, 0.02) == 0
        else:
            yield "outlet entropy", outlet.s == exit.s

        yield "power", self.power == m * (inlet.h - outlet.h)
        yield "efficiency", self.efficiency * energy == inlet.h - outlet.h
        yield "pressure number", self.pressure_number * self.u2**2 == 2 * drop
        yield "reaction", self.reaction * drop == self.rotor_drop
        exponent = zeuner_exponent(exit.x)
        yield "stator Mach number", self.stator_mach == self.c1 / (exponent * gap.p / gap.rho) ** 0.5
        yield "rotor Mach number", self.mach == self.w2 / (exponent * exit.p / exit.rho) ** 0.5

        sign = 1 if self._full_forces else -1
        pushed = (entry.p - gap.p) * stator.mean_area if self._full_forces else 0
        yield "thrust", self.thrust == m * (c1a - self.c2a) + (gap.p - exit.p) * rotor.mean_area
        yield from stator.bending("stator", m * (c1u + sign * self.c0u), m * (c0a - c1a) + pushed)
        yield from rotor.bending("rotor", m * (c1u + sign * self.c2u), self.thrust)
        yield "tension", self.tensile_stress == rotor.tension(self.speed)

    def _swirl(self, c0a: Any) -> Any:
        (before,) = self._after
        if before is None:
            return 0
        if self._swirl_momentum:
            return before.c2u * before.rotor.outlet_diameter / (self.stator.hub_diameter + self.stator.inlet_length)
        # c0 / c0a = 1 + flows * (c2 / c2a - 1), solved for the swirl so that it keeps its sign.
        flows, slant = before.inlet.m / self.inlet.m, before.c2 / before.c2a
        return c0a * before.c2u / before.c2a * (flows * (2 + flows * (slant - 1)) / (1 + slant)) ** 0.5

    def limits(self) -> Equations:
        yield from self.stator.bending_limit("stator", self.gap.x)
        yield from self.rotor.bending_limit("rotor", self.exit.x)
        yield "tensile stress", self.tensile_stress <= 600e6
        yield "subsonic stator", self.stator_mach <= 1
        if not self.is_last:
            yield "subsonic rotor", self.mach <= 1

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield Law("stator angle", self.stator.exit_angle, (self.reaction, self.pressure_number))
        yield Law("rotor angle", self.rotor.exit_angle, (self.pressure_number, self.reaction))

    def guesses(self) -> Iterator[Any]:
        """Three passes through a turbine, in the order of their ranks.

        Enthalpies come first, from the blade speed, so that a plant can work out its extractions. Pressures follow from
        the exhaust upstream, the way in which continuity is well conditioned. The states inside the stage come last.
        """
        inlet, entry, gap, exit, outlet, m = self.inlet, self.entry, self.gap, self.exit, self.outlet, self.inlet.m
        stator, rotor = self.stator, self.rotor
        yield FallbackGuess(outlet.h == inlet.h - 1.1 * self.u2**2, ENTHALPIES)

        pv_gap, pv_exit = typical_flow_work(gap.p), typical_flow_work(exit.p)
        c1, w2 = m * pv_gap / (gap.p * stator.throat_area), m * pv_exit / (exit.p * rotor.throat_area)
        # The rotor is entered as the stator of a repeating stage would be.
        w1_squared = w2**2 + self.u1**2 - 2 * self.u1 * w2 * cos(rotor.exit_angle)
        drop = self.pressure_number * self.u2**2 / 2

        def total(static: Any, area: Any) -> Any:
            return 1 + 0.55 * (m / (static * area)) ** 2 * typical_flow_work(static)

        choking = 0.92 * m * typical_flow_work(outlet.p) ** 0.5 / rotor.throat_area
        for relation in (
            exit.p == (exact_max(outlet.p, choking) if self.is_last else outlet.p / total(outlet.p, rotor.outlet_area)),
            gap.p == exit.p * exp((1.05 * w2**2 - 0.9 * w1_squared) / (2 * pv_exit)),
            entry.p == gap.p * exp((1.03 - 0.95 * sin(stator.exit_angle) ** 2) * c1**2 / (2 * pv_gap)),
            gap.p == exit.p * exp(self.reaction * drop / pv_exit),
            entry.p == gap.p * exp((1 - self.reaction) * drop / pv_gap),
            inlet.p == entry.p * total(entry.p, stator.inlet_area),
        ):
            yield FallbackGuess(relation, PRESSURES)
        for relation in (
            exit.p == outlet.p,
            exit.h == inlet.h - 1.1 * self.u2**2 - (m * pv_exit / (exit.p * rotor.outlet_area)) ** 2 / 2,
            gap.h == entry.h - 0.95 * pv_gap * log(entry.p / gap.p),
            entry.h == inlet.h,
            self.c1 == (2 * (inlet.h - gap.h)) ** 0.5,
            self.w2 == self.c1,
        ):
            yield FallbackGuess(relation, INSIDE)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from fluid_doubts(self.inlet.fluid)
        yield from turning_doubts(*map(value, self._deflections))
        if self.exit.x.value < WETTEST:
            yield f"its steam leaves at a quality of {self.exit.x.value:.2g}, and its wetness loss holds from 0.7 on"
        if self.loss_share.value > MOST_LOSSES:
            yield f"leakage, fan and wetness take {100 * self.loss_share.value:.0f} %, and are summed as if small"
        if self.power.value < 0:
            yield f"it takes {show(-self.power.value, 'W', 3)}, and windage at so little flow is not modelled"
        if self.is_last and self.exit.p.value > 1.02 * self.outlet.p.value:
            yield f"its rotor is choked at {show(self.exit.p.value, 'Pa', 3)}, so the lower back pressure gains nothing"

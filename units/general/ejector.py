"""The ejector."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core import value

from ...core import (
    Default,
    Equations,
    FallbackGuess,
    Law,
    PressureAt,
    Unit,
    exact_max,
    factor,
    inlet_port,
    outlet_port,
    show,
    state,
    variable,
)
from ...props.functions.throttling import flashing_pressure, vapour_share
from .passage import NO_FLOW

# A gas reaches the speed of sound at about this share of its pressure.
_CHOKING = 0.55


def _efficiency() -> Any:
    return variable("-", guess=0.85, bounds=(0, 1))


class Ejector(Unit):
    """The `motive` stream draws in that at `suction`, and both leave at a pressure between theirs (Kornhauser, 1990).

    Both expand to `mixing_pressure_ratio` times the suction's pressure, mix there keeping their momentum, and slow
    down in a diffuser. Give the efficiencies of nozzle and diffuser, and one of `entrainment_ratio` (suction over
    motive flow), `pressure_ratio` (outlet over suction) and `pressure_lift`, unless the plant decides those.
    """

    speaks_for = "outlet"
    adiabatic = True

    motive = inlet_port()
    suction = inlet_port()
    outlet = outlet_port()
    ideal_jet = state("motive")
    ideal_intake = state("suction")
    mixed = state("outlet")
    ideal = state("outlet")

    entrainment_ratio = variable("-")
    pressure_ratio = variable("-", bounds=(0, None))
    pressure_lift = variable("Pa", small=1e3)
    mixing_pressure_ratio = variable("-", bounds=(0, 1))
    nozzle_efficiency = _efficiency()
    suction_efficiency = _efficiency()
    mixing_efficiency = variable("-", bounds=(0, 1))
    diffuser_efficiency = _efficiency()
    jet_velocity = variable("m/s")
    suction_velocity = variable("m/s")
    mixed_velocity = variable("m/s")

    def equations(self) -> Equations:
        motive, suction, outlet, mixed, w = self.motive, self.suction, self.outlet, self.mixed, self.entrainment_ratio
        yield "entrainment", suction.m == w * motive.m
        yield "mass balance", outlet.m == motive.m + suction.m
        yield "energy balance", (1 + w) * outlet.h == motive.h + w * suction.h
        yield "pressure ratio", outlet.p == self.pressure_ratio * suction.p
        yield "pressure lift", self.pressure_lift == outlet.p - suction.p
        yield "mixing pressure", mixed.p == self.mixing_pressure_ratio * suction.p
        for name, port, ideal, efficiency, velocity in (
            ("nozzle", motive, self.ideal_jet, self.nozzle_efficiency, self.jet_velocity),
            ("intake", suction, self.ideal_intake, self.suction_efficiency, self.suction_velocity),
        ):
            yield f"pressure after the {name}", ideal.p == mixed.p
            yield f"isentrope of the {name}", ideal.s == port.s
            yield f"expansion in the {name}", velocity * abs(velocity) / 2 == efficiency * (port.h - ideal.h)
        momentum = self.jet_velocity + w * self.suction_velocity
        yield "momentum", (1 + w) * self.mixed_velocity == self.mixing_efficiency**0.5 * momentum
        yield "kinetic energy", outlet.h - mixed.h == self.mixed_velocity**2 / 2
        yield "pressure after the diffuser", self.ideal.p == outlet.p
        yield "isentrope of the diffuser", self.ideal.s == mixed.s
        yield "diffusion", self.ideal.h - mixed.h == self.diffuser_efficiency * (outlet.h - mixed.h)

    def defaults(self) -> Iterator[Default]:
        yield Default("mixing at 90 % of suction", self.mixing_pressure_ratio == 0.9, (self.mixing_pressure_ratio,))
        yield Default(
            "intake like nozzle", self.suction_efficiency == self.nozzle_efficiency, [self.suction_efficiency]
        )
        yield Default("no friction in mixing", self.mixing_efficiency == 1, (self.mixing_efficiency,))

    def limits(self) -> Equations:
        suction = self.suction
        least = _CHOKING * vapour_share(suction.fluid, suction.p, suction.h)
        yield "mix at a pressure at which its intake does not choke", self.mixing_pressure_ratio >= least

    def requirements(self) -> Equations:
        yield "the motive stream has less pressure than that which it is to draw in", self.suction.p <= self.motive.p
        yield "the jet is too weak for this back pressure, so the suction would flow back", self.entrainment_ratio >= 0
        yield "the streams would leave at less than the suction's pressure", self.suction.p <= self.outlet.p

    def guesses(self) -> Iterator[Any]:
        yield FallbackGuess(self.entrainment_ratio == 0.6, 1.5)
        yield FallbackGuess(self.pressure_ratio == 1.15, 1.4)
        yield FallbackGuess(self.mixing_pressure_ratio == 0.9, 1)
        yield FallbackGuess(self.motive.p == 3 * self.suction.p, 3)

    def explain(self) -> Iterator[str]:
        if not self.mixing_pressure_ratio.fixed and self._built.is_frozen and self.outlet.p.value:
            yield f"at a back pressure of {show(self.outlet.p.value, 'Pa')} its intake may choke, which is not modelled"

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        motive, suction = self.motive, self.suction
        if value(design(suction.m)) > NO_FLOW and value(design(self.suction_velocity)) > 0.1:
            flux = self.ideal_intake.rho * self.suction_velocity
            ratios = self.entrainment_ratio, self.pressure_ratio, self.pressure_lift
            yield Law("intake", suction.m * design(flux) == design(suction.m) * flux, (self.mixing_pressure_ratio,))
            for name in ("nozzle_efficiency", "diffuser_efficiency"):
                yield Law(name.replace("_", " "), getattr(self, name), ratios, (PressureAt(self.outlet),))
        if value(design(motive.m)) > NO_FLOW:
            # Beyond half its pressure the nozzle is choked, but for a liquid that does not flash there.
            share, flashing = vapour_share(motive.fluid, motive.p, motive.h), flashing_pressure(motive.fluid, motive)
            choked = -exact_max(-motive.p / 2, -share * motive.p - flashing)
            flux = (motive.rho * (motive.p - exact_max(self.mixed.p, choked))) ** 0.5
            throat = factor(self, "throat_factor", "a needle in the nozzle holds the motive pressure")
            relation = motive.m * design(flux) == throat * design(motive.m) * flux
            yield Law("nozzle", relation, (), (PressureAt(motive),))

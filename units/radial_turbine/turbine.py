"""The radial turbine as a whole."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from pyomo.core.expr import atan, sqrt

from ...core import Default, Equations, FallbackGuess, Law, SpecificationError, Value, show, smooth_max, state, variable
from ..general.passage import Passage
from ..machines.casing import Casing, Surroundings, casing_loss
from ..machines.correlations import swapped
from ..machines.geometry import Geometry, GeometryLike, read_geometry
from ..machines.throat import USUAL_ROUGHNESS, limit_load, limit_load_loss, too_much_flow
from ..machines.wheel import Allowed, declare_limits, usual, usual_limits
from . import table
from .diffuser import Diffuser
from .losses import LUMPED, USUAL, Loss, best_inlet_angle, beyond_the_data, leaving_velocity
from .lumped import LumpedRotor, LumpedStator
from .part import MACH_LIMIT, SUPERSONIC_LIMIT
from .rotor import Rotor
from .rotor_flow import GivenRotor
from .stator import Stator
from .stator_flow import GivenStator
from .volute import Volute

_OF_THE_ROTOR = ("flow_angle", "blade_angle", "meridional_ratio", "hub_ratio")
_IN_THE_ROTOR = ("incidence", "passage", "clearance", "trailing_edge", "rotor_supersonic", "disc")
_OF_THE_EXIT = {
    "exit_total": state(),
    "ideal_total": state(hypothetical=True),
    "pressure_ratio_tt": variable("-", bounds=(0, None)),
    "efficiency_tt": variable("-", optional=True),
    "exit_flow_angle": variable("rad"),
    "limit_load_loss": variable("J/kg", small=100),
    "reheat": variable("J/kg", small=100),  # what the expansion regains of the losses
}
_LIMITS = {
    "greatest_area_ratio": Allowed("-", 2.5, "the rotor's exit area over its inlet area"),
    "least_acceleration": Allowed("-", 1.0, "the rotor's meridional exit velocity over that at its inlet"),
    "greatest_acceleration": Allowed("-", 1.5, "the rotor's meridional exit velocity over that at its inlet"),
    "least_length_ratio": Allowed("-", 1.5, "the rotor's axial length over its inlet width"),
    "greatest_rotor_mach": Allowed("-", MACH_LIMIT, "into the rotor and out of it"),
    "greatest_vane_mach": Allowed("-", MACH_LIMIT, "out of the vanes"),
}
_SUPERSONIC_LIMITS = _LIMITS | {"greatest_vane_mach": _LIMITS["greatest_vane_mach"]._replace(usual=SUPERSONIC_LIMIT)}


class RadialTurbine(Passage):
    """A `volute`, a `stator`, a `rotor` and an optional `diffuser`, sized from `specific_speed`, or `from_geometry`.

    `efficiency` is total to static. `losses` swaps correlations by name, as in `{"passage": function}`, where the
    function takes the turbine and returns J/kg; a loss such as `passage_loss` can also be fixed. `supersonic` lets a
    design's vanes exceed Mach 1, and diverge. Three options are Đuretković's: with `static_inlet` the inlet's state
    counts as static, and the turbine gets the kinetic energy there for nothing; with `lumped_losses` only the losses'
    sum counts; and `smooth` vanes have no roughness unless they are given one. With a `casing`, power and
    efficiency are those from flange to flange, and `work` and `loss` remain the stage's.

    Off design the geometry and the speed are held. Free `speed` to specify something else in its place.
    """

    adiabatic = True
    expands = True

    total = state()
    ideal = state()

    specific_speed = variable("-", bounds=(0.01, 3))
    velocity_ratio = variable("-", bounds=(0.05, 2))
    speed = variable("rad/s", bounds=(0, None))
    efficiency = variable("-", guess=0.85, bounds=(0, 1))
    power = variable("W", crosses="work out")
    torque = variable("N*m")
    pressure_ratio = variable("-", bounds=(0, None))
    ideal_work = variable("J/kg", bounds=(0, None), small=1e3)
    work = variable("J/kg", small=1e3)
    loss = variable("J/kg", small=1e3)
    roughness = variable("m", "of the vanes, as a sand grain", bounds=(0, None), small=1e-6)

    def __init__(
        self,
        *,
        diffuser: bool = True,
        losses: Mapping[str, Loss] | None = None,
        static_inlet: bool = False,
        lumped_losses: bool = False,
        supersonic: bool = False,
        smooth: bool = False,
        casing: bool = False,
        geometry: GeometryLike | None = None,
        **specifications: Value | None,
    ) -> None:
        super().__init__()
        self.is_given, self.is_lumped, self.is_supersonic = geometry is not None, lumped_losses, supersonic
        if lumped_losses and (self.is_given or supersonic):
            raise SpecificationError("lumped_losses suit only a subsonic design, with no geometry given.")
        known = LUMPED if lumped_losses else USUAL
        self._correlations = {**known, **swapped(losses, known, "A RadialTurbine", "the turbine")}
        self._losses = {name: self.declare(f"{name}_loss", variable("J/kg", small=100)) for name in known}
        self._static_inlet, self._is_smooth = static_inlet, smooth or lumped_losses
        self._limits = {} if self.is_given else _SUPERSONIC_LIMITS if supersonic else _LIMITS
        declare_limits(self, self._limits)
        if geometry is not None:
            self._build_as(table.checked(read_geometry(geometry)))
        else:
            chosen: dict[str, Any] = {name: specifications.pop(name, None) for name in _OF_THE_ROTOR}
            self.rotor = (LumpedRotor if lumped_losses else Rotor)(**chosen)
            self.stator = (LumpedStator if lumped_losses else Stator)(may_diverge=supersonic)
            self.volute = Volute()
            if diffuser:
                self.diffuser = Diffuser()
        if not lumped_losses:
            for name, declaration in _OF_THE_EXIT.items():
                self.declare(name, declaration)
            if self.component("diffuser") is not None:
                self.declare("diffuser_loss", variable("J/kg", small=100))
        if casing:
            self.casing = Casing()
        self.specify(specifications)

    @classmethod
    def from_geometry(cls, geometry: GeometryLike, **specifications: Any) -> RadialTurbine:
        """The machine of a geometry table. Its speed is open, and so is its flow or one of its pressures."""
        return cls(geometry=read_geometry(geometry), **specifications)

    def _build_as(self, rows: dict[str, Any]) -> None:
        self.rotor = GivenRotor(splitters=rows["splitters"], deviation="throat_area" in rows)
        self.stator = GivenStator(may_diverge=rows.get("vane_area_ratio", 1) > 1)
        if "volute_section_radius" in rows:
            self.volute = Volute()
        elif self._static_inlet:
            raise SpecificationError("static_inlet needs a volute, and the geometry has no volute_section_radius.")
        if "diffuser_area_ratio" in rows:
            self.diffuser = Diffuser()
        self.declare("ideal_reached", state(hypothetical=True))
        table.impose(self, rows)
        # Built hardware may stand still, or be driven.
        self.efficiency.guess = None
        for each in (self.specific_speed, self.velocity_ratio, self.efficiency):
            each.bounds = each.declared_bounds = (None, None)

    @property
    def _leaving(self) -> Any:
        return self.rotor.station5 if self.component("diffuser") is None else self.diffuser.station6

    @property
    def available_work(self) -> Any:
        """The ideal work, without what lies beyond the limit load."""
        return self.total.h - self.ideal_reached.h if self.is_given else self.ideal_work

    @property
    def lost_in_rotor(self) -> Any:
        """What raises the entropy across the rotor. So does an `exit_loss` by what it exceeds the true one."""
        named = sum(self._losses[name] for name in _IN_THE_ROTOR) + self.limit_load_loss
        return named + self.exit_loss - leaving_velocity(self)

    @property
    def _shaft_work(self) -> Any:
        return self.work - casing_loss(self)

    def surroundings(self) -> Surroundings:
        rotor = self.rotor
        # A volute is most of an inlet casing, and has a loss of its own.
        inlet = 0.1 * self.volute.c1**2 if self.has("volute") else self.stator.c2**2 / 2
        exhaust = (self.diffuser.c6 if self.has("diffuser") else rotor.cm5) ** 2 / 2
        return Surroundings(self.work, inlet, exhaust, rotor.station4, rotor.inlet_radius)

    @property
    def delivered(self) -> Any:
        return self.power

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, outlet, rotor = self.inlet, self.outlet, self.rotor
        entering = self.volute.station1 if self._static_inlet else self.total
        yield "inlet pressure", entering.p == inlet.p
        yield "inlet enthalpy", entering.h == inlet.h
        if self.is_given:
            axial_mach = rotor.cm5 / rotor.station5.sound_speed
            yield "limit load", limit_load(self._leaving.p, outlet.p, axial_mach)
            yield "pressure reached", self.ideal_reached.p == self._leaving.p
            yield "isentrope to it", self.ideal_reached.s == entering.s
        else:
            yield "back pressure", self._leaving.p == outlet.p
        yield "pressure ratio", inlet.p == self.pressure_ratio * outlet.p
        yield "ideal pressure", self.ideal.p == outlet.p
        yield "isentrope", self.ideal.s == entering.s
        yield "ideal work", self.ideal_work == self.total.h - self.ideal.h
        yield "efficiency", self._shaft_work == self.efficiency * self.ideal_work
        yield "lost work", self.loss == self.ideal_work - self.work
        # What is left of the velocity turns into heat in the exhaust.
        yield "energy balance", outlet.h == inlet.h - self._shaft_work
        yield "power", self.power == inlet.m * self._shaft_work
        yield "velocity ratio", rotor.u4 == self.velocity_ratio * sqrt(2 * self.ideal_work)
        yield (
            "specific speed",
            self.specific_speed * self.ideal_work**0.75 == self.speed * sqrt(inlet.m / rotor.total5.rho),
        )
        yield "best inlet angle", rotor.best_inlet_angle == best_inlet_angle(rotor)
        moment = rotor.inlet_radius * rotor.ct4 - rotor.exit_radius * rotor.ct5
        if self.has("casing"):
            moment -= self.casing.loss / (self.speed + 1e-12)
        if self.is_lumped:
            yield "torque", self.torque == inlet.m * moment
            yield "sum of losses", self.loss == sum(self._losses.values())
        else:
            yield "torque", self.torque == inlet.m * (moment - self.disc_loss / (self.speed + 1e-12))
            yield from self._exit()

    def _exit(self) -> Equations:
        rotor, leaving, total, losses = self.rotor, self._leaving, self.exit_total, list(self._losses.values())
        if self.component("diffuser") is not None:
            yield "diffuser loss", self.diffuser_loss == leaving.T * (leaving.s - rotor.station5.s)
            losses.append(self.diffuser_loss)
        stator = self.stator
        mach = smooth_max(stator.cm3 / stator.station3.sound_speed, rotor.cm4 / rotor.station4.sound_speed, 0.02)
        yield "limit load of the vanes", limit_load_loss(self.limit_load_loss / (rotor.c4**2 / 2), mach)
        yield "reheat", self.loss + self.reheat == sum(losses) + self.limit_load_loss
        yield "exit total enthalpy", total.h == rotor.total5.h
        yield "exit entropy", total.s == leaving.s
        yield "total pressure ratio", self.inlet.p == self.pressure_ratio_tt * total.p
        yield "ideal total pressure", self.ideal_total.p == total.p
        yield "total isentrope", self.ideal_total.s == self.ideal.s
        yield "total efficiency", self._shaft_work == self.efficiency_tt * (self.total.h - self.ideal_total.h)
        yield "exit flow angle", self.exit_flow_angle == atan(rotor.ct5 / rotor.cm5)
        # Reported, though no equation needs them.
        _ = rotor.station4.viscosity, rotor.station5.viscosity

    def defaults(self) -> Iterator[Default]:
        relation = self.velocity_ratio == 0.737 * self.specific_speed**0.2
        if not self.is_given:
            yield Default("Aungier's velocity ratio", relation, (self.velocity_ratio,))
        yield from usual_limits(self, self._limits)
        yield usual(self.roughness, 0.0 if self._is_smooth else USUAL_ROUGHNESS)
        for name, loss in self._losses.items():
            yield Default(f"{name} loss", loss == self._correlations[name](self), (loss,))

    def requirements(self) -> Equations:
        yield "the pressure would rise through it", self.outlet.p <= self.inlet.p
        yield "no fluid flows through it", self.inlet.m >= 1e-9

    def ranges(self) -> dict[str, tuple[float, float]]:
        """Its design variables by their paths, with sensible bounds: `plant.optimize(vary=plant.turbine.ranges())`."""
        if self.is_given or self._built.is_frozen:
            raise SpecificationError(f"{self.title} is built hardware, so it has no design variables.")
        found = [] if self.speed.fixed else [(self.specific_speed, (0.15, 0.7))]
        found.append((self.velocity_ratio, (0.5, 0.8)))
        found.append((self.rotor.flow_angle, (math.radians(60), math.radians(82))))
        found.append((self.rotor.blade_angle, (0.0, math.radians(60))))
        return {each.path: span for each, span in found}

    def guesses(self) -> Iterator[Any]:
        yield self.total.p == self.inlet.p
        yield self.total.h == self.inlet.h
        yield FallbackGuess(self.inlet.p == 3 * self.outlet.p, 3)
        if not self.is_lumped:
            yield self.limit_load_loss == 0
        if self.is_given:
            yield self._leaving.p == self.outlet.p
            yield FallbackGuess(self.outlet.p == 0.95 * self.exit_total.p, 1.5)
            # Short of choking, where a flow tells the pressure.
            jet = self.inlet.m / (self.inlet.of("rho") * self.stator.throat_area)
            yield FallbackGuess(self.ideal_work == 0.5 * self.rotor.u4**2 + 0.7 * jet**2, 2.8)
        else:
            yield self.work == 0.85 * self.ideal_work
            yield self.specific_speed == 0.35
            yield self.velocity_ratio == 0.73
            yield self.rotor.flow_angle == 1.33

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if (reached := self._leaving.p.value) > 1.01 * self.outlet.p.value:
            yield f"it is at its limit load: the expansion below {show(reached, 'Pa')} gives no more work"
        if not self.is_lumped and self.limit_load_loss.value > 1e-6 * self.ideal_work.value:
            yield "its vanes are at their limit load, and what they cannot expand counts as loss"
        if self.torque.value < 0:
            yield "it turns too fast for its pressure ratio, and takes power"
        if self.component("diffuser_loss") is not None and self.diffuser_loss.value < -1e-3 * self.rotor.c5.value**2:
            yield "its diffuser recovers more pressure than an ideal one of that area ratio"
        yield from beyond_the_data(self)

    def explain(self) -> Iterator[str]:
        if self.is_given or self._built.is_frozen:
            yield from too_much_flow(self, "throat of the vanes", self.stator.throat_area.value)
        tip, drop = self.rotor.u4.value, self.ideal_work.value
        if self.is_given and tip and drop and tip**2 > 2 * drop:
            yield "the rotor turns so fast that its centrifugal field holds back this pressure ratio"
        high, low = self.inlet.p.value, self.outlet.p.value
        if high and low and high > 4 * low and self.speed.value is None and not self.is_given:
            yield (
                f"at a pressure ratio of {high / low:.3g} the rotor's exit or the vane ring is likely to choke. "
                "A lower specific_speed or hub_ratio, or a larger flow_angle, gives them more room"
            )

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if not self.is_given:
            yield Law("speed", self.speed, (self.specific_speed, self.velocity_ratio))

    # What a test rig asks of it

    def _with_throats(self, wanted: str) -> None:
        if self.is_lumped:
            raise SpecificationError(f"With lumped_losses {self.title} has no true throats, and so no {wanted}.")

    def geometry(self) -> Geometry:
        """The table of the machine as it was last solved."""
        self._with_throats("geometry to rate")
        if self.work.value is None:
            raise SpecificationError(f"{self.title} has no geometry yet: solve its flowsheet first.")
        return Geometry.of("radial_turbine", self.inlet.fluid, table.ROWS, {"value": table.written(self)})

    def readings(self) -> Mapping[str, Any]:
        self._with_throats("readings")
        names = "speed", "pressure_ratio_tt", "efficiency_tt", "torque", "exit_flow_angle", "velocity_ratio"
        own = {name: getattr(self, name) for name in names}
        return {**own, "pressure_ratio_ts": self.pressure_ratio, "efficiency_ts": self.efficiency}

    def choked_throat(self) -> str:
        """The first that is choked: the other does not limit the flow."""
        self._with_throats("choked one")
        return "throat of the vanes" if self.stator.is_choked else "throat of the rotor" * self.rotor.is_choked

    def usual_speed(self, sound_speed: float) -> float:
        """That of a velocity ratio of 0.7 at a pressure ratio of about 3."""
        return 0.8 * sound_speed / self.rotor.inlet_radius.value

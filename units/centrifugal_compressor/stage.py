"""A centrifugal compressor stage whose losses follow from its geometry."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any, Self

from pyomo.core import value
from pyomo.core.expr import exp, tan

from ...core import (
    Default,
    Equations,
    FallbackGuess,
    Law,
    SpecificationError,
    Value,
    show,
    smooth_max,
    smooth_min,
    state,
    variable,
)
from ..machines.compressor import Compressor
from ..machines.correlations import swapped
from ..machines.geometry import Dimension, Geometry, GeometryLike, read_geometry
from ..machines.wheel import Wheel, positive
from . import sizing
from .diffusers import DeswirlVanes, Scroll, VanedDiffuser, VanelessDiffuser
from .dimensions import PARTS, conflicts, dimensions_in, rows_of
from .impeller import CompressorImpeller
from .losses import CORRELATIONS, TRANSONIC_END, Correlation
from .part import choking, loss, rough_head

# A passage at this Mach number carries 99 % of its sonic flow, and counts as choked.
_CHOKED_EXIT = 0.9
_COUNTS = {"blades": 16, "splitters": 0, "vanes": 19, "vane_splitters": 0, "deswirl_vanes": 60}
_TESTED_GAP = 0.1
_THROATS = {"impeller": "inducer throat", "diffuser": "diffuser throat"}
_EXITS = {"vaneless": "vaneless diffuser", "diffuser": "vaned diffuser", "deswirl": "deswirl vanes"}


def _declaration(name: str, row: Dimension) -> Any:
    if row.unit == "count":
        return variable("-", guess=_COUNTS[name], bounds=(row.low, row.high), whole=True)
    return variable(row.unit, bounds=(row.low, row.high if row.unit in ("rad", "-") else None), small=_SMALL[row.unit])


_SMALL = {"m": 1e-5, "m^2": 1e-8, "rad": 0.1, "-": 0.1}


class CentrifugalStage(Wheel, Compressor):
    """Sizes itself for its duty, or rates the dimensions that it is given under the names of the geometry table.

    Both ports hold total states, so `pressure_ratio` and `efficiency` are total to total. Its parts are `impeller` and
    `vaneless`, then `diffuser` if `vanes` are given, `deswirl` if `deswirl_vanes` are, and `volute`.

    volute: whether a volute collects the flow; by default it does unless there are deswirl vanes.
    losses: functions of a part, in place of the usual ones of these names: {"impeller.clearance": my_clearance}.
    """

    discharge = state()  # static
    static_ideal = state(hypothetical=True)

    efficiency = variable("-", bounds=(0, 1), optional=True)
    pressure_ratio_ts = positive()
    efficiency_ts = variable("-", optional=True)
    torque = variable("N*m", small=1e-3)
    flow_coefficient = positive()  # inlet volume flow over tip speed and diameter squared
    relative_mach = positive()  # at the inducer's shroud
    tip_mach = positive()  # tip speed over the speed of sound at the inlet
    # Pressure ratio over flow. Unlike either, it rises all along a speed line from choke to stall.
    throttle = variable("s/kg", bounds=(0, None), small=1e-3)
    exit_choke_loss = loss()
    # Each is 1 where stall sets in. The stage stalls with its vanes, or if it has none, once both parts have.
    inducer_stall, diffuser_stall, stall = (variable("-", optional=True) for _ in range(3))

    def __init__(
        self,
        *,
        volute: bool | None = None,
        losses: Mapping[str, Correlation] | None = None,
        **specifications: Value | None,
    ) -> None:
        super().__init__()
        self._correlations = {**CORRELATIONS, **swapped(losses, CORRELATIONS, "A CentrifugalStage", "its part")}
        for count in ("vanes", "deswirl_vanes"):
            if specifications.get(count) in (None, 0):
                specifications.pop(count, None)
        has_deswirl = "deswirl_vanes" in specifications
        has_volute = not has_deswirl or "volute_outlet_area" in specifications if volute is None else volute
        wanted = {VanedDiffuser: "vanes" in specifications, DeswirlVanes: has_deswirl, Scroll: has_volute}
        kinds = [CompressorImpeller, VanelessDiffuser, *(kind for kind, is_there in wanted.items() if is_there)]
        self._keys = [kind.key for kind in kinds]
        for name, row in rows_of(self._keys).items():
            self.declare(name, _declaration(name, row))
        for kind in kinds:
            setattr(self, kind.key, kind())
        for rows in (rows for part, rows in PARTS.items() if not self.has(part)):
            for name in rows.keys() & specifications:
                needs = "volute=True" if "volute" in name else f"a number of {next(iter(rows))}"
                raise SpecificationError(f"CentrifugalStage({name}=...) needs {needs}.")
        self.specify(specifications)

    @classmethod
    def from_geometry(cls, geometry: GeometryLike, **specifications: Any) -> Self:
        """The stage of a geometry table. Its speed, and a flow or a pressure ratio, are left to specify."""
        given = dimensions_in(read_geometry(geometry)) | specifications
        return cls(**{"volute": "volute_outlet_area" in given, **given})

    def geometry(self) -> Geometry:
        """The table of the stage as it was last solved, without the optional rows that were only estimated."""
        rows = rows_of(self._keys)
        values = {name: each.value for name, each in self._dimensions() if each.fixed or not rows[name].optional}
        if None in values.values():
            raise SpecificationError(f"{self.title} has no geometry yet. Solve its flowsheet first.")
        return Geometry.of("centrifugal_compressor", self.inlet.fluid, rows, {"value": values})

    def _dimensions(self) -> list[tuple[str, Any]]:
        return [(name, getattr(self, name)) for name in rows_of(self._keys)]

    def has(self, part: str) -> bool:  # pyright: ignore[reportIncompatibleMethodOverride]
        # Release 0.2 gave the argument this name here, and another in other units.
        return super().has(part)

    @property
    def parts(self) -> Sequence[Any]:
        """In the order of the flow."""
        return [getattr(self, key) for key in self._keys]

    def correlation(self, part: Any, name: str) -> Correlation:
        return self._correlations[f"{part.key}.{name}"]

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, outlet, impeller, last = self.inlet, self.outlet, self.impeller, self.parts[-1]
        mach = reduce(lambda a, b: smooth_max(a, b, 0.02), (part.choking_mach for part in self.parts))
        yield "choking at an exit", choking(self.exit_choke_loss / impeller.u2**2, 1 - mach / _CHOKED_EXIT)
        yield "outlet entropy", outlet.s == last.exit.s + self.exit_choke_loss / last.exit.T
        yield "discharge enthalpy", self.discharge.h == last.exit.h
        yield "discharge entropy", self.discharge.s == outlet.s
        yield "static pressure ratio", self.discharge.p == self.pressure_ratio_ts * inlet.p
        yield "static ideal pressure", self.static_ideal.p == self.discharge.p
        yield "static isentrope", self.static_ideal.s == inlet.s
        yield "static efficiency", self.efficiency_ts * (outlet.h - inlet.h) == self.static_ideal.h - inlet.h
        yield "throttle", self.throttle * inlet.m == self.pressure_ratio
        yield "torque", self.torque * self.speed == self.power
        yield "flow coefficient", inlet.m == self.flow_coefficient * inlet.rho * 4 * self.exit_radius**2 * impeller.u2
        yield "relative Mach number", impeller.w1_shroud == self.relative_mach * impeller.eye.sound_speed
        yield "tip Mach number", impeller.u2 == self.tip_mach * inlet.sound_speed
        yield "inducer stall", self.inducer_stall == impeller.stall
        yield "diffuser stall", self.diffuser_stall == (self.diffuser if self.has("diffuser") else self.vaneless).stall
        both = smooth_min(self.inducer_stall, self.diffuser_stall, 0.01)
        yield "stall", self.stall == (self.diffuser_stall if self.has("diffuser") else both)

    def _speed_choices(self) -> Sequence[Any]:
        return self.flow_coefficient, self.relative_mach, self.exit_radius

    def defaults(self) -> Iterator[Default]:
        yield from self._speed_default("usual speed", self.flow_coefficient == sizing.flow_coefficient(self.tip_mach))
        yield from sizing.estimates(self)
        yield from sizing.proportions(self)

    def limits(self) -> Equations:
        yield "relative Mach number at the inducer", self.relative_mach <= 1.4
        yield "stall of the inducer", self.inducer_stall <= 1
        yield "stall of the diffuser", self.diffuser_stall <= 1

    def requirements(self) -> Equations:
        yield from super().requirements()
        for name, cause, small, large in conflicts(dict(self._dimensions())):
            yield f"{name} is impossible: {cause}", small <= large

    def guesses(self) -> Iterator[Any]:
        inlet, impeller = self.inlet, self.impeller
        if all(each.fixed for each in (self.inlet_shroud_radius, self.inlet_blade_angle, self.exit_radius)):
            yield inlet.m == self.usual_flow(inlet.rho, inlet.sound_speed)
        yield rough_head(inlet, self.outlet.p) == 0.55 * impeller.u2**2
        chooses_speed = "usual speed" in self.equation and self.equation["usual speed"].active
        usual = self.flow_coefficient == sizing.flow_coefficient(self.tip_mach)
        yield FallbackGuess(usual, 1 if chooses_speed else 2.4)
        yield self.inlet_shroud_radius**3 * inlet.rho * self.speed == 0.7 * inlet.m
        yield self.inlet_blade_angle == 0.77
        yield FallbackGuess(self.outlet.h == inlet.h + 0.65 * impeller.u2**2, 1.8)
        yield FallbackGuess(self.exit_choke_loss == 1e-5 * self.parts[-1].c ** 2, 2)
        yield FallbackGuess(self.outlet.p == 2 * inlet.p, 3)
        # Stages of any size are similar, but no inner state can be guessed before there is a flow.
        yield FallbackGuess(inlet.m == 2 * inlet.rho**0.5, 4.5)

    def usual_flow(self, density: Any, sound_speed: Any) -> Any:
        """For this inlet state, a little short of zero incidence and of choking: on the stable side of a speed line."""
        r1 = ((self.inlet_hub_radius**2 + self.inlet_shroud_radius**2) / 2) ** 0.5
        m1, m2 = self.speed * r1 / sound_speed, self.speed * self.exit_radius / sound_speed
        throat = self.throat_area if self.throat_area.fixed else sizing.inducer_throat(self)
        areas = [
            0.9 * self.impeller.inlet_area * m1 / tan(self.inlet_blade_angle + 0.01),
            0.55 * throat * exp(0.58 * m1**2),
            0.4 * self.impeller.area * m2 * exp(0.35 * m2**2),
        ]
        if self.has("diffuser"):
            areas.append(0.5 * self.vane_throat_area * exp(0.68 * m2**2))
        return density * sound_speed * sum(each**-16 for each in areas) ** (-1 / 16)

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        rows, duty = rows_of(self._keys), (self.speed, self.pressure_ratio, self.pressure_ratio_ts, self.outlet.p)
        stated_as = {
            "exit_radius": self._shared_speed_choices(),
            "exit_width": [self.impeller.flow_angle],
            "volute_outlet_area": [self.parts[-1].c],
        }
        for name, each in self._dimensions():
            if not rows[name].optional:
                yield Law(name.replace("_", " "), each, stated_as.get(name, ()), duty)

    def readings(self) -> dict[str, Any]:
        """Its variables, by the columns of a file of measurements."""
        names = (
            "speed",
            "pressure_ratio_ts",
            "efficiency_ts",
            "torque",
            "power",
            "stall",
            "inducer_stall",
            "diffuser_stall",
        )
        return {
            "pressure_ratio_tt": self.pressure_ratio,
            "efficiency_tt": self.efficiency,
            "exit_flow_angle": self.parts[-1].flow_angle,
            "impeller_pressure_ratio_tt": self.impeller.pressure_ratio,
            **{name: getattr(self, name) for name in names},
        }

    def choked_throat(self) -> str:
        """Of those that are choked in the last solution, the first in the order of the flow."""
        part = max(self.parts, key=lambda each: value(each.choking_mach))
        is_exit_choked = value(part.choking_mach) > 0.99 * _CHOKED_EXIT
        # The losses of a throat that has all but choked may choke an exit behind it.
        share = 0.99 if is_exit_choked else 1 - 1e-4
        for key, name in _THROATS.items():
            if self.has(key) and self.inlet.m.value > share * getattr(self, key).choke_flow.value:
                return name
        return f"exit throat of the {_EXITS.get(part.key, part.key)}" if is_exit_choked else ""

    def usual_speed(self, sound_speed: float) -> float:
        return 1.2 * sound_speed / self.exit_radius.value

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from self._wet(inducer=self.impeller.eye, impeller_exit=self.impeller.exit)
        for key, name in _THROATS.items():
            sonic = getattr(self, key).sonic.point if self.has(key) else None
            if sonic and sonic.phase == "two-phase" and self.inlet.m.value > 0.9 * getattr(self, key).choke_flow.value:
                yield f"the {name} is near choking, and would then be wet, so that limit is only a rough one"
        yield from self._beyond_the_data()
        if throat := self.choked_throat():
            most = show(self.inlet.m.value, "kg/s", 4)
            yield f"the {throat} is choked, so a lower pressure ratio brings no more than {most}"

    def _beyond_the_data(self) -> Iterator[str]:
        if (mach := self.relative_mach.value) > 1:
            held = f", and they grow no further beyond {TRANSONIC_END}" * (mach > TRANSONIC_END - 0.1)
            yield (
                f"the inducer's shroud meets the flow at Mach {mach:.2f}. Its blockage and loss are fitted to one "
                f"transonic impeller, up to Mach 1.3{held}"
            )
        if self.has("diffuser") and (mach := self.diffuser.mach.value) > 1:
            yield f"the vanes meet the flow at Mach {mach:.2f}, where no rig has tested their loss or their throat"
        if (gap := self.tip_clearance.value / self.exit_width.value) > _TESTED_GAP:
            yield (
                f"a tip clearance of {100 * gap:.0f} % of the exit width is beyond the data. The efficiency may be ten "
                "points too high"
            )

    def explain(self) -> Iterator[str]:
        if self.inlet.point is not None and self.inlet.point.phase == "liquid":
            yield "there is liquid at its inlet, which takes a Pump"
        elif not self.exit_radius.fixed and self.speed.fixed:
            yield "too fast a wheel has no room for its inlet; leave the speed open to see what suits this duty"

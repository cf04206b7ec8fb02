"""The axial turbine as a whole."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any

from pyomo.core import value
from pyomo.core.expr import atan, sqrt

from ...core import Default, Equations, FallbackGuess, Law, SpecificationError, Value, show, smooth_min, state, variable
from ..machines.casing import Casing, Surroundings, casing_loss
from ..machines.correlations import swapped
from ..machines.geometry import Geometry, GeometryLike, read_geometry
from ..machines.nozzle import given_divergence
from ..machines.throat import USUAL_ROUGHNESS, limit_load, too_much_flow
from ..machines.wheel import Allowed, Wheel, declare_limits, length, positive, usual, usual_limits, velocity
from .blading import BLADE_SHAPE, angle
from .losses import FITTED, USUAL, Correlation
from .row import AxialRotor, AxialStator
from .stage import AxialStage
from .table import ROWS, checked_rows, written_row

_USUAL_BLADE_SPEED = 400.0
_MOST_STAGES, _SEAL_FINS = 30, 3
_LIMITS = {
    "least_throat": Allowed("m", 2e-3, "the opening between two blades"),
    "greatest_edge_ratio": Allowed("-", 0.4, "a trailing edge over the opening beside it"),
    "greatest_speed": Allowed("rad/s", 1e5 * math.pi / 30, "the shaft's speed"),
    "greatest_blade_speed": Allowed("m/s", 450.0, "at the mean radius"),
    "greatest_inlet_mach": Allowed("-", 0.9, "into a row, in its frame"),
    "greatest_exit_mach": Allowed("-", 2.5, "out of a row, in its frame"),
}


class AxialTurbine(Wheel):
    """Rows `stator1`, `rotor1`, ... in stages `stage1`, ..., sized for the stream, or given by `from_geometry`.

    `efficiency` is total to static. `velocity_ratio`, `specific_diameter` and `specific_speed` go by the ideal work of
    an average stage. `diffuser_recovery` is the share of the axial dynamic pressure that the exhaust recovers.
    `losses` swaps correlations by name, as in `{"clearance": function}`, where the function takes a row. With a
    `casing`, power and efficiency are those from flange to flange.

    Off design the geometry and the speed are held. Free `speed` to specify something else in its place.
    """

    expands = True

    exit_total = state()
    ideal_total = state(hypothetical=True)

    power = variable("W", crosses="work out")
    torque = variable("N*m")
    ideal_work = variable("J/kg", bounds=(0, None), small=1e3)
    mean_radius = length()
    blade_speed = velocity()
    velocity_ratio = positive()
    specific_diameter = positive()
    specific_speed = positive()
    diffuser_recovery = variable("-", bounds=(0, 0.9))
    discharge_coefficient = variable("-", bounds=(0.5, 1.5))
    admission = variable("-", "share of the circumference that the flow passes", bounds=(0.01, 1))
    roughness = variable("m", "of all blades, as a sand grain", bounds=(0, None), small=1e-6)
    back_pressure = variable("Pa", bounds=(0, None))  # behind the last row
    pressure_ratio_tt = positive()
    efficiency_tt = variable("-", optional=True)
    exit_flow_angle = angle()

    def __init__(
        self,
        *,
        stages: int = 1,
        shroud_fins: int = 0,
        losses: Mapping[str, Correlation] | None = None,
        casing: bool = False,
        geometry: GeometryLike | None = None,
        **specifications: Value | None,
    ) -> None:
        super().__init__()
        self.correlations = {**USUAL, **swapped(losses, USUAL, "An AxialTurbine", "a row")}
        self.is_given = geometry is not None
        if geometry is not None:
            if (stages, shroud_fins) != (1, 0):
                raise SpecificationError("A geometry has its own stages and shroud_fins: give neither with it.")
            self._build_as(checked_rows(read_geometry(geometry)))
        else:
            _check_whole("stages", stages, 1, _MOST_STAGES)
            _check_whole("shroud_fins", shroud_fins, 0, 20)
            # The flow leaks past every stator but the first, through a seal on the shaft.
            rotor, sealed = ("rotor", {"shroud_fins": int(shroud_fins)}), ("stator", {"shroud_fins": _SEAL_FINS})
            self._add_rows([("stator", {}), rotor, *[sealed, rotor] * (int(stages) - 1)])
            declare_limits(self, _LIMITS)
        if casing:
            self.casing = Casing()
        self.specify(specifications)

    @classmethod
    def from_geometry(cls, geometry: GeometryLike, **specifications: Any) -> AxialTurbine:
        """The machine of a geometry table. Its speed is open, and so is its flow or one of its pressures."""
        return cls(geometry=read_geometry(geometry), **specifications)

    @staticmethod
    def suggested_stages(volume_ratio: float, ideal_work: float) -> int:
        """The fewest stages that each expand the volume at most fivefold, and take at most 200 kJ/kg."""
        return max(1, math.ceil(math.log(max(volume_ratio, 1.0), 5)), math.ceil(ideal_work / 2e5))

    @property
    def stages(self) -> tuple[AxialStage, ...]:
        return self._stages

    @stages.setter
    def stages(self, value: Any) -> None:
        raise SpecificationError(f"{self.title} keeps its stages. For others, build an AxialTurbine(stages={value}).")

    def _add_rows(self, kinds: Sequence[tuple[str, dict[str, Any]]]) -> None:
        names = [kind for kind, _ in kinds]
        self.rows = tuple(
            (AxialStator if kind == "stator" else AxialRotor)(i, **shape) for i, (kind, shape) in enumerate(kinds)
        )
        for i, (kind, row) in enumerate(zip(names, self.rows, strict=True)):
            setattr(self, f"{kind}{names[: i + 1].count(kind)}", row)
        # Any other order of rows, such as one with outlet vanes, is rated without stages.
        count = len(names) // 2 if names == ["stator", "rotor"] * (len(names) // 2) else 0
        self._stages = tuple(AxialStage(i, i == count - 1) for i in range(count))
        for i, stage in enumerate(self.stages, 1):
            setattr(self, f"stage{i}", stage)

    def _build_as(self, columns: Sequence[Mapping[str, Any]]) -> None:
        def is_stepped(i: int) -> bool:
            ends = ((columns[i][f"inlet_{name}"], columns[i - 1][f"exit_{name}"]) for name in ("radius", "height"))
            return not all(math.isclose(*pair, rel_tol=1e-9) for pair in ends)

        self._add_rows(
            [
                (each["kind"], {"shroud_fins": each["shroud_fins"], "stepped": is_stepped(i)})
                for i, each in enumerate(columns)
            ]
        )
        for row, column in zip(self.rows, columns, strict=True):
            names = [*BLADE_SHAPE, "blades", "chord", "throat_opening", "exit_radius", "exit_height"]
            names += ["inlet_radius", "inlet_height"] if row.has_own_inlet else []
            row.specify({name: column[name] for name in names} | {"roughness": column.get("roughness")})
            row.specify(given_divergence(column.get("area_ratio"), column.get("design_mach")))
        self.specify({name: columns[-1].get(name) for name in ("diffuser_recovery", "admission")})

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, outlet, last = self.inlet, self.outlet, self.rows[-1]
        rotors = [row for row in self.rows if row.side < 0]
        yield "energy balance", outlet.h == last.total_enthalpy + casing_loss(self)
        moment = sum(row.inlet_radius * row.ct1 - row.exit_radius * row.ct2 for row in rotors)
        friction = sum(row.friction_heat for row in rotors) + casing_loss(self)
        yield "torque", self.torque == inlet.m * (moment - friction / (self.speed + 1e-12))
        recovered = self.diffuser_recovery * last.station2.rho * last.cm2**2 / 2
        yield "exhaust", self.back_pressure == outlet.p - recovered
        # The flow out of a row with a very high loss has turned axial before it is sonic.
        reach = smooth_min(1.25 * last.critical_mach, 1, 0.05)
        yield "limit load", limit_load(last.station2.p, self.back_pressure, last.axial_mach / reach)

        yield "ideal work", self.ideal_work == inlet.h - self.ideal.h
        drop, volume = self.ideal_work / len(rotors), sqrt(inlet.m / self.ideal.rho)
        yield "mean radius", self.mean_radius == self.rows[0].inlet_radius
        yield "blade speed", self.blade_speed == self.speed * self.mean_radius
        yield "velocity ratio", self.blade_speed == self.velocity_ratio * sqrt(2 * drop)
        yield "specific diameter", 2 * self.mean_radius * drop**0.25 == self.specific_diameter * volume
        yield "specific speed", self.specific_speed * drop**0.75 == self.speed * volume

        yield "exit total enthalpy", self.exit_total.h == last.total_enthalpy
        yield "exit entropy", self.exit_total.s == last.station2.s
        yield "total pressure ratio", inlet.p == self.pressure_ratio_tt * self.exit_total.p
        yield "ideal total pressure", self.ideal_total.p == self.exit_total.p
        yield "total isentrope", self.ideal_total.s == inlet.s
        yield "total efficiency", inlet.h - outlet.h == self.efficiency_tt * (inlet.h - self.ideal_total.h)
        yield "exit flow angle", self.exit_flow_angle == atan(last.ct2 / last.cm2)

    def surroundings(self) -> Surroundings:
        first, last = self.rows[0], self.rows[-1]
        rotor = next(row for row in self.rows if row.side < 0)
        exhaust = (1 - self.diffuser_recovery) * last.cm2**2 / 2
        return Surroundings(
            self.inlet.h - last.total_enthalpy, first.cm1**2 / 2, exhaust, rotor.entry, rotor.inlet_radius
        )

    def _speed_choices(self) -> Sequence[Any]:
        return () if self.is_given else (self.specific_diameter, self.specific_speed, self.mean_radius)

    def defaults(self) -> Iterator[Default]:
        yield Default("no diffuser", self.diffuser_recovery == 0, (self.diffuser_recovery,))
        yield usual(self.discharge_coefficient, FITTED["discharge coefficient"])
        yield usual(self.admission, 1.0)
        yield usual(self.roughness, USUAL_ROUGHNESS)
        if not self.is_given:
            yield from usual_limits(self, _LIMITS)
            chosen = smooth_min(0.62 * sqrt(2 * self.ideal_work / len(self.stages)), _USUAL_BLADE_SPEED, 40)
            yield Default("usual blade speed", self.blade_speed == chosen, (self.blade_speed, self.velocity_ratio))
            yield from self._speed_default("usual specific diameter", self.specific_diameter == 2.2)

    def ranges(self) -> dict[str, tuple[float, float]]:
        """Its design variables by their paths, with sensible bounds: `plant.optimize(vary=plant.turbine.ranges())`."""
        if self.is_given or self._built.is_frozen:
            raise SpecificationError(f"{self.title} is built hardware, so it has no design variables.")
        found = [(self.velocity_ratio, (0.25, 0.85))]
        speeds = [each.speed for each in self._shaft_mates]
        others = [each for each in (*speeds, *self._shared_speed_choices()) if each is not self.specific_diameter]
        if len(speeds) == 1 and not any(each.fixed for each in others):
            found.append((self.specific_diameter, (1.0, 8.0)))
        is_partial = self.admission.fixed and self.admission.value < 1
        found += [(self.admission, (0.05, 0.9))] * is_partial
        for stage in self.stages:
            stator, rotor = stage.rows
            found += [] if stage.is_last else [(stage.share, (0.5 / len(self.stages), 1.4 / len(self.stages)))]
            found.append((stage.reaction, (0.0, 0.2) if is_partial else (0.05, 0.65)))
            found.append((stator.exit_angle, (math.radians(55), math.radians(77))))
            found.append((rotor.exit_angle, (math.radians(-77), math.radians(-45))))
        return {each.path: span for each, span in found}

    def limits(self) -> Equations:
        if not self.is_given:
            yield "blade speed", self.blade_speed <= self.greatest_blade_speed
            yield "greatest speed", self.speed <= self.greatest_speed

    def requirements(self) -> Equations:
        yield "the pressure would rise through it", self.outlet.p <= self.inlet.p
        yield "it needs a pressure ratio above 1", self.pressure_ratio >= 1.0001
        yield "no fluid flows through it", self.inlet.m >= 1e-9

    def guesses(self) -> Iterator[Any]:
        inlet, outlet, rows = self.inlet, self.outlet, self.rows
        yield self.back_pressure == outlet.p
        yield rows[-1].station2.p == self.back_pressure
        if rows[0].throat_opening.fixed:
            # Stodola's cone for throats in series. A rotor's inflow brings some of its head along.
            resistances = [
                (0.9 + 0.1 * row.side) / (row.blades * row.throat_opening * row.exit_height) ** 2 for row in rows
            ]
            for i, row in enumerate(rows[:-1], 1):
                share = sum(resistances[i:]) / sum(resistances)
                yield row.station2.p == sqrt(share * inlet.p**2 + (1 - share) * outlet.p**2)
            yield FallbackGuess(outlet.p == 0.9 * self.exit_total.p, 1.5)
            # Short of choking, where a flow tells the pressure.
            yield FallbackGuess(inlet.p == 1.25 ** len(rows) * outlet.p, 2.8)
        yield from super().guesses()

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        reached = self.rows[-1].station2.p.value
        if reached > 1.01 * self.back_pressure.value:
            yield f"it is at its limit load: the expansion below {show(reached, 'Pa')} gives no more work"
        if self.torque.value < 0:
            yield "it turns too fast for its pressure ratio, and takes power"

    def explain(self) -> Iterator[str]:
        first = self.rows[0]
        if self.is_given or self._built.is_frozen:
            area = value(first.throat_annulus * first.throat_opening / first.pitch, exception=False)
            yield from too_much_flow(self, f"throat of {first.local_name}", area)
        for row in self.rows:
            radius, height = row.exit_radius.value, row.exit_height.value
            if radius and height and height > 2 * radius:
                yield (
                    f"the annulus of {row.local_name} would reach the axis. A lower speed, a larger mean_radius or a "
                    "smaller exit_angle gives the flow more room"
                )
                return

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if self.is_given:
            return
        choices = self.specific_diameter, self.specific_speed, self.velocity_ratio, self.blade_speed
        yield Law("mean radius", self.mean_radius, choices)
        if min(self._shaft_mates, key=lambda each: (isinstance(each, Wheel), each.expands)) is self:
            yield Law("speed", self.speed, choices)
        inlet, stages = self.inlet, self.stages
        for i, stage in enumerate(stages):
            stator, rotor = stage.rows
            if i:
                yield Law(f"throat of {stator.local_name}", stator.throat_opening, (stages[i - 1].share, stage.share))
            yield Law(f"throat of {rotor.local_name}", rotor.throat_opening, (stage.reaction,))
        yield Law("throat of stator1", self.rows[0].throat_opening, (self.pressure_ratio,), (inlet.p,))

    # What a test rig asks of it

    def geometry(self) -> Geometry:
        """The table of the machine as it was last solved."""
        if self.rows[-1].w2.value is None:
            raise SpecificationError(f"{self.title} has no geometry yet: solve its flowsheet first.")
        columns = {row.local_name: written_row(row) for row in self.rows}
        columns[self.rows[-1].local_name]["diffuser_recovery"] = self.diffuser_recovery.value or None
        for column in columns.values() if self.admission.value < 1 else ():
            column["admission"] = self.admission.value
        return Geometry.of("axial_turbine", self.inlet.fluid, ROWS, columns)

    def readings(self) -> Mapping[str, Any]:
        names = "speed", "pressure_ratio_tt", "efficiency_tt", "torque", "exit_flow_angle"
        own = {name: getattr(self, name) for name in names}
        return {**own, "pressure_ratio_ts": self.pressure_ratio, "efficiency_ts": self.efficiency}

    def choked_throat(self) -> str:
        """The first that is choked: the others do not limit the flow."""
        return next((f"throat of {row.local_name}" for row in self.rows if row.is_choked), "")

    def usual_speed(self, sound_speed: float) -> float:
        """That at which the first rotor meets, with no incidence, a flow of 0.8 times the speed of sound."""
        rotor = next(row for row in self.rows if row.side < 0)
        leaving, radius = math.radians(70), rotor.exit_radius.value
        if (stator := rotor.before) is not None:
            pitch = 2 * math.pi * stator.exit_radius.value / stator.blades.value
            leaving = math.acos(min(stator.throat_opening.value / pitch, 1.0))
        share = math.sin(leaving) - math.cos(leaving) * math.tan(rotor.inlet_blade_angle.value)
        return 0.8 * sound_speed * min(max(share, 0.3), 1.2) / radius


def _check_whole(name: str, value: Any, low: int, high: int) -> None:
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not is_whole or not low <= int(value) <= high:
        raise SpecificationError(
            f"AxialTurbine({name}=...) must be a whole number from {low} to {high}, not {value!r}."
        )

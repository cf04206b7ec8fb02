"""A whole reaction turbine, stage by stage."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any

from ...base.quantities import to_si
from ...core import Equations, FallbackGuess, Flowsheet, SpecificationError, Value, state, variable
from ..general.junction import Mixer, Splitter
from ..general.pipe import Pipe
from .blade_table import StageRows
from .control_stage import ControlStage
from .extraction import Diaphragm, Extraction
from .row import length
from .seals import Labyrinth, ShaftSeals
from .stage import FLOWS, ReactionStage, output


class ReactionTurbine(Flowsheet):
    """A control stage, the reaction stages `stage1`, `stage2`, ... of a blade table, a balance piston and glands.

    Steam enters at `inlet` and leaves by `outlet`, `gland_steam`, and the `bleed` of `extraction1`, `extraction2`, ...,
    which lie behind the stages numbered in `extractions`. The `diaphragm` stands behind that stage. The chamber of the
    piston has the pressure behind the first stage of `piston`, and its steam returns behind the second.

    `stage_options` go to every `ReactionStage`. A simpler hand method leaves the `hub_steps` out of the thrust, and has
    no `piston_heat`: the returning steam loses what enthalpy it has above that of the main flow.
    """

    expands = True

    ideal = state()
    speed = variable("rad/s", bounds=(0, None))
    shaft_diameter = length()
    power = variable("W")
    efficiency = output()  # the work over the sum of the cones' isentropic works
    reheat_factor = output()
    blading_thrust = output("N")
    thrust = output("N")

    def __init__(
        self,
        stages: Sequence[StageRows],
        control_stage: ControlStage,
        *,
        piston: tuple[int, int],
        piston_diameter: Value,
        shaft_diameter: Value,
        speed: Value,
        extractions: Sequence[int] = (),
        diaphragm: int | None = None,
        hub_steps: bool = True,
        piston_heat: bool = True,
        **stage_options: Any,
    ) -> None:
        super().__init__()
        for number in (*piston, *extractions, *([] if diaphragm is None else [diaphragm])):
            if number not in range(1, len(stages)):
                raise SpecificationError(
                    f"There is no gap behind stage {number!r} in a turbine of {len(stages)} stages."
                )
        if piston[0] > piston[1]:
            raise SpecificationError("The piston's steam cannot return upstream of its chamber's pressure.")
        self.specify({"speed": speed, "shaft_diameter": shaft_diameter})
        self._hub_steps, self._piston_heat, self._chamber = hub_steps, piston_heat, piston[0] - 1
        if diaphragm is not None:
            # First, so that too much flow is reported here, where it is felt first.
            self.diaphragm = Diaphragm()
        self.control_stage = control_stage
        self.piston_bleed = Extraction(control_stage)
        self.piston = Labyrinth(diameter=piston_diameter, fins=60, flow_coefficient=0.67, fin_height=4e-3)
        self.chamber, self.seals = Splitter(), ShaftSeals()
        self.return_pipe, self.piston_return = Pipe(), Mixer(throttled=True)
        if not piston_heat:
            self.return_pipe.heat_loss.free()

        self.stages: list[ReactionStage] = []
        path: list[Any] = [control_stage, self.piston_bleed]
        for number, rows in enumerate(stages, 1):
            after, last = self.stages[-1] if self.stages else None, number == len(stages)
            self.stages.append(ReactionStage(rows.stator, rows.rotor, after=after, last=last, **stage_options))
            path.append(self._add(f"stage{number}", self.stages[-1]))
            for i in (i for i, behind in enumerate(extractions, 1) if behind == number):
                path.append(self._add(f"extraction{i}", Extraction(self.stages[-1])))
            path += [self.piston_return] if number == piston[1] else []
            path += [self.diaphragm] if number == diaphragm else []
        self.connect(*path)
        self.connect(self.piston_bleed.bleed, self.piston, self.chamber, self.return_pipe, self.piston_return)
        self.connect(self.chamber, self.seals)
        self.label(inlet=control_stage.inlet, outlet=self.stages[-1].outlet, gland_steam=self.seals.outlet)

        cones = groupby(zip(stages, self.stages, strict=True), lambda pair: pair[0].cone)
        self._cones = [[stage for _, stage in members] for _, members in cones]
        self._ideals = [self.declare(f"cone{i}_ideal", state()) for i in range(1, len(self._cones) + 1)]

    def _add(self, name: str, unit: Any) -> Any:
        self.add_component(name, unit)
        return unit

    @property
    def delivered(self) -> Any:
        return self.power

    def design(self, pressure_number: Any = 2.79, reaction: Any = 0.5, stages: Iterable[int] | None = None) -> None:
        """Find the exit angles of all stages, or of those numbered, from their loading."""
        for stage in self._chosen(stages):
            stage.specify({"pressure_number": pressure_number, "reaction": reaction})
            stage.stator.exit_angle.free()
            stage.rotor.exit_angle.free()

    def rate(self, stages: Iterable[int] | None = None) -> None:
        """Hold the exit angles at their last values, as in a turbine that is built."""
        for stage in self._chosen(stages):
            if stage.pressure_number.fixed and stage.power.value is None:
                raise SpecificationError("The exit angles are not known yet. Solve the design first.")
            stage.stator.exit_angle.fix()
            stage.rotor.exit_angle.fix()
            stage.pressure_number.free()
            stage.reaction.free()

    def angle_ranges(self, within: Value, stages: Iterable[int] | None = None) -> dict[str, tuple[float, float]]:
        """For `optimize(vary=...)`: all exit angles, or those of the stages numbered, `within` their values."""
        step = to_si(within, "rad", "within")
        angles = [row.exit_angle for stage in self._chosen(stages) for row in (stage.stator, stage.rotor)]
        if not all(each.fixed for each in angles):
            raise SpecificationError("Only given angles can be varied. Solve the design, then call rate().")
        return {each.path: (max(each.value - step, each.lb), min(each.value + step, each.ub)) for each in angles}

    def _chosen(self, numbers: Iterable[int] | None) -> list[ReactionStage]:
        known = range(1, len(self.stages) + 1)
        numbers = list(known if numbers is None else numbers if isinstance(numbers, Iterable) else [numbers])
        if unknown := [each for each in numbers if each not in known]:
            raise SpecificationError(f"There is no stage {unknown[0]!r}: they are numbered from 1 to {len(known)}.")
        return [self.stages[each - 1] for each in numbers]

    def equations(self) -> Equations:
        yield from super().equations()
        control, first, last = self.control_stage, self.stages[0], self.stages[-1]
        for stage in (control, *self.stages):
            yield f"speed of {stage.local_name}", stage.speed == self.speed
        yield "power", self.power == control.power + sum(stage.power for stage in self.stages)
        yield "chamber pressure", self.piston.outlet.p == self.stages[self._chamber].exit.p
        if not self._piston_heat:
            yield "piston steam's enthalpy", self.return_pipe.outlet.h == self.piston_return.inlet1.h
        yield "gland diameter", self.seals.diameter == self.shaft_diameter
        yield "pressure at the rear gland", self.seals.exhaust_pressure == last.outlet.p
        yield "steam of the rear gland", self.seals.rear_steam.h == last.exit.h

        def step(low: Any, high: Any, p: Any) -> Any:
            """The force on a face of the rotor whose diameter grows downstream from `low` to `high`."""
            return math.pi / 4 * (high**2 - low**2) * p

        faces = [
            step(self.shaft_diameter, self.piston.diameter, self.piston.outlet.p),
            step(self.piston.diameter, first.rotor.hub_diameter, control.exit.p),
            step(last.rotor.hub_diameter, self.shaft_diameter, last.exit.p),
        ]
        for a, b in pairwise(self.stages if self._hub_steps else ()):
            faces.append(step(a.rotor.hub_diameter, b.rotor.hub_diameter, b.entry.p))
        yield "blading thrust", self.blading_thrust == sum(stage.thrust for stage in self.stages)
        seals = self.seals.thrust - self.piston.force
        yield "thrust", self.thrust == sum(faces) + control.thrust + self.blading_thrust + seals
        yield from self._merit()

    def _merit(self) -> Equations:
        control = self.control_stage
        available = [control.inlet.m * (control.drop + (control.inlet_velocity**2 - control.c2**2) / 2)]
        for i, (cone, ideal) in enumerate(zip(self._cones, self._ideals, strict=True), 1):
            yield f"ideal pressure of cone {i}", ideal.p == cone[-1].exit.p
            yield f"isentrope of cone {i}", ideal.s == cone[0].inlet.s
            flow = sum(stage.inlet.m for stage in cone) / len(cone)
            available.append(flow * (cone[0].inlet.h - ideal.h - cone[-1].c2 ** 2 / 2))
        yield "efficiency", self.efficiency * sum(available) == self.power
        yield "ideal pressure", self.ideal.p == self.stages[-1].exit.p
        yield "isentrope", self.ideal.s == control.inlet.s
        drops = control.drop + sum(stage.stator_drop + stage.rotor_drop for stage in self.stages)
        yield "reheat factor", self.reheat_factor * (control.inlet.h - self.ideal.h) == drops

    def guesses(self) -> Iterator[Any]:
        yield FallbackGuess(self.piston.leakage == 0.07 * self.control_stage.inlet.m, FLOWS)
        yield FallbackGuess(self.seals.inlet.m == 0.05 * self.piston.leakage, FLOWS)

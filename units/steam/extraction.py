"""What stands between two stages: extractions and the regulating diaphragm."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from ...core import Equations, FallbackGuess, SpecificationError, Unit, Value, inlet_port, outlet_port, show, variable
from ..general.valve import Valve
from .control_stage import ControlStage
from .stage import BLEEDS, ReactionStage


class Extraction(Unit):
    """Steam leaves by `bleed` at the static pressure behind `stage`, and its velocity turns into heat.

    `axial_gap` is the slot in the casing that passes it at `slot_velocity`, by default 30 m/s.
    """

    speaks_for = "bleed"
    adiabatic = True

    inlet = inlet_port()
    outlet = outlet_port()
    bleed = outlet_port()
    slot_velocity = variable("m/s", bounds=(1, None))
    axial_gap = variable("m", optional=True)

    def __init__(self, stage: ReactionStage | ControlStage, **specifications: Value | None) -> None:
        super().__init__(**{"slot_velocity": 30.0, **specifications})
        if not isinstance(stage, ReactionStage | ControlStage):
            raise SpecificationError(f"An extraction lies behind a stage, not behind {stage!r}.")
        self._stage = (stage,)

    def equations(self) -> Equations:
        (stage,), inlet = self._stage, self.inlet
        yield "mass balance", inlet.m == self.outlet.m + self.bleed.m
        yield "pressure at outlet", self.outlet.p == inlet.p
        yield "enthalpy at outlet", self.outlet.h == inlet.h
        yield "pressure at bleed", self.bleed.p == stage.exit.p
        yield "enthalpy at bleed", self.bleed.h == inlet.h
        if isinstance(stage, ControlStage):
            tip = stage.diameter + stage.rotor_length
        else:
            tip = stage.rotor.outlet_diameter + stage.rotor.outlet_length
        yield "slot", self.bleed.m == stage.exit.rho * self.slot_velocity * math.pi * tip * self.axial_gap

    def guesses(self) -> Iterator[Any]:
        yield FallbackGuess(self.bleed.m == 0.05 * self.inlet.m, BLEEDS)


class Diaphragm(Valve):
    """Throttles the main flow to hold the pressure of the extraction before it, which is to be specified.

    Its drop is whatever the stages behind it leave over.
    """

    def requirements(self) -> Equations:
        yield (
            "the diaphragm would have to raise the pressure, since the stages behind it need more than it holds",
            self.outlet.p <= self.inlet.p,
        )

    def guesses(self) -> Iterator[Any]:
        yield from ()

    def explain(self) -> Iterator[str]:
        before, behind = self.inlet.p.value, self.outlet.p.value
        if before is not None and behind is not None and behind > before:
            yield f"it is supplied at {show(before, 'Pa', 3)}, and what follows it needs {show(behind, 'Pa', 3)}"

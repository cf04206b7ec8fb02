"""A stator and its rotor: how a design shares out the expansion."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core import Default, Equations, Unit, state, variable
from ..machines.wheel import usual


class AxialStage(Unit):
    """`share` is its part of the turbine's ideal work, and `reaction` the rotor's part of that.

    Both are measured along the isentrope of the turbine's inlet. `loading` is the work over the blade speed squared.
    """

    between = state(hypothetical=True)

    share = variable("-", optional=True)
    reaction = variable("-", optional=True)
    work = variable("J/kg", small=1e3)
    loading = variable("-", optional=True)
    flow_coefficient = variable("-", optional=True)

    def __init__(self, position: int, is_last: bool) -> None:
        super().__init__()
        self.position, self.is_last = position, is_last
        if not is_last:
            self.declare("end", state(hypothetical=True))

    @property
    def turbine(self) -> Any:
        return self.parent_block()

    @property
    def rows(self) -> tuple[Any, Any]:
        return self.turbine.rows[2 * self.position : 2 * self.position + 2]

    def equations(self) -> Equations:
        turbine, (stator, rotor) = self.turbine, self.rows
        start = turbine.stages[self.position - 1].end if self.position else turbine.inlet
        end = turbine.ideal if self.is_last else self.end
        for ideal, row in [(self.between, stator), (end, rotor)][: 1 if self.is_last else 2]:
            yield f"{ideal.key} pressure", ideal.p == row.station2.p
            yield f"{ideal.key} isentrope", ideal.s == turbine.inlet.s
        yield "share", start.h - end.h == self.share * turbine.ideal_work
        yield "reaction", self.between.h - end.h == self.reaction * (start.h - end.h)
        blade_speed = turbine.speed * rotor.inlet_radius
        yield "work", self.work == stator.total_enthalpy - rotor.total_enthalpy
        yield "loading", self.work == self.loading * blade_speed**2
        yield "flow coefficient", rotor.cm1 == self.flow_coefficient * blade_speed

    @property
    def _fullness(self) -> Any:
        """1 with full admission, and soon 0 without: a rotor with idle blades can hold no difference of pressure."""
        return 0.01 / (1.01 - self.turbine.admission)

    def limits(self) -> Equations:
        if not self.turbine.is_given:
            yield "reaction with partial admission", self.reaction <= 0.1 + 10 * self._fullness**2

    def warnings(self) -> Iterator[str]:
        if self.turbine.is_given and self.turbine.admission.value < 0.9 and self.reaction.value > 0.2:
            yield f"at a reaction of {self.reaction.value:.2f} flow would spread to the idle blades, at a further loss"

    def defaults(self) -> Iterator[Default]:
        stages = self.turbine.stages
        yield usual(self.reaction, 0.08 + 0.37 * self._fullness, self.rows[1].throat_opening)
        if not self.is_last:
            following = stages[self.position + 1]
            rest = 1 - sum(each.share for each in stages[: self.position])
            released = self.share, following.rows[0].throat_opening, *([following.share] if following.is_last else [])
            yield Default("equal share of the rest", self.share * (len(stages) - self.position) == rest, released)

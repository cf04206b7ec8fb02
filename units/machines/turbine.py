"""The turbine."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core import value

from ...core import (
    Default,
    Law,
    Port,
    PressureAt,
    ShareAt,
    exact_max,
    factor,
    on_request,
    positive_part,
    variable,
)
from ..general.passage import NO_FLOW, signed_square
from .machine import Machine

_WETTEST = 0.2


class Turbine(Machine):
    """Adiabatic expansion. Off design it swallows flow by Stodola's cone.

    Given a `dry_efficiency` in place of `efficiency`, it follows Baumann's rule: each per cent of mean `wetness` costs
    `baumann_factor` per cent of it, by default 1.
    """

    expands = True

    power = variable("W", crosses="work out")

    @on_request(
        dry_efficiency=variable("-", "isentropic efficiency with no moisture", guess=0.85, bounds=(0, 1)),
        baumann_factor=variable("-", "share of the efficiency lost for each share of wetness", bounds=(0, None)),
        wetness=variable("-", "mean share of liquid along the expansion"),
    )
    def _moisture(self) -> Iterator[Any]:
        yield "mean wetness", self.wetness == _mean_wetness(self.inlet, self.outlet)
        yield "Baumann's rule", self.efficiency == self.dry_efficiency * (1 - self.baumann_factor * self.wetness)
        yield Default("Baumann's own factor", self.baumann_factor == 1, (self.baumann_factor,))

    def _held_efficiency(self) -> Any:
        return self.dry_efficiency if self.has("dry_efficiency") else super()._held_efficiency()

    def part_load(self, flow: Any) -> Any:
        """A generic parabola, not that of any one machine: a twentieth lower at half the flow."""
        return 1 - 0.2 * (1 - flow) ** 2

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.has("wetness") and self.wetness.value > _WETTEST:
            yield f"its mean wetness is {self.wetness.value:.0%}, far beyond the steam turbines of Baumann's rule"
        if self._built.is_frozen and self.inlet.point.phase == "liquid" and self.inlet.m.value > NO_FLOW:
            yield "liquid enters it, but its flow follows Stodola's cone, which is that of a gas"

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        for law in super().hardware(design):
            yield law._replace(replaces=(*law.replaces, self.efficiency))
        inlet = self.inlet
        cone = inlet.p * inlet.rho * (1 - (self.outlet.p / inlet.p) ** 2)
        if value(design(inlet.m)) > NO_FLOW and value(design(inlet.p - self.outlet.p)) > 0:
            swallowing = factor(self, "swallowing_factor", "a governor or variable nozzles hold the pressure ahead")
            relation = signed_square(inlet.m / design(inlet.m)) == swallowing**2 * cone / design(cone)
            yield Law("Stodola's cone", relation, (), (PressureAt(inlet, supply=True), ShareAt(inlet)))


def _mean_wetness(inlet: Port, outlet: Port) -> Any:
    """That of the two ends, times the share of the expansion that lies below the dew line."""
    fluid = inlet.boiling_fluid("wetness for Baumann's rule")
    # Above the critical pressure a stream is dry, as it is just below that.
    pressures = [-exact_max(-port.p, -0.99 * fluid.p_critical) for port in (inlet, outlet)]
    below = [fluid.saturated("h", 1, p) - port.h for p, port in zip(pressures, (inlet, outlet), strict=True)]
    latent = [fluid.saturated("h", 1, p) - fluid.saturated("h", 0, p) for p in pressures]
    wet = [positive_part(a) / b for a, b in zip(below, latent, strict=True)]
    share = (positive_part(below[0]) + positive_part(below[1]) + 1e-3) / (abs(below[0]) + abs(below[1]) + 1e-3)
    return share * (wet[0] + wet[1]) / 2

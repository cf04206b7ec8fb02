"""Ducts: the intake, the combustor's liner and the exhaust."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core import Equations, Law, variable
from .part import Design, GasPath

_MOST = 0.25


class LossDuct(GasPath):
    """Loses the share `loss` of its inlet pressure, which goes with the square of the reduced flow."""

    loss = variable("-", bounds=(None, 1), small=0.01)

    def equations(self) -> Equations:
        yield from super().equations()
        yield "mass balance", self.outlet.m == self.inlet.m
        yield "energy balance", self.outlet.h == self.inlet.h
        yield "pressure loss", self.outlet.p == self.inlet.p * (1 - self.loss)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.loss.value > _MOST:
            yield f"it loses {self.loss.value:.0%} of its pressure, and would near choking, which its law leaves out"
        elif self.loss.value < -1e-6 and self.inlet.m.value > 0:
            yield "its pressure rises with no work done"

    def hardware(self, design: Design) -> Iterator[Law]:
        inlet = self.inlet
        reduced = inlet.m * (self.gas(inlet).gas_constant * inlet.T) ** 0.5 / inlet.p

        def square(flow: Any) -> Any:
            # Linear below a hundredth of the design flow, so that the flow stays determined at rest.
            return flow * (flow * flow + 1e-4) ** 0.5

        relation = self.loss == design(self.loss) / square(1.0) * square(reduced / design(reduced))
        yield Law("friction", relation, (self.loss,))

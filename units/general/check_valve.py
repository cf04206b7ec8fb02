"""The check valve."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core import Default, Equations, FallbackGuess, exact_max, variable
from .valve import Valve

# Weighs a flow against a pressure in the choice between open and shut, in Pa s/kg. No result depends on it.
_WEIGHT = 1e4


class CheckValve(Valve):
    """Opens once the drop reaches its `opening_pressure`, by default none, and holds any pressure from behind.

    Open, it takes that drop, and with a `Kv` that of a `Valve` on top.
    """

    opening_pressure = variable("Pa", "the drop at which it begins to pass", bounds=(0, None), small=1e3)

    def equations(self) -> Equations:
        yield from super().equations()
        m, drop = self.inlet.m, self.pressure_drop - self.opening_pressure
        # Either nothing flows and the drop is too small, or it flows and takes the drop that this flow needs.
        if self.has("Kv"):
            passed, driven = self._flow_law(drop)
            yield "flow coefficient", exact_max(driven - passed, -m) == 0
        else:
            yield "open or shut", exact_max(drop, -_WEIGHT * m) == 0

    def defaults(self) -> Iterator[Default]:
        yield Default("no spring", self.opening_pressure == 0, (self.opening_pressure,))

    def requirements(self) -> Equations:
        yield from ()

    def guesses(self) -> Iterator[Any]:
        yield FallbackGuess(
            self.outlet.p == (0.98 if self.has("Kv") else 1.0) * self.inlet.p - self.opening_pressure, 1.6
        )

    def explain(self) -> Iterator[str]:
        yield from super().explain()
        if (self.inlet.m.value or 0.0) < 0:
            yield "it lets nothing flow back"

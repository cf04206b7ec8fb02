"""A stream's properties within a zone, as variables that come into being when a correlation asks for them."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from pyomo.core.expr import exp

from ....core import smooth_max, smooth_min, variable
from ....props.functions.named import surface_tension
from ....props.medium.boiling import Boiling

VAPOUR, TWO_PHASE, LIQUID = PHASES = ("vapour", "two-phase", "liquid")
# Above this share of the critical pressure the zones stay where they are, since the dome's sides become vertical.
NEAR_CRITICAL = 0.9


class Worksheet:
    """Intermediate quantities of a unit, under paths such as `zone1.area`, and the equations that define them."""

    def __init__(self, unit: Any) -> None:
        self.unit = unit
        self.equations: list[tuple[str, Any]] = []

    def unknown(self, key: str, unit: str, typical: float, positive: bool = True) -> Any:
        name = key.replace(".", "_").replace("-", "_")
        found: Any = self.unit.component(name)
        if found is None:
            found = self.unit.declare(name, variable(unit, small=0.1 * typical))
            found.key = key
            found.typical, found.span = typical, (0.0, float("inf")) if positive else None
        return found

    def let(self, key: str, unit: str, typical: float, expression: Any, positive: bool = True) -> Any:
        found = self.unknown(key, unit, typical, positive)
        self.equations.append((key, found == expression))
        return found


def boiling_pressure(fluid: Boiling, p: Any) -> Any:
    """The pressure whose bubble and dew point part the zones: p, but for its cap near the critical point."""
    return smooth_min(p, NEAR_CRITICAL * fluid.mean("p_critical"), 0.02 * fluid.p_critical)


class OnePhaseFlow:
    def __init__(self, sheet: Worksheet, key: str, fluid: Any, phase: str, p: Any, h: Any) -> None:
        self._sheet, self._key, self.fluid, self.phase, self.p, self._h = sheet, key, fluid, phase, p, h

    def _of(self, quantity: str, unit: str, typical: float) -> Any:
        return self._sheet.let(f"{self._key}_{quantity}", unit, typical, self.fluid.of(quantity, self.p, self._h))

    @cached_property
    def rho(self) -> Any:
        return self._of("rho", "kg/m^3", 1.0)

    @cached_property
    def viscosity(self) -> Any:
        return self._of("viscosity", "Pa s", 1e-5)

    @cached_property
    def conductivity(self) -> Any:
        return self._of("conductivity", "W/(m K)", 0.05)

    @cached_property
    def prandtl(self) -> Any:
        return self._of("prandtl", "-", 1.0)

    @cached_property
    def cp(self) -> Any:
        return self._of("cp", "J/(kg K)", 2e3)


class TwoPhaseFlow:
    """A stream that boils or condenses between the enthalpies `ends`, at the mean pressure `p`.

    Its area lies `shift` of the way beyond the middle, towards the second end.
    """

    def __init__(
        self, sheet: Worksheet, key: str, fluid: Boiling, p: Any, ends: tuple[Any, Any], boils: bool, shift: Any
    ) -> None:
        self._sheet, self._key, self.fluid, self.boils, self._ends = sheet, key, fluid, boils, ends
        self._shift = shift
        self.true_pressure, self.p = p, boiling_pressure(fluid, p)
        self.reduced_pressure = self.p / fluid.mean("p_critical")
        self._lines = [fluid.saturated("h", side, self.p) for side in (0, 1)]
        self.liquid = OnePhaseFlow(sheet, f"{key}.boiling_liquid", fluid, LIQUID, self.p, self._lines[0])
        self.vapour = OnePhaseFlow(sheet, f"{key}.saturated_vapour", fluid, VAPOUR, self.p, self._lines[1])
        # What takes its place above the critical pressure, kept clear of the peak of the heat capacity.
        middle = ends[0] + (0.5 + shift) * (ends[1] - ends[0])
        clear = smooth_max(p, 1.1 * fluid.p_critical, 0.02 * fluid.p_critical)
        self.supercritical = OnePhaseFlow(sheet, f"{key}.supercritical", fluid, LIQUID, clear, middle)

    @cached_property
    def latent_heat(self) -> Any:
        return self._sheet.let(f"{self._key}.latent_heat", "J/kg", 1e5, self._lines[1] - self._lines[0])

    @cached_property
    def glide(self) -> Any:
        bubble, dew = (self.fluid.saturated("T", side, self.p) for side in (0, 1))
        return self._sheet.let(f"{self._key}.glide", "delta K", 10.0, dew - bubble, positive=False)

    @cached_property
    def surface_tension(self) -> Any:
        tension = surface_tension(self.fluid, T=self.fluid.saturated("T", 0, self.p))
        return self._sheet.let(f"{self._key}.surface_tension", "N/m", 0.01, tension)

    @cached_property
    def qualities(self) -> list[Any]:
        """At the middles of four parts of about equal area, and never quite 0 or 1, where the correlations fail."""
        high, low = (
            self._sheet.let(
                f"{self._key}.{name}_quality",
                "-",
                1.0,
                smooth_min(smooth_max((h - self._lines[0]) / self.latent_heat, 0.002, 0.002), 0.998, 0.002),
            )
            for name, h in zip(("highest", "lowest"), self._ends, strict=True)
        )
        odds = exp(-6 * self._shift)
        return [low + (high - low) * odds / (odds + against) for against in (7, 5 / 3, 3 / 5, 1 / 7)]

"""The best efficiency that Macchi and Astolfi found for an axial turbine of a given size and volume ratio.

E. Macchi and M. Astolfi (eds), Organic Rankine Cycle (ORC) Power Systems, Woodhead 2017, chapter 9, table 9.1. It is no
measurement, but a fit to mean-line optima at the best speed: total to static, with half the axial exit head regained.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pyomo.core.expr import exp, log

from ...core import Default, Equations, Unit, show, smooth_max, smooth_min, variable
from .parts import FixedSpeedTurbine

MOST_STAGES = 3
_SIZES, _VOLUME_RATIOS = (0.02, 1.0), (1.2, 200.0)
# By the powers of ln SP and ln Vr: the coefficients for one, two and three stages.
_TERMS = {
    (0, 0): (0.90831500, 0.923406, 0.932274),
    (1, 0): (-0.05248690, -0.0221021, -0.01243),
    (2, 0): (-0.04799080, -0.0233814, -0.018),
    (3, 0): (-0.01710380, -0.00844961, -0.00716),
    (4, 0): (-0.00244002, -0.0012978, -0.00118),
    (0, 1): (0.04961780, 0.0146911, 0),
    (0, 2): (-0.04894860, -0.0102795, 0),
    (0, 3): (0.01171650, 0, -0.0016),
    (0, 4): (-0.00100473, 0.000317241, 0.000298),
    (1, 1): (0.05645970, 0.0163959, 0.005959),
    (1, 2): (-0.01859440, -0.00515265, -0.00163),
    (2, 1): (0.01288860, 0.00358361, 0.001946),
    (1, 3): (0.00178187, 0.000554726, 0.000163),
    (2, 3): (-0.00021196, 0, 0),
    (3, 2): (0.00078667, 0.000293607, 0.000211),
}
_TIMES_VOLUME_RATIO = (0, -0.00069293, -0.00044)
# A mean-line turbine that beats the fit by more than this is warned of.
_DOUBTFUL = 0.03


def macchi_astolfi(size_parameter: Any, volume_ratio: Any, stages: int) -> Any:
    """For 0.02 to 1 m and a ratio of 1.2 to 200, to which ranges both are held."""
    x, y = (
        smooth_max(smooth_min(log(each), log(high), 0.01), log(low), 0.01)
        for each, (low, high) in ((size_parameter, _SIZES), (volume_ratio, _VOLUME_RATIOS))
    )
    terms = (each[stages - 1] * x**i * y**j for (i, j), each in _TERMS.items() if each[stages - 1])
    return sum(terms) + _TIMES_VOLUME_RATIO[stages - 1] * exp(y)


class PublishedOptimum(Unit):
    """The fit at the duty of the turbine that it is a part of."""

    size_parameter = variable("m", "root of the ideal exit volume flow over the fourth root of the ideal work")
    volume_ratio = variable("-", "of the ideal expansion")
    efficiency = variable("-", "the best that Macchi and Astolfi found for this duty")

    def __init__(self, stages: int) -> None:
        super().__init__()
        self._stages = min(stages, MOST_STAGES)

    @property
    def turbine(self) -> Any:
        return self.parent_block()

    def equations(self) -> Equations:
        inlet, ideal = self.turbine.inlet, self.turbine.ideal
        yield "size parameter", self.size_parameter == (inlet.m / ideal.rho) ** 0.5 / (inlet.h - ideal.h) ** 0.25
        yield "volume ratio", self.volume_ratio == inlet.rho / ideal.rho
        yield "fit", self.efficiency == macchi_astolfi(self.size_parameter, self.volume_ratio, self._stages)

    def limits(self) -> Equations:
        # A least size would be no use as a limit: a small plant could keep it only by giving up its expansion.
        if isinstance(self.turbine, PublishedTurbine):
            yield "greatest volume ratio of the fit", self.volume_ratio <= _VOLUME_RATIOS[1]

    def warnings(self) -> Iterator[str]:
        if self._built.is_frozen or self.turbine._built.is_frozen:
            return
        for each, (low, high) in ((self.size_parameter, _SIZES), (self.volume_ratio, _VOLUME_RATIOS)):
            if not 0.999 * low < each.value < 1.001 * high:
                found, end = (show(value, each.unit, 3) for value in (each.value, low if each.value < low else high))
                name = each.key.replace("_", " ")
                yield f"a {name} of {found} is beyond Macchi and Astolfi's fit, which is read at {end}"
        if (lead := self.turbine.efficiency.value - self.efficiency.value) > _DOUBTFUL:
            yield (
                f"the turbine is {100 * lead:.1f} points above the best axial one of {self._stages} "
                f"stage{'s' * (self._stages > 1)} that Macchi and Astolfi found, and may be too good"
            )


class PublishedTurbine(FixedSpeedTurbine):
    """Its design has the efficiency of the fit."""

    def __init__(self, stages: int) -> None:
        super().__init__()
        self.stages = tuple(range(1, stages + 1))
        self.published = PublishedOptimum(stages)

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        # As a difference, so that each keeps a slot of its own off design.
        yield Default("Macchi and Astolfi's fit", self.efficiency - self.published.efficiency == 0, (self.efficiency,))

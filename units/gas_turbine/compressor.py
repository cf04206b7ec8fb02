"""The compressor on its map."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from ...core import Equations, FallbackGuess, Law, SpecificationError, Value, factor, outlet_port, variable
from .map_files import as_map
from .maps import CompressorMap, turning
from .part import Design, GasPath

if TYPE_CHECKING:
    from pandas import DataFrame

_ISO_PRESSURE, _ISO_TEMPERATURE = 101325.0, 288.15
_DEGREE = math.pi / 180


def _throat(guide_vanes: Any, clearance: Any) -> Any:
    """The factor on flow and pressure rise: 1 % for each degree of the vanes, and 2 % for twice the clearance."""
    return (1 + guide_vanes / _DEGREE / 100) * (1 - 0.02 * (clearance - 1))


def _disturbance(guide_vanes: Any, clearance: Any) -> Any:
    """The further loss, in units of the design point's."""
    return 0.2 * (guide_vanes / (30 * _DEGREE)) ** 2 + 0.1 * (clearance - 1)


class MapCompressor(GasPath):
    """A compressor on a beta-line `map`: the generic one, or that of a file, scaled to the design point.

    `guide_vanes` is 0 when they are open and negative as they close; `clearance` is over its design value. `bleeds`
    gives, for each name, the share of the work that its air has taken up. Each makes a port of that name, and a
    variable `<name>_share` for its share of the inlet flow. A blow-off is a bleed whose share follows a schedule.
    """

    presets: ClassVar = {"guide_vanes": 0.0, "clearance": 1.0}
    expands = False

    pressure_ratio = variable("-", bounds=(0, None))
    efficiency = variable("-", bounds=(0, 1), optional=True)
    power = variable("W", crosses="work in")
    torque = variable("N m")
    speed = variable("rad/s")
    guide_vanes = variable("rad", bounds=(-1.5, 1.5))
    clearance = variable("-")
    beta = variable("-")
    corrected_speed = variable("-")
    corrected_flow = variable("kg/s")
    surge_beta = variable("-")
    surge_margin = variable("-")
    ideal_temperature = variable("K", bounds=(0, None))
    ideal_work = variable("J/kg")
    # Euler's work over the speed, which unlike the work gives a torque at rest.
    swirl = variable("m^2/s")

    def __init__(
        self, *, map: Any = None, bleeds: Mapping[str, float] | None = None, **specifications: Value | None
    ) -> None:
        super().__init__()
        self.map = as_map(map, CompressorMap)
        self._bleeds = dict(bleeds or {})
        self._design: tuple[float, float, float] | None = None
        for name, position in self._bleeds.items():
            if not 0 <= position <= 1:
                raise SpecificationError(f"The bleed '{name}' must lie between 0, the inlet, and 1, not at {position}.")
            self.declare(name, outlet_port())
            self.declare(f"{name}_share", variable("-", bounds=(0, 1), small=0.01))
        self.follow(**specifications)

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, outlet, gas, work = self.inlet, self.outlet, self.gas(self.inlet), self.swirl * self.speed
        yield "pressure ratio", outlet.p == self.pressure_ratio * inlet.p
        yield "isentrope", gas.entropy(self.ideal_temperature, self.pressure_ratio) == gas.entropy(inlet.T, 1.0)
        yield "ideal work", self.ideal_work == gas.enthalpy(self.ideal_temperature) - inlet.h
        yield "efficiency", self.efficiency * work == self.ideal_work
        yield "work", outlet.h == inlet.h + work
        left, worked = 1.0, 1.0
        for name, position in self._bleeds.items():
            port, share = getattr(self, name), getattr(self, f"{name}_share")
            yield f"flow to {name}", port.m == share * inlet.m
            yield f"enthalpy at {name}", port.h == inlet.h + position * work
            # The polytrope of a perfect gas, on which the temperature rises evenly from stage to stage.
            rise = (1 + position * (self.pressure_ratio ** (2 / 7) - 1)) ** 3.5
            yield f"pressure at {name}", port.p == inlet.p * rise
            left, worked = left - share, worked - (1 - position) * share
        yield "mass balance", outlet.m == left * inlet.m
        yield "torque", self.torque == worked * inlet.m * self.swirl
        yield "power", self.power == self.torque * self.speed
        yield "corrected flow", inlet.m == self.corrected_flow * inlet.p / _ISO_PRESSURE / self._warmth**0.5
        yield "design speed", self.corrected_speed == 1
        yield "design beta", self.beta == self.map.design_beta
        yield "surge line", self.surge_beta == self.map.surge_beta(self.corrected_speed)
        yield "design margin", self.surge_margin == self._margin(1.0, self.pressure_ratio)

    @property
    def _warmth(self) -> Any:
        return self.inlet.T / _ISO_TEMPERATURE

    def _margin(self, throat: Any, design_ratio: Any) -> Any:
        """How far pressure ratio over flow could rise at this speed before it meets the surge line."""
        speed, beta = self.corrected_speed, self.surge_beta
        ratio = 1 + throat * self.map.rise(speed, beta, design_ratio)
        return ratio / self.pressure_ratio * self.map.flow(speed, self.beta) / self.map.flow(speed, beta) - 1

    def limits(self) -> Equations:
        yield "stay below the surge line", self.surge_margin >= 0
        yield "stay on the map's choke side", self.beta >= self.map.betas[0]
        yield "stay on the map's surge side", self.beta <= self.map.betas[1]
        yield "stay below the map's top speed", self.corrected_speed <= self.map.top_speed

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from self.map.doubts(self._design[1] if self._design else self.pressure_ratio.value)

    def guesses(self) -> Iterator[Any]:
        yield self.beta == self.map.design_beta
        yield FallbackGuess(self.outlet.p == 10 * self.inlet.p, 3)

    def hardware(self, design: Design) -> Iterator[Law]:
        speed, beta, ratio, efficiency = self.corrected_speed, self.beta, self.pressure_ratio, self.efficiency
        self._design = flow, design_ratio, design_efficiency = (
            design(self.corrected_flow),
            design(ratio),
            design(efficiency),
        )
        # Humid air is lighter, which counts as warmth does.
        constant = self.gas(self.inlet).gas_constant
        lightness = constant / design(constant)
        warmth, turns = lightness * self._warmth / design(self._warmth), self.speed / design(self.speed)
        vanes = self.guide_vanes, self.clearance
        throat = _throat(*vanes) / design(_throat(*vanes))
        ideal = self.ideal_work / design(self.ideal_work) / warmth
        disturbed = (
            (1 / design_efficiency - 1) * turning(speed) ** 2 * (_disturbance(*vanes) - design(_disturbance(*vanes)))
        )
        work = (
            design(self.ideal_work)
            * warmth
            * (ideal + self.map.loss(speed, beta, ideal, design_efficiency) + disturbed)
        )
        # Below 1 % of its speed the rotor does no work, so that the draught does not warm an engine at rest.
        swirl = work / design(self.speed) * turns * (1 + 1e-4) / (turns * turns + 1e-4)
        yield Law("corrected speed", speed == turns / warmth**0.5, ("design speed",))
        swallowed = factor(self, "swallowing_factor") * flow * throat * self.map.flow(speed, beta)
        yield Law("map flow", self.corrected_flow * lightness**0.5 == swallowed, ("design beta",))
        yield Law("map pressure ratio", ratio == 1 + throat * self.map.rise(speed, beta, design_ratio), (ratio,))
        yield Law("map work", self.swirl == swirl / factor(self, "efficiency_factor"), (efficiency,))
        yield Law("surge margin", self.surge_margin == self._margin(throat, design_ratio), ("design margin",))

    def lines(self, guide_vanes: Any = 0.0, speeds: Iterable[float] = ()) -> DataFrame:
        """The scaled map, for plotting: `corrected_speed`, `beta`, `corrected_flow` and `pressure_ratio` along each
        speed line. The last row of each lies on the surge line, and is marked in `surge`. `efficiency` is that with
        the guide vanes as at the design point. `speeds` are by default those of the map.
        """
        from pandas import DataFrame

        if self._design is None:
            self.model().solve()
        flow, ratio, best = self._design or (
            self.corrected_flow.value,
            self.pressure_ratio.value,
            self.efficiency.value,
        )
        throat, rows = _throat(self.guide_vanes.checked(guide_vanes), 1.0), []
        for speed in list(speeds) or self.map.speed_lines:
            low, high = max(self.map.betas[0], 0.0), self.map.surge_beta(speed)
            for i in range(21):
                beta = low + (high - low) * i / 20
                point = flow * throat * self.map.flow(speed, beta), 1 + throat * self.map.rise(speed, beta, ratio)
                rows.append((speed, beta, *point, i == 20, self.map.efficiency(speed, beta, ratio, best)))
        lines = DataFrame(
            rows, columns=["corrected_speed", "beta", "corrected_flow", "pressure_ratio", "surge", "efficiency"]
        )
        lines.attrs["units"] = {**dict.fromkeys(lines.columns, "-"), "corrected_flow": "kg/s"}
        return lines

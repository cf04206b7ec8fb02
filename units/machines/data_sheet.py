"""The curves of a pump's or a fan's maker, out to no flow and to no speed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...base.quantities import to_si
from ...core import Curve, SpecificationError, exact_max, positive_part, show
from ...props.gases.water import clipped

GRAVITY = 9.80665
_UNITS = {
    "head_curve": ("m", "Pa", "J/kg"),
    "efficiency_curve": ("-",),
    "power_curve": ("W",),
    "npsh_curve": ("m",),
}
# Keeps the similar flow finite at rest.
_CREEPING = 1e-12


class DataSheet:
    """Its methods take the volume flow and the relative speed, and scale the curves by the affinity laws."""

    def __init__(self, given: dict[str, Any], head_unit: str, density: Any) -> None:
        self._curves = {name: Curve.of(each, name) for name, each in given.items() if each is not None}
        self.density = to_si(density, "kg/m^3", "curve_density")
        for name in self._curves:
            for unit, known in zip(self._units(name), (("m^3/s", "kg/s"), _UNITS[name]), strict=True):
                if unit not in ("", *known):
                    raise SpecificationError(f"A column of {name} is in {unit}; it must be in {' or '.join(known)}.")
        if max(getattr(self._curves.get("efficiency_curve"), "y", [0])) > 1:
            raise SpecificationError("efficiency_curve goes above 1. Give shares, or write the unit: '75 %'.")
        if "efficiency_curve" in self and "power_curve" in self:
            raise SpecificationError("Give an efficiency_curve or a power_curve: the one follows from the other.")
        head_unit = self._units("head_curve")[1] or head_unit
        self._work_per_head = {"m": GRAVITY, "Pa": 1 / self.density, "J/kg": 1.0}[head_unit]

    def __contains__(self, name: str) -> bool:
        return name in self._curves

    def __bool__(self) -> bool:
        return bool(self._curves)

    def _units(self, name: str) -> tuple[str, str]:
        return getattr(self._curves.get(name), "units", ("", ""))

    def _per_volume(self, name: str) -> float:
        return self.density if self._units(name)[0] == "kg/s" else 1.0

    def span(self, name: str) -> tuple[float, float] | None:
        """The first and the last volume flow of a table."""
        curve, scale = self._curves.get(name), self._per_volume(name)
        return (curve.x[0] / scale, curve.x[-1] / scale) if isinstance(curve, Curve) else None

    def spans(self) -> list[tuple[float, float]]:
        return [span for name in self._curves if (span := self.span(name))]

    def _at(self, name: str, flow: Any) -> Any:
        return Curve.apply(self._curves[name], flow * self._per_volume(name), name)

    def _within(self, name: str, flow: Any) -> Any:
        span = self.span(name)
        return self._at(name, clipped(flow, *span) if span else flow)

    def _slope(self, name: str, end: int) -> float:
        span: Any = self.span(name)
        step = 1e-7 * (span[1 - end] - span[end])
        return float(self._at(name, span[end] + step) - self._at(name, span[end])) / step

    def _run_on(self, name: str, flow: Any, speed: Any) -> Any:
        """The value times the speed, which is finite at rest. Beyond a table it runs on straight."""
        scaled = speed * self._within(name, flow / (speed + _CREEPING))
        if span := self.span(name):
            before, beyond = positive_part(speed * span[0] - flow), positive_part(flow - speed * span[1])
            return scaled - self._slope(name, 0) * before + self._slope(name, 1) * beyond
        return scaled

    @property
    def highest_work(self) -> float:
        """Of a table of heads."""
        return max(self._curves["head_curve"].y) * self._work_per_head

    @property
    def stopped_loss(self) -> float:
        """That of the parabola through the highest and the last head of the table, or half if that is less."""
        heads = self._curves["head_curve"].y
        return max(1 - heads[-1] / max(heads), 0.5)

    def work(self, flow: Any, speed: Any, stopped_loss: Any) -> Any:
        """The head in J/kg. A flow beyond the table, or backwards, meets a loss that goes with its square."""
        if not (span := self.span("head_curve")):
            turning = speed + _CREEPING
            return self._work_per_head * turning**2 * self._at("head_curve", flow / turning)
        excess = positive_part(flow - speed * span[1]) ** 2 - positive_part(-flow) ** 2
        lost = stopped_loss * self.highest_work * excess / span[1] ** 2
        return self._work_per_head * speed * self._run_on("head_curve", flow, speed) - lost

    def churned(self, flow: Any, speed: Any) -> Any:
        """The flow, but never quite none: over the efficiency it then tends to what gives the power at shut-off."""
        span = self.span("efficiency_curve")
        return exact_max(flow, speed * (1e-7 * span[1] if span else 1e-8))

    def efficiency(self, flow: Any, speed: Any) -> Any:
        """From the first point of a table a parabola leads to none at no flow."""
        name, similar = "efficiency_curve", self.churned(flow, speed) / (speed + _CREEPING)
        efficiency, span = self._within(name, similar), self.span(name)
        if not (span and span[0] > 0 and (first := self._curves[name].y[0]) > 0):
            return efficiency
        share, steepness = clipped(similar / span[0], 0.0, 1.0), min(max(self._slope(name, 0) * span[0] / first, 0), 1)
        return efficiency * share * (2 - steepness + (steepness - 1) * share)

    def power(self, flow: Any, speed: Any, density: Any) -> Any:
        return positive_part(density / self.density * speed**2 * self._run_on("power_curve", flow, speed))

    def npsh(self, flow: Any, speed: Any) -> Any:
        return speed * self._run_on("npsh_curve", flow, speed)

    def doubts(self, flow: float, speed: float) -> Iterator[str]:
        """Of a machine that turns."""
        for name in self._curves:
            low, high = self.span(name) or (flow / speed, flow / speed)
            if max(low - flow / speed, flow / speed - high) > 1e-6 * (high - low):
                at, low, high = (show(each, "m^3/s", 4) for each in (flow / speed, low, high))
                yield f"the curve '{name}' is extrapolated to {at}; its table runs from {low} to {high}"

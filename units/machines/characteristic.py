"""Pumps and fans on the curves of their makers, at any speed by the affinity laws."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, ClassVar

from ...base.quantities import to_si
from ...core import Curve, Default, Equations, FallbackGuess, Law, SpecificationError, factor, smooth_max, variable
from .machine import Machine

_GRAVITY = 9.80665
# A maker's curve gives none at zero flow, where the fluid would then heat without end.
_LEAST_EFFICIENCY = 0.01


class Impeller(Machine):
    """`head_curve` and `efficiency_curve` go by the volume flow at the inlet, and hold at a `relative_speed` of 1.

    Each is a table or a function. A head in Pa, or a flow in kg/s, is that of a fluid of `curve_density`.
    """

    expands = False
    # What a maker's curve means where it does not say: the unit of the head, and the density in kg/m^3.
    usual_curve: ClassVar[tuple[str, float]]

    power = variable("W", crosses="work in")
    pressure_rise = variable("Pa", small=1e3)

    def __init__(
        self,
        *,
        part_load: Any = None,
        head_curve: Any = None,
        efficiency_curve: Any = None,
        curve_density: Any = None,
        **specifications: Any,
    ) -> None:
        speed = specifications.pop("relative_speed", None)
        super().__init__(part_load=part_load, **specifications)
        given = {"head_curve": head_curve, "efficiency_curve": efficiency_curve}
        self._curves = {name: Curve.of(each, name) for name, each in given.items() if each is not None}
        self._density = to_si(
            self.usual_curve[1] if curve_density is None else curve_density, "kg/m^3", "curve_density"
        )
        for name, allowed in (("head_curve", ("m", "Pa", "J/kg")), ("efficiency_curve", ("-",))):
            for unit, known in zip(self._units(name), (("m^3/s", "kg/s"), allowed), strict=True):
                if unit not in ("", *known):
                    raise SpecificationError(f"A column of {name} is in {unit}; it must be in {' or '.join(known)}.")
        if max(getattr(self._curves.get("efficiency_curve"), "y", [0])) > 1:
            raise SpecificationError("efficiency_curve goes above 1. Give shares, or write the unit: '75 %'.")
        if self._curves:
            self.declare("relative_speed", variable("-", guess=1.0, bounds=(0, None)))
            self.specify({"relative_speed": speed})
        elif speed is not None:
            raise SpecificationError("relative_speed is that on a head_curve or an efficiency_curve. Give one.")

    def _units(self, name: str) -> tuple[str, str]:
        return getattr(self._curves.get(name), "units", ("", ""))

    def _on(self, name: str) -> Any:
        """The curve's value at the similar point of its own speed."""
        flow = self.inlet.m / self.inlet.rho / (self.relative_speed + 1e-12)
        return Curve.apply(self._curves[name], flow * self._density if self._units(name)[0] == "kg/s" else flow, name)

    def _work_per_head(self) -> float:
        unit = self._units("head_curve")[1] or self.usual_curve[0]
        return {"m": _GRAVITY, "Pa": 1 / self._density, "J/kg": 1.0}[unit]

    def _rise(self) -> Any:
        return self.inlet.rho * self._work_per_head() * self.relative_speed**2 * self._on("head_curve")

    def _efficiency(self) -> Any:
        return smooth_max(self._on("efficiency_curve"), _LEAST_EFFICIENCY, _LEAST_EFFICIENCY)

    def equations(self) -> Equations:
        yield from super().equations()
        yield "pressure rise", self.pressure_rise == self.outlet.p - self.inlet.p
        if "head_curve" in self._curves:
            yield "head curve", self.pressure_rise == self._rise()
        if "efficiency_curve" in self._curves:
            yield "efficiency curve", self.efficiency == self._efficiency()

    def defaults(self) -> Iterator[Default]:
        if self._curves:
            yield Default("speed of the curves", self.relative_speed == 1, (self.relative_speed,))

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        if isinstance(head := self._curves.get("head_curve"), Curve):
            # Early, since in a closed circuit no other state is known before this pressure is.
            rise = 0.7 * max(head.y) * self._work_per_head() * self._density
            yield FallbackGuess(self.pressure_rise == rise * self.relative_speed**2, 1.5)
        for name, curve in self._curves.items():
            if isinstance(curve, Curve):
                flow = (curve.x[0] + 2 * curve.x[-1]) / 3 / (self._density if self._units(name)[0] == "kg/s" else 1)
                yield FallbackGuess(self.inlet.m == flow * self.inlet.rho, 2)

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if "head_curve" in self._curves:
            yield Law("head", self.pressure_rise == factor(self, "head_factor") * self._rise(), ("head curve",))
        if "efficiency_curve" in self._curves:
            worn = factor(self, "efficiency_factor") * self._efficiency()
            yield Law("efficiency", self.efficiency == worn, ("efficiency curve",))
        else:
            yield from super().hardware(design)

    def _load(self) -> Any:
        # With a curve the speed is known, and similar points have one efficiency.
        return self.inlet.m / (self.relative_speed + 1e-12) if self._curves else self.inlet.m

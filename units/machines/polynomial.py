"""A refrigerant compressor from the ten-coefficient polynomials of its maker."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...base.quantities import convert, to_si
from ...core import Default, Equations, Law, SpecificationError, Value, factor, show, state, variable
from .displacement import Displacer

# The unit of the temperatures, and those of power, mass flow and capacity.
_STANDARDS = {
    "EN12900": ("degC", {"power": "W", "flow": "kg/s", "capacity": "W"}),
    "AHRI540": ("degF", {"power": "W", "flow": "lb/h", "capacity": "Btu/h"}),
}
_SI = {"power": "W", "flow": "kg/s", "capacity": "W"}
# The powers of the suction's and the discharge's dew point, in the order of both standards.
_TERMS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2), (0, 3))


def _coefficients(name: str, given: Any, unit: str) -> list[float]:
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != len(_TERMS):
        raise SpecificationError(f"{name}_coefficients must be the ten numbers C1 to C10, not {given!r}.")
    size = convert(1.0, unit, _SI[name], f"{name}_unit")
    return [size * to_si(each, "-", f"C{i} of {name}_coefficients") for i, each in enumerate(given, 1)]


class PolynomialCompressor(Displacer):
    """Power, and mass flow or cooling capacity, as cubics in the dew points at suction and discharge.

    `standard` is "EN 12900" (°C, W, kg/s) or "AHRI 540" (°F, W, lb/h, Btu/h); `power_unit`, `flow_unit` and
    `capacity_unit` name other units. Give the suction of the rating as `rated_superheat` or `rated_temperature`, and
    with a capacity its `rated_subcooling`. At another superheat the volume flow and the efficiency stay as rated, and
    both flow and power go with `relative_speed`. `evaporating` and `condensing` are the ranges of the maker's data.
    """

    rated = state()
    rated_ideal = state()

    relative_speed = variable("-", bounds=(0, None))
    rated_flow = variable("kg/s")
    rated_power = variable("W")

    def __init__(
        self,
        *,
        standard: str,
        power_coefficients: Sequence[float],
        flow_coefficients: Sequence[float] | None = None,
        capacity_coefficients: Sequence[float] | None = None,
        power_unit: str | None = None,
        flow_unit: str | None = None,
        capacity_unit: str | None = None,
        rated_superheat: Value | None = None,
        rated_temperature: Value | None = None,
        rated_subcooling: Value | None = None,
        evaporating: Sequence[Value] | None = None,
        condensing: Sequence[Value] | None = None,
        **specifications: Value | None,
    ) -> None:
        super().__init__(**specifications)
        if (key := str(standard).upper().replace(" ", "")) not in _STANDARDS:
            raise SpecificationError(f"The standard must be 'EN 12900' or 'AHRI 540', not {standard!r}.")
        if (flow_coefficients is None) == (capacity_coefficients is None):
            raise SpecificationError("Give a compressor either flow_coefficients or capacity_coefficients.")
        if (rated_superheat is None) == (rated_temperature is None):
            raise SpecificationError("Give the suction of the maker's data: rated_superheat or rated_temperature.")
        if capacity_coefficients is not None and rated_subcooling is None:
            raise SpecificationError("A capacity holds for one state of the liquid. Give rated_subcooling, 0 or more.")
        self._scale, units = _STANDARDS[key]
        given = {
            "power": (power_coefficients, power_unit),
            "flow": (flow_coefficients, flow_unit),
            "capacity": (capacity_coefficients, capacity_unit),
        }
        self._cubics = {
            name: _coefficients(name, each, unit or units[name])
            for name, (each, unit) in given.items()
            if each is not None or name == "power"
        }
        self._ranges = [_range("evaporating", evaporating), _range("condensing", condensing)]
        self.rated.fix(**({"T": rated_temperature} if rated_superheat is None else {"superheat": rated_superheat}))
        if capacity_coefficients is not None:
            self.declare("rated_liquid", state()).fix(subcooling=rated_subcooling)

    @property
    def _dew_points(self) -> list[Any]:
        return [port.saturated("T", 1) for port in (self.inlet, self.outlet)]

    def _cubic(self, name: str) -> Any:
        S, D = (T - 273.15 if self._scale == "degC" else 1.8 * T - 459.67 for T in self._dew_points)
        return sum(c * S**i * D**j for c, (i, j) in zip(self._cubics[name], _TERMS, strict=True))

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, rated, ideal = self.inlet, self.rated, self.rated_ideal
        yield "rated suction", rated.p == inlet.p
        yield "rated discharge", ideal.p == self.outlet.p
        yield "rated isentrope", ideal.s == rated.s
        yield "power polynomial", self.rated_power == self._cubic("power")
        if "flow" in self._cubics:
            yield "flow polynomial", self.rated_flow == self._cubic("flow")
        else:
            yield "rated liquid", self.rated_liquid.p == self.outlet.p
            yield "capacity polynomial", self.rated_flow * (rated.h - self.rated_liquid.h) == self._cubic("capacity")
        yield "rated efficiency", self._as_efficient(1)
        yield "filling", self._as_filled(1)

    def _as_efficient(self, share: Any) -> Any:
        return self.efficiency * self.rated_power == share * self.rated_flow * (self.rated_ideal.h - self.rated.h)

    def _as_filled(self, share: Any) -> Any:
        return self.inlet.m * self.rated.rho == share * self.relative_speed * self.rated_flow * self.inlet.rho

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield from super().hardware(design)
        yield Law("efficiency", self._as_efficient(factor(self, "efficiency_factor")), ("rated efficiency",))
        yield Law("leakage", self._as_filled(factor(self, "swallowing_factor")), ("filling",))

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        yield Default("rated speed", self.relative_speed == 1, (self.relative_speed,))

    def limits(self) -> Equations:
        for name, T, span in zip(("evaporating", "condensing"), self._dew_points, self._ranges, strict=True):
            if span:
                yield f"lowest {name} temperature", span[0] <= T
                yield f"highest {name} temperature", span[1] >= T

    def requirements(self) -> Equations:
        yield from super().requirements()
        yield "its polynomials give no flow at these pressures", self.rated_flow >= 0
        yield "it evaporates above the suction temperature of its rating", self.rated.superheat >= 0

    def _doubt(self) -> Iterator[str]:
        flow, power, low, high = self.rated_flow.value, self.rated_power.value, self.rated.point, self.rated_ideal.point
        if flow and power and low and high and not 0.25 < (efficiency := flow * (high.h - low.h) / power) < 0.9:
            yield (
                f"its polynomials give {show(flow, 'kg/s', 3)} for {show(power, 'W', 3)} here, an efficiency of "
                f"{efficiency:.2g}; check their units, their refrigerant and their range"
            )

    def explain(self) -> Iterator[str]:
        yield from self._doubt()

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from self._doubt()


def _range(name: str, given: Sequence[Any] | None) -> list[float]:
    if given is not None and (isinstance(given, str) or not hasattr(given, "__len__") or len(given) != 2):
        raise SpecificationError(f"{name} is a range of dew points, such as ('-20 degC', '10 degC'), not {given!r}.")
    return sorted(to_si(each, "K", name) for each in given or ())

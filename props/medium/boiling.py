"""What pure fluids and mixtures that boil have in common."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

from .base import Medium, Point


class Boiling(Medium):
    """A medium with a bubble line (side 0) and a dew line (side 1).

    Its expressions follow a composition that is a variable. Its numbers are those of one composition: ask `at` for it.
    """

    # Whether bubble and dew point are one, so that p and T leave a boiling state open.
    is_pure: bool
    # Whether the composition of the phases shifts in boiling. Then T(h) is curved there, and no lever rule holds.
    glides: bool = False
    # Whether its lines meet. If not, the constants of the critical point are stand-ins, good only for guesses.
    has_critical_point: bool = True
    molar_mass: float
    T_critical: float
    p_critical: float
    critical: Point
    p_triple: float  # the lowest pressure at which it boils
    T_min: float
    T_fitted: float  # above this its equation is extrapolated, up to T_max
    T_max: float
    p_max: float

    def boils_at(self, p: float) -> bool:
        raise NotImplementedError

    def boiling_pressure(self, T: float) -> float:
        """The dew pressure at T, or at the nearest temperature that has one."""
        raise NotImplementedError

    def saturation(self, p: float) -> Any:
        """The two lines at a pressure where it boils: `sides`, `slope`, `along` and `inside`, as of a `Saturation`."""
        raise NotImplementedError

    def saturated_slope(self, quantity: str, side: int, p: float) -> tuple[float, float]:
        """The "T" or "h" of a line, and its derivative. Both run on beyond their ends, so that a solver can return."""
        raise NotImplementedError

    def line_points(self, side: int) -> Sequence[Point]:
        """Of a medium that glides: states along a line, from its lowest temperature up to the critical point."""
        raise NotImplementedError

    def line_by_fractions(self, quantity: str, side: int, p: float, *fractions: float) -> Sequence[float]:
        """The derivatives of a line by the variable mass fractions."""
        return ()

    def line_curvature(self, quantity: str, side: int, p: float, *fractions: float) -> Any:
        """The matrix of a line's second derivatives by p and the variable mass fractions, or None beyond its ends."""
        raise NotImplementedError

    def saturated(self, quantity: str, side: int, p: Any) -> Any:
        """The "T" or "h" of a line, as a Pyomo expression."""
        raise NotImplementedError

    def beyond(self, side: int, p: Any, h: Any) -> Any:
        """T less the temperature of a line, as a Pyomo expression that keeps a slope inside the dome.

        There it is the enthalpy short of saturation over the saturated heat capacity. So a superheat of zero is
        saturated vapour and nothing else, and a wet state has a negative superheat.
        """
        raise NotImplementedError

    def mean(self, constant: str) -> Any:
        """The mean by mole of the substances' "molar_mass", "T_critical" or "p_critical", for use in an equation."""
        return getattr(self, constant)

    def shifted(self, dh: float, ds: float) -> Self:
        """The same substance, with so much added to each enthalpy and entropy."""
        raise NotImplementedError

    def relation(self, quantity: str, state: Any) -> Any:
        if quantity in ("superheat", "subcooling"):
            side = int(quantity == "superheat")
            return (1 if side else -1) * getattr(state, quantity) == self.beyond(side, state.p, state.h)
        if quantity == "glide":
            return state.glide == self.saturated("T", 1, state.p) - self.saturated("T", 0, state.p)
        if quantity in _LINES:
            return getattr(state, quantity) == self.saturated("T", _LINES[quantity], state.p)
        return super().relation(quantity, state)

    def dome_value(self, quantity: str, point: Point) -> float:
        """The number that solves `relation` at a point whose pressure is one of boiling."""
        sides = self.saturation(point.p).sides
        if quantity == "x":
            lever = (point.h - sides[0].h) / (sides[1].h - sides[0].h)
            return getattr(point, "x", lever)
        if quantity == "glide":
            return 0.0 if self.is_pure else sides[1].T - sides[0].T
        if quantity in _LINES:
            return sides[_LINES[quantity]].T
        edge, sign = (sides[1], 1) if quantity == "superheat" else (sides[0], -1)
        across = sign * (point.h - edge.h)
        return across * edge.T_h if across < 0 else sign * (point.T - edge.T)


_LINES = {"bubble_temperature": 0, "dew_temperature": 1, "saturation_temperature": 1}

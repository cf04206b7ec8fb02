"""The saturation lines of a fluid, and a state's distance from them, as Pyomo functions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from ...solver.model.function import CallSite, Function
from ..medium.base import Point
from .points import Saturation


class _Fluid(Protocol):
    """What these functions ask of a fluid."""

    name: str
    typical: tuple[float, float]
    eos: Any
    helmholtz: Any

    def boils_at(self, p: float) -> bool: ...
    def saturation(self, p: float) -> Saturation: ...
    def saturated_slope(self, quantity: str, side: int, p: float) -> tuple[float, float]: ...
    def point(self, p: float, h: float, *fractions: float, near: Any = None) -> Point: ...
    def point_with(self, p: float, quantity: str, value: float, near: Any) -> Point | None: ...
    def algebra(self, quantity: str, point: Any, model: Any, p: Any, h: Any) -> Any: ...


class Saturated(Function):
    def __init__(self, name: str, fluid: _Fluid, quantity: str, side: int) -> None:
        super().__init__(name)
        self._fluid, self._quantity, self._side = fluid, quantity, side

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        return self._fluid.saturated_slope(self._quantity, self._side, args[0])

    def hessian(self, site: CallSite, *args: float) -> Sequence[float]:
        if not self._fluid.boils_at(args[0]):
            return super().hessian(site, *args)
        return self._fluid.saturation(args[0]).along(self._quantity, self._side)[2:]

    def fault(self, site: CallSite) -> str:
        return _off_the_line(self._fluid, site.args[0])

    def typical(self, position: int) -> float:
        return self._fluid.typical[position]

    def algebra(self, site: CallSite, model: Any, args: Sequence[Any]) -> Any:
        return _algebra(self._fluid, self._quantity, self._side, site.args[0], model, args[0])


def _off_the_line(fluid: _Fluid, p: float) -> str:
    return "" if fluid.boils_at(p) else f"{fluid.name} does not boil at {p / 1e5:.5g} bar"


def _algebra(fluid: _Fluid, quantity: str, side: int, now: float, model: Any, p: Any) -> Any:
    """None for a blend, whose lines are correlations."""
    if not (fluid.eos.is_pure and fluid.boils_at(now)):
        return None
    if isinstance(p, float):
        return fluid.saturated_slope(quantity, side, p)[0]
    return getattr(fluid.helmholtz.saturated(fluid.saturation(now), model, p)[side], quantity)


class Beyond(Function):
    """See `Fluid.beyond`."""

    def __init__(self, name: str, fluid: _Fluid, side: int) -> None:
        super().__init__(name)
        self._fluid, self._side = fluid, side

    def _is_across(self, p: float, h: float) -> bool:
        """Whether the state lies on the dome's side of the line."""
        fluid = self._fluid
        return fluid.boils_at(p) and (h - fluid.saturation(p).sides[self._side].h) * (2 * self._side - 1) < 0

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        p, h = args
        if self._is_across(p, h):
            saturation = self._fluid.saturation(p)
            edge, slope = saturation.sides[self._side], saturation.h_slopes[self._side]
            _, T_ph, T_hh = edge.second("T")
            return (h - edge.h) * edge.T_h, (h - edge.h) * (T_ph + T_hh * slope) - slope * edge.T_h, edge.T_h
        site.memory = point = self._fluid.point(p, h, near=site.memory)
        T, slope = self._fluid.saturated_slope("T", self._side, p)
        return point.T - T, point.T_p - slope, point.T_h

    def argument_for(self, site: CallSite, position: int, value: float, args: Sequence[float]) -> float | None:
        fluid, p = self._fluid, args[0]
        if position != 1 or value * (2 * self._side - 1) <= 0 or not fluid.boils_at(p):
            return None
        point = fluid.point_with(p, "T", fluid.saturation(p).sides[self._side].T + value, site.memory)
        return point and point.h

    def hessian(self, site: CallSite, *args: float) -> Sequence[float]:
        p, h = args
        exact = self._fluid.boils_at(p) and not self._is_across(p, h) and self._fluid.point(p, h).second("T")
        if not exact:
            return super().hessian(site, *args)
        return exact[0] - self._fluid.saturation(p).along("T", self._side)[2], exact[1], exact[2]

    def fault(self, site: CallSite) -> str:
        return _off_the_line(self._fluid, site.args[0])

    def algebra(self, site: CallSite, model: Any, args: Sequence[Any]) -> Any:
        fluid = self._fluid
        boiling = (
            None if self._is_across(*site.args) else _algebra(fluid, "T", self._side, site.args[0], model, args[0])
        )
        T = None if boiling is None else fluid.algebra("T", fluid.point(*site.args), model, *args)
        return None if T is None else T - boiling

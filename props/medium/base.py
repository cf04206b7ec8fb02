"""What every medium offers: a point for each (p, h), and its properties as Pyomo functions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from ...base.errors import SpecificationError
from ...solver.model.function import CallSite, Function

First = tuple[float, float, float]  # f, df/dp, df/dh
Second = tuple[float, float, float]  # by pp, ph, hh
_MEANS = ("cp", "cv", "viscosity", "conductivity", "prandtl", "sound_speed")


class Point:
    """A state at (p, h), with derivatives by both. Beyond the medium's range it is extrapolated, and says so."""

    __slots__ = ("T", "T_h", "T_p", "h", "outside", "p", "phase", "rho", "rho_h", "rho_p", "s")

    p: float
    h: float
    T: float
    T_p: float
    T_h: float
    rho: float
    rho_p: float
    rho_h: float
    s: float
    phase: str  # "liquid", "two-phase", "vapour", "supercritical" or "gas"
    outside: str  # why the state lies beyond the medium's range, or ""

    def __reduce__(self) -> tuple[Any, ...]:
        # It holds CoolProp's state; a copied flowsheet finds its points when it is solved.
        return type(None), ()

    def first(self, quantity: str) -> First:
        if quantity == "T":
            return self.T, self.T_p, self.T_h
        if quantity == "s":
            return self.s, -1 / (self.rho * self.T), 1 / self.T
        if quantity == "rho":
            return self.rho, self.rho_p, self.rho_h
        raise ValueError(f"no {quantity} at this state")

    def second(self, quantity: str) -> Second | None:
        """None where only differences of the first derivatives can tell."""
        if quantity != "s":
            return None
        T, rho = self.T, self.rho
        return (self.rho_p * T + rho * self.T_p) / (rho * T) ** 2, -self.T_p / T**2, -self.T_h / T**2

    def by_fractions(self, quantity: str) -> Sequence[float]:
        """Derivatives by the medium's variable mass fractions."""
        return ()

    def curvature(self, quantity: str) -> Any:
        """The matrix of second derivatives by p, h and the variable mass fractions, or None if it is not known."""
        second = None if len(self.by_fractions("T")) else self.second(quantity)
        return None if second is None else np.array([second[:2], second[1:]])


class Medium:
    """A working fluid."""

    name: str
    # Mass fractions that are Pyomo expressions; they follow p and h as arguments of `point`.
    variable_fractions: Sequence[Any] = ()
    # Pressures and enthalpies between which a sensible solution lies, and a state to start from.
    pressure_span: tuple[float, float]
    enthalpy_span: tuple[float, float]
    typical: tuple[float, float]
    quantities: tuple[str, ...] = ("T", "s", "rho")
    work = Function.work  # what a state counts against the budget of a solve

    def __init__(self) -> None:
        self._functions: dict[str, Function] = {}

    def __repr__(self) -> str:
        return self.name

    @property
    def title(self) -> str:
        """A name that is short enough for a figure."""
        return self.name

    def point(self, p: float, h: float, *fractions: float, near: Any = None) -> Point:
        """The state at (p, h), found from the point `near` if one is given. Raises ValueError if there is none."""
        raise NotImplementedError

    def point_with(self, p: float, quantity: str, value: float, near: Any) -> Point | None:
        """The state at p with this T or s, if there is a quicker way to it than a search over `point`."""
        return None

    def at(self, *fractions: float) -> Self:
        """The medium whose numbers, such as a boiling point, hold at these values of its variable fractions."""
        return self

    def key_of_fraction(self, name: str) -> str:
        """The name by which a state knows a mass fraction, given any that means it; or "" if it has no such."""
        return ""

    def doubt(self, quantity: str, point: Point) -> str:
        """What is doubtful about a property at a point within the range."""
        if point.phase == "two-phase" and quantity in _MEANS:
            return f"{self.name} is two-phase where its {quantity} is asked for, which is only a mean of the phases"
        return ""

    def same_as(self, other: Medium) -> bool:
        return self.name == other.name

    def of(self, quantity: str, p: Any, h: Any) -> Any:
        """A property at (p, h), as a Pyomo expression."""
        if quantity not in self.quantities:
            raise SpecificationError(f"{self.name} has no property '{quantity}'.")
        if quantity not in self._functions:
            self._functions[quantity] = _Property(self, quantity)
        return self._functions[quantity](p, h, *self.variable_fractions)

    def relation(self, quantity: str, state: Any) -> Any:
        """The equation that defines the variable `quantity` of a state."""
        return getattr(state, quantity) == self.of(quantity, state.p, state.h)

    def algebra(self, quantity: str, point: Any, model: Any, p: Any, h: Any) -> Any:
        """`of` as plain algebra on `model` in the phase of `point`, or None."""
        return None


def packed(matrix: np.ndarray) -> list[float]:
    """Second derivatives in the order of `Function.hessian`."""
    return [each for i, row in enumerate(matrix.tolist()) for each in row[: i + 1]]


class _Property(Function):
    def __init__(self, medium: Medium, quantity: str) -> None:
        super().__init__(quantity)
        self._medium, self._quantity, self.work = medium, quantity, medium.work

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        site.memory = point = self._medium.point(*args, near=site.memory)
        first = point.first(self._quantity)
        return first if len(args) == 2 else (*first, *point.by_fractions(self._quantity))

    def argument_for(self, site: CallSite, position: int, value: float, args: Sequence[float]) -> float | None:
        point = self._medium.point_with(args[0], self._quantity, value, site.memory) if position == 1 else None
        return point and point.h

    def warning(self, site: CallSite) -> str:
        if self._quantity not in ("cp", "cv", "conductivity", "prandtl"):
            return ""
        return self._medium.doubt(self._quantity, self._medium.point(*site.args, near=site.memory))

    def hessian(self, site: CallSite, *args: float) -> Sequence[float]:
        point = self._medium.point(*args, near=site.memory)
        if len(args) == 2:
            return point.second(self._quantity) or super().hessian(site, *args)
        matrix = point.curvature(self._quantity)
        return super().hessian(site, *args) if matrix is None else packed(matrix)

    def size(self, position: int, value: float) -> float:
        # Enthalpy has an arbitrary zero.
        return abs(value) + (0.0, 1e5, 0.1)[min(position, 2)]

    def algebra(self, site: CallSite, model: Any, args: Sequence[Any]) -> Any:
        point = self._medium.point(*site.args, near=site.memory)
        return self._medium.algebra(self._quantity, point, model, args[0], args[1])

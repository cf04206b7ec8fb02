"""Properties of a mixture's boiling liquid by its temperature, as Pyomo functions. The variable fractions come last."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...solver.model.function import CallSite, Function
from .algebra import SHARE, P, T
from .roots import is_split, reach


def estimated(mixture: Any) -> str:
    return f"the transport properties of {mixture.title} are estimates, by mixing rules"


class _ByTemperature(Function):
    def __init__(self, name: str, mixture: Any) -> None:
        super().__init__(f"{name}[{mixture.name}]")
        self._mixture, self.work = mixture, mixture.work

    def size(self, position: int, value: float) -> float:
        return abs(value) + 0.1


class BubblePressure(_ByTemperature):
    """Of T and p: the pressure at which a liquid at T begins to boil, or p if it is boiling already."""

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        temperature, p, flash = args[0], args[1], self._mixture.flash(*args[2:])
        lines, root = flash.lines(p), None
        if lines is None:
            root = flash.envelope.at_temperature(0, temperature)
        elif lines.has_bubble_point and temperature < lines.roots[0].y[T]:
            root = lines.roots[0]
        root = root and reach(root, flash.w, (T, SHARE), (temperature, 0), is_split, steps=30)
        if root is None or root.y[P] > p:
            return p, 0.0, 1.0, *[0.0] * len(args[2:])
        by_T, _, *by_fractions = root.dy[P].tolist()
        return root.y[P], by_T, 0.0, *by_fractions


class Tension(_ByTemperature):
    """`Mixture.surface_tension`, whose derivatives are differences."""

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        def at(position: int, step: float) -> float:
            moved = [each + step * (i == position) for i, each in enumerate(args)]
            return self._mixture.at(*moved[1:]).surface_tension(moved[0])

        value = at(0, 0.0)
        return value, (at(0, 1e-3) - at(0, -1e-3)) / 2e-3, *((at(i, 1e-5) - value) / 1e-5 for i in range(1, len(args)))

    def warning(self, site: CallSite) -> str:
        return estimated(self._mixture)

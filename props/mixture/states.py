"""States of a mixture with their derivatives: one phase, two, and the pair of saturated ones at a pressure."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..medium.base import First, Point, Second
from .algebra import OF_PHASES, QUALITY, RHO, SHARE, H, P, S, T
from .family import Family
from .roots import Root, is_wet
from .stability import are_two_liquids, would_fizz, would_split
from .transport import of_state

STATE = (P, H)
ROWS = {"T": T, "h": H, "s": S, "rho": RHO}


class MixturePoint(Point):
    """`flash` has the composition of this state."""

    __slots__ = ("_reason", "_slopes", "flash", "root")

    def __init__(self, flash: Any, root: Root, phase: str) -> None:
        self.flash, self.root, self.phase = flash, root, phase
        self._reason: str | None = None
        # The pressure and the enthalpy are exactly those asked for, since they are the keys of what is cached.
        (self.p, self.h), (self.T, self.s, self.rho) = root.values, root.y[2:5]
        _, _, (self.T_p, self.T_h), _, (self.rho_p, self.rho_h) = root.dy[:5, :2].tolist()
        self._slopes: dict[str, Sequence[float]] = {}

    @property
    def outside(self) -> str:
        """Worked out only when asked for, which is of a solution and not of each iterate."""
        if self._reason is None:
            self._reason = self._instability()
        return self._reason

    @outside.setter
    def outside(self, reason: str) -> None:  # pyright: ignore[reportIncompatibleVariableOverride]
        self._reason = reason

    def _instability(self) -> str:
        family, envelope, root = self.flash.family, self.flash.envelope, self.root
        two_liquids = "a liquid that parts into two liquids, which is not modelled"
        if self.phase == "two-phase":
            return two_liquids * bool(are_two_liquids(family, root) or would_split(family, root))
        if self.phase == "vapour":
            # If the first drop is stable, no other liquid forms sooner.
            dew = envelope.nearest(1, self.p)
            is_clear = dew is not None and envelope.distance(dew, self.p) < 0.5 and not would_split(family, dew)
        else:
            is_clear = self.phase == "supercritical" and not family.has_gas and envelope.closes
            is_clear = is_clear and self.flash.critical.T < self.T
        if not is_clear and would_split(family, root):
            return (
                two_liquids
                if root.u[1] > 0.6
                else "a gas in which a second kind of liquid forms, which is not modelled"
            )
        if family.has_gas and self.phase != "vapour" and would_fizz(family, root):
            return "a liquid from which a gas comes out, beyond where its bubble line was found"
        return ""

    def _row(self, quantity: str) -> int | None:
        return QUALITY if quantity == "x" and self.phase == "two-phase" else ROWS.get(quantity)

    def gradient(self, quantity: str) -> Sequence[float]:
        """The value, then its derivatives by p, h and any variable fractions."""
        root, row = self.root, self._row(quantity)
        if row is not None:
            return root.y[row], *root.dy[row].tolist()
        if quantity not in self._slopes:
            self._slopes[quantity] = (
                self.flash.lever(self.p, self.h) if quantity == "x" else self._differenced(quantity)
            )
        return self._slopes[quantity]

    def _differenced(self, quantity: str) -> Sequence[float]:
        """Along the exact tangents, which needs no further flash."""
        family, root = self.flash.family, self.root
        found = [of_state(quantity, family, root.u, root.w)]
        for direction in range(root.du.shape[1]):
            step, du, dw = root.tangent(direction, 1e-5)
            above = of_state(quantity, family, root.u + du, root.w + dw)
            if (root.w - dw).min() < 0:
                found.append((above - found[0]) / step)
            else:
                found.append((above - of_state(quantity, family, root.u - du, root.w - dw)) / (2 * step))
        return found

    def first(self, quantity: str) -> First:
        value, by_p, by_h, *_ = self.gradient(quantity)
        return value, by_p, by_h

    def by_fractions(self, quantity: str) -> Sequence[float]:
        return self.gradient(quantity)[3:]

    def curvature(self, quantity: str) -> Any:
        row = self._row(quantity)
        return None if row is None else self.root.bends()[row]

    def second(self, quantity: str) -> Second | None:
        bends = self.curvature(quantity)
        return None if bends is None else (float(bends[0, 0]), float(bends[0, 1]), float(bends[1, 1]))


def edge_of(flash: Any, line: Root, side: int, p: float | None = None) -> MixturePoint:
    """An end of the stretch that has two phases: on a line, with the derivatives of the one phase beyond it."""
    values, own = (p or line.y[P], line.y[H]), round(line.y[SHARE])
    if is_wet(line, 0.0):
        return MixturePoint(flash, Root(line.equations, line.u, line.w, STATE, values), "two-phase")
    root = Root(flash.family.one_phase, line.u[[0, 1 + own]], line.w, STATE, values)
    return MixturePoint(flash, root, ("liquid", "vapour")[side] if own == side else "supercritical")


class Lines:
    """The bubble point (side 0) and the dew point (side 1) at one pressure, with the members of a `Saturation`.

    Where there is no bubble point, side 0 is the cold end of the stretch that has two phases.
    """

    def __init__(self, flash: Any, p: float, roots: Sequence[Root]) -> None:
        self._flash, self.p, self.roots = flash, p, roots
        self.has_bubble_point = roots[0].y[SHARE] == 0
        self.h = roots[0].y[H], roots[1].y[H]
        self.h_slopes = float(roots[0].dy[H, 0]), float(roots[1].dy[H, 0])
        self._edges: list[MixturePoint | None] = [None, None]

    def edge(self, side: int) -> MixturePoint:
        """The saturated state, with the derivatives of one phase."""
        edge = self._edges[side]
        if edge is None:
            edge = self._edges[side] = edge_of(self._flash, self.roots[side], side, self.p)
        return edge

    @property
    def sides(self) -> tuple[MixturePoint, MixturePoint]:
        return self.edge(0), self.edge(1)

    @cached_property
    def T_slopes(self) -> tuple[float, float]:
        return self.slope("T", 0)[1], self.slope("T", 1)[1]

    def inside(self, h: float) -> Point:
        """The state at an enthalpy on or between the lines, with the derivatives that hold inside the dome."""
        for line, edge in zip(self.roots, self.h, strict=True):
            if abs(h - edge) < 1e-7 * (self.h[1] - self.h[0]):
                return MixturePoint(self._flash, Root(line.equations, line.u, line.w, STATE, (self.p, h)), "two-phase")
        return self._flash.point(self.p, h)

    def slope(self, quantity: str, side: int) -> tuple[float, float]:
        """A quantity on one side, and its derivative along the line."""
        if quantity in ROWS:
            return self.roots[side].y[ROWS[quantity]], float(self.roots[side].dy[ROWS[quantity], 0])
        value, by_p, by_h = self.edge(side).first(quantity)
        return value, by_p + by_h * self.h_slopes[side]

    def along(self, quantity: str, side: int) -> tuple[float, float, float]:
        return *self.slope(quantity, side), float(self.roots[side].bends()[ROWS[quantity], 0, 0])


def line_row(quantity: str | int, side: int, family: Family) -> int:
    """A number stands for that constituent's mass fraction in the phase about to form; the next for its enthalpy."""
    return ROWS[quantity] if isinstance(quantity, str) else OF_PHASES + (1 - side) * (len(family.names) + 1) + quantity


def without_share(derivatives: np.ndarray) -> np.ndarray:
    """Those of a line by p and the fractions."""
    kept = [0, *range(2, len(derivatives))]
    return derivatives[np.ix_(*[kept] * derivatives.ndim)]

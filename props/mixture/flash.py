"""A mixture of one composition: its lines, and the state at a pressure and an enthalpy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..medium.base import Point
from ..medium.extrapolated import Extrapolated
from .algebra import GAP, GAS_CONSTANT, RHO, SHARE, H, P, S, T
from .envelope import Envelope
from .family import Family
from .roots import Root, is_split, is_wet, newton, reach
from .states import STATE, Lines, MixturePoint, edge_of, line_row, without_share

# A state this close to a line, in quality, counts as single-phase: one fixed on the line stays on one side.
_BAND = 1e-9
_CACHED = 1000


class Flash:
    def __init__(self, family: Family, w: np.ndarray) -> None:
        self.family, self.w, z = family, w, family.mole_fractions(w)
        # As CoolProp has them for a mixture.
        self.T_min, self.T_fitted, self.p_max = (
            float(z @ [getattr(fluid, name) for fluid in family.fluids]) for name in ("T_min", "T_fitted", "p_max")
        )
        self.T_max = 1.5 * self.T_fitted
        self.envelope = Envelope(family, w, self.T_min)
        self._cap = lru_cache(maxsize=64)(self.envelope.across_the_cap)
        self._lines: dict[float, Lines | None] = {}
        self._points: dict[tuple[float, float], Point] = {}

    # The lines

    def lines(self, p: float) -> Lines | None:
        """None where it does not boil."""
        lines = self._lines.get(p, self)
        if isinstance(lines, Flash):
            if len(self._lines) > _CACHED:
                self._lines.clear()
            lines = self._lines[p] = self._find_lines(p)
        return lines

    def _find_lines(self, p: float) -> Lines | None:
        if not 0 < p < self.p_max:
            return None
        envelope = self.envelope
        lower = envelope.line(0, p, warm=True) or envelope.coldest(p) or envelope.line(0, p)
        dew = envelope.line(1, p) if lower or p < envelope.top else None
        if dew is None and p >= envelope.top * (1 - 1e-6):
            # A gas that condenses, and at a lower temperature is one phase again.
            cap = self._cap(p) if envelope.closes else []
            is_clear = cap and cap[1].y[SHARE] == 1 and cap[0].y[GAP] > 0.1
            return Lines(self, p, cap) if is_clear else None
        if dew is None:
            if p > self.p_triple * (1 + 1e-6):
                raise ValueError("its dew point was not found")
            return None
        lower = lower or envelope.cold_end(dew)
        return Lines(self, p, (lower, dew)) if lower.y[H] < dew.y[H] else None

    @cached_property
    def p_triple(self) -> float:
        return self.envelope.at_temperature(1, self.T_min + 0.02).y[P]

    @cached_property
    def lowest_bubble_point(self) -> Root | None:
        """None unless the bubble line falls all the way to the lowest temperature."""
        root = self.envelope.at_temperature(0, self.T_min + 0.02)
        return root.posed((P, SHARE)) if root.y[SHARE] == 0 and root.y[T] < self.T_min + 0.03 else None

    @cached_property
    def critical(self) -> MixturePoint:
        """Midway between the ends of the lines. Where they do not meet, the top of the dew line stands in."""
        ends = self.envelope.ends
        u = np.mean([end.u[[0, 1 + side]] for side, end in enumerate(ends)], axis=0)
        if not self.envelope.closes:
            return edge_of(self, self.envelope.summit, 1)
        p, h = self.family.one_phase(u, self.w)[:2, 0].tolist()
        return MixturePoint(self, Root(self.family.one_phase, u, self.w, STATE, (p, h)), "supercritical")

    def edge_at(self, p: float, side: int) -> MixturePoint:
        lines = self.lines(p)
        if lines is None:
            raise ValueError("it does not boil at this pressure")
        return lines.edge(side)

    def line(self, quantity: str | int, side: int, p: float, phase: int | None = None) -> list[float]:
        """The value, and its derivatives by p and any variable fractions. Beyond its ends a line runs on.

        A number is a quantity of one `phase`, by default of that which is about to form.
        """
        if not p > 0:
            raise ValueError("no such state")
        row, lines = line_row(quantity, side if phase is None else 1 - phase, self.family), self.lines(p)
        if lines is not None:
            last = self.lowest_bubble_point if (quantity, side) == ("T", 0) and not lines.has_bubble_point else None
            if last and p < last.y[P] and last.dy[T, 0] > 0:
                # The lowest temperature has no slope by which a solver would find its way back.
                slope, _, *by_fractions = last.dy[T].tolist()
                return _run_on(p, last.y[P], last.y[T], slope, *by_fractions)
            by_p, _, *by_fractions = lines.roots[side].dy[row].tolist()
            return [lines.roots[side].y[row], by_p, *by_fractions]
        if p < self.envelope.top * (1 - 1e-6):
            lowest = self.p_triple * (1 + 2e-6)
            if self.lines(lowest) is None:
                raise ValueError("it does not boil at this pressure")
            return _run_on(p, lowest, *self.line(quantity, side, lowest, phase))
        ends, critical = self.envelope.ends, self.critical
        by_fractions = (ends[0].dy[row, 2:] + ends[1].dy[row, 2:]) / 2
        if quantity != "T":
            return [critical.h if quantity == "h" else ends[side].y[row], 0.0, *by_fractions.tolist()]
        by_fractions -= critical.T_p * (ends[0].dy[P, 2:] + ends[1].dy[P, 2:]) / 2
        return [critical.T + critical.T_p * (p - critical.p), critical.T_p, *by_fractions.tolist()]

    def line_curvature(self, quantity: str | int, side: int, p: float) -> np.ndarray | None:
        lines = self.lines(p)
        if lines is None or not (side or lines.has_bubble_point):
            return None
        return without_share(lines.roots[side].bends()[line_row(quantity, side, self.family)])

    def lever(self, p: float, h: float) -> Sequence[float]:
        """The quality outside the dome, and its derivatives by p, h and any variable fractions."""
        bubble, dew = (np.array(self.line("h", side, p)) for side in (0, 1))
        latent = max(dew[0] - bubble[0], 1.0)
        x = (h - bubble[0]) / latent
        by_p, *by_fractions = (-(bubble + x * (dew - bubble))[1:] / latent).tolist()
        return float(x), by_p, float(1 / latent), *by_fractions

    # States

    def point(self, p: float, h: float, near: Any = None) -> Point:
        point = self._points.get((p, h))
        if point is None:
            if not (0 < p < math.inf and math.isfinite(h)):
                raise ValueError("no such state")
            is_kin = isinstance(near, MixturePoint) and near.flash.family is self.family
            point = (is_kin and self._nearby(p, h, near)) or self._flash(p, h, near if is_kin else None)
            if p > self.p_max * (1 + 1e-9):
                point.outside = f"above {self.p_max / 1e5:.4g} bar, where its equation of state ends"
            if len(self._points) > _CACHED:
                self._points.clear()
            self._points[p, h] = point
        return point

    def _nearby(self, p: float, h: float, near: MixturePoint) -> Point | None:
        """Without solving for the lines, where the phase is beyond doubt."""
        if p in self._lines or near.phase == "supercritical":
            return None
        if near.phase == "two-phase":
            root = reach(near.root, self.w, STATE, (p, h), is_split, steps=1)
            is_clear = root and is_wet(root, 1e-6) and root.y[GAP] > 0.5 and root.y[T] > self.T_min
            return MixturePoint(self, root, "two-phase") if root and is_clear else None
        side = int(near.phase == "vapour")
        line = self.envelope.nearest(side, p)
        if line is None or line.y[GAP] < 1.2 or self.envelope.distance(line, p) > 0.1:
            return None
        slopes = line.dy[H]
        change = slopes[0] * (p - line.y[P])
        moved = slopes[2:] @ (self.w - line.w) if self.family.by_fractions else 0.0
        if (2 * side - 1) * (h - line.y[H] - change - moved) < abs(change) + abs(moved) + 0.02 * abs(slopes[1]):
            return None
        root = reach(near.root, self.w, STATE, (p, h), self._is_stable, steps=1)
        if root and self.T_min < root.y[T] < self.T_max and (2 * side - 1) * (line.u[1 + side] - root.u[1]) > -0.1:
            return MixturePoint(self, root, near.phase)
        return None

    def _flash(self, p: float, h: float, near: MixturePoint | None) -> Point:
        lines = self.lines(p)
        if lines is None:
            is_thin = p < self.envelope.top * (1 - 1e-6)
            return self._along_isobar(self._hot(p), p, h, "vapour") if is_thin else self._dense(p, h, near)
        x = (h - lines.h[0]) / (lines.h[1] - lines.h[0])
        if _BAND < x < 1 - _BAND:
            return self._boiling(p, h, lines.roots, near)
        side = int(x > 0.5)
        if not (side or lines.has_bubble_point):
            return self._colder(lines.edge(0), h)
        phase, line, sign = ("liquid", "vapour")[side], lines.roots[side], 2 * side - 1

        def is_beyond(root: Root) -> bool:
            return sign * (root.y[T] - line.y[T]) > -1e-4 and sign * (line.u[1 + side] - root.u[1]) > -0.01

        if near is not None and near.phase == phase:
            root = reach(near.root, self.w, STATE, (p, h), self._is_stable, steps=2)
            if root and is_beyond(root) and self.T_min < root.y[T] < self.T_max:
                return MixturePoint(self, root, phase)
        return self._along_isobar(lines.edge(side).root, p, h, phase, is_beyond)

    def _boiling(self, p: float, h: float, ends: Sequence[Root], near: MixturePoint | None) -> Point:
        """Between two points of the envelope at this pressure."""

        def is_between(root: Root | None) -> bool:
            return bool(root and is_split(root) and is_wet(root, -1e-7) and root.y[GAP] > 0.5 * narrowest)

        narrowest, root = min(end.y[GAP] for end in ends), None
        if near is not None and near.phase == "two-phase" and abs(near.h - h) < 0.1 * (ends[1].y[H] - ends[0].y[H]):
            root = reach(near.root, self.w, STATE, (p, h), is_split, steps=1)
        if not is_between(root):
            x = (h - ends[0].y[H]) / (ends[1].y[H] - ends[0].y[H])
            root = newton(self.family.two_phases, ends[0].u + x * (ends[1].u - ends[0].u), self.w, STATE, (p, h))
        for end in sorted(ends, key=lambda end: -end.y[GAP]):
            root = root if is_between(root) else reach(end, self.w, STATE, (p, h), is_between)
        if root is not None:
            return MixturePoint(self, root, "two-phase")
        # So near the critical point that rounding hides the difference, the phases count as one.
        if narrowest < 0.1:
            return self._along_isobar(self._hot(p), p, h, "supercritical")
        raise ValueError("no equilibrium of liquid and vapour was found")

    def _is_stable(self, root: Root) -> bool:
        return root.table[P, 2] > 0 and root.table[S, 1] > 0 and 0.9 * self.T_min < root.y[T] < 1.1 * self.T_max

    def _along_isobar(self, start: Root, p: float, h: float, phase: str, is_beyond: Any = None) -> Point:
        def is_sound(root: Root) -> bool:
            return self._is_stable(root) and (is_beyond is None or is_beyond(root))

        root = reach(start, self.w, STATE, (p, h), is_sound, steps=30)
        if root and self.T_min <= root.y[T] <= self.T_max:
            return MixturePoint(self, root, phase)
        is_cold = h < start.y[H]
        # Some models give a cold liquid a negative heat capacity, and so end before the lowest temperature.
        for limit in (self.T_min * 1.08**i for i in range(6)) if is_cold else [self.T_max]:
            if edge := reach(start, self.w, (P, T), (p, limit), is_sound, steps=40):
                break
        else:
            raise ValueError("no state at this pressure and enthalpy")
        if (h < edge.y[H]) == is_cold:
            too_hot = f"above {limit - 273.15:.0f} °C, far beyond its equation of state"
            return Extrapolated(MixturePoint(self, edge.posed(STATE), phase), h, _below(limit) if is_cold else too_hot)
        if root := reach(edge, self.w, STATE, (p, h), is_sound):
            return MixturePoint(self, root, phase)
        raise ValueError("no state at this pressure and enthalpy")

    def _hot(self, p: float) -> Root:
        """A gas far above every critical temperature, from which any isobar can be followed."""
        hot = min(1.5 * max(fluid.T_critical for fluid in self.family.fluids), self.T_max)
        low = min(p, 1e5)
        delta = low * float(self.family.mole_fractions(self.w) @ self.family.volumes) / (GAS_CONSTANT * hot)
        root = newton(self.family.one_phase, np.log([hot, delta]), self.w, (P, T), (low, hot))
        root = root and reach(root, self.w, (P, T), (p, hot), self._is_stable)
        if root is None:
            raise ValueError("no state at this pressure")
        return root

    def _colder(self, edge: MixturePoint, h: float) -> Point:
        """Beyond the cold end of the stretch that has two phases, where that is no ordinary bubble point."""
        if edge.phase != "two-phase":
            return self._along_isobar(edge.root, edge.p, h, "supercritical")
        lost = f"below {edge.T - 273.15:.2f} °C, where a third phase may form, which is not modelled"
        return Extrapolated(edge, h, lost if self.T_min + 1e-6 < edge.T else _below(self.T_min))

    def _dense(self, p: float, h: float, near: MixturePoint | None) -> Point:
        cap = self._cap(p)
        if cap and h <= cap[0].y[H] and (is_wet(cap[0], 0.0) or cap[0].y[GAP] > 0.5):
            return self._colder(edge_of(self, cap[0], 0), h)
        if cap and cap[0].y[H] < h < cap[-1].y[H]:
            return self._boiling(p, h, cap, near)
        root = near and near.phase == "supercritical" and reach(near.root, self.w, STATE, (p, h), self._is_stable, 3)
        if root and self.T_min < root.y[T] < self.T_max and abs(root.y[RHO] / near.rho - 1) < 0.2:  # pyright: ignore
            point = MixturePoint(self, root, "supercritical")
        else:
            point = self._along_isobar(self._hot(p), p, h, "supercritical")
        return point


def _below(lowest: float) -> str:
    return f"below {lowest + 0.02 - 273.15:.2f} °C, its lowest temperature"


def _run_on(p: float, end: float, value: float, slope: float, *by_fractions: float) -> list[float]:
    """A line below the pressure at which it ends."""
    return [value + slope * end * math.log(p / end), slope * end / p, *by_fractions]

"""Several equations at once: Newton's method with exact sparse derivatives, scaling, damping and bounds."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csc_array, identity
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from ...base.errors import UNDEFINED
from ..effort import LINEARISATION, meter
from ..model.clearing import cleared
from ..model.row import Row
from ..model.structure import Subsystem
from ..model.system import System
from .scalar import NOISE, TOLERANCE, Scalar

# From 100 rows on, OpenBLAS starts threads, which cost far more than they gain here.
_DENSE_LIMIT = 99
_SMALL_PIVOT = 1e-11


class _Linearised(NamedTuple):
    values: np.ndarray
    sizes: np.ndarray
    residuals: np.ndarray
    scales: np.ndarray
    entries: np.ndarray  # of the Jacobian, each times its variable's size


class Coupled:
    def __init__(self, part: Subsystem, system: System) -> None:
        self.rows, self.slots = part.rows, part.slots
        self._system = system
        self._involved = list(dict.fromkeys([*part.slots, *(slot for row in part.rows for slot in row.slots)]))
        position = {slot: i for i, slot in enumerate(self._involved)}
        self._entry_columns = np.array([position[slot] for row in part.rows for slot in row.slots])
        counts = [len(row.slots) for row in part.rows]
        self._starts = np.cumsum([0, *counts[:-1]])
        self._inside = self._entry_columns < len(part.slots)
        self._at = np.repeat(np.arange(len(counts)), counts)[self._inside], self._entry_columns[self._inside]
        self._nominal = np.array([system.nominal[slot] for slot in self._involved])
        self.nominal = [system.nominal[slot] for slot in part.slots]
        self.is_singular = False
        self._with_poles = [row for row in part.rows if row.has_poles]
        # Of the last root: the values of its slots, and the factors of its Jacobian.
        self._root: list[float] = []
        self._factors: Any = None

    @cached_property
    def without_poles(self) -> Coupled | None:
        """The same equations with their denominators cleared, if they have any."""
        own = set(self.slots)
        rows = [(cleared(row, own) if row.has_poles else None) or row for row in self.rows]
        return None if rows == self.rows else Coupled(Subsystem(rows, self.slots), self._system)

    @cached_property
    def is_nonlinear(self) -> bool:
        own = set(self.slots)
        degrees = ([d for slot, d in zip(row.slots, row.degrees, strict=True) if slot in own] for row in self.rows)
        return any(sum(each) > 1 for each in degrees)

    def _linearise(self, x: list[float], offset: Any = 0.0) -> _Linearised | None:
        meter.done += LINEARISATION
        residuals, slopes = [], []
        try:
            for row in self.rows:
                residual, gradient = row.evaluate(x)
                residuals.append(residual)
                slopes += gradient
        except UNDEFINED:
            return None
        values = np.array([x[slot] for slot in self._involved])
        sizes = np.maximum(np.abs(values), self._nominal)
        with np.errstate(all="ignore"):
            entries = np.array(slopes) * sizes[self._entry_columns]
            scales = np.add.reduceat(np.abs(entries), self._starts) + 1e-300
            if not np.isfinite(scales.sum() + sum(residuals)):
                return None
        n = len(self.slots)
        return _Linearised(values[:n], sizes[:n], np.array(residuals) - offset, scales, entries[self._inside])

    def _matrix(self, point: _Linearised) -> Any:
        n, scaled = len(self.slots), point.entries / point.scales[self._at[0]]
        if n > _DENSE_LIMIT:
            return csc_array((scaled, self._at), shape=(n, n))
        matrix = np.zeros((n, n), order="F")
        matrix[self._at] = scaled
        return matrix

    def _factorise(self, point: _Linearised) -> Callable[[np.ndarray], np.ndarray]:
        """The inverse of the scaled Jacobian; where that is singular, a damped least-squares inverse."""
        matrix = self._matrix(point)
        n = len(self.slots)
        if n <= _DENSE_LIMIT:
            factors, pivots, _ = lapack.dgetrf(matrix)
            self._factors = factors, pivots
            self.is_singular = bool(np.abs(factors.diagonal()).min() < _SMALL_PIVOT)
            if not self.is_singular:
                return lambda right: lapack.dgetrs(factors, pivots, right)[0]
        else:
            try:
                self._factors = sparse = splu(matrix)
                self.is_singular = bool(np.abs(sparse.U.diagonal()).min() < _SMALL_PIVOT)
                if not self.is_singular:
                    return sparse.solve
            except RuntimeError:
                self.is_singular = True
        matrix, self._factors = csc_array(matrix), None
        damped = splu(csc_array(matrix.T @ matrix + csc_array((np.full(n, 1e-12), (range(n), range(n))))))
        return lambda right: damped.solve(matrix.T @ right)

    def _put(self, x: list[float], values: np.ndarray) -> None:
        for slot, value in zip(self.slots, values.tolist(), strict=True):
            x[slot] = value

    def solve(self, x: list[float], iterations: int = 40, offset: Any = 0.0, tolerance: float = TOLERANCE) -> bool:
        """Solve residuals = `offset` from the values in `x`, which end at the last point accepted."""
        lower, upper, self._root = self._system.lower, self._system.upper, []
        for slot in self.slots:
            if not lower[slot] <= x[slot] <= upper[slot]:
                x[slot] = min(max(x[slot], lower[slot]), upper[slot])
        if not self._iterate(x, iterations, offset, tolerance):
            return False
        if tolerance == TOLERANCE and not all(row.holds(x, self._system.nominal) for row in self._with_poles):
            return False
        self._root = [x[slot] for slot in self.slots]
        return True

    def approach(self, x: list[float], enough: float) -> bool:
        """Full Newton steps, the last of them from an error below `enough` and unchecked. The last root stays known."""
        kept, last_error = (self._factors, self.is_singular), np.inf
        try:
            while (point := self._linearise(x)) is not None:
                relative = point.residuals / point.scales
                error, inverse = np.abs(relative).max(), self._factorise(point)
                if self.is_singular or error > 0.5 * last_error:
                    break
                self._put(x, point.values - inverse(relative) * point.sizes)
                if error < enough:
                    return True
                last_error = error
            return False
        finally:
            self._factors, self.is_singular = kept

    def _iterate(self, x: list[float], iterations: int, offset: Any, tolerance: float) -> bool:
        point = self._linearise(x, offset)
        if point is None:
            return False
        last_error, stalls = np.inf, 0
        for iteration in range(iterations):
            relative = point.residuals / point.scales
            error = np.abs(relative).max()
            if error <= tolerance or NOISE >= error > 0.5 * last_error:
                if iteration == 0:
                    self._factorise(point)
                return True
            last_error = error
            inverse = self._factorise(point)
            found, length = self._damped_step(x, point, inverse, offset, error <= NOISE)
            stalls = stalls + 1 if length < 0.02 else 0
            if found is None or stalls > 3:
                self._put(x, point.values)
                return bool(error <= NOISE)
            point = found
        return False

    def _damped_step(
        self, x: list[float], point: _Linearised, inverse: Callable[[np.ndarray], np.ndarray], offset: Any, once: bool
    ) -> tuple[_Linearised | None, float]:
        low = np.array([self._system.lower[slot] for slot in self.slots]) - point.values
        high = np.array([self._system.upper[slot] for slot in self.slots]) - point.values
        relative = point.residuals / point.scales
        direction = -inverse(relative)
        length = 1.0
        for _ in range(1 if once else 12):
            step = length * direction * point.sizes
            # A step that overshoots a bound stops short of it; one that lands on it may stay there.
            slack = NOISE * point.sizes
            step = np.where(step < low - slack, 0.9 * low, np.where(step > high + slack, 0.9 * high, step))
            self._put(x, point.values + np.clip(step, low, high))
            trial = self._linearise(x, offset)
            if trial is not None:
                # Either measure may accept: the residual, or the next Newton step (Deuflhard's natural monotonicity).
                remaining, demanded = trial.residuals / point.scales, 1 - 0.1 * length
                with np.errstate(all="ignore"):
                    if remaining @ remaining <= demanded * (relative @ relative):
                        return trial, length
                    correction = inverse(remaining)
                    if correction @ correction <= demanded * (direction @ direction):
                        return trial, length
            length *= 0.4
        return None, 0.0

    def relax(self, x: list[float], stop: Callable[[], bool]) -> bool:
        """Homotopy: let the residuals of the present point, which it satisfies by construction, shrink to zero."""
        point = self._linearise(x)
        if point is None:
            return False
        done, stride, values = 0.0, 0.25, point.values
        for _ in range(40):
            target = min(1.0, done + stride)
            if self.solve(x, 8, (1 - target) * point.residuals, 1e-6):
                if target == 1.0:
                    return self.solve(x)
                done, stride, values = target, 2 * stride, np.array([x[slot] for slot in self.slots])
            else:
                self._put(x, values)
                stride /= 4
                if stride < 2e-3 or stop():
                    break
        return False

    def descend(self, x: list[float], stop: Callable[[], bool]) -> bool:
        """Levenberg and Marquardt's least squares, which pass where the Jacobian is nearly singular; then Newton."""
        point, damping, sums = self._linearise(x), 1e-4, []
        low, high = np.array([self._system.span(slot) for slot in self.slots]).T
        while point is not None and len(sums) < 60 and damping < 1e3 and not stop():
            relative, matrix = point.residuals / point.scales, csc_array(self._matrix(point))
            sums.append(relative @ relative)
            if sums[-1] < 1e-9 or (len(sums) > 12 and sums[-1] > 0.95 * sums[-12]):
                break
            normal = csc_array(matrix.T @ matrix + damping * identity(len(self.slots)))
            step = -splu(normal).solve(matrix.T @ relative) * point.sizes
            self._put(x, point.values + np.clip(step, 0.7 * (low - point.values), 0.7 * (high - point.values)))
            trial = self._linearise(x)
            with np.errstate(all="ignore"):
                is_better = trial is not None and np.sum((trial.residuals / point.scales) ** 2) < sums[-1]
            point, damping = (trial, max(damping / 8, 1e-14)) if is_better else (point, damping * 5)
        if point is not None:
            self._put(x, point.values)
        return self.solve(x, 15)

    def make_defined(self, x: list[float]) -> None:
        """Where an equation is undefined at a start, as a logarithm of crossed temperatures is, solve it alone."""
        system, own = self._system, set(self.slots)
        for row in self._with_poles:
            for slot in () if row.is_defined(x) else [each for each in row.slots if each in own]:
                start = x[slot]
                Scalar(row, slot, system.nominal).solve(x, start, *system.span(slot), slot in system.unsized)
                if row.is_defined(x):
                    break
                x[slot] = start

    def factors_at(self, last: list[float] | None) -> Any:
        """The factors of the Jacobian, if the last root was the one in `last`."""
        is_known = last is not None and len(last) > max(self.slots) and self._root == [last[i] for i in self.slots]
        return self._factors if is_known else None

    def crossed_a_fold(self, x: list[float], last: list[float], factors: Any, midway: bool) -> bool:
        """Whether the determinant has another sign at the root in `x` than at `last`, or `midway` between them."""
        found, signs = self._factors, [_sign(factors)]
        places = [] if factors is not None or len(last) < len(x) else [last]
        for place in [
            *places,
            *([[(a + b) / 2 for a, b in zip(x, last, strict=True)]] if midway and len(last) == len(x) else []),
        ]:
            if (point := self._linearise(place)) is not None:
                self._factorise(point)
                signs.append(_sign(self._factors))
        self._factors, self.is_singular = found, False
        return -_sign(found) in signs

    def errors(self, x: list[float]) -> np.ndarray:
        """The relative size of each residual, infinite where it is undefined."""
        point = self._linearise(x)
        if point is None:
            return np.array([1.0 if row.is_defined(x) else np.inf for row in self.rows])
        false = [row.has_poles and not row.holds(x, self._system.nominal) for row in self.rows]
        return np.maximum(np.abs(point.residuals / point.scales), 1e-6 * np.array(false))

    def dependence(self, x: list[float]) -> tuple[list[Row], list[int]]:
        """At a singular point: the rows that repeat each other, and the slots that they leave open."""
        point = self._linearise(x)
        assert point is not None
        matrix = self._matrix(point)
        left, _, right = np.linalg.svd(matrix if isinstance(matrix, np.ndarray) else matrix.toarray())

        def leading(weights: np.ndarray) -> list[int]:
            return [int(i) for i in np.argsort(-np.abs(weights)) if abs(weights[i]) > 1e-4 * np.abs(weights).max()]

        return [self.rows[i] for i in leading(left[:, -1])], [self.slots[i] for i in leading(right[-1])]


def _sign(factors: Any) -> int:
    """Of the determinant, from LAPACK's or SuperLU's factors; zero with none."""
    if factors is None:
        return 0
    if isinstance(factors, tuple):
        flips = np.count_nonzero(factors[0].diagonal() < 0) + np.count_nonzero(factors[1] != np.arange(len(factors[1])))
    else:
        # A permutation is odd if its length less its number of cycles is.
        n = len(factors.perm_r)
        orders = (csc_array((np.ones(n), (np.arange(n), each))) for each in (factors.perm_r, factors.perm_c))
        flips = np.count_nonzero(factors.U.diagonal() < 0) + sum(connected_components(each)[0] for each in orders)
    return -1 if flips % 2 else 1

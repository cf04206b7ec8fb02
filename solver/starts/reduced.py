"""Newton's method on the few values that a sequential start has assumed, and the choice among its roots."""

from __future__ import annotations

import math
from contextlib import nullcontext

import numpy as np

from ...base.errors import UNDEFINED
from ..effort import Effort
from ..methods.calculation import Calculation, distance
from ..methods.newton import Coupled
from ..model.row import Row
from ..model.structure import Subsystem
from ..model.system import System
from .sequential import Sequential

_STARTS = 30
# After a root that is doubtful, and after one that is very much so, how many more starts look for a better one.
_FURTHER, _MUCH_FURTHER, _VERY_DOUBTFUL = 3, 12, 3.0
# The longest step, as a share of a usual range; and the damping and the length of the steps that are tried in turn.
_REACH = 0.2
_TRIALS = ((1e-12, 1.0), (1e-12, 0.3), (1e-2, 1.0), (1e-12, 0.05), (0.2, 0.5), (1.0, 0.1))

_Point = tuple[np.ndarray, np.ndarray, np.ndarray]


def plausible_root(
    calculation: Calculation, part: Subsystem, step: Coupled, x: list[float], turn: int, effort: Effort
) -> bool:
    """Put the least doubtful of the roots that some starts lead to into `x`."""
    system = calculation.system
    sequence = Sequential(part, system, calculation.hints())
    roots: list[tuple[float, int, list[float]]] = []
    for attempt in range(_STARTS):
        with effort.needed() if attempt < 2 and not turn else nullcontext():
            sequence.start(x, turn * _STARTS + attempt)
            solved = (_Reduced(sequence, system).iterate(x) or not attempt) and step.solve(x, 15)
        if solved and not calculation.fault(part, x):
            values = [x[slot] for slot in part.slots]
            flaws = step.is_singular + len(calculation.strays(part, values))
            # What is doubtful about any root, such as a convention of signs, grows with the number of equations.
            doubt = sequence.doubt(x) / max(len(values) / 60, 1.0) + _VERY_DOUBTFUL * flaws
            is_repeated = any(distance(values, other, step.nominal) < 1e-3 for _, _, other in roots)
            roots.append((doubt, attempt, values))
            if doubt < 0.5 or (is_repeated and min(roots)[0] < _VERY_DOUBTFUL):
                break
        if roots and attempt >= roots[0][1] + (_FURTHER if min(roots)[0] < _VERY_DOUBTFUL else _MUCH_FURTHER):
            break
        if (attempt > 1 or turn) and effort.is_spent(2.0):
            break
    for slot, value in zip(part.slots, min(roots)[2], strict=True) if roots else ():
        x[slot] = value
    return bool(roots) and step.solve(x)


class _Reduced:
    def __init__(self, start: Sequential, system: System) -> None:
        self._start, self._system, self._reach = start, system, _REACH

    def iterate(self, x: list[float]) -> bool:
        """Newton's method on the assumed values, with all others solved for at each trial. True if it came close."""
        point, sums = self._linearised(x), []
        # Flows and the like are guessed worst, and found best: first make them suit the states.
        loose = np.array([math.isinf(self._start.usual[slot][1]) for slot in self._start.torn])
        for _ in range(3 if loose.any() and not loose.all() else 0):
            point = point and (self._step(x, point, loose) or point)
        while point is not None and len(sums) < 40:
            sums.append(float(np.sum((point[0] / point[1]) ** 2)))
            if sums[-1] < 1e-12:
                return True
            point = None if len(sums) > 8 and sums[-1] > 0.8 * min(sums[:-8]) else self._step(x, point, True)
        return bool(sums) and sums[-1] < 1e-5

    def _step(self, x: list[float], point: _Point, moving: np.ndarray | bool) -> _Point | None:
        """Where Newton's direction leads nowhere, those of Levenberg and Marquardt are tried."""
        residuals, scales, matrix = point
        before, values = [x[slot] for slot in self._start.part.slots], np.array([x[slot] for slot in self._start.torn])
        low, high = np.array([self._start.usual[slot] for slot in self._start.torn]).T
        is_ranged, is_wide = (
            np.isfinite(high - low),
            (values > 0) & [slot in self._start.wide for slot in self._start.torn],
        )
        sizes = np.maximum(abs(values), [self._system.nominal[slot] for slot in self._start.torn])
        sizes = np.where(is_wide, 4 * values, np.where(is_ranged, high - low, sizes))
        matrix, relative = matrix * (sizes * moving) / scales[:, None], residuals / scales
        left, singular, right = np.linalg.svd(matrix)
        for damping, length in _TRIALS if moving is True else _TRIALS[:2]:
            inverse = right.T * (singular / (singular**2 + (damping * singular[0]) ** 2 + 1e-300)) @ left.T
            direction = -inverse @ relative
            is_first = (damping, length) == _TRIALS[0]
            length *= min(1.0, self._reach / (abs(direction * is_ranged).max() or 1e-300))
            with np.errstate(all="ignore"):
                moved = np.where(is_wide, values * np.exp(4 * length * direction), values + length * direction * sizes)
            for slot, value in zip(self._start.torn, moved.tolist(), strict=True):
                x[slot] = min(max(value, self._system.lower[slot]), self._system.upper[slot])
            if self._again(x) and (trial := self._linearised(x)) is not None:
                # Either measure may accept: the residual, or the next step.
                norms = np.linalg.norm([trial[0] / scales, relative, inverse @ (trial[0] / scales), direction], axis=1)
                if norms[0] < norms[1] or (damping < 1e-9 and norms[2] < (1 - 0.2 * length) * norms[3]):
                    self._reach = min(1.5 * self._reach, 1.0) if is_first and moving is True else _REACH
                    return trial
            for slot, value in zip(self._start.part.slots, before, strict=True):
                x[slot] = value
        return None

    def _again(self, x: list[float]) -> bool:
        lower, upper = self._system.lower, self._system.upper
        return all(each.solve(x, x[each.slot], lower[each.slot], upper[each.slot]) for each in self._start.solved)

    def _linearised(self, x: list[float]) -> _Point | None:
        """The residuals of the equations that are left, their scales, and their derivatives by the assumed values."""
        slopes = dict(zip(self._start.torn, np.eye(len(self._start.torn)), strict=True))

        def total(row: Row, gradient: tuple[float, ...]) -> np.ndarray:
            return sum(
                (slopes[slot] * each for slot, each in zip(row.slots, gradient, strict=True) if slot in slopes),
                0.0 * slopes[self._start.torn[0]],
            )

        try:
            with np.errstate(all="raise", under="ignore"):
                for scalar in self._start.solved:
                    gradient = scalar.row.evaluate(x)[1]
                    slopes[scalar.slot] = total(scalar.row, gradient) * (-1 / gradient[scalar.position])
                found = [(row, *row.evaluate(x)) for row in self._start.left]
                scales = [row.scale(x, gradient, self._system.nominal) for row, _, gradient in found]
                arrays = (
                    np.array([each[1] for each in found]),
                    np.array(scales),
                    np.array([total(row, gradient) for row, _, gradient in found]),
                )
        except UNDEFINED:
            return None
        return arrays if all(np.isfinite(each).all() for each in arrays) else None

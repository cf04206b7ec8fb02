"""The rows of a programme with their exact sparse derivatives, as CasADi functions.

All take the scaled unknowns `z`; the parameters `p`, which are the unknowns' sizes, the values of the `held` slots and
the rows' weights; and the Taylor coefficients of the external calls.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from copy import copy
from functools import cache
from typing import Any, NamedTuple

import casadi
import numpy as np

from ..model.row import Row
from ..model.tape import Step, Tape
from ..symbolic import FUNCTIONS, Taylor

# With more rows, differentiating each shape once is quicker than differentiating the whole.
_MANY = 250


class Derivatives(NamedTuple):
    values: Callable[[Any, Any, Any], Any]  # of z, p and the first coefficients
    jacobian: Callable[[Any, Any, Any], Any]
    hessian: Callable[[Any, Any, Any, Any, Any], Any]  # also of the second ones and a multiplier for each row


def differentiated(rows: Sequence[Row], slots: Sequence[int], held: Sequence[int]) -> Derivatives:
    return (by_shape if len(rows) > _MANY else as_a_whole)(rows, slots, held)


def as_a_whole(rows: Sequence[Row], slots: Sequence[int], held: Sequence[int]) -> Derivatives:
    z, sizes = casadi.SX.sym("z", len(slots)), casadi.SX.sym("size", len(slots))
    given, weights = casadi.SX.sym("held", len(held)), casadi.SX.sym("weight", len(rows))
    leaves = dict(zip([*slots, *held], casadi.vertsplit(casadi.vertcat(z * sizes, given)), strict=True))
    taylor = Taylor()
    residuals = [row.tape.replay(leaves.__getitem__, taylor.stand_in, FUNCTIONS) for row in rows]
    scaled, multipliers = weights * casadi.vertcat(*residuals), casadi.SX.sym("lambda", len(rows))
    inputs, flat = [z, casadi.vertcat(sizes, given, weights), taylor.first, taylor.second], taylor.second.numel()
    values = casadi.Function("values", inputs, [casadi.densify(scaled)])
    jacobian = casadi.Function("jacobian", inputs, [casadi.jacobian(scaled, z)])
    hessian = casadi.triu(casadi.hessian(casadi.dot(multipliers, scaled), z)[0])
    return Derivatives(
        lambda *point: values(*point, casadi.DM.zeros(flat)),
        lambda *point: jacobian(*point, casadi.DM.zeros(flat)),
        casadi.Function("hessian", [*inputs, multipliers], [hessian]),
    )


class _Shape(NamedTuple):
    steps: tuple[Step, ...]
    varies: tuple[bool, ...]  # for each of its slots
    folded: tuple[tuple[int, float], ...]  # the constants that decide the form of a derivative: exponents and zeros


class _Kernel(NamedTuple):
    """Functions of one column: a row's slots, constants and first coefficients."""

    value: Any
    gradient: Any  # by the slots that vary
    curvature: Any  # the column goes on with the second coefficients and the multiplier
    pairs: np.ndarray  # which two of those slots each entry of the curvature belongs to


@cache
def _exponents(steps: tuple[Step, ...]) -> set[int]:
    return {steps[step[2]][1] for step in steps if step[0] == "pow" and steps[step[2]][0] == "constant"}


_kernels: dict[_Shape, _Kernel] = {}


def _kernel(shape: _Shape, example: Tape) -> _Kernel:
    if shape not in _kernels:
        leaves, constants = casadi.SX.sym("v", len(example.slots)), casadi.SX.sym("c", len(example.constants))
        symbols: list[Any] = leaves.elements()
        tape: Any = copy(example)
        taylor, folded = Taylor(), dict(shape.folded)
        tape.slots = list(range(len(symbols)))
        tape.constants = [folded.get(i, each) for i, each in enumerate(constants.elements())]
        value = casadi.SX(tape.replay(symbols.__getitem__, taylor.stand_in, FUNCTIONS))
        varied = casadi.vertcat(casadi.SX(0, 1), *(each for each, on in zip(symbols, shape.varies, strict=True) if on))
        hessian, gradient = casadi.hessian(value, varied)
        hessian, second, weight = casadi.triu(hessian), taylor.second, casadi.SX.sym("weight")
        column = casadi.vertcat(leaves, constants, taylor.first)
        value, gradient = casadi.substitute([value, gradient], [second], [casadi.SX.zeros(second.numel())])
        _kernels[shape] = _Kernel(
            casadi.Function("value", [column], [casadi.densify(value)]),
            casadi.Function("gradient", [column], [casadi.densify(gradient)]),
            casadi.Function(
                "curvature", [casadi.vertcat(column, second, weight)], [casadi.vec(weight * hessian.nz[:])]
            ),
            np.array(hessian.sparsity().get_triplet(), dtype=int),
        )
    return _kernels[shape]


def by_shape(rows: Sequence[Row], slots: Sequence[int], held: Sequence[int]) -> Derivatives:
    """Each shape is differentiated once and mapped over its rows, whose columns are picked from one long vector."""
    n, place = len(slots), {slot: i for i, slot in enumerate([*slots, *held])}
    constants = [each for row in rows for each in row.tape.constants]
    arities = [[len(step) - 2 for step in row.tape.steps if step[0] == "call"] for row in rows]
    counts = np.array([np.sum([(0, 0), *map(Taylor.counts, each)], axis=0) if each else (0, 0) for each in arities])
    counts = np.column_stack([[len(row.tape.constants) for row in rows], counts, np.ones(len(rows), int)])
    # Where each row's constants, first and second coefficients and multiplier begin in that vector.
    starts = len(place) + (np.cumsum(counts.T) - counts.T.ravel()).reshape(4, -1).T
    groups: dict[_Shape, list[int]] = defaultdict(list)
    for i, row in enumerate(rows):
        steps = tuple(row.tape.steps)
        exponents = _exponents(steps)
        folded = tuple((k, each) for k, each in enumerate(row.tape.constants) if not each or k in exponents)
        groups[_Shape(steps, tuple(place[slot] < n for slot in row.slots), folded)].append(i)

    z, p = casadi.MX.sym("z", n), casadi.MX.sym("p", len(place) + len(rows))
    first, second, multipliers = (casadi.MX.sym("c", int(each)) for each in counts.sum(axis=0)[1:])
    sizes, weights = p[:n], p[len(place) :]
    linear = casadi.vertcat(z * sizes, p[n : len(place), 0], casadi.DM(constants), first)
    curved = casadi.vertcat(linear, second, multipliers * weights)
    values, slopes, bends = _Entries(), _Entries(), _Entries()
    for shape, members in groups.items():
        kernel, at = _kernel(shape, rows[members[0]].tape), np.array(members)
        own = np.array([[place[slot] for slot in rows[i].slots] for i in members], dtype=int)
        picked = [own, *(starts[at, k, None] + np.arange(counts[at[0], k]) for k in range(4))]
        columns, varied = _columns(linear, picked[:3]), own[:, np.array(shape.varies, dtype=bool)]
        values.add(kernel.value, columns, at, 0 * at)
        slopes.add(kernel.gradient, columns, np.repeat(at, varied.shape[1]), varied.ravel())
        if kernel.pairs.size:
            upper = np.sort([varied[:, each].ravel() for each in kernel.pairs], axis=0)
            bends.add(kernel.curvature, _columns(curved, picked), *upper)
    return Derivatives(
        casadi.Function("values", [z, p, first], [values.matrix(weights, casadi.MX.ones(1))]),
        casadi.Function("jacobian", [z, p, first], [slopes.matrix(weights, sizes)]),
        casadi.Function("hessian", [z, p, first, second, multipliers], [bends.matrix(sizes, sizes)]),
    )


def _columns(vector: Any, places: Sequence[np.ndarray]) -> Any:
    index = np.hstack(places)
    return casadi.reshape(vector.nz[index.ravel().tolist()], *index.T.shape)


class _Entries:
    """Of a sparse matrix. Those at one place add up."""

    def __init__(self) -> None:
        self._values: list[Any] = []
        self._places: list[np.ndarray] = []

    def add(self, function: Any, columns: Any, i: np.ndarray, j: np.ndarray) -> None:
        if len(i):
            self._values.append(casadi.vec(function.map(columns.size2())(columns)))
            self._places.append(np.array([i, j]))

    def matrix(self, row_factors: Any, column_factors: Any) -> Any:
        height, width = row_factors.numel(), column_factors.numel()
        if not self._values:
            return casadi.MX(height, width)
        i, j = np.hstack(self._places)
        keys, target = np.unique(j * height + i, return_inverse=True)
        i, j = (keys % height).tolist(), (keys // height).tolist()
        adding = casadi.DM(casadi.Sparsity(len(keys), len(target), list(range(len(target) + 1)), target.tolist()), 1.0)
        factors = casadi.vec(row_factors.nz[i]) * casadi.vec(column_factors.nz[j])
        entries = casadi.mtimes(adding, casadi.vertcat(*self._values)) * factors
        return casadi.MX(casadi.Sparsity.triplet(height, width, i, j), entries)

"""CasADi's Ipopt, in process, with exact sparse first and second derivatives."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import casadi
import numpy as np

from ...base.errors import UNDEFINED
from ..interrupts import held, shielded
from ..model.row import Row
from ..symbolic import Callback, Coefficients
from .derivatives import differentiated
from .program import Outcome, Program, Range

_OPTIONS = {
    "tol": 1e-8,
    "constr_viol_tol": 1e-9,
    "acceptable_tol": 1e-6,
    "acceptable_constr_viol_tol": 1e-8,
    "acceptable_iter": 4,
    # The programme is scaled here, and outside its bounds a model may be undefined or on another branch.
    "nlp_scaling_method": "none",
    "bound_relax_factor": 0.0,
    # Every start solves the equations already; the default pushes would throw that away.
    "bound_push": 1e-5,
    "bound_frac": 1e-5,
    "mu_init": 1e-4,
    # Together a quarter faster on the geothermal ORC, whose line searches are long and dear.
    "mu_strategy": "adaptive",
    "accept_after_max_steps": 3,
    "bound_mult_init_method": "mu-based",
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "sb": "yes",
}
_WARM_OPTIONS = {
    "warm_start_init_point": "yes",
    "warm_start_bound_push": 1e-5,
    "warm_start_slack_bound_push": 1e-5,
    "warm_start_mult_bound_push": 1e-8,
    "mu_init": 1e-6,
}
# From the optimum of a neighbouring count most runs take under 10 iterations. One that takes this many has none.
_WARM_ITERATIONS = 60


class Ipopt:
    """A programme compiled once. Variables are scaled by their sizes at the start, rows by their Jacobian norm."""

    def __init__(self, program: Program, verbose: bool = False) -> None:
        self._program, self._verbose = program, verbose
        with shielded():
            self._compile()

    def _compile(self) -> None:
        program = self._program
        self._rows = [*program.equations, *program.inequalities, *filter(None, [program.objective])]
        varied = set(program.slots)
        self._held = sorted({slot for row in self._rows for slot in row.slots} - varied)
        n, m = len(program.slots), len(program.equations) + len(program.inequalities)

        rows, coefficients = differentiated(self._rows, program.slots, self._held), Coefficients(self._rows)
        self._x: list[float] = []
        self._sizes = np.ones(n)
        first = Callback(
            "first",
            lambda z: np.nan if held() else coefficients.first(self._unscaled(z)),
            n,
            coefficients.counts[0],
        )
        # It takes the first coefficients, so that CasADi asks for those before it.
        second = Callback(
            "second", lambda first: np.nan if np.isnan(first.sum()) else coefficients.second(), *coefficients.counts
        )
        self._callbacks = first, second

        z, p = casadi.MX.sym("z", n), casadi.MX.sym("p", n + len(self._held) + len(self._rows))
        sigma, lam, point = casadi.MX.sym("sigma"), casadi.MX.sym("lambda", m), (z, p, first(z))
        values, jacobian = rows.values(*point), rows.jacobian(*point)
        f, slope = (values[m], jacobian[m, :].T) if program.objective else (casadi.MX(0), casadi.MX.zeros(n))
        hessian = rows.hessian(*point, second(point[2]), casadi.vertcat(lam, sigma) if program.objective else lam)
        self._problem = {"x": z, "p": p, "f": f, "g": values[:m, 0]}
        self._derivatives = {
            "grad_f": casadi.Function("grad_f", [z, p], [f, casadi.densify(slope)]),
            "jac_g": casadi.Function("jac_g", [z, p], [values[:m, 0], jacobian[:m, :]]),
            "hess_lag": casadi.Function("hess_lag", [z, p, sigma, lam], [hessian]),
        }
        self._solvers: dict[tuple[bool, float], Any] = {}

    def _unscaled(self, z: np.ndarray) -> list[float]:
        x = list(self._x)
        for slot, value in zip(self._program.slots, (z * self._sizes).tolist(), strict=True):
            x[slot] = value
        return x

    def _leash(self, x: list[float], scales: np.ndarray) -> float:
        """Ipopt's theta_max_fact: the violation that a step may have, over that of the start or over 1."""
        program, count = self._program, len(self._program.equations)
        excess = np.array([row.evaluate(x)[0] for row in self._rows[: count + len(program.inequalities)]])
        excess = excess / scales[: len(excess)]
        violation = np.abs(excess[:count]).sum() + np.maximum(excess[count:], 0).sum()
        # A power of two, so that few solvers are built.
        return 2.0 ** round(np.log2(max(0.1, 3e-4 * count, 2 * violation) / max(1.0, violation)))

    def _solver(self, warm: bool, leash: float) -> Any:
        if (warm, leash) not in self._solvers:
            ipopt = {**_OPTIONS, **(_WARM_OPTIONS if warm else {})}
            ipopt.update({"theta_max_fact": leash, "accept_after_max_steps": -1} if leash else {})
            iterations = min(self._program.iterations, _WARM_ITERATIONS if warm else math.inf)
            ipopt.update(print_level=5 if self._verbose else 0, max_iter=iterations)
            options = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False, "no_nlp_grad": True}
            options = {**options, **self._derivatives, "ipopt": ipopt}
            self._solvers[warm, leash] = casadi.nlpsol("ipopt", "ipopt", self._problem, options)
        return self._solvers[warm, leash]

    def _scales(self, x: list[float]) -> np.ndarray:
        program = self._program
        scales = [row.scale(x, row.evaluate(x)[1], program.system.nominal) for row in self._rows]
        return np.array(scales)

    def solve(
        self,
        x: list[float],
        bounds: Mapping[int, Range] | None = None,
        ranges: Mapping[Row, Range] | None = None,
        near: Outcome | None = None,
    ) -> Outcome:
        program = self._program
        try:
            scales = self._scales(x)
        except UNDEFINED:
            return Outcome(False, list(x), "the equations are undefined at the start")
        self._x = x
        self._sizes = sizes = np.array([max(abs(x[slot]), program.system.nominal[slot]) for slot in program.slots])
        for callback in self._callbacks:
            callback.forget()
        constraints = self._rows[: len(program.equations) + len(program.inequalities)]
        row_scales = scales[: len(constraints)]
        cost = scales[-1] if program.objective else 1.0
        limits = [(0.0, 0.0)] * len(program.equations)
        limits += program.ranges(ranges or {}, row_scales[len(limits) :].tolist())
        box, limits = (
            np.array(program.bounds(x, bounds or {})).T / sizes,
            np.array(limits).reshape(-1, 2).T / row_scales,
        )

        start = {"x0": np.array([x[slot] for slot in program.slots]) / sizes}
        if near is not None:
            start["lam_g0"] = np.array([near.row_prices.get(row, 0.0) for row in constraints]) * row_scales / cost
            start["lam_x0"] = np.array([near.slot_prices[slot] for slot in program.slots]) * sizes / cost
        p = np.concatenate([sizes, [x[slot] for slot in self._held], 1 / scales])
        with shielded():
            # From a neighbouring optimum the steps are short anyway.
            leash = self._leash(x, scales) if program.cautious and near is None else 0.0
            solver = self._solver(near is not None, leash)
            found = solver(**start, p=p, lbx=box[0], ubx=box[1], lbg=limits[0], ubg=limits[1])
            z, lam_g, lam_x = (found[name].full().ravel() for name in ("x", "lam_g", "lam_x"))
            statistics, objective = solver.stats(), float(found["f"])
        return Outcome(
            statistics["success"],
            self._unscaled(z),
            statistics["return_status"].replace("_", " ").lower(),
            objective * cost,
            dict(zip(constraints, (lam_g * cost / row_scales).tolist(), strict=True)),
            dict(zip(program.slots, (lam_x * cost / sizes).tolist(), strict=True)),
        )

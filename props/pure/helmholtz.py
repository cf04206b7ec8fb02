"""A fluid's Helmholtz equation as Pyomo algebra, for solvers that cannot call back into Python.

Each state gets its reduced density and inverse temperature as variables of its own, in the phase that it has now.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import CoolProp.CoolProp as coolprop
from pyomo.core import value
from pyomo.core.expr import differentiate, exp, identify_variables, log

from ...base.errors import SpecificationError
from ..medium.base import Point
from .points import Saturation, SinglePhase, TwoPhase


class Algebraic(NamedTuple):
    T: Any
    rho: Any
    p: Any
    h: Any
    s: Any


def _unknown(kind: str) -> SpecificationError:
    return SpecificationError(f"This fluid's equation has a term '{kind}' that only the built-in solver can take.")


def _each(group: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The coefficients of each term of a group."""
    lists = {key: values for key, values in group.items() if isinstance(values, list)}
    for row in zip(*lists.values(), strict=True):
        yield {**group, **dict(zip(lists, row, strict=True))}


def _residual(kind: str, k: Mapping[str, Any], delta: Any, tau: Any) -> Any:
    if kind == "NonAnalytic":
        square = (delta - 1) ** 2
        theta = 1 - tau + k["A"] * square ** (0.5 / k["beta"])
        distance = theta**2 + k["B"] * square ** k["a"]
        return k["n"] * distance ** k["b"] * delta * exp(-k["C"] * square - k["D"] * (tau - 1) ** 2)
    if kind == "Gaussian":
        exponent = -k["eta"] * (delta - k["epsilon"]) ** 2 - k["beta"] * (tau - k["gamma"]) ** 2
    elif kind == "GaoB":
        exponent = k["eta"] * (delta - k["epsilon"]) ** 2 + 1 / (k["beta"] * (tau - k["gamma"]) ** 2 + k["b"])
    elif kind == "DoubleExponential":
        exponent = -k["gd"] * delta ** k["ld"] - k["gt"] * tau ** k["lt"]
    elif kind in ("Power", "Exponential", "Lemmon2005"):
        exponent = -(k.get("g", 1) * delta ** k["l"] if k["l"] else 0) - (tau ** k["m"] if k.get("m") else 0)
    else:
        raise _unknown(kind)
    return k["n"] * delta ** k["d"] * tau ** k["t"] * exp(exponent)


def _ideal(kind: str, group: Mapping[str, Any], tau: Any) -> list[Any]:
    """Without what is constant or linear in tau, which only sets the zeros of entropy and enthalpy."""
    if kind in ("Lead", "EnthalpyEntropyOffset"):
        return []
    if kind in ("LogTau", "CP0Constant"):
        return [group.get("a", group.get("cp_over_R")) * log(tau)]
    if kind == "CP0AlyLee":
        c, reduced = group["c"], tau / group["Tc"]
        sinh, cosh = 1 - exp(-2 * abs(c[2]) * reduced), 1 + exp(-2 * abs(c[4]) * reduced)  # but for linear parts
        return [c[0] * log(tau), c[1] * log(sinh) if c[1] else 0, -c[3] * log(cosh)]
    return [_ideal_term(kind, k, tau) for k in _each(group)]


def _ideal_term(kind: str, k: Mapping[str, Any], tau: Any) -> Any:
    if kind == "Power":
        return k["n"] * tau ** k["t"]
    if kind in ("PlanckEinstein", "PlanckEinsteinFunctionT"):
        return k["n"] * log(1 - exp(-(k["t"] if "t" in k else k["v"] / k["Tcrit"]) * tau))
    if kind == "PlanckEinsteinGeneralized":
        return k["n"] * log(k["c"] + k["d"] * exp(k["t"] * tau))
    if kind != "CP0PolyT":
        raise _unknown(kind)
    if k["t"] in (0, -1):
        return k["c"] * log(tau) * (-tau / k["Tc"] if k["t"] else 1)
    return -k["c"] * (k["Tc"] / tau) ** k["t"] / (k["t"] * (k["t"] + 1))


class Helmholtz:
    """`model` offers `variable(start)`, `equation(left, right, scale)`, `named(expression)` and a dict `shared`."""

    def __init__(self, name: str) -> None:
        self._eos = eos = json.loads(coolprop.get_fluid_param_string(name, "JSON"))[0]["EOS"][0]
        self._gas_constant = eos["gas_constant"] / eos["molar_mass"]
        reducing = eos["STATES"]["reducing"]
        self._T, self._rho = reducing["T"], reducing["rhomolar"] * eos["molar_mass"]

    def at(self, point: SinglePhase, model: Any, tau: Any = None) -> tuple[Algebraic, Any]:
        """A state in new variables that start at `point`, and its tau."""
        delta = model.variable(point.rho / self._rho)
        tau = model.variable(self._T / point.T) if tau is None else tau
        terms = [
            _residual(group["type"].removeprefix("ResidualHelmholtz"), k, delta, tau)
            for group in self._eos["alphar"]
            for k in _each(group)
        ]
        for group in self._eos["alpha0"]:
            terms += _ideal(group["type"].removeprefix("IdealGasHelmholtz"), group, tau)
        terms = [log(delta), *(term for term in terms if hasattr(term, "is_expression_type"))]
        # Both are multiples of a variable, and x d/dx does not depend on the multiple.
        scaled = [next(identify_variables(each)) for each in (delta, tau)]
        slopes = [differentiate(term, wrt_list=scaled, mode="reverse_symbolic") for term in terms]
        by_delta, by_tau = (model.named(x * sum(each[i] for each in slopes)) for i, x in enumerate(scaled))
        T, rho, R = self._T / tau, self._rho * delta, self._gas_constant
        h, s = R * T * (by_tau + by_delta), R * (by_tau - sum(terms))
        # One pair of zeros for all states of a model, so that differences are the equation's own.
        h0, s0 = model.shared.setdefault((self, "zeros"), (point.h - value(h), point.s - value(s)))
        return Algebraic(T, rho, rho * R * T * by_delta, h + h0, s + s0), tau

    def _match_pressure(self, state: Algebraic, point: SinglePhase, model: Any, p: Any) -> None:
        # A liquid's pressure is a small difference of terms as large as rho R T.
        model.equation(state.p, p, point.p + point.rho * self._gas_constant * point.T)

    def saturated(self, saturation: Saturation, model: Any, p: Any) -> tuple[Algebraic, Algebraic]:
        """Liquid and vapour at one temperature, pressure and Gibbs energy."""
        key = self, id(p)
        if key not in model.shared:
            liquid, tau = self.at(saturation.sides[0], model)
            vapour, _ = self.at(saturation.sides[1], model, tau)
            for state, point in zip((liquid, vapour), saturation.sides, strict=True):
                self._match_pressure(state, point, model, p)
            model.equation(vapour.h - liquid.h, liquid.T * (vapour.s - liquid.s), self._gas_constant * value(liquid.T))
            model.shared[key] = (liquid, vapour), p
        return model.shared[key][0]

    def state(self, point: Point, model: Any, p: Any, h: Any) -> Algebraic | None:
        key = self, id(p), id(h)
        if key in model.shared:
            return model.shared[key][0]
        if isinstance(point, SinglePhase):
            state, _ = self.at(point, model)
            self._match_pressure(state, point, model, p)
            model.equation(state.h, h, abs(point.h) + self._gas_constant * point.T)
        elif isinstance(point, TwoPhase) and point.saturation.eos.is_pure:
            liquid, vapour = self.saturated(point.saturation, model, p)
            x = model.named((h - liquid.h) / (vapour.h - liquid.h))
            volume = (1 - x) / liquid.rho + x / vapour.rho
            state = Algebraic(liquid.T, 1 / volume, p, h, liquid.s + x * (vapour.s - liquid.s))
        else:
            return None
        # The arguments are kept, so that no other expression gets their ids.
        model.shared[key] = state, p, h
        return state

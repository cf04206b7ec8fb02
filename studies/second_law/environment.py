"""The surroundings of a plant, and the exergy that a stream has against them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

from ...base.coolprop import loaded
from ...base.quantities import show
from ...core import Result, SpecificationError
from ...core.results.storage import described_medium
from ...props import Gas, Mixture
from ...props.gases.combustion import humid_air, mole_fractions
from ...props.gases.fuels import as_gas, formula_of, makeup, substance
from ...props.gases.species import GAS_CONSTANT, P_REFERENCE, species
from ...props.medium.base import Medium, Point

# J/(mol K) of the ideal gases at 25 °C and 1 bar (McBride, Gordon and Reno, NASA TM-4513, 1993).
_STANDARD_ENTROPY = {
    "N2": 191.609,
    "O2": 205.148,
    "Ar": 154.846,
    "CO2": 213.786,
    "H2O": 188.828,
    "CH4": 186.370,
    "C2H6": 229.220,
    "C3H8": 270.320,
    "C4H10": 309.880,
    "C5H12": 349.487,
    "H2": 130.680,
    "CO": 197.656,
    "Ammonia": 192.769,
    "Benzene": 269.165,
    "CycloHexane": 297.390,
    "DimethylEther": 267.380,
    "Ethanol": 280.591,
    "Ethylene": 219.321,
    "IsoButane": 295.491,
    "Isopentane": 343.737,
    "Methanol": 239.809,
    "n-Heptane": 428.087,
    "n-Octane": 467.348,
    "Propylene": 266.666,
    "Toluene": 320.187,
}
_STANDARD_PRESSURE, _HUMIDITY = 1e5, 0.6


class Flow(NamedTuple):
    """What a stream carries, in W and W/K. Enthalpy is as the units count it, without that of `formation`."""

    enthalpy: float
    formation: float
    entropy: float
    exergy: float


class Environment:
    """Air of 60 % humidity. A gas mixture has chemical exergy against it, and so has a real fluid that is burnt.

    Where water joins or leaves a gas, it counts as that gas's species does.
    """

    def __init__(self, T: float, p: float, water_meets_gas: bool = False) -> None:
        self.T, self.p, self._water_meets_gas = T, p, water_meets_gas
        self._dead: dict[int, float] = {}
        self._fuels: set[str] | None = None
        self._of_circuit: dict[str, dict[str, float]] = {}

    def flow(self, result: Result, port: str) -> Flow:
        fluid, point, m = result.layout.states[port], result.point(port), result[f"{port}.m"]
        formation, entropy = 0.0, point.s
        described = described_medium(fluid, result.fractions(port))
        if (self._water_meets_gas and fluid.name == "Water") or port in self._burnt(result):
            own = fluid.at(*result.fractions(port))
            (h0, s0), parts = as_gas(own), makeup(own).items()
            formation = sum(y * substance(name).formation_enthalpy for name, y in parts)
            h, entropy = point.h - h0, point.s - s0 + sum(y * _standard_entropy(name) for name, y in parts)
            exergy = h + formation - self.T * entropy - sum(y * self._potential(name) for name, y in parts)
            return Flow(m * h, m * formation, m * entropy, m * exergy)
        if described["kind"] == "gas":
            fractions = described["constants"]
            formation = sum(y * species(formula).formation_enthalpy for formula, y in fractions.items())
            entropy += _absolute_entropy(fractions)
            dead = sum(y * self._potential(formula) for formula, y in fractions.items())
        elif isinstance(fluid, Mixture):
            own = fluid.at(*result.fractions(port))
            dead = sum(own.fraction(name) * each for name, each in self._potentials(result, port).items())
        else:
            if id(fluid) not in self._dead:
                rest = self._at_rest(fluid, point.h)
                self._dead[id(fluid)] = rest.h - self.T * rest.s
            dead = self._dead[id(fluid)]
        return Flow(m * point.h, m * formation, m * entropy, m * (point.h + formation - self.T * entropy - dead))

    def _burnt(self, result: Result) -> set[str]:
        """The ports of a real fluid that a unit takes in as its `fuel`, and turns into a gas."""
        if self._fuels is None:
            states, units = result.layout.states, result.layout.units.values()
            ends = [port for unit in units for port in unit.inlets if port.endswith(".fuel") and (port,) in unit.paths]
            real = (port for port in ends if not isinstance(states[port], Gas))
            self._fuels = {each for port in real for each in _circuit(result, port)}
        return self._fuels

    def _potentials(self, result: Result, port: str) -> dict[str, float]:
        """The Gibbs energy of each substance, in J/kg, in the largest stream of the circuit when that is at rest.

        So that stream's exergy is its physical one, and one of another composition has the work of separation too.
        """
        if port not in self._of_circuit:
            streams: dict[str, Any] = {
                each: result.layout.states[each].at(*result.fractions(each)) for each in _circuit(result, port)
            }
            main = streams[max(streams, key=lambda each: (len(streams[each].spellings), result[f"{each}.m"]))]
            w = np.array(list(main.mass_fractions.values()))
            h = self._at_rest(main, main.saturated_slope("h", 0, self.p)[0]).h

            def gibbs(w: np.ndarray) -> float:
                rest = self._at_rest(Mixture.of_family(main.family, main.spellings, w.tolist()), h)
                return rest.h - self.T * rest.s

            whole = gibbs(w)
            partial = np.array([(gibbs(w + 1e-6 * (pure - w)) - whole) / 1e-6 for pure in np.eye(len(w))])
            found = dict(zip(main.family.names, (whole + partial - w @ partial).tolist(), strict=True))
            self._of_circuit |= dict.fromkeys(streams, found)
        return self._of_circuit[port]

    def _at_rest(self, fluid: Medium, start: float) -> Point:
        """The fluid at the surroundings' state, sought from the enthalpy `start`."""

        def warmer(h: float) -> float:
            return fluid.point(self.p, h).T - self.T

        # At that pressure a cold liquid's enthalpy may be a solid's, as carbon dioxide's is.
        for h in (start, fluid.typical[1]):
            with suppress(ValueError):
                step = -math.copysign(1e4, warmer(h))
                for _ in range(2000):
                    if warmer(h + step) * step >= 0:
                        return fluid.point(self.p, brentq(warmer, h, h + step, xtol=1e-7))  # pyright: ignore[reportArgumentType]
                    h += step
        raise SpecificationError(f"{fluid.name} has no state at {show(self.T, 'K')} and {show(self.p, 'Pa')}.")

    @cached_property
    def _in_air(self) -> dict[str, float]:
        """The chemical potential of each species of the air, in J/kg."""
        found = {}
        for formula, x in mole_fractions(humid_air(self.T, _HUMIDITY, self.p)).items():
            gas = Gas(mole={formula: 1.0})
            entropy = gas.entropy(self.T, x * self.p) + _absolute_entropy({formula: 1.0})
            found[formula] = gas.enthalpy(self.T) + species(formula).formation_enthalpy - self.T * entropy
        return found

    def _potential(self, name: str) -> float:
        """That of a fuel is the potential of what it burns to, less that of the oxygen it takes."""
        return sum(mass * self._in_air[each] for each, mass in substance(name).burnt.items())


def _circuit(result: Result, port: str) -> list[str]:
    """The ports that the fluid at `port` can reach."""
    groups = [*result.layout.arcs, *(path for unit in result.layout.units.values() for path in unit.paths)]
    found = [port]
    for each in found:
        found += dict.fromkeys(other for group in groups if each in group for other in group if other not in found)
    return found


def _standard_entropy(name: str) -> float:
    """Of a CoolProp fluid as an ideal gas at 25 °C and 1 atm, in J/(kg K)."""
    if (molar := _STANDARD_ENTROPY.get(formula_of(name) or name)) is None:
        raise SpecificationError(f"The chemical exergy of {name} is not known, for want of its standard entropy.")
    return (molar - GAS_CONSTANT * math.log(P_REFERENCE / _STANDARD_PRESSURE)) / PropsSI("M", loaded(name))


def _absolute_entropy(fractions: Mapping[str, float]) -> float:
    """What a Gas leaves out of its entropy: that of its species at 25 °C and 1 atm, and that of mixing them."""
    moles = {formula: y / species(formula).molar_mass for formula, y in fractions.items() if y > 0}
    whole = sum(moles.values()) * _STANDARD_PRESSURE / P_REFERENCE
    return sum(n * (_STANDARD_ENTROPY[formula] - GAS_CONSTANT * math.log(n / whole)) for formula, n in moles.items())

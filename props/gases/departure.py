"""How far a gas is from ideal, by the equation of state of each of its species."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import CoolProp.CoolProp as coolprop

from ...base.quantities import show
from ..pure.eos import EquationOfState
from .gas_point import GasPoint
from .species import GAS_CONSTANT, coolprop_name, species
from .water import vapour_pressure

# What a result may be off by: a change of enthalpy or a volume that counts, any density, and a temperature in K.
_SHARE, _DENSITY, _KELVIN = 0.03, 0.1, 3.0
_DENSE = 1.2e6
_ADVICE = "use the real fluid, by its name or as a Mixture"


class Departure(NamedTuple):
    """The real gas less the ideal one."""

    volume: float = 0.0  # Z - 1
    enthalpy: float = 0.0  # J/kg
    condensing: str = ""  # a species that would be liquid


class _Real(NamedTuple):
    eos: Any
    molar_mass: float
    T_critical: float
    p_critical: float


@cache
def _real(formula: str) -> _Real:
    eos = EquationOfState(coolprop_name(formula))
    return _Real(eos, species(formula).molar_mass, eos.T_critical, eos.p_critical)


def departure(point: Any) -> Departure:
    """A species far above its critical temperature feels the whole pressure, and any other its own partial one."""
    T, p = point.T, point.p
    moles = {formula: y / _real(formula).molar_mass for formula, y in point.mass_fractions().items() if y > 0}
    total, volume, enthalpy = sum(moles.values()), 0.0, 0.0
    for formula, n in moles.items():
        real, share = _real(formula), n / total
        felt = p if 1.2 * real.T_critical < T else share * p
        if formula == "H2O" and real.T_critical > T:
            felt = min(felt, vapour_pressure(T))  # the rest has condensed, and is counted
        elif real.T_critical > T and felt > 1e3 and felt > _boiling_pressure(real, T):
            return Departure(condensing=formula)
        # Most states are thin or hot enough for this rough bound on the second virial term to spare the rest.
        cold = real.T_critical / T
        if share * felt / real.p_critical * cold * (0.1 + cold**3) > 1e-3:
            Z, h = _state(real, T, felt)
            volume, enthalpy = volume + share * (Z - 1), enthalpy + n * real.molar_mass * h
    return Departure(volume, enthalpy)


def _boiling_pressure(real: _Real, T: float) -> float:
    state = real.eos.general
    state.update(coolprop.QT_INPUTS, 1, min(max(T, state.Ttriple()), real.T_critical - 1e-3))
    return state.p()


def _state(real: _Real, T: float, p: float) -> tuple[float, float]:
    """Z, and the enthalpy beyond that of the ideal gas. Newton's method comes from the thin side."""
    rho = ideal = p * real.molar_mass / (GAS_CONSTANT * T)
    for _ in range(30):
        reached, h, _, _, slope, *_ = real.eos.state(T, rho)
        if abs(reached - p) < 1e-5 * p:
            break
        rho += min((p - reached) / slope, 0.3 * rho) if slope > 0 else 0.3 * rho
    return ideal / rho, h - real.eos.state(T, 1e-9)[1]  # pyright: ignore[reportPossiblyUnboundVariable]


class Departures:
    """Of the states of one solution."""

    def __init__(self) -> None:
        self._known: dict[int, Departure] = {}

    def _of(self, point: Any) -> Departure:
        if id(point) not in self._known:
            self._known[id(point)] = departure(point)
        return self._known[id(point)]

    def at(self, name: str, point: GasPoint) -> Iterator[str]:
        """What is wrong with a state, whatever it is used for."""
        real, where = self._of(point), f"at {show(point.p, 'Pa', 4)} and {show(point.T, 'K', 4)}"
        if real.condensing:
            yield f"the {name} is far from ideal {where}, where its {real.condensing} would condense; {_ADVICE}"
        elif abs(real.volume) > _DENSITY:
            yield f"the {name} is far from ideal {where}: it has {1 + real.volume:.2f} times the volume; {_ADVICE}"
        elif point.phase == "wet gas" and point.p > _DENSE:
            yield f"the {name} is wet {where}, where a real gas holds more vapour than an ideal one, by 3 % and more"

    def between(self, name: str, inlet: GasPoint, outlet: GasPoint, works: bool, is_sized: bool) -> Iterator[str]:
        """What is wrong with a change of state. The work of a machine goes with the volume, as a size does."""
        before, after = self._of(inlet), self._of(outlet)
        change, missed = abs(outlet.h - inlet.h), abs(after.enthalpy - before.enthalpy)
        kelvin, volume = missed * outlet.T_h, (before.volume + after.volume) / 2
        is_heat = change * outlet.T_h > 1.0 and not works
        if missed > _SHARE * change and kelvin > (0.1 if is_heat else _KELVIN):
            share = f", or {missed / change:.0%} of the heat" if is_heat else ""
            yield f"the {name} is far from ideal here, which misses {kelvin:.2g} K at the outlet{share}; {_ADVICE}"
        elif abs(volume) > _SHARE and (works or is_sized):
            yield f"the {name} is far from ideal here: it has {1 + volume:.2f} times the volume; {_ADVICE}"

"""The functions that users call: `enthalpy("Water", T=T, p="80 bar")`.

A fluid is a name, a medium such as a `Gas`, or a port. A state is two of p, T, h, s, u, v or rho, and x: Pyomo
expressions, numbers in SI, strings with a unit, or arrays. The result is an expression if any of them is one.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...base.errors import SpecificationError, suggestion
from ...base.quantities import Value
from ...solver.model.expression import Expression
from ..catalogue import FluidLike
from ..gases.gas import Gas
from ..gases.species import GAS_CONSTANT
from ..liquids.liquid import Liquid
from ..pure.fluid import Fluid
from .calls import argument, call, is_expression, medium_of
from .located import INPUTS, boils
from .lookup import DRY, NOT_BOILING, UNITS, Lookup, SurfaceTension

_SPELLINGS = {"P": "p", "pressure": "p", "temperature": "T", "enthalpy": "h", "entropy": "s", "quality": "x"}
_FROM_ANY_POINT = ("p", "h", "u", "v", "cp", "cv", "expansion_coefficient")
_CALORIC = ("T", "h", "u")
_BY_TEMPERATURE = ("T", "cp", "cv", "viscosity", "conductivity", "prandtl", "expansion_coefficient")


def _given(state: dict[str, Any]) -> dict[str, Any]:
    given = {}
    for spelling, value in state.items():
        name = _SPELLINGS.get(spelling, spelling)
        if name not in (*INPUTS, "rho"):
            raise SpecificationError(f"'{spelling}' fixes no state. Give two of p, T, h, s, u, v, rho and x.")
        value = argument(value, UNITS.get(name, "kg/m^3"), spelling)
        if name == "rho" and isinstance(value, float) and value <= 0:
            raise SpecificationError(f"rho must be above zero, not {value:g}.")
        name, value = ("v", 1 / value) if name == "rho" else (name, value)
        if name in given:
            raise SpecificationError(f"'{spelling}' says what another argument has said. Give two different ones.")
        given[name] = value
    return given


def _completed(medium: Any, quantity: str, given: dict[str, Any]) -> dict[str, Any]:
    """With a pressure where the property does not depend on it."""
    if len(given) == 1 and isinstance(medium, Gas) and set(given) <= set(_CALORIC):
        if quantity in (*_CALORIC, *_BY_TEMPERATURE, "sound_speed"):
            return {"p": DRY, **given}
    elif set(given) == {"T"} and isinstance(medium, Liquid) and quantity in (*_BY_TEMPERATURE, "rho", "v"):
        return {"p": NOT_BOILING, **given}
    return given


def function_for(medium: Any, quantity: str, names: tuple[str, ...]) -> Lookup:
    """`names` are in the order of INPUTS."""
    if len(names) != 2:
        hint = " For boiling liquid add x=0, and for saturated vapour x=1." * (len(names) == 1 and boils(medium))
        raise SpecificationError(f"A state of {medium.name} takes two of p, T, h, s, u, v, rho and x.{hint}")
    if "x" in (*names, quantity) and not boils(medium):
        raise SpecificationError(f"{medium.name} does not boil, so it has no quality and no saturated states.")
    if quantity not in (*medium.quantities, *_FROM_ANY_POINT, "x"):
        raise SpecificationError(f"{medium.name} has no property '{quantity}'.")
    is_open = {Gas: set(names) <= set(_CALORIC), Liquid: "p" not in names and names not in (("T", "h"), ("s", "h"))}
    if names == ("u", "h") or any(isinstance(medium, kind) and each for kind, each in is_open.items()):
        raise SpecificationError(f"{' and '.join(names)} do not fix a state of {medium.name}. Give its pressure p.")
    known = vars(medium).setdefault("_lookups", {})
    if (quantity, names) not in known:
        known[quantity, names] = Lookup(medium, quantity, names)
    return known[quantity, names]


def lookup(quantity: str, fluid: Any, state: dict[str, Any]) -> Any:
    medium = medium_of(fluid)
    if quantity == "surface_tension":
        made = _surface_tension(medium, state)
    else:
        given = _completed(medium, quantity, _given(state))
        names = tuple(name for name in INPUTS if name in given)
        function = function_for(medium, quantity, names)
        made = call(function, [*(given[name] for name in names), *medium.variable_fractions])
    if is_expression(made) and hasattr(fluid, "calls"):
        # So that it can follow a change of the port's fluid or composition.
        fluid.calls.append((medium, made, quantity, state))
    return made


def _named(name: str, quantity: str, summary: str) -> Callable[..., Any]:
    def function(fluid: FluidLike, **state: Expression | Value) -> Any:
        return lookup(quantity, fluid, state)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = f"{summary} The state is two of p, T, h, s, u, v or rho, and x: expressions or numbers."
    return function


temperature = _named("temperature", "T", "In K.")
pressure = _named("pressure", "p", "In Pa.")
enthalpy = _named("enthalpy", "h", "In J/kg.")
entropy = _named("entropy", "s", "In J/(kg K).")
internal_energy = _named("internal_energy", "u", "In J/kg.")
density = _named("density", "rho", "In kg/m³.")
specific_volume = _named("specific_volume", "v", "In m³/kg.")
quality = _named("quality", "x", "The vapour's share of the mass; it runs on below 0 and above 1 outside the dome.")
cp = _named("cp", "cp", "The heat capacity at constant pressure, in J/(kg K).")
cv = _named("cv", "cv", "The heat capacity at constant volume, in J/(kg K).")
sound_speed = _named("sound_speed", "sound_speed", "In m/s.")
expansion_coefficient = _named("expansion_coefficient", "expansion_coefficient", "At constant pressure, in 1/K.")
viscosity = _named("viscosity", "viscosity", "The dynamic viscosity, in Pa s.")
conductivity = _named("conductivity", "conductivity", "The thermal conductivity, in W/(m K).")
prandtl = _named("prandtl", "prandtl", "The Prandtl number.")


def saturation_temperature(fluid: FluidLike, p: Expression | Value, x: Expression | Value = 1.0) -> Any:
    """In K. Of a blend it is the dew point, or with x=0 the bubble point."""
    return lookup("T", fluid, {"p": p, "x": x})


def saturation_pressure(fluid: FluidLike, T: Expression | Value, x: Expression | Value = 1.0) -> Any:
    """In Pa. Of a blend it is the dew pressure, or with x=0 the bubble pressure."""
    return lookup("p", fluid, {"T": T, "x": x})


def _one_of(function: str, T: Any, p: Any) -> dict[str, Any]:
    if (T is None) == (p is None):
        raise SpecificationError(f"{function} takes either T or p.")
    return {"p": p} if T is None else {"T": T}


def latent_heat(fluid: FluidLike, *, T: Expression | Value | None = None, p: Expression | Value | None = None) -> Any:
    """The enthalpy of saturated vapour less that of boiling liquid, in J/kg."""
    given = _one_of("latent_heat", T, p)
    return lookup("h", fluid, {**given, "x": 1.0}) - lookup("h", fluid, {**given, "x": 0.0})


def surface_tension(
    fluid: FluidLike, *, T: Expression | Value | None = None, p: Expression | Value | None = None
) -> Any:
    """Of the boiling liquid, in N/m."""
    return lookup("surface_tension", fluid, _one_of("surface_tension", T, p))


def _surface_tension(medium: Any, given: dict[str, Any]) -> Any:
    if not (hasattr(medium, "surface_tension") or isinstance(medium, Fluid)):
        raise SpecificationError(f"The surface tension of {medium.name} is not known.")
    T = argument(given["T"], "K", "T") if "T" in given else lookup("T", medium, {**given, "x": 0.0})
    if not isinstance(medium, Fluid) and medium.variable_fractions:
        return medium.tension(T)
    return call(SurfaceTension(medium), [T])


def fluid_constant(fluid: FluidLike, name: str) -> Any:
    """One of molar_mass (kg/mol), gas_constant, T_critical, p_critical, rho_critical, T_triple and p_triple."""
    medium, known = medium_of(fluid), {}
    if isinstance(medium, Gas):
        known = {"molar_mass": GAS_CONSTANT / medium.gas_constant}
    elif boils(medium):
        known = {each: getattr(medium, each) for each in ("T_critical", "p_critical", "p_triple")}
        known |= {"rho_critical": medium.critical.rho, "T_triple": medium.T_min + 0.02}
        known["molar_mass"] = medium.mean("molar_mass")
        if name.endswith("_critical") and not medium.has_critical_point:
            raise SpecificationError(f"{medium.name} has no critical point: its bubble and dew lines do not meet.")
    if known:
        known["gas_constant"] = GAS_CONSTANT / known["molar_mass"]
    if name not in known:
        raise SpecificationError(f"{medium.name} has no constant '{name}'.{suggestion(name, known)}")
    return known[name]

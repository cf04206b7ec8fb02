"""Thermodynamic states, and the ports through which streams enter and leave a unit."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from pyomo.network.port import ScalarPort

from ...base.errors import SpecificationError, suggestion
from ...base.quantities import Value
from ...props.medium.base import Medium, Point
from ...props.medium.boiling import Boiling
from ...props.mixture.mixture import Mixture, constituent_of, key_of
from .describing import state_text
from .fluids import FluidAt
from .specifying import refuse_slip, specify
from .variable import Bounds, Variable, dotted

# What follows from (p, h): the unit, the bounds, and whether it is defined only below the critical pressure.
DERIVED: dict[str, tuple[str, Bounds, bool]] = {
    "T": ("K", (0, None), False),
    "s": ("J/(kg K)", (None, None), False),
    "rho": ("kg/m^3", (0, None), False),
    "sound_speed": ("m/s", (0, None), False),
    "viscosity": ("Pa s", (0, None), False),
    "cp": ("J/(kg K)", (0, None), False),
    "cv": ("J/(kg K)", (0, None), False),
    "conductivity": ("W/(m K)", (0, None), False),
    "prandtl": ("-", (0, None), False),
    "humidity_ratio": ("-", (None, None), False),
    "relative_humidity": ("-", (None, None), False),
    "dew_point": ("K", (0, None), False),
    "wet_bulb": ("K", (0, None), False),
    "condensate": ("-", (None, None), False),
    "volume_flow": ("m^3/s", (None, None), False),
    "x": ("-", (None, None), True),
    "saturation_temperature": ("K", (0, None), True),
    "bubble_temperature": ("K", (0, None), True),
    "dew_temperature": ("K", (0, None), True),
    "glide": ("delta K", (None, None), True),
    "superheat": ("delta K", (None, None), True),
    "subcooling": ("delta K", (None, None), True),
}
SYNONYMS = {"quality": "x", "pressure": "p", "temperature": "T", "enthalpy": "h", "mass_flow": "m", "flow": "m"}
_QUANTITIES = {"m", "p", "h", "fluid", *DERIVED, *SYNONYMS}


class _Derived:
    """A variable that comes into being, with its equation, when it is first asked for."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, state: Any, owner: type) -> Any:
        if state is None:
            return self
        unit, bounds, _ = DERIVED[self._name]
        variable = state.add_variable(self._name, unit, bounds=bounds, optional=True)
        variable.typical = {"T": 400.0, "x": 0.5}.get(self._name, 350.0 if unit == "K" else None)
        variable.unsigned = self._name in ("superheat", "subcooling", "volume_flow", "x")
        state.derived.append(self._name)
        return variable


class State:
    """A state of the fluid, in the variables `p` and `h`. Any other of its quantities can be fixed instead.

    Quality `x` runs on below 0 and above 1 outside the dome. `superheat` is negative for a wet state, and so is
    `subcooling`; `saturation_temperature` is the `dew_temperature`, which lies the `glide` above the
    `bubble_temperature`.
    """

    p: Any
    h: Any
    T: Any = _Derived()
    s: Any = _Derived()
    rho: Any = _Derived()
    sound_speed: Any = _Derived()
    viscosity: Any = _Derived()
    cp: Any = _Derived()
    cv: Any = _Derived()
    conductivity: Any = _Derived()
    prandtl: Any = _Derived()
    humidity_ratio: Any = _Derived()
    relative_humidity: Any = _Derived()
    dew_point: Any = _Derived()
    wet_bulb: Any = _Derived()
    condensate: Any = _Derived()
    x: Any = _Derived()
    saturation_temperature: Any = _Derived()
    bubble_temperature: Any = _Derived()
    dew_temperature: Any = _Derived()
    glide: Any = _Derived()
    superheat: Any = _Derived()
    subcooling: Any = _Derived()

    def __init__(self, owner: Any, key: str, like: str = "", hypothetical: bool = False) -> None:
        self.owner, self.key, self.like, self.hypothetical = owner, key, like, hypothetical
        self.medium: Medium | None = None
        self.derived: list[str] = []
        # The variables of a mixture's mass fractions that have been asked for, by CoolProp's name of the substance.
        self.fractions: dict[str, Variable] = {}
        self.needs_dome = False
        # What `of` and `saturated` gave out, which must follow a change of fluid.
        self.expressions: dict[tuple[Any, ...], tuple[Any, Any]] = {}
        self.outdated: list[tuple[tuple[Any, ...], Any]] = []
        # The same for calls of property functions: the medium, the expression, the quantity and the arguments.
        self.calls: list[tuple[Any, Any, str, dict[str, Any]]] = []
        # The numbers of the last solution, or of the failure being explained.
        self.point: Point | None = None
        self.add_variable("p", "Pa", bounds=(0, None), optional=hypothetical)
        self.add_variable("h", "J/kg", small=1e5, optional=hypothetical)

    def add_variable(self, name: str, unit: str, **options: Any) -> Variable:
        variable = Variable(f"{self.key}.{name}", unit, **options)
        self.owner.add_component(f"{self.key}_{name}", variable)
        vars(self)[name] = variable
        return variable

    @property
    def path(self) -> str:
        return dotted(self.owner, self.key)

    def __repr__(self) -> str:
        return state_text(self)

    @property
    def fluid(self) -> Any:
        """The medium, for use in a unit's equations."""
        if self.medium is None:
            raise SpecificationError(
                f"{self.path} has no fluid. Name it in the Source, or with fluid= when connecting."
            )
        return self.medium

    def quantities(self) -> list[str]:
        return ["p", "h", *(name for name in DERIVED if hasattr(type(self), name))]

    def variable(self, name: str) -> Variable:
        name = SYNONYMS.get(name, name)
        if name not in self.quantities():
            hint = suggestion(name, self.quantities()) or f" It has {', '.join(self.quantities())}."
            raise SpecificationError(f"{self.path} has no quantity '{name}'.{hint}")
        return getattr(self, name)

    def fix(self, **values: Value | None) -> None:
        """Specify quantities of the state: `fix(p="120 bar", T="530 degC")`."""
        if missing := [name for name, value in values.items() if value is None]:
            self.variable(missing[0]).checked(None)
        specify((self._target(name), value, None) for name, value in values.items())

    def _target(self, name: str) -> Variable | FluidAt:
        return FluidAt(self) if name == "fluid" and isinstance(self, Port) else self.variable(name)

    def unfix(self, *names: str) -> None:
        """Release the named quantities, or all."""
        for each in [self.variable(name) for name in names] or self.variables():
            if each.fixed:
                each.unfix()

    free = unfix

    def variables(self) -> list[Variable]:
        return [each for each in vars(self).values() if isinstance(each, Variable)]

    def of(self, quantity: str) -> Any:
        """A property such as "T" as a function of p and h, with no variable of its own: for guesses and limits."""
        return self._expression("of", quantity)

    def saturated(self, quantity: str, side: int) -> Any:
        """The "T" or "h" of boiling liquid (side 0) or of saturated vapour (side 1) at this state's pressure."""
        self.needs_dome = True
        return self._expression("saturated", quantity, side)

    def _expression(self, *key: Any) -> Any:
        if (known := self.expressions.get(key)) is None or known[0] is not self.medium:
            self.outdated += [] if known is None else [(key, known[1])]
            if key[0] == "of":
                made = self.fluid.of(key[1], self.p, self.h)
            else:
                made = self.boiling_fluid(f"saturated {key[1]}").saturated(key[1], key[2], self.p)
            known = self.expressions[key] = self.medium, made
        return known[1]

    def renewals(self) -> dict[int, Callable[[], Any]]:
        """For the id of each expression that it gave out for another fluid, what makes that of its present one."""
        stale = [(key, each) for key, (medium, each) in self.expressions.items() if medium is not self.medium]
        return {id(each): partial(self._expression, *key) for key, each in (*self.outdated, *stale)}

    def __setattr__(self, name: str, value: Any) -> None:
        """Assigning to a quantity fixes it."""
        if name in _QUANTITIES or name.startswith("fraction_"):
            return specify([(self._target(name), value, None)])
        if name not in vars(self) and name[0] != "_" and "h" in vars(self) and not hasattr(type(self), name):
            refuse_slip(self.path, name, value, [*self.quantities(), *SYNONYMS, "fluid"], is_ours=True, near=0.5)
        super().__setattr__(name, value)

    def boiling_fluid(self, wanted: str) -> Boiling:
        if not isinstance(self.fluid, Boiling):
            raise SpecificationError(f"{self.path}: {self.fluid.name} does not boil, so it has no {wanted}.")
        return self.fluid

    def relation(self, name: str) -> Any:
        """The equation that defines a derived quantity."""
        return (self.boiling_fluid(name) if DERIVED[name][2] else self.fluid).relation(name, self)

    def adopt(self, medium: Medium) -> None:
        if self.medium is not None and not medium.variable_fractions:
            # A new fluid brings its own composition.
            for substance, each in self.fractions.items():
                each.restore((_present(medium, substance), False, 0))
        self.medium, self.point = medium, None
        self.p.span, self.h.span = medium.pressure_span, medium.enthalpy_span
        self.p.typical, self.h.typical = medium.typical


class Port(State, ScalarPort):
    """A state with a mass flow `m`, which a `pyomo.network.Arc` joins to the port of another unit."""

    m: Any
    volume_flow: Any = _Derived()

    def __init__(self, owner: Any, key: str, is_inlet: bool) -> None:
        ScalarPort.__init__(self)
        self.construct()
        State.__init__(self, owner, key)
        self.is_inlet = is_inlet
        self.peer: Port | None = None
        flow = self.add_variable("m", "kg/s")
        flow.span, flow.typical, flow.unsigned = (0.0, float("inf")), 10.0, True
        for name in ("m", "p", "h"):
            self.add(getattr(self, name), name)

    def __getattr__(self, name: str) -> Any:
        if name in SYNONYMS or name.startswith("fraction_"):
            return self.variable(name)
        known = [] if name.startswith("_") else self.quantities()
        raise AttributeError(f"A port has no quantity '{name}'.{suggestion(name, known)}")

    def quantities(self) -> list[str]:
        spellings = self.medium.spellings if isinstance(self.medium, Mixture) else ()
        return ["m", *super().quantities(), *map(key_of, spellings)]

    def variable(self, name: str) -> Variable:
        substance, medium = constituent_of(name), self.medium
        if substance is None:
            return super().variable(name)
        if isinstance(medium, Mixture) and substance in medium.family.names:
            return self.add_fraction(substance, medium.spellings[medium.family.names.index(substance)])
        if medium is not None:
            raise SpecificationError(
                f"{self.path} has no {name}: its fluid, {medium.name}, is no Mixture with that in it."
            )
        return self.add_fraction(substance, name.removeprefix("fraction_"))

    def circuit(self) -> list[Port]:
        """All the ports that the fluid here can reach, in either direction."""
        found: list[Port] = [self]
        seen = {id(self)}
        for port in found:
            path = next((path for path in port.owner.paths() if any(each is port for each in path)), ())
            for each in (*path, port.peer):
                if each is not None and id(each) not in seen:
                    seen.add(id(each))
                    found.append(each)
        return found

    def add_fraction(self, substance: str, spelling: str) -> Variable:
        if substance not in self.fractions:
            variable: Any = self.add_variable(key_of(spelling), "-", bounds=(0, 1), optional=True)
            variable.restore((_present(self.medium, substance), False, 0))
            variable.is_fraction, self.fractions[substance] = True, variable
        return self.fractions[substance]

    def relation(self, name: str) -> Any:
        return self.m == self.volume_flow * self.rho if name == "volume_flow" else super().relation(name)


def _present(medium: Medium | None, substance: str) -> float | None:
    """A mass fraction as it is now, which is where an optimisation starts."""
    return medium.at().fraction(substance) if isinstance(medium, Mixture) else None

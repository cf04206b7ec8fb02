"""What the ready plants do with their arguments."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any

from pyomo.core import Var

from ..base.errors import suggestion
from ..base.numerals import numeral
from ..base.quantities import is_bare
from ..core import Flowsheet, SpecificationError
from ..core.interface import labels_of, options_of
from ..props.gases.combustion import natural_gas
from ..props.gases.gas import Gas
from ..units import Source

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def truth(name: str, value: Any) -> bool:
    if str(value).lower() not in _TRUTH:
        raise SpecificationError(f"{name} must be true or false, not {value!r}.")
    return _TRUTH[str(value).lower()]


def ready(build: Callable[..., Flowsheet]) -> Callable[..., Flowsheet]:
    """Makes a ready plant of a function that wires one and labels its inputs.

    An argument with a label of its name is set on the plant; any other is an option of how it is built.
    """
    defaults = {name: each.default for name, each in inspect.signature(build).parameters.items()}

    @functools.wraps(build)
    def plant(**inputs: Any) -> Flowsheet:
        for name, value in inputs.items():
            if name not in defaults:
                hint = suggestion(name, defaults) or f" Its inputs are {', '.join(defaults)}."
                raise SpecificationError(f"{build.__name__} has no input '{name}'.{hint}")
            if isinstance(defaults[name], bool):
                inputs[name] = truth(name, value)
        flowsheet = build(**inputs)
        flowsheet.name = build.__name__
        for name, value in {**defaults, **inputs}.items():
            if name not in labels_of(flowsheet):
                options_of(flowsheet)[name] = value
            elif value is not None:
                flowsheet.set({name: value})
        # Only a number that the user gave can have been meant in another unit.
        typed = {found.value(".") for each in inputs.values() if is_bare(each) and (found := numeral(str(each)))}
        for variable in flowsheet.component_objects(Var):
            if getattr(variable, "bare", None) not in (None, *typed):
                variable.bare = None
        return flowsheet.assemble()

    return plant


def fuel_source(fuel: Gas | None, p: float, T: float) -> Source:
    """Of natural gas, unless another fuel is given."""
    if fuel is not None and not isinstance(fuel, Gas):
        raise SpecificationError(f'fuel must be a gas mixture such as Gas(mole={{"H2": 1}}), not {fuel!r}.')
    return Source(fuel or natural_gas(), p=p, T=T)


def boiling_range(plant: Any) -> tuple[float, float]:
    """The live pressures at which an ORC's source can boil its fluid, with a little superheat."""
    fluid = plant.turbine.inlet.boiling_fluid("live pressure to vary")
    site = plant.condensing_temperature, plant.source_temperature, plant.pinch
    if not all(each.fixed for each in site):
        plant.solve()
    coldest, source, pinch = (each.value for each in site)
    hottest = min(source - pinch - 5, fluid.T_critical - 5)
    low, high = sorted(fluid.boiling_pressure(coldest + share * (hottest - coldest)) for share in (0.15, 1.0))
    return low, high

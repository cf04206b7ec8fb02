"""What every ready plant does with its arguments."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any

from ..core import Flowsheet, SpecificationError
from ..solver.errors import suggestion

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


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
                if str(value).lower() not in _TRUTH:
                    raise SpecificationError(f"{name} must be true or false, not {value!r}.")
                inputs[name] = _TRUTH[str(value).lower()]
        flowsheet = build(**inputs)
        flowsheet.name = build.__name__
        for name, value in {**defaults, **inputs}.items():
            if name not in flowsheet._labels:
                flowsheet._options[name] = value
            elif value is not None:
                flowsheet.set({name: value})
        return flowsheet.assemble()

    return plant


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

"""How each output of a solved plant answers to each input."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...core import Flowsheet, SpecificationError
from ...core.interface import compiled, factors_of
from ...core.model.wear import Factor
from ..columns import unit_of
from ..plants import Plant, PlantSource, inputs_of, listed, outputs_of
from .jacobian import derivatives, specified, variables


def sensitivities(
    plant: Plant,
    outputs: Iterable[str] | None = None,
    inputs: Iterable[str] | None = None,
    *,
    relative: bool = False,
) -> pd.DataFrame:
    """The derivative of each output (a row) by each input (a column) in SI, exact and for the price of one solve.

    By default, of the named outputs by all that is specified, and by a frozen plant's factors of wear. The other
    inputs and counts such as blades are held. With `relative`, per cent of the output for 1 % of the input.
    """
    plant = PlantSource(plant).build()
    found = variables(plant, outputs_of(plant, outputs))
    if inputs is None:
        given = {name: each for name, each in inputs_of(plant).items() if not getattr(each, "whole", False)}
        given |= {each.path: each for each in _fixed_factors(factors_of(plant))}
    else:
        given = named_inputs(plant, listed(inputs, "The inputs"))
    result = plant.solve()
    table = derivatives(compiled(plant), list(found.values()), list(given.values()))
    if relative:
        sizes = np.array([result[name] or np.nan for name in found])
        table = table * np.array([result[name] for name in given]) / sizes[:, None] + 0.0
    frame = pd.DataFrame(table, index=list(found), columns=list(given))
    frame.attrs = {"units": {name: unit_of(each) for name, each in (found | given).items()}}
    return frame


def named_inputs(plant: Flowsheet, names: Iterable[str]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    named = variables(plant, names)
    _fixed_factors(named.values())
    for name, variable in named.items():
        found = specified(plant, variable)
        if found is None:
            raise SpecificationError(f"{name} is no input, since the plant works it out. Specify it first, with set().")
        if twin := [other for other, each in given.items() if each is found]:
            raise SpecificationError(f"{twin[0]} and {name} are one and the same input. Name one of them.")
        given[name] = found
    return given


def _fixed_factors(among: Iterable[Any]) -> list[Factor]:
    """A factor of wear that nobody has touched becomes an input of 1."""
    found = [each for each in among if isinstance(each, Factor) and any(default.active for default, _ in each.defaults)]
    for each in found:
        each.fix(1.0)
    return found

"""From the uncertainty of inputs to that of outputs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...base.quantities import difference_to_si
from ...core import ConvergenceError, Flowsheet, SpecificationError, Value
from ...core.interface import compiled
from ..columns import unit_of
from ..plants import Plant, PlantSource, listed, outputs_of
from ..records import CONVERGED
from ..sweeps.grid import MOST_POINTS
from ..sweeps.sweep import sweep
from .jacobian import derivatives, variables
from .sensitivities import named_inputs


def uncertainty(
    plant: Plant,
    inputs: Mapping[str, Value],
    outputs: Iterable[str] | None = None,
    *,
    samples: int = 0,
    seed: int = 0,
) -> pd.DataFrame:
    """Propagate independent standard uncertainties, such as {"pinch": "1 K", "source_flow": "2 %"}, to first order.

    Each output has a row: its `value`, its standard `uncertainty`, and under each input's name that input's share of
    the variance. With `samples`, a Monte Carlo run with normal inputs adds `sampled_mean` and `sampled_uncertainty`.
    """
    if not (isinstance(inputs, Mapping) and inputs):
        raise SpecificationError('Give each input its standard uncertainty, as in {"pinch": "1 K"}.')
    if not (isinstance(samples, int) and (samples == 0 or 2 <= samples <= MOST_POINTS)):
        raise SpecificationError(f"samples must be a whole number from 2 to {MOST_POINTS}, not {samples!r}.")
    plant = PlantSource(plant).build()
    found = variables(plant, outputs_of(plant, outputs))
    given = named_inputs(plant, listed(inputs, "The inputs"))
    result = plant.solve()
    spreads = np.array([spread(name, inputs[name], result[name], unit_of(each)) for name, each in given.items()])
    variances = (derivatives(compiled(plant), list(found.values()), list(given.values())) * spreads) ** 2
    total = variances.sum(axis=1)
    frame = pd.DataFrame({"value": [result[name] for name in found], "uncertainty": total**0.5}, index=list(found))
    if samples:
        noise = np.random.default_rng(seed).standard_normal((samples, len(given)))
        drawn = pd.DataFrame(noise * spreads + [result[name] for name in given], columns=list(given))
        rows = _sampled(plant, drawn, list(found))
        frame["sampled_mean"], frame["sampled_uncertainty"] = rows.mean(skipna=False), rows.std(skipna=False)
    shares = pd.DataFrame(variances / np.where(total == 0, 1.0, total)[:, None], index=list(found), columns=list(given))
    frame = pd.concat([frame, shares], axis=1)
    frame.attrs = {"units": {name: unit_of(each) for name, each in found.items()}}
    return frame


def spread(name: str, written: Any, value: Any, unit: str) -> Any:
    """A standard uncertainty in SI. A percentage is of the `value`, and any other is a difference."""
    what = f"The uncertainty of {name}"
    is_relative = (
        (written if isinstance(written, str) else str(getattr(written, "units", ""))).strip().endswith(("%", "percent"))
    )
    number = difference_to_si(written, "-" if is_relative else unit or "-", what)
    if number < 0:
        raise SpecificationError(f"{what} must not be negative.")
    return number * abs(value) if is_relative else number


def _sampled(plant: Flowsheet, drawn: pd.DataFrame, outputs: list[str]) -> Any:
    names = {name: compiled(plant).diagnosis.name(each) for name, each in named_inputs(plant, drawn).items()}
    rows = sweep(plant, cases=drawn.rename(columns=names), outputs=outputs)
    # Leaving them out would bias the answer, since those far from the mean fail.
    if causes := rows["cause"][rows["status"] != CONVERGED].tolist():
        raise ConvergenceError(f"{len(causes)} of {len(rows)} samples cannot be solved. The first: {causes[0]}")
    return rows[outputs]

"""Fitting a plant's parameters to measurements, by weighted least squares with exact derivatives."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import chdtrc, ndtri, stdtrit

from ...base.quantities import show
from ...core import ConvergenceError, CyclewrightError, Flowsheet, SpecificationError, Value
from ...core.interface import compiled
from ...core.results import view
from ...core.solving.goal import Goal
from ..columns import TableLike, unit_of
from ..plants import Plant, PlantSource, listed
from ..tables import fit_tables
from .jacobian import specified, variables
from .measurements import Measurements
from .sensitivities import named_inputs
from .uncertainty import spread

# A combination of parameters whose effect is below this share of their single effects is lost in a solve's noise.
_DEPENDENT = 1e-7


@dataclass(frozen=True)
class Fit:
    """What `fit` found, in SI.

    parameters: a row each, with `value`, `standard_error`, the interval `low` to `high`, and `identified`.
    correlation: of the estimates with each other.
    residuals: measured less fitted, in the shape of the measurements.
    scatter: each measured column's standard deviation, as given or as estimated from the residuals.
    warnings: which parameters cannot be identified and why, and whatever else is doubtful.
    """

    parameters: pd.DataFrame
    correlation: pd.DataFrame
    residuals: pd.DataFrame
    scatter: Mapping[str, float]
    warnings: tuple[str, ...]

    @property
    def values(self) -> dict[str, float]:
        """For `plant.set`."""
        return dict(zip(self.parameters.index, self.parameters["value"].tolist(), strict=True))

    def __repr__(self) -> str:
        return view.text(*fit_tables(self))

    def _repr_html_(self) -> str:
        return view.page(*fit_tables(self))


def fit(
    plant: Plant,
    parameters: Iterable[str] | Mapping[str, tuple[Value, Value]],
    measurements: TableLike,
    *,
    uncertainty: Mapping[str, Value] | None = None,
    confidence: float = 0.95,
    keep: Iterable[str] = (),
) -> Fit:
    """Find the values of some inputs with which the plant best reproduces a table of measurements.

    parameters: their names, or for each its (low, high). The search starts from the plant's present values.
    measurements: a CSV or xlsx file, or a DataFrame. Columns that are inputs of the plant set the conditions of each
        row, and the others are compared with the plant. Those in `keep` are only carried into the residuals.
    uncertainty: the standard uncertainty of every measured column, such as "0.5 K" or "1 %". Without it, each column's
        is estimated from its residuals.
    """
    if not (isinstance(confidence, float) and 0 < confidence < 1):
        raise SpecificationError(f"confidence must lie between 0 and 1, such as 0.95, not {confidence!r}.")
    plant = PlantSource(plant).build()
    fitted, bounds = _parameters(plant, parameters)
    data = Measurements(plant, fitted, measurements, listed(keep, "The columns to keep"))
    start = np.clip([each.value for each in fitted.values()], *bounds)
    search = _LeastSquares(
        data, start, bounds, np.maximum(np.abs(start), [getattr(v, "nominal", 0) for v in fitted.values()])
    )
    warnings: list[str] = []
    if uncertainty is None:
        freedom = search.with_unknown_scatter()
        quantile = stdtrit(freedom, (1 + confidence) / 2)
    else:
        warnings += search.with_scatter(_given_scatter(data, uncertainty))
        quantile = ndtri((1 + confidence) / 2)

    covariance, hidden = search.covariance()
    errors = np.where(hidden, math.inf, np.sqrt(covariance.diagonal()))
    table = pd.DataFrame({"value": search.values, "standard_error": errors}, index=list(fitted))
    table["low"], table["high"] = search.values - quantile * errors, search.values + quantile * errors
    table["identified"] = quantile * errors < np.minimum(
        np.maximum(search.sizes, abs(search.values)), np.ptp(bounds, 0)
    )
    table.attrs = {"units": {name: unit_of(each) for name, each in fitted.items()}, "confidence": confidence}
    warnings += _doubts(table, search, hidden)
    known = np.where(hidden, math.nan, errors)
    residuals = np.full(data.values.shape, math.nan)
    residuals[data.present] = search.residuals
    missed = pd.DataFrame({**data.kept, **dict(zip(data.measured, residuals.T, strict=True))})
    missed.attrs = {"units": {name: unit_of(each) for name, each in data.measured.items()}}
    return Fit(
        table,
        pd.DataFrame(covariance / np.outer(known, known), index=list(fitted), columns=list(fitted)),
        missed,
        {name: float(search.scatter[search.columns == i].mean()) for i, name in enumerate(data.measured)},
        tuple(warnings),
    )


def _parameters(plant: Flowsheet, parameters: Any) -> tuple[dict[str, Any], np.ndarray]:
    """The variable of each, and their lower and upper bounds."""
    names = listed(parameters, "The parameters")
    if not names:
        raise SpecificationError("Name the parameters to fit.")
    found = variables(plant, names)
    # One that is at its default, such as a pressure drop, starts from there.
    if defaults := [
        name for name, each in found.items() if getattr(each, "defaults", ()) and specified(plant, each) is None
    ]:
        result = plant.solve()
        plant.set({name: result[name] for name in defaults})
    fitted = named_inputs(plant, names)
    compiled(plant).posed()
    if counts := [name for name, each in fitted.items() if getattr(each, "whole", False)]:
        raise SpecificationError(f"{counts[0]} is a whole number, which cannot be fitted.")
    system = compiled(plant).system
    bounds = [(system.lower[system.slot(each)], system.upper[system.slot(each)]) for each in fitted.values()]
    bounds = [
        (max(low, 0.0) if getattr(each, "unsigned", False) else low, high)
        for (low, high), each in zip(bounds, fitted.values(), strict=True)
    ]
    if isinstance(parameters, Mapping):
        bounds = [ends for _, ends in Goal(vary=parameters).ranges(plant)]
    if closed := [name for name, (low, high) in zip(names, bounds, strict=True) if low == high]:
        raise SpecificationError(f"The range of {closed[0]} holds one value only, so there is nothing to fit.")
    return fitted, np.array(bounds).T


def _given_scatter(data: Measurements, uncertainty: Mapping[str, Any]) -> np.ndarray:
    if not isinstance(uncertainty, Mapping) or set(uncertainty) != set(data.measured):
        raise SpecificationError(f"uncertainty needs a value for each measured column: {', '.join(data.measured)}.")
    scatter = np.empty(data.values.shape)
    for i, (name, variable) in enumerate(data.measured.items()):
        scatter[:, i] = spread(name, uncertainty[name], data.values[:, i], unit_of(variable))
        if (scatter[:, i] == 0).any():
            raise SpecificationError(f"The uncertainty of {name} must be above zero in every row.")
    return scatter[data.present]


class _LeastSquares:
    """Its arrays have an entry for each measurement that is present."""

    def __init__(self, data: Measurements, start: np.ndarray, bounds: np.ndarray, sizes: np.ndarray) -> None:
        self._data, self.values, self.bounds, self.sizes = data, start, bounds, np.where(sizes > 0, sizes, 1.0)
        self.columns, self._measured = np.nonzero(data.present)[1], data.values[data.present]
        nominal = [getattr(each, "nominal", 1e-12) for each in data.measured.values()]
        self._typical = np.maximum(np.nanmean(np.abs(data.values), axis=0), nominal)[self.columns]
        self.scatter = 1e-2 * self._typical
        self._at: Any = None
        self._evaluate(start)

    def _evaluate(self, values: np.ndarray) -> None:
        if not np.array_equal(values, self._at):
            model, self.slopes = self._data.model(values)
            # Rounding error must not pass for an effect.
            self.slopes[np.abs(self.slopes) * self.sizes < 1e-10 * self._typical[:, None]] = 0.0
            self.residuals, self._at = self._measured - model, values.copy()

    def _descend(self) -> None:
        # The first step is as long as the start is far from zero, so the start is put at one.
        origin = self.values - self.sizes

        def values(scaled: np.ndarray) -> np.ndarray:
            return np.clip(origin + scaled * self.sizes, *self.bounds)

        def misfit(scaled: np.ndarray) -> np.ndarray:
            try:
                self._evaluate(values(scaled))
            except CyclewrightError:
                return np.full(len(self.scatter), math.nan)  # from which the search steps back
            return -self.residuals / self.scatter

        def slopes(scaled: np.ndarray) -> Any:
            self._evaluate(values(scaled))
            return self.slopes * self.sizes / self.scatter[:, None]

        low, high = (self.bounds - origin) / self.sizes
        start = np.clip(np.ones(len(origin)), low, high)
        found = least_squares(misfit, start, slopes, (low, high), xtol=1e-9, ftol=1e-10, gtol=1e-10, max_nfev=200)  # pyright: ignore[reportArgumentType]
        if not found.success:
            raise ConvergenceError(
                "The fit did not settle. Set the parameters nearer to the truth, or give them ranges."
            )
        self.values = values(found.x)
        self._evaluate(self.values)

    def covariance(self) -> tuple[np.ndarray, np.ndarray]:
        """That of the parameters, and which of them can move without any measurement showing it."""
        weighted = self.slopes / self.scatter[:, None]
        norms = np.linalg.norm(weighted, axis=0)
        norms[norms == 0] = 1.0
        _, strengths, directions = np.linalg.svd(np.linalg.qr(weighted / norms, mode="r"))
        rank = int((strengths > _DEPENDENT).sum())
        seen = directions[:rank] / strengths[:rank, None] / norms
        return seen.T @ seen, np.linalg.norm(directions[rank:], axis=0) > 1e-4

    def _freedom(self) -> np.ndarray:
        """What is left of each column's measurements after those that the parameters have used up."""
        weighted = self.slopes / self.scatter[:, None]
        return np.bincount(self.columns, 1 - ((weighted @ self.covariance()[0]) * weighted).sum(axis=1))

    def with_unknown_scatter(self) -> float:
        """Fit and estimate each column's scatter in turn. Returns the degrees of freedom of the worst estimate."""
        for _ in range(20):
            self._descend()
            freedom, before = self._freedom(), self.scatter
            if freedom.min() < 0.99:
                name = list(self._data.measured)[freedom.argmin()]
                raise SpecificationError(
                    f"Too few measurements of {name} to estimate their scatter. Add rows, or give uncertainty=."
                )
            scatter = np.sqrt(np.bincount(self.columns, self.residuals**2) / freedom)
            self.scatter = np.maximum(scatter[self.columns], 1e-8 * self._typical)
            if np.ptp(np.log(self.scatter / before)) < 0.02:
                break
        return float(self._freedom().min())

    def with_scatter(self, scatter: np.ndarray) -> list[str]:
        """Fit, and say so if the misfit is more than this scatter can explain."""
        self.scatter = scatter
        self._descend()
        squares, freedom = ((self.residuals / scatter) ** 2).sum(), round(self._freedom().sum())
        if freedom < 1 or chdtrc(freedom, squares) > 1e-3:
            return []
        ratio = math.sqrt(squares / freedom)
        return [
            f"The residuals are {ratio:.3g} times the given uncertainty: either that is too small or the model misses "
            "something, and the intervals are too narrow."
        ]


def _doubts(table: pd.DataFrame, search: _LeastSquares, hidden: np.ndarray) -> Iterable[str]:
    idle = ~search.slopes.any(axis=0)
    for name in table.index[idle]:
        yield f"{name} cannot be identified: nothing that is measured depends on it."
    if tied := list(table.index[hidden & ~idle]):
        yield (
            f"{', '.join(tied)} cannot be identified: other combinations of their values fit just as well. "
            "Fit fewer of them, or measure something that tells them apart."
        )
    for i, (name, row) in enumerate(table.iterrows()):
        low, value, high = (show(float(row[key]), table.attrs["units"][name], 3) for key in ("low", "value", "high"))  # pyright: ignore[reportArgumentType]
        if not (hidden[i] or row["identified"]):  # pyright: ignore[reportGeneralTypeIssues]
            yield f"{name} cannot be identified: the measurements allow anything from {low} to {high}."
        elif not hidden[i] and np.abs(search.bounds[:, i] - search.values[i]).min() < 1e-6 * search.sizes[i]:
            yield f"{name} lies on its bound of {value}, so its interval is only a guide."

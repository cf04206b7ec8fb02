"""Fit a kind of machine's constants to its rigs, and give each rig's error when it is left out of the fit.

python benchmarks/fit_rigs.py centrifugal|axial [--only-fit]

The errors are linearised about today's constants. The fit minimises the sum of the squares of each mean error over its
target. A constant that the rigs leave open goes to its published value, or to none. Errors are then the true model's.
"""

from __future__ import annotations

import argparse
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from measured_rigs import MACHINES, choking_errors, compared_within_choking, scored

# The package, its rigs, and what each constant would be with no fit.
KINDS = {
    "centrifugal": (
        "centrifugal_compressor",
        ("eckardt_o", "eckardt_b", "hecc_vaneless", "hecc_vaned", "dlr_srv2"),
        {"blockage": 0, "separation": 0, "throat blockage": 0, "loading": 0.05, "wake": 0.366, "expansion": 1},
    ),
    "axial": (
        "axial_turbine",
        ("kofskey1972_one_stage", "kofskey1972_two_stage", "whitney1968", "moffitt1980"),
        {"discharge coefficient": 1, "base pressure": 0},
    ),
}
_CHOKING_TARGETS = {"dlr_srv2": 8.0}
Errors = dict[tuple[str, str, float], Any]  # by rig, quantity and target


def errors_of(names: Any) -> Errors:
    found = {}
    for name in names:
        rows = compared_within_choking(name)
        for quantity, target in MACHINES[name].targets.items():
            found[name, quantity, target] = scored(name, rows)[f"error_{quantity}"].to_numpy()
        if name in _CHOKING_TARGETS:
            found[name, "choking flow", _CHOKING_TARGETS[name]] = np.array(choking_errors(name, rows))
    return found


def said(errors: Errors) -> str:
    return "; ".join(f"{name} {quantity} {np.nanmean(abs(each)):.2f}" for (name, quantity, _), each in errors.items())


def main(kind: str, only_fit: bool) -> None:
    package, names, unfitted = KINDS[kind]
    constants = import_module(f"cyclewright.units.{package}.losses").FITTED
    today, errors, slopes = dict(constants), errors_of(names), []
    print(f"today, with {today}: {said(errors)}", flush=True)
    for name, value in today.items():
        step = -0.002 if value > 0.9 else -0.02 * value
        constants[name] = value + step
        slopes.append({key: (each - errors[key]) / step for key, each in errors_of(names).items()})
        constants[name] = value
    start, prior = np.array(list(today.values())), np.array([unfitted[name] for name in today])

    def fit(without: str) -> dict[str, float]:
        def cost(x: Any) -> float:
            moved = {key: each + (x - start) @ [slope[key] for slope in slopes] for key, each in errors.items()}
            means = [np.nanmean(np.hypot(each, 0.1)) / key[2] for key, each in moved.items() if key[0] != without]
            return float(np.sum(np.square([*means, *(0.05 * (x - prior) / np.maximum(start, prior))])))

        limits, tight = [(0, None)] * len(start), {"ftol": 1e-14, "gtol": 1e-9}
        found = minimize(cost, prior, bounds=limits, jac="3-point", options=tight).x
        return {name: round(float(each), 3) for name, each in zip(today, found, strict=True)}

    print(f"fitted to all: {fit('')}", flush=True)
    for name in () if only_fit else names:
        constants.update(fit(name))
        print(f"left out, with {constants}: {said(errors_of([name]))}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("--only-fit", action="store_true", help="leave no rig out")
    options = parser.parse_args()
    main(options.kind, options.only_fit)

"""Studies of any flowsheet: sweeps, Pareto fronts, sensitivities, uncertainty, fitting and exergy."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._exergy import exergy
    from ._fit import Fit, fit
    from ._pareto import pareto
    from ._sensitivities import sensitivities
    from ._sweep import sweep
    from ._uncertainty import uncertainty

__all__ = ["Fit", "exergy", "fit", "pareto", "sensitivities", "sweep", "uncertainty"]


def __getattr__(name: str) -> Any:
    # The command refuses a grid that is too large without waiting for CoolProp, so each study is imported on demand.
    if name not in __all__:
        raise AttributeError(f"There is no study '{name}'. There are {', '.join(__all__)}.")
    return getattr(import_module(f"._{name.lower()}", __name__), name)


def __dir__() -> list[str]:
    return list(__all__)

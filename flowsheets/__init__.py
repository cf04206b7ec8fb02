"""Ready plants. Each is a function of its inputs; with none it gives the plant of its source."""

from __future__ import annotations

from importlib import import_module
from typing import Any

# Listing the plants must not wait for CoolProp, so each is imported when it is first asked for.
_SUMMARIES = {
    "geothermal_orc": "Geothermal ORC with the mean-line design of its radial-inflow turbine",
    "rankine": "Steam cycle with reheat, a closed feed heater and a deaerator",
    "recuperated_orc": "Organic Rankine cycle with a recuperator",
    "sco2_recompression": "Supercritical CO2 recompression cycle",
    "heat_pump": "Vapour-compression heat pump, subcritical or transcritical",
    "steam_plant": "Steam bottoming plant of a combined cycle: HRSG, three schemes, a 33-stage turbine",
    "gas_turbine": "Single-shaft or two-shaft gas turbine with its controls, steady or in time",
    "centrifugal_compressor": "Main dimensions of a centrifugal compressor",
    "mixed_flow_turbine": "Preliminary sizing of a mixed-flow turbine",
    "micro_gas_turbine": "Recuperated micro gas turbine with both machines sized on one shaft",
    "combined_cycle": "Gas turbine, HRSG and steam cycle as one system",
}

__all__ = list(_SUMMARIES)  # pyright: ignore[reportUnsupportedDunderAll]


def __getattr__(name: str) -> Any:
    if name not in _SUMMARIES:
        raise AttributeError(f"There is no ready plant '{name}'. There are {', '.join(_SUMMARIES)}.")
    return getattr(import_module(f"._{name}", __name__), name)


def __dir__() -> list[str]:
    return list(_SUMMARIES)

"""The geothermal ORC and the CO2 cycle beside their sources."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

from cyclewright.flowsheets import sco2_recompression

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))

from published_orc import CASES, OUTPUTS, optimised, printed
from published_sco2 import STATES

_OF_CASE_5B = {
    "m_wf_kg_s": ("mass flow", "kg/s"),
    "eta_t_pct": ("turbine efficiency", "%"),
    "N_t_rpm": ("speed", "rpm"),
    "d4_m": ("rotor diameter", "m"),
    "b4_m": ("rotor inlet width", "m"),
    "r_s5_m": ("shroud radius", "m"),
    "o_n3_m": ("stator throat", "m"),
    "M4": ("rotor inlet Mach number", "-"),
    "dh_loss_total_kJ_kg": ("sum of losses", "kJ/kg"),
}


def rows() -> Iterator[tuple[str, str, str, float, float]]:
    """Case, quantity, unit, the source's figure and ours."""
    for case, row in CASES.items():
        yield f"ORC {case}", "net power", "kW", float(row["W_net_kW"]), printed(case).solve()["net_power"] / 1e3
    result = printed("5b").solve()
    for column, name, factor, _ in (each for each in OUTPUTS if each[0] in _OF_CASE_5B):
        yield "ORC 5b", *_OF_CASE_5B[column], float(CASES["5b"][column]), result[name] / factor
    for case, row in CASES.items():
        yield (
            f"ORC {case}, optimised anew",
            "net power",
            "kW",
            float(row["W_net_kW"]),
            optimised(case)[1]["net_power"] / 1e3,
        )
    result = sco2_recompression().solve()
    for port, (T, _) in STATES.items():
        yield "CO2 cycle", f"temperature at {port}", "°C", T, result[f"{port}.T"] - 273.15

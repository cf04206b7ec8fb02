"""The measured machines and how they are scored, shared with benchmarks/.

Their files are not ours to ship. They are read from the folder CYCLEWRIGHT_RIGS, by default ../shared/reference/rigs.
"""

import os
import tempfile
from pathlib import Path
from typing import NamedTuple

from cyclewright.flowsheets import rig
from cyclewright.studies import compare

FOLDER = Path(os.environ.get("CYCLEWRIGHT_RIGS", Path(__file__).parents[2] / "shared" / "reference" / "rigs"))


class Machine(NamedTuple):
    title: str
    targets: dict  # of the mean absolute error
    conditions: tuple = ()


_T100 = (("inlet_pressure", 580.4e3), ("inlet_temperature", 1056.5), ("pressure_ratio_ts", 580.4 / 94.7))
MACHINES = {
    "eckardt_o": Machine("Eckardt's impeller O", {"pressure_ratio_tt": 1.2, "efficiency_tt": 1.0}),
    "hecc_vaneless": Machine("NASA HECC, vaneless", {"pressure_ratio_tt": 1.5, "efficiency_tt": 1.0}),
    "hecc_vaned": Machine("NASA HECC, vaned", {"pressure_ratio_tt": 2.5, "efficiency_tt": 2.5, "mass_flow": 2.5}),
    "eckardt_b": Machine("Eckardt's impeller B", {"pressure_ratio_tt": 2.0, "efficiency_tt": 1.2}),
    "dlr_srv2": Machine("DLR SRV2-O, transonic", {"pressure_ratio_tt": 3.0, "efficiency_tt": 1.5}),
    "kofskey1972_one_stage": Machine(
        "NASA axial turbine, one stage", {"mass_flow": 1.2, "torque": 1.6, "efficiency_ts": 1.6}
    ),
    "kofskey1972_two_stage": Machine(
        "NASA axial turbine, two stages", {"mass_flow": 1.2, "torque": 1.8, "efficiency_ts": 1.5}
    ),
    "whitney1968": Machine("NASA large subsonic stage", {"mass_flow": 1.2, "efficiency_ts": 1.0}),
    "moffitt1980": Machine("NASA transonic stage", {"efficiency_tt": 1.3}),
    "sundstrand_t100": Machine("Sundstrand T-100 radial turbine", {"efficiency_tt": 1.5}, _T100),
}
# Real gases, with too little known of the rig to fit anything to it.
UNSCORED = {"schiffmann_r134a": "EPFL's 20 mm compressor in R134a", "sandia_co2": "Sandia's 37 mm compressor in CO2"}
T100_DESIGN = {"speed": "106588 rpm", "mass_flow": 0.33}


def on_its_rig(name):
    conditions = dict(MACHINES[name].conditions) if name in MACHINES else {}
    return rig(FOLDER / f"{name}_geometry.csv", **conditions)


def compared(name):
    return compare(on_its_rig(name), FOLDER / f"{name}_measured.csv")


def compared_within_choking(name):
    """Without two points of SRV2-O, which lie up to 2 % beyond the model's greatest flow and are slow to refuse."""
    lines = (FOLDER / f"{name}_measured.csv").read_text().splitlines()
    kept = [each for each in lines if not each.endswith(("2.005,1.59,,working", "2.294,1.79,,working"))]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "measured.csv")).write_text("\n".join(kept))
        return compare(on_its_rig(name), path)


def scored(name, rows):
    """The axial turbines count from 70 % speed on."""
    return rows[rows["speed_line"].astype(float) >= 70] if name.startswith("kofskey") else rows


def mean_error(name, rows, quantity):
    return scored(name, rows)[f"error_{quantity}"].abs().mean()


def choking_errors(name, rows):
    """For each speed line, in per cent: the most that the model passes over the most that was measured."""
    plant, errors = on_its_rig(name), []
    for _, line in rows[rows["regime"] == "choke"].groupby("speed_line"):
        top = line.loc[line["mass_flow"].idxmax()]
        plant.set({each: top[each] for each in ("speed", "inlet_pressure", "inlet_temperature")})
        errors.append(100 * (plant.set(pressure_ratio_tt=1.1).solve()["mass_flow"] / top["mass_flow"] - 1))
    return errors


def t100_flow_error():
    result = on_its_rig("sundstrand_t100").set(speed=T100_DESIGN["speed"]).solve()
    return 100 * (result["mass_flow"] / T100_DESIGN["mass_flow"] - 1)

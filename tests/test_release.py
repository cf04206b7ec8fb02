"""What was written against a release, or stored by one, keeps working."""

import json
import pickle
import shutil
import warnings
from pathlib import Path

import matplotlib
import pandas as pd
import pytest
import released_calls
import surface
from released_calls import DESIGNS, SWEEPS
from study_plants import steam_cycle

from cyclewright.core import Result, SpecificationError
from cyclewright.flowsheets import geothermal_orc, heat_pump, rig
from cyclewright.studies import sweep

ROOT = Path(__file__).parents[1]
RELEASES = FIRST, SECOND = sorted((ROOT / "tests" / "data").glob("release_*"))
# What docs/upgrading.md says has been corrected. All else must come out as it was stored.
MOVED = {
    "0.2/steam_main.json",
    "0.2/sweep_axial_turbine.csv",
    "0.2/sweep_steam_main.csv",
    "0.2/sweep_pumped_main.csv",
    "0.1/best_orc.json",
    "0.1/sweep_best_orc.csv",
}
MOVED |= {f"0.2/{name}.json" for name in ("axial_turbine", "radial_turbine", "centrifugal_stage", "orc_plant")}
MOVED |= {"0.2/gas_cooler.json", "0.2/shell_boiler.json", "0.2/ranking.csv"}
MOVED |= {"0.1/sweep_gas_cooler.csv", "0.2/sweep_gas_cooler.csv"}


def title(path):
    return str(path.relative_to(path.parents[1])).removeprefix("release_").replace("\\", "/")


def stored(*patterns):
    paths = [path for release in RELEASES for each in patterns for path in sorted(release.glob(each))]
    return pytest.mark.parametrize("path", paths, ids=title)


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def takes(now, then):
    """Whether every call that suited the arguments `then` suits those `now`, and means the same."""
    positional = [each for each in then if each.split()[1].startswith("positional")]
    added = [each.split() for each in now if each not in then]
    return (
        now[: len(positional)] == positional
        and set(then) <= set(now)
        and not [each for each in added if each[2] == "required" and not each[1].startswith("var_")]
    )


def test_the_check_of_arguments_notices_a_break():
    a, b = "a positional_or_keyword required", "b keyword_only 1"
    assert takes([a, b], [a])
    assert not any(takes(now, [a, b]) for now in ([a], [a, "b keyword_only 2"], [a, b, "c keyword_only required"]))


@stored("names.json")
def test_every_name_and_argument_is_still_there(path):
    now = surface.names()
    assert [name for name, then in read(path).items() if name not in now or not takes(now[name], then)] == []


@stored("flags.json")
def test_every_flag_is_still_there(path):
    now = surface.flags()
    assert [(name, flag) for name, flags in read(path).items() for flag in flags if flag not in now[name]] == []


@pytest.mark.parametrize("plant", read(SECOND / "paths.json"))
def test_every_path_label_and_input_of_a_ready_plant_is_still_there(plant):
    result = surface.solved(plant)
    for then in filter(None, (read(each / "paths.json").get(plant) for each in RELEASES)):
        named = ((owner, names) for owners, names in then["paths"] for owner in owners)
        paths = [f"{owner}.{name}".lstrip(".") for owner, names in named for name in names.split()]
        assert [path for path in paths if path not in result] == []
        assert set(then["inputs"]) <= set(result.inputs)


def is_in_the_manual(path):
    """Then the test of the manual runs it."""
    page = ROOT / ("README.md" if path.stem == "readme" else f"docs/{path.stem}.md")
    blocks = page.read_text(encoding="utf-8").split("```python\n")[1:] if page.exists() else []
    return "\n".join(each.partition("```")[0] for each in blocks).startswith(path.read_text(encoding="utf-8"))


EXAMPLES = [path for each in RELEASES for path in sorted(each.glob("examples/*")) if not is_in_the_manual(path)]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: f"{path.parents[1].name}/{path.stem}")
def test_the_examples_still_run(path, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    exec(compile(path.read_text(encoding="utf-8"), path.name, "exec"), {"__name__": "example"})


def streams(result):
    return {f"{port}.{each}": result[f"{port}.{each}"] for port, _ in result.layout.arcs for each in "mpT"}


def assert_whole(result, path):
    numbers = {name: each["value"] for name, each in read(path)["quantities"].items() if each["value"] is not None}
    assert {name: result[name] for name in numbers} == numbers


@stored(*(f"{name}.json" for name in DESIGNS))
def test_a_result_opens_whole_serves_as_a_start_and_freezes_as_the_hardware_that_it_was(path):
    design, plant = Result.load(path), DESIGNS[path.stem]()
    assert_whole(design, path)
    again = plant.set(design.inputs).solve(start=design)
    if title(path) not in MOVED:
        assert streams(again) == pytest.approx(streams(design), rel=1e-6)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plant = DESIGNS[path.stem]().off_design(design)
    built = plant.solve()
    # The inputs of a frozen plant are its conditions and its geometry.
    hardware = {name: value for name, value in built.inputs.items() if name in design}
    assert hardware == pytest.approx({name: design[name] for name in hardware}, rel=1e-12, abs=0)
    told = [each for each in built.warnings if "design point has moved" in each]
    assert told == [str(each.message) for each in caught if each.category is UserWarning]
    assert bool(told) == (title(path) in MOVED)
    assert streams(built) == pytest.approx(streams(design), rel=0.1 if told else 1e-5)


@stored("*.pickle")
def test_a_pickled_result_opens_whole(path):
    assert_whole(pickle.loads(path.read_bytes()), path.with_suffix(".json"))


def test_the_result_of_a_frozen_plant_serves_as_a_start_but_not_as_a_design():
    part = Result.load(SECOND / "part_load.json")
    plant = heat_pump().off_design().set(heat_output=part["heat_output"])
    assert plant.solve(start=part)["cop"] == pytest.approx(part["cop"], rel=1e-6) and plant.replaced == part.replaced
    with pytest.raises(SpecificationError, match="frozen plant"):
        heat_pump().off_design(part)


@pytest.mark.parametrize("name", ["axial_turbine", "radial_turbine", "centrifugal_stage"])
def test_a_geometry_table_runs_on_a_rig_as_the_stored_design_does_frozen(name):
    with warnings.catch_warnings(action="ignore"):
        built = DESIGNS[name]().off_design(Result.load(SECOND / f"{name}.json")).solve()
    duty = {"pressure_ratio_ts": built["source.p"] / built["sink.p"]} if "turbine" in name else {"mass_flow": 3}
    inlet = {"inlet_pressure": built["source.p"], "inlet_temperature": built["source.T"]}
    bed = rig(SECOND / f"{name}.csv", speed=built["unit0.speed"], **inlet, **duty).solve()
    assert bed["mass_flow"] == pytest.approx(built["source.m"], rel=1e-4)
    assert abs(bed["torque"]) * bed["speed"] == pytest.approx(built["unit0.power"], rel=1e-4)


def resumed(path, call, folder):
    """The rows, after a check that the old ones have stayed in the file, or beside it if they are outdated."""
    copy = Path(shutil.copy(path, folder))
    if title(path) in MOVED:
        with pytest.warns(UserWarning, match="earlier release"):
            rows = call(copy)
        assert copy.with_suffix(".old.csv").read_bytes() == path.read_bytes()
    else:
        rows = call(copy)
        assert copy.read_bytes().startswith(path.read_bytes())
    return rows, pd.read_csv(copy)


@stored("sweep_*.csv")
def test_a_sweep_resumes_and_keeps_its_rows(path, tmp_path):
    call = SWEEPS[path.stem.removeprefix("sweep_")]
    rows, table = resumed(path, call, tmp_path)
    assert list(rows["status"]) == list(table["status"]) == ["converged"] * 3
    numbers = table.columns[: table.columns.get_loc("status")]
    pd.testing.assert_frame_equal(rows[numbers], table[numbers], check_dtype=False, rtol=1e-14)
    if title(path) == "0.1/sweep_best_orc.csv":
        assert rows["net_power"][0] == pytest.approx(geothermal_orc(source_flow=40).optimize()["net_power"], rel=1e-4)
    if path.stem == "sweep_frozen_turbine":
        # Today's further columns are filled in for the old rows too, and the finished file is still this sweep's.
        pd.testing.assert_frame_equal(rows, call(None)[rows.columns], rtol=1e-6)
        pd.testing.assert_frame_equal(rows, call(tmp_path / path.name), rtol=1e-6)


def test_a_design_study_resumes(tmp_path):
    ranking, table = resumed(SECOND / "ranking.csv", released_calls.ranking, tmp_path)
    assert sorted(ranking.candidates["net_power"]) == pytest.approx(sorted(table["net_power"]), rel=1e-14)
    assert len(table) == 2


def test_a_design_study_is_done_again_if_its_numbers_have_been_corrected(tmp_path):
    table = pd.read_csv(SECOND / "ranking.csv", dtype=str, keep_default_na=False)
    table.assign(net_power="1.0").to_csv(path := tmp_path / "ranking.csv", index=False, lineterminator="\n")
    with pytest.warns(UserWarning, match="earlier release"):
        assert released_calls.ranking(path).candidates["net_power"].min() > 1e6


@stored("sweep_steam_cycle.csv")
def test_the_released_file_of_another_plant_is_refused(path, tmp_path):
    other = steam_cycle().set({"turbine.efficiency": 0.87})
    with pytest.raises(SpecificationError, match="another study"):
        sweep(other, {"pressure": [100e5, 110e5, 120e5]}, out=shutil.copy(path, tmp_path), workers=1)

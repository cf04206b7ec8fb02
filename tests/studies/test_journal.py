import shutil
from pathlib import Path

import pandas as pd
import pytest
from pyomo.environ import Constraint, ExternalFunction
from study_plants import algebra, steam_cycle

from cyclewright.core import SpecificationError
from cyclewright.studies import sweep
from cyclewright.studies.sweeps.runner import Runner

GRID = {"pressure": [60e5, 1000, 100e5], "temperature": [750, 800]}


@pytest.fixture
def solved(monkeypatch):
    """The numbers of the cases that get solved."""
    cases, row = [], Runner.row
    monkeypatch.setattr(Runner, "row", lambda self, case: cases.append(case) or row(self, case))
    return cases


def test_a_file_cut_at_any_byte_resumes_to_the_same_rows_and_solves_only_the_rest(tmp_path, solved):
    path = tmp_path / "rows.csv"
    plain = sweep(steam_cycle(), GRID, out=path, workers=1)
    whole, table = path.read_bytes(), pd.read_csv(path)
    assert list(table["net_power"]) == pytest.approx(list(plain["net_power"]), nan_ok=True)
    for length in (0, 10, whole.index(b"\n") + 1, len(whole) // 3, len(whole) * 3 // 4, len(whole) - 1, len(whole)):
        path.write_bytes(whole[:length])
        solved.clear()
        pd.testing.assert_frame_equal(sweep(steam_cycle(), GRID, out=path, workers=1), plain, rtol=1e-9)
        pd.testing.assert_frame_equal(pd.read_csv(path), table, rtol=1e-9)
        assert solved == list(range(max(whole[:length].count(b"\n") - 1, 0), 6))


def test_rows_reach_the_file_as_they_finish(tmp_path):
    path, seen = tmp_path / "rows.csv", []

    def build(x=0):
        seen.append(path.read_text().count("converged") if path.exists() else 0)
        if x == 3:
            raise KeyboardInterrupt
        return algebra().set(x=x)

    with pytest.raises(KeyboardInterrupt):
        sweep(build, {"x": range(6)}, out=path, workers=1)
    assert seen[-3:] == [1, 2, 3]


def test_a_missing_row_is_solved_and_put_in_its_place(tmp_path, solved):
    path = tmp_path / "rows.csv"
    sweep(algebra(), {"x": range(5)}, out=path)
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(lines[:2] + lines[3:]))
    sweep(algebra(), {"x": range(5)}, out=path)
    assert solved[5:] == [1]
    assert path.read_text() == "".join(lines)
    assert list(tmp_path.iterdir()) == [path]


def test_solving_a_plant_or_looking_at_it_leaves_it_the_same_study(tmp_path, solved):
    plant = steam_cycle()
    sweep(plant, GRID, out=tmp_path / "rows.csv", workers=1)
    assert plant.boiler.inlet.rho.value is None
    plant.solve()
    sweep(plant, GRID, out=tmp_path / "rows.csv", workers=1)
    assert len(solved) == 6


def other_equation():
    plant = steam_cycle()
    plant._outputs["net_power"] = plant.net_power == plant.turbine.power
    return plant


@pytest.mark.parametrize(
    ("plant", "vary"),
    [
        (steam_cycle, {**GRID, "temperature": [750, 801]}),
        (steam_cycle, {"pressure": GRID["pressure"]}),
        (lambda: steam_cycle().set({"pump.efficiency": 0.7}), GRID),
        (other_equation, GRID),
    ],
)
def test_the_file_of_another_study_is_refused_and_left_whole_unless_overwritten(tmp_path, plant, vary):
    path = tmp_path / "rows.csv"
    sweep(steam_cycle, GRID, out=path)
    before = path.read_bytes()
    with pytest.raises(SpecificationError, match="another study"):
        sweep(plant, vary, out=path)
    assert path.read_bytes() == before
    frame = sweep(plant, vary, out=path, overwrite=True)
    assert list(pd.read_csv(path)["net_power"]) == pytest.approx(list(frame["net_power"]), nan_ok=True)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: "my notes", "no file of a sweep"),
        (lambda text: text.replace(",", ";"), "no file of a sweep"),
        (lambda text: text.replace(",v1-", ",v2-"), "newer"),
        (lambda text: text.replace("converged", "\0\0", 1), "line 2"),
        (lambda text: text.replace("1.0,1.0,5.0", "1,1,5"), "line 3"),
        (lambda text: text + text.splitlines(keepends=True)[1], "line 4"),
    ],
)
def test_a_foreign_or_damaged_file_is_refused_and_left_whole(tmp_path, change, message):
    path = tmp_path / "rows.csv"
    sweep(algebra(), {"x": [0, 1]}, out=path)
    path.write_text(text := change(path.read_text()))
    with pytest.raises(SpecificationError, match=message):
        sweep(algebra(), {"x": [0, 1]}, out=path)
    assert path.read_text() == text


def test_a_users_text_stays_text_in_a_spreadsheet(tmp_path):
    cases = [{"x": -1, "note": '=1+1, "two"\nlines'}]
    first = sweep(algebra(), cases=cases, keep=["note"], out=tmp_path / "rows.csv")
    assert pd.read_csv(tmp_path / "rows.csv")[["x", "note"]].to_numpy().tolist() == [[-1, '\'=1+1, "two" lines']]
    pd.testing.assert_frame_equal(sweep(algebra(), cases=cases, keep=["note"], out=tmp_path / "rows.csv"), first)


def test_a_file_of_format_1_resumes(tmp_path, solved):
    path = shutil.copy(Path(__file__).parents[1] / "data" / "sweep_format_1.csv", tmp_path)
    assert list(sweep(algebra(), {"x": [0, 1, 2]}, out=path)["far"]) == pytest.approx([2, 5, 10])
    assert solved == [2]


def test_a_plant_that_differs_only_in_a_later_case_is_another_study(tmp_path):
    def builder(late):
        return lambda step: algebra().set(y=late if step == 3 else 1.0)

    grid, options = {"step": range(8)}, {"out": tmp_path / "rows.csv", "workers": 1}
    first = sweep(builder(2.0), grid, **options)
    pd.testing.assert_frame_equal(sweep(builder(2.0), grid, **options), first)
    with pytest.raises(SpecificationError, match="another study"):
        sweep(builder(3.0), grid, **options)


def test_a_function_or_a_file_that_an_equation_calls_is_part_of_the_study(tmp_path):
    def plant(function):
        made = algebra().free("y")
        made.table = ExternalFunction(function)
        made.law = Constraint(expr=made.y == made.table(made.x))
        return made

    def from_file(x):
        return float((tmp_path / "factor").read_text()) * (x + 1)

    grid, options = {"x": [0, 1, 2]}, {"out": tmp_path / "rows.csv", "workers": 1}
    (tmp_path / "factor").write_text("2")
    sweep(plant(from_file), grid, **options)
    with pytest.raises(SpecificationError, match="another study"):
        sweep(plant(lambda x: 2 * (x + 1) + (x == 1)), grid, **options)
    (tmp_path / "factor").write_text("3")
    with pytest.raises(SpecificationError, match="another study"):
        sweep(plant(from_file), grid, **options)


def test_an_equation_in_other_words_is_the_same_study(tmp_path, solved):
    sweep(algebra(), {"x": [0, 1]}, out=tmp_path / "rows.csv")
    reworded = algebra()
    reworded.above.set_value(2 * reworded.y >= 2 * reworded.floor)
    assert list(sweep(reworded, {"x": [0, 1]}, out=tmp_path / "rows.csv")["far"]) == [2, 5]
    assert solved == [0, 1]


def test_a_write_protected_file_is_read_if_it_is_finished_and_never_written(tmp_path):
    path = tmp_path / "rows.csv"
    rows = sweep(algebra(), {"x": [0, 1]}, out=path)
    whole = path.read_bytes()
    path.chmod(0o444)
    pd.testing.assert_frame_equal(sweep(algebra(), {"x": [0, 1]}, out=path), rows)
    path.chmod(0o644)
    path.write_bytes(cut := whole[:-5])
    path.chmod(0o444)
    with pytest.raises(SpecificationError, match="write-protected"):
        sweep(algebra(), {"x": [0, 1]}, out=path)
    assert path.read_bytes() == cut

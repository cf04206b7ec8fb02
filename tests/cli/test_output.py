import json
import sys

import pytest

from cyclewright.cli import main
from cyclewright.core import Result


def test_json_stays_flat_while_files_are_written(tmp_path, capsys):
    files = [tmp_path / f"plant.{suffix}" for suffix in ("json", "csv", "xlsx")]
    assert main(["solve", "rankine", "--json", *(f"--out={each}" for each in files)]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["net_power"] == Result.load(files[0])["net_power"] == pytest.approx(50e6)
    assert sorted(tmp_path.iterdir()) == sorted(files)


def test_the_report_comes_with_the_summary(tmp_path, capsys):
    assert main(["solve", "centrifugal-compressor", "--report", str(tmp_path / "plant.html")]) == 0
    assert "impeller_diameter" in capsys.readouterr().out
    assert 'alt="Meridional section of compressor"' in (tmp_path / "plant.html").read_text("utf-8")


def test_a_terminal_gets_the_summary_too(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert main(["solve", "rankine"]) == 0
    assert "cycle_efficiency" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("option", "cause"), [("--out=plant.txt", ".json or .csv"), ("--report=nowhere/plant.html", "no folder nowhere")]
)
def test_a_bad_file_name_is_refused_before_solving(option, cause, capsys):
    with pytest.raises(SystemExit):
        main(["solve", "no-such-plant", option])
    assert cause in capsys.readouterr().err


def test_a_file_that_cannot_be_written_does_not_lose_the_result(tmp_path, capsys):
    (tmp_path / "plant.json").mkdir()
    assert main(["solve", "rankine", "--out", str(tmp_path / "plant.json")]) == 1
    printed = capsys.readouterr()
    assert "cycle_efficiency" in printed.out and "Cannot write" in printed.err

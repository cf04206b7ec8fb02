import io
import os
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from cyclewright.cli import main

COMMAND = [sys.executable, "-c", "import sys; from cyclewright.cli import main; sys.exit(main())"]
GRID = ["sweep", "geothermal-orc", "--vary", "specific_speed=0.3:0.5:10", "--vary", "velocity_ratio=0.64:0.76:8"]


def test_the_same_command_resumes_after_a_kill_which_leaves_no_workers_behind(tmp_path, capsys):
    path = tmp_path / "grid.csv"
    with subprocess.Popen([*COMMAND, *GRID, "--workers", "2", "--out", str(path)]) as process:
        while process.poll() is None and not (path.exists() and path.read_text().count("\n") > 3):
            time.sleep(0.01)
        workers = psutil.Process(process.pid).children()
        process.kill()
    kept = path.read_text().splitlines()[:-1]
    assert 2 < len(kept) < 80

    assert main([*GRID, "--workers", "2", "--out", str(path)]) == 0
    assert "80 of 80 points converged" in capsys.readouterr().out
    assert set(kept) <= set(path.read_text().splitlines())
    assert main([*GRID, "--workers", "1"]) == 0
    plain = pd.read_csv(io.StringIO(capsys.readouterr().out))
    pd.testing.assert_frame_equal(pd.read_csv(path)[plain.columns], plain, rtol=1e-9)
    if os.name == "posix":
        assert workers
        # However busy the machine is, they end; only a worker that lingers for good runs into the limit.
        for _ in range(1200):
            alive = [
                each for each in psutil.wait_procs(workers, timeout=0.1)[1] if each.status() != psutil.STATUS_ZOMBIE
            ]
            if not alive:
                break
        assert not alive

    assert main([*GRID, "--set", "pinch=8 K", "--out", str(path)]) == 1
    assert "another study" in capsys.readouterr().err


def test_a_grid_past_the_limit_is_refused_before_coolprop_is_imported():
    check = "import sys; from cyclewright.cli import main; print(main(), 'CoolProp' in sys.modules)"
    arguments = ["sweep", "geothermal-orc", "--vary", "pinch=5:10:100000", "--vary", "superheat=5:10:100000"]
    done = subprocess.run([sys.executable, "-c", check, *arguments], capture_output=True, text=True)
    assert done.stdout.split() == ["1", "False"]
    assert "limit of 1000000" in done.stderr


def test_each_case_of_a_table_is_optimised_in_a_users_file(tmp_path, capsys):
    (tmp_path / "mine.py").write_text("from study_plants import algebra\nplant = algebra()\n")
    (tmp_path / "cases.csv").write_text("name;floor\nlow;0,5\nhigh;2\n")
    arguments = ["--cases", str(tmp_path / "cases.csv"), "--keep", "name", "--minimize", "near", "--over", "y=-3:3"]
    assert main(["sweep", str(tmp_path / "mine.py"), "--set", "x=1", *arguments]) == 0
    rows = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="name")
    assert rows["near"].to_dict() == pytest.approx({"low": 0.25, "high": 4}, abs=1e-5)


def test_a_sweep_in_which_nothing_converges_ends_with_an_error_and_keeps_its_rows(tmp_path, capsys):
    assert (
        main(["sweep", "geothermal-orc", "--vary", "source_temperature=20:30:2 degC", "--out", str(tmp_path / "a.csv")])
        == 1
    )
    assert "0 of 2 points converged" in capsys.readouterr().err
    assert list(pd.read_csv(tmp_path / "a.csv")["status"]) == ["failed"] * 2

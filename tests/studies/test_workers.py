import os
import sys
import threading
import time

import pandas as pd
import pytest
from study_plants import algebra, fatal_at, steam_cycle

from cyclewright.core import SpecificationError
from cyclewright.flowsheets import geothermal_orc
from cyclewright.studies import sweep
from cyclewright.studies.sweeps import workers as _workers

GRID = {"pump.efficiency": [0.74, 1.2], "specific_speed": "0.3:0.5:4", "velocity_ratio": "0.64:0.76:3"}


@pytest.fixture(scope="module")
def plain():
    return sweep(geothermal_orc(), GRID, workers=1)


def test_two_processes_give_the_rows_of_one_in_order(tmp_path, plain):
    shared = sweep(geothermal_orc(), GRID, workers=2, out=tmp_path / "rows.csv")
    pd.testing.assert_frame_equal(shared, plain, rtol=1e-9)
    assert list(plain["status"]) == ["converged"] * 12 + ["failed"] * 12
    assert list(pd.read_csv(tmp_path / "rows.csv")["case"]) == list(range(24))


def test_processes_that_are_not_forked_get_a_solved_plant_of_a_users_own(monkeypatch):
    monkeypatch.setattr(_workers, "FORKS", False)
    plant, vary = steam_cycle(), {"pressure": "50:100:6 bar"}
    plant.turbine.part_load = lambda flow: 1 - 0.1 * (1 - flow)
    plant.solve()
    pd.testing.assert_frame_equal(sweep(plant, vary, workers=2), sweep(plant, vary, workers=1), rtol=1e-9)
    plant.turbine._lock = threading.Lock()
    with pytest.raises(SpecificationError, match="cannot be sent"):
        sweep(lambda: plant, vary, workers=2)


@pytest.mark.skipif(sys.platform != "linux", reason="each new worker would import CoolProp")
class TestForked:
    def test_a_long_sweep_takes_more_processes_by_itself(self, monkeypatch, tmp_path):
        parent = os.getpid()

        def build(x=0):
            time.sleep(0.1)
            (tmp_path / str(os.getpid())).touch()
            # A worker waits for the other, which a busy machine may start late.
            for _ in range(1200 * (os.getpid() != parent)):
                if len(list(tmp_path.iterdir())) == 3:
                    break
                time.sleep(0.1)
            return algebra().set(x=os.getpid())

        monkeypatch.setattr("loky.cpu_count", lambda: 2)
        assert sweep(build, {"x": range(16)})["far"].nunique() == 3

    def test_the_points_of_a_killed_process_are_solved_by_another(self, tmp_path):
        frame = sweep(fatal_at(7, tmp_path / "killed"), {"x": range(20)}, workers=2)
        assert (tmp_path / "killed").exists()
        assert list(frame["far"]) == pytest.approx([(x + 1) ** 2 + 1 for x in range(20)])

    def test_a_point_that_always_kills_its_process_is_the_only_one_to_fail(self):
        frame = sweep(fatal_at(7), {"x": range(20)}, workers=2)
        assert list(frame.index[frame["status"] == "failed"]) == [7]
        assert "died" in frame["cause"][7]


def test_a_dask_cluster_gives_the_same_rows_compiles_once_a_worker_and_outlives_one(tmp_path, plain):
    distributed = pytest.importorskip("distributed")
    log = tmp_path / "builds"

    def logged():
        with log.open("a") as file:
            print(os.getpid(), file=file)
        return geothermal_orc()

    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=2, silence_logs=50, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        pd.testing.assert_frame_equal(sweep(logged, GRID, client=client), plain, rtol=1e-9)
        builds = [pid for pid in log.read_text().split() if int(pid) != os.getpid()]
        assert len(builds) == len(set(builds)) > 0

        shipped = sweep(geothermal_orc(), GRID, client=cluster.scheduler_address)
        pd.testing.assert_frame_equal(shipped, plain, rtol=1e-9)

        frame = sweep(fatal_at(7, tmp_path / "killed"), {"x": range(20)}, client=client)
        assert (tmp_path / "killed").exists()
        assert list(frame["far"]) == pytest.approx([(x + 1) ** 2 + 1 for x in range(20)])

"""`solver="idaes"` with Ipopt's own executable, which `.ci/run` builds into the environment."""

import os
import sys
from pathlib import Path

import pytest

from cyclewright.flowsheets import geothermal_orc, orc_plant

FOLDER = Path(os.environ.get("IDAES_DATA") or Path(sys.prefix) / "ipopt") / "bin"
pytestmark = pytest.mark.skipif(not (FOLDER / "ipopt").exists(), reason="no Ipopt executable; see .ci/build_ipopt")


@pytest.fixture(autouse=True)
def in_the_folder_of_idaes(monkeypatch):
    monkeypatch.setattr("idaes.bin_directory", str(FOLDER))


@pytest.mark.parametrize("build", [geothermal_orc, orc_plant])
def test_it_finds_the_optimum_of_the_built_in_ipopt(build):
    real, built_in = build().optimize(solver="idaes"), build().optimize()
    objective = built_in.optimum.objective
    assert real[objective] == pytest.approx(built_in[objective], rel=1e-6)
    assert set(real.active_limits) == set(built_in.active_limits)

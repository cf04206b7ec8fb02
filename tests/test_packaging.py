import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

from cyclewright.base.version import VERSION

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
SETUP = PROJECT["tool"]["setuptools"]
TOP = """
import sys, cyclewright
print(cyclewright.__version__)
assert not {"pyomo", "numpy", "CoolProp"} & set(sys.modules)
from cyclewright import Flowsheet
print(sys.modules[Flowsheet.__module__].__file__)
"""


def test_every_folder_of_source_is_installed():
    assert sorted(SETUP["package-dir"].values()) == sorted(path.parent.name for path in ROOT.glob("*/__init__.py"))


def test_the_wheel_holds_every_file_and_runs_the_main_job_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in SETUP["package-dir"].values():
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    files = (path.relative_to(source).as_posix().removeprefix("cyclewright/") for path in source.rglob("*.*"))
    expected = {"cyclewright/py.typed", *(f"cyclewright/{each}" for each in files)}
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    build = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if name.startswith("cyclewright/")} == expected
        wheel.extractall(site)

    job = "import cyclewright.cli as cli; print(cli.__file__); cli.main(['optimize', 'geothermal-orc'])"
    environment = {**os.environ, "PYTHONPATH": str(site), "PYTHONUTF8": "1"}
    run = subprocess.run(
        [sys.executable, "-c", job], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
    )
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.startswith(str(site))
    assert all(part in run.stdout for part in ("Streams", "inlet_radius", "passage_loss", "Active limits", "net_power"))
    assert "Ipopt" not in run.stdout

    for folder in (tmp_path, source):
        run = subprocess.run([sys.executable, "-c", TOP], cwd=folder, env=environment, capture_output=True, text=True)
        version, module = run.stdout.splitlines()
        assert (version, module.startswith(str(site))) == (PROJECT["project"]["version"], True)


def test_stored_files_carry_the_version_of_the_package():
    assert tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"] == VERSION

import os
import shutil
import subprocess
import sys
from pathlib import Path

import CoolProp.CoolProp as coolprop
import pyomo.environ as pyomo
import pytest

from cyclewright.core import ConvergenceError, Flowsheet, SpecificationError
from cyclewright.flowsheets import geothermal_orc, heat_pump, rankine
from cyclewright.props.catalogue import medium
from cyclewright.props.pure.points import SinglePhase
from cyclewright.solver.optimising.export import Copy, Export, locate
from cyclewright.solver.optimising.program import Program

POUNCE = shutil.which("pounce") or shutil.which("pounce", path=Path(sys.executable).parent)


def test_the_algebra_of_every_fluid_is_coolprops_equation():
    for name in coolprop.get_global_param_string("FluidsList").split(","):
        fluid, copy = medium(name), Copy([])
        # The first state sets the zeros of enthalpy and entropy, so the others test the differences.
        for T, rho in ((1.3, 0.01), (1.02, 0.9), (1.1, 1.8)):
            point = SinglePhase(fluid.eos, T * fluid.T_critical, rho * fluid.eos.rho_critical, "supercritical")
            state, _ = fluid.helmholtz.at(point, copy)
            assert pyomo.value(state.p) == pytest.approx(point.p, rel=1e-9), name
            assert pyomo.value(state.h) == pytest.approx(point.h, abs=1e-2), name
            assert pyomo.value(state.s) == pytest.approx(point.s, abs=1e-4), name


def assert_same(result, expected):
    for name, number in expected.items():
        assert result[name] == pytest.approx(number, rel=1e-6, abs=1e-6, nan_ok=True), name


@pytest.mark.parametrize("build", [rankine, geothermal_orc, lambda: heat_pump(fluid="R410A", supply_temperature=325)])
def test_the_second_route_agrees_with_the_first(build):
    assert_same(build().solve(solver="asl:pounce"), build().solve())


@pytest.mark.parametrize(
    ("build", "change"), [(rankine, {"live_temperature": 780}), (geothermal_orc, {"live_pressure": 22e5})]
)
def test_the_exported_model_finds_a_solution_that_it_does_not_start_from(build, change):
    plant = build().set(rotor_blades=22, stator_vanes=26) if build is geothermal_orc else build()
    plant.solve()
    problem = plant._problem()
    start = list(problem.last)
    plant.set(change).solve()
    square, given = problem.posed()
    blocks = [part for part in square.blocks if part.slots[0] not in square.dispensable]
    rows, slots = [row for part in blocks for row in part.rows], [slot for part in blocks for slot in part.slots]
    x = [given.get(slot, number) for slot, number in enumerate(start)]
    outcome = Export(Program(problem.system, rows, slots), locate("asl:pounce"), verbose=False).solve(x)
    assert outcome.solved
    assert [outcome.x[slot] for slot in slots] == pytest.approx(
        [problem.last[slot] for slot in slots], rel=1e-6, abs=1e-6
    )


def test_the_second_route_finds_the_same_optimum():
    def best(solver):
        plant = geothermal_orc().set(rotor_blades=22, stator_vanes=26)
        return plant.optimize(vary={"live_pressure": (18e5, 30e5), "specific_speed": (0.3, 0.6)}, solver=solver)

    exported, built_in = best(pyomo.SolverFactory("asl:pounce", executable=POUNCE)), best(None)
    assert exported["net_power"] == pytest.approx(built_in["net_power"], rel=1e-6)
    assert dict(exported.active_limits) == pytest.approx(dict(built_in.active_limits), rel=1e-2)


def test_a_solver_that_gives_up_is_an_error_and_no_result():
    solver = pyomo.SolverFactory("asl:pounce", executable=POUNCE)
    solver.options.update({"max_iter": 0, "tol": 1e-30})
    with pytest.raises(ConvergenceError, match="did not solve"):
        heat_pump().solve(solver=solver)


@pytest.mark.parametrize("solver", ["no_such_solver", 5])
def test_a_missing_solver_is_named(solver, capfd):
    with pytest.raises(SpecificationError, match=str(solver)):
        rankine().solve(solver=solver)
    assert capfd.readouterr() == ("", "")


def test_a_solver_that_is_slow_to_tell_its_version_is_used(monkeypatch):
    run = subprocess.run

    def slow(command, **options):
        if command[-1] == "-v" and options.get("timeout"):
            raise subprocess.TimeoutExpired(command, options["timeout"])
        return run(command, **options)

    monkeypatch.setattr(subprocess, "run", slow)
    assert rankine().solve(solver="asl:pounce")["net_power"] == pytest.approx(50e6)


@pytest.mark.skipif(os.name == "nt", reason="the broken executable is a shell script")
def test_a_broken_solver_is_not_called_missing(tmp_path, monkeypatch):
    (tmp_path / "broken").write_text("#!/bin/sh\necho no library\nexit 1\n")
    (tmp_path / "broken").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    with pytest.raises(SpecificationError, match=r"is installed, as .*broken, but .*no library"):
        rankine().solve(solver="asl:broken")


def test_the_second_route_takes_limits_with_no_equations():
    plant = Flowsheet()
    plant.x, plant.y = pyomo.Var(), pyomo.Var()
    plant.enough = pyomo.Constraint(expr=plant.x + plant.y >= 2)
    vary = {"x": (0, 5), "y": (0, 5)}
    best = plant.set(x=3, y=2).optimize(minimize=plant.x**2 + plant.y**2, vary=vary, solver="asl:pounce")
    assert (best["x"], best["y"]) == pytest.approx((1, 1), rel=1e-4)


LOOK_UP = """
import sys
from pathlib import Path
from cyclewright.core import SpecificationError
from cyclewright.flowsheets import rankine
try:
    rankine().solve(solver="idaes")
except SpecificationError as error:
    print(error)
import idaes
installed = Path(idaes.bin_directory) / "ipopt"
installed.parent.mkdir(parents=True, exist_ok=True)
installed.write_text(f'#!/bin/sh\\nexec "{sys.argv[1]}" "$@"\\n')
installed.chmod(0o755)
print(rankine().solve(solver="idaes")["net_power"])
"""


@pytest.mark.skipif(os.name == "nt", reason="the stand-in for the executable is a shell script")
def test_idaes_says_how_to_get_its_ipopt_and_runs_the_one_in_its_folder(tmp_path):
    environment = {**os.environ, "IDAES_DATA": str(tmp_path)}
    run = subprocess.run(
        [sys.executable, "-c", LOOK_UP, POUNCE], env=environment, capture_output=True, text=True, check=True
    )
    missing, power = run.stdout.splitlines()[-2:]
    assert "idaes get-extensions" in missing
    assert str(tmp_path) in missing
    assert float(power) == pytest.approx(50e6)


@pytest.mark.parametrize("build", [rankine, geothermal_orc, heat_pump])
def test_idaes_counts_no_degrees_of_freedom_and_finds_no_structural_fault(build):
    from idaes.core.util.diagnostics_tools import DiagnosticsToolbox
    from idaes.core.util.model_statistics import degrees_of_freedom

    plant = build()
    assert degrees_of_freedom(plant) == 0
    plant.solve()
    assert not any(DiagnosticsToolbox(plant).get_dulmage_mendelsohn_partition())
    DiagnosticsToolbox(plant).report_structural_issues()
    plant.free("superheat" if build is not rankine else "live_pressure")
    assert degrees_of_freedom(plant) == 1

"""Valves with a flow coefficient and pipes with a bore, against `fluids` and TESPy."""

import math
import re
from itertools import pairwise

import pytest
from CoolProp.CoolProp import PropsSI
from marched_pipe import marched
from pipe_cases import outcome
from pyomo.core import value
from single_line import by_tespy, single

from cyclewright import props
from cyclewright.core import CyclewrightError, SpecificationError
from cyclewright.studies import exergy
from cyclewright.units import CheckValve, Pipe, Source, Valve
from cyclewright.units.general.pipe_flow import colebrook


@pytest.mark.parametrize(("T", "behind"), [(293.15, 6e5), (433.15, 7.5e5), (433.15, 1e5)])
def test_a_liquid_flows_and_chokes_as_in_iec_60534(T, behind):
    sizing = pytest.importorskip("fluids.control_valve")
    rho, boiling = PropsSI("D", "T", T, "P", 8e5, "Water"), PropsSI("P", "T", T, "Q", 0, "Water")
    Kv = sizing.size_control_valve_l(rho, boiling, 22.064e6, 1e-3, 8e5, behind, 5 / rho, FL=0.9)
    result = single(Source("Water", p=8e5, T=T), Valve(Kv=Kv), p=behind).solve()
    assert result["source.m"] == pytest.approx(5, rel=1e-3)


@pytest.mark.parametrize("behind", [9e5, 5e5, 1e5])
def test_a_gas_expands_and_chokes_as_in_iec_60534(behind):
    sizing, gas = pytest.importorskip("fluids.control_valve"), props.natural_gas()
    M, kappa = props.fluid_constant(gas, "molar_mass"), props.cp(gas, T=300) / props.cv(gas, T=300)
    normal = 0.5 / props.density(gas, T=273.15, p=101325)
    Kv = sizing.size_control_valve_g(300, 1e3 * M, 1e-5, kappa, 1, 1e6, behind, normal, xT=0.6)
    result = single(Source(gas, p=1e6, T=300, m=0.5), Valve(xT=0.6), p=behind).solve()
    assert result["unit.Kv"] == pytest.approx(Kv, rel=1e-3)


def test_a_valve_for_water_is_tespy_s():
    before, _ = by_tespy("Valve", {"fluid": {"Water": 1}, "p": 2e6, "T": 350}, {"p": 1.5e6}, Kv=25)
    result = single(Source("Water", p=2e6, T=350), Valve(Kv=25), p=1.5e6).solve()
    assert result["source.m"] == pytest.approx(before.m.val_SI, rel=1e-6)


def test_without_choking_steam_flows_as_a_liquid_would():
    result = single(Source("Water", p=2e6, T=600), Valve(Kv=25, choking=False), p=4e5).solve()
    assert result["source.m"] == pytest.approx(
        25 / 3600 * math.sqrt(1e3 * PropsSI("D", "T", 600, "P", 2e6, "Water") * 16)
    )


@pytest.mark.parametrize(
    ("characteristic", "share"),
    [("linear", 0.5), ("equal percentage", 50**-0.5), ([(0, 0), (0.5, 0.2), (1, 1)], 0.2), (lambda h: h * h, 0.25)],
)
def test_the_flow_follows_the_opening_to_nothing_and_back(characteristic, share):
    plant = single(Source("Water", p="3 bar", T="4 degC"), Valve(Kv=36, characteristic=characteristic), p="2 bar")
    flows = [plant.set({"unit.opening": each}).solve()["source.m"] for each in (1, 0.5, 0, 1)]
    assert flows == pytest.approx([10, 10 * share, 0, 10], rel=1e-4, abs=1e-9)
    result = plant.free("unit.opening").set({"source.m": flows[1]}).solve()
    assert result["unit.opening"] == pytest.approx(0.5, abs=1e-6)


def test_a_valve_that_is_too_small_says_what_it_passes():
    with pytest.raises(CyclewrightError, match="passes at most"):
        single(Source("Water", p="10 bar", T="250 degC", m=5), Valve(Kv=10)).solve()


def test_only_a_shut_valve_holds_a_pressure_from_behind():
    plant = single(Source("Water", p="2 bar", T=300), Valve(Kv=5, opening=0), p="3 bar")
    assert plant.solve()["source.m"] == pytest.approx(0, abs=1e-12)
    with pytest.raises(CyclewrightError, match="reversed"):
        plant.set({"unit.opening": 1}).solve()


def test_a_frozen_valve_keeps_its_size_and_moves_its_opening():
    plant = single(Source("Water", p="5 bar", T=300, m=4), Valve(opening=0.8), p="3 bar")
    Kv = plant.solve()["unit.Kv"]
    result = plant.off_design().set({"source.m": 2}).solve()
    assert (result["unit.Kv"], result["unit.opening"]) == pytest.approx((Kv, 0.4))


@pytest.mark.parametrize("reynolds", [2300, 1e4, 1e6, 1e9])
@pytest.mark.parametrize("roughness", [0, 1e-4, 0.05])
def test_the_friction_factor_solves_colebrook_s_equation(reynolds, roughness):
    root = value(colebrook(reynolds, roughness)) ** -0.5
    assert root == pytest.approx(-2 * math.log10(roughness / 3.7 + 2.51 * root / reynolds), rel=1e-7)


@pytest.mark.parametrize("m", [0.02, 0.5, 8.0])
def test_the_drop_is_darcy_and_weisbach_s_from_whichever_side_it_is_asked(m):
    fluids, build = pytest.importorskip("fluids"), {"length": "200 m", "roughness": "0.1 mm"}
    result = single(Source("Water", p=2e6, T=300, m=m), Pipe(diameter="50 mm", **build)).solve()
    rho, mu = (PropsSI(key, "T", 300, "P", 2e6 - result["unit.pressure_drop"] / 2, "Water") for key in "DV")
    drop = fluids.one_phase_dP(m, rho, mu, 0.05, 1e-4, 200)
    assert result["unit.pressure_drop"] == pytest.approx(drop, rel=1e-3)
    flow = single(Source("Water", p=2e6, T=300), Pipe(diameter=0.05, **build), p=2e6 - drop).solve()["source.m"]
    bore = single(Source("Water", p=2e6, T=300, m=m), Pipe(pressure_drop=drop, **build)).solve()["unit.diameter"]
    assert (flow, bore) == pytest.approx((m, 0.05), rel=1e-3)


@pytest.mark.parametrize(("fluid", "p", "T", "m"), [("Water", 1e6, 400, 3), ("Water", 1e6, 600, 0.3)])
def test_a_pipe_that_loses_heat_is_tespy_s(fluid, p, T, m):
    inlet = {"fluid": {fluid: 1}, "p": p, "T": T, "m": m}
    before, after = by_tespy("Pipe", inlet, {"p0": p}, L=100, D=0.06, ks=5e-4, UA=100, Tamb=280)
    pipe = Pipe(length=100, diameter=0.06, roughness=5e-4, UA_per_length=1, ambient_temperature=280)
    result = single(Source(fluid, p=p, T=T, m=m), pipe).solve()
    assert result["unit.pressure_drop"] == pytest.approx(p - after.p.val_SI, rel=1e-3)
    assert result["unit.heat_loss"] == pytest.approx(m * (before.h.val_SI - after.h.val_SI), rel=1e-3)


def test_a_stream_at_rest_takes_the_temperature_of_its_surroundings_and_recovers():
    pipe = Pipe(length=500, diameter=0.1, UA=200, ambient_temperature="10 degC")
    plant = single(Source("Water", p="6 bar", T="90 degC", m=0), pipe)
    for m in (0, 0.05, 0, 1e-4, 5):
        result = plant.set({"source.m": m}).solve()
        left = math.exp(-200 / (4190 * m)) if m else 0
        assert result["sink.T"] == pytest.approx(283.15 + 80 * left, abs=0.08)
        assert (result["unit.pressure_drop"] > 1e-9) == (m > 0)


def test_wet_steam_loses_heat_at_its_boiling_temperature():
    result = single(Source("Water", p="10 bar", x=1, m=1), Pipe(UA=300, ambient_temperature=280)).solve()
    assert result["unit.heat_loss"] == pytest.approx(300 * (PropsSI("T", "P", 1e6, "Q", 1, "Water") - 280), rel=1e-6)


def test_a_reversed_flow_meets_the_same_friction():
    plant = single(Source("Water", p="3 bar", T=300), Pipe(length=50, diameter=0.04, loss_coefficient=4), p="2.9 bar")
    forward = plant.solve()["source.m"]
    assert plant.set({"sink.p": "3 bar"}).solve()["source.m"] == pytest.approx(0, abs=1e-9)
    result = plant.set({"sink.p": "3.1 bar"}).solve()
    assert result["source.m"] == pytest.approx(-forward, rel=1e-4)
    assert "reversed" in result.warnings[0]


def test_a_frozen_pipe_keeps_the_bore_and_the_insulation_that_it_was_given():
    pipe = Pipe(length=300, velocity=2, ambient_temperature=280, T="89 degC")
    plant = single(Source("Water", p="8 bar", T="90 degC", m=10), pipe)
    design = plant.solve()
    result = plant.off_design().set({"source.m": 5}).solve()
    assert [result[each] for each in ("unit.diameter", "unit.UA")] == pytest.approx(
        [design["unit.diameter"], design["unit.UA"]], rel=1e-9
    )
    assert result["unit.velocity"] == pytest.approx(1, rel=1e-3)
    assert result["unit.heat_loss"] == pytest.approx(design["unit.heat_loss"], rel=0.01)
    with pytest.raises(SpecificationError, match="built with no UA_per_length"):
        pipe.quantity("UA_per_length")


def test_a_gas_line_that_cannot_carry_its_flow_has_no_solution():
    # At one temperature `fluids` finds that 3.08 kg/s choke it.
    with pytest.raises(CyclewrightError, match=r"cannot carry 3.5 kg/s .* chokes at about 3.0\d kg/s"):
        single(Source(props.natural_gas(), p=1e6, T=290, m=3.5), Pipe(length=1000, diameter=0.13)).solve()


def test_a_valve_passes_a_dense_fluid_above_its_critical_pressure_as_a_liquid():
    plant = single(Source("CO2", p=100e5, T=280), Valve(Kv=0.5, p=90e5))
    result = plant.solve()
    assert result["source.m"] == pytest.approx(0.5 / 3600 * (result["source.rho"] * 10e5 / 100) ** 0.5, rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_a_pipe_at_its_ends_is_right_or_says_why_not(seed):
    pytest.importorskip("fluids")
    assert outcome(seed)[0] in ("right", "warned", "refused")


def test_a_steam_main_that_condenses_loses_the_heat_of_a_fine_march():
    pytest.importorskip("fluids")
    pipe = {"length": 2000, "diameter": 0.2, "UA_per_length": 14, "ambient_temperature": 293.15}
    result = single(Source("Water", p=17.5e5, T=573.15, m=15 / 3.6), Pipe(**pipe)).solve()
    p, heat = marched("Water", 17.5e5, 573.15, 15 / 3.6, **pipe)
    assert (result["unit.pressure_drop"], result["unit.heat_loss"]) == pytest.approx((17.5e5 - p, heat), rel=0.01)
    coarse = single(Source("Water", p=17.5e5, T=573.15, m=15 / 3.6), Pipe(pieces=1, **pipe)).solve()
    assert any("loss of heat is uncertain" in each for each in coarse.warnings)


@pytest.mark.parametrize("length", [0.5, 20, 2000])
def test_a_gas_line_passes_more_as_its_back_pressure_falls_until_it_chokes_as_fanno_s(length):
    fluids, gas = pytest.importorskip("fluids"), props.PerfectGas(cp=1004.5, kappa=1.4)
    plant = single(Source(gas, p=1e6, T=300), Pipe(length=length, diameter=0.05, roughness=5e-4))
    results = [plant.set({"sink.p": p}).solve() for p in (9e5, 7e5, 3e5, 1e4, 5e3)]
    flows, last = [each["source.m"] for each in results], results[-1]
    assert all(b > a - 1e-9 for a, b in pairwise(flows)) and flows[-1] == pytest.approx(flows[-2])
    assert not results[0].warnings and "choked" in last.warnings[0]
    # The Mach number at the inlet, from its static pressure and its total temperature.
    reduced = flows[-1] / (math.pi / 4 * 0.05**2) / 1e6 * math.sqrt(287 * 300 / 1.4)
    square = (math.sqrt(1 + 0.8 * reduced**2) - 1) / 0.4
    fanno = (1 - square) / (1.4 * square) + 2.4 / 2.8 * math.log(2.4 * square / (2 + 0.4 * square))
    assert fanno == pytest.approx(fluids.friction_factor(last["unit.reynolds"], 0.01) * length / 0.05, rel=0.01)


def test_hot_water_chokes_where_it_flashes():
    pytest.importorskip("fluids")
    pipe = {"length": 150, "diameter": 0.025}
    result = single(Source("Water", p=12e5, T=455), Pipe(**pipe), p=3e4).solve()
    assert "choked" in result.warnings[0]
    passing = [marched("Water", 12e5, 455, share * result["source.m"], **pipe) for share in (0.98, 1.02)]
    assert passing[0] is not None and passing[1] is None


def test_a_column_weighs_what_the_barometric_formula_says_and_lifting_is_work():
    gas = props.PerfectGas(cp=1004.5, kappa=1.4)
    result = single(Source(gas, p=1e5, T=288, m=2), Pipe(height="3 km")).solve()
    T = 288 - 9.80665 * 3000 / 1004.5
    assert (result["sink.T"], result["sink.p"]) == pytest.approx((T, 1e5 * (T / 288) ** 3.5), rel=1e-4)
    assert exergy(result).loc["unit", ["work", "destruction"]].tolist() == pytest.approx([6e3 * 9.80665, 0], abs=10)


def test_a_frozen_pipe_scales_its_friction_and_keeps_its_height():
    plant = single(Source("Water", p=6e5, T=277, m=4), Pipe(height=20, pressure_drop=3e5)).off_design()
    weight = 1000.1 * 9.80665 * 20
    drop = plant.set({"source.m": 2}).solve()["unit.pressure_drop"]
    assert drop == pytest.approx(weight + (3e5 - weight) / 4, rel=1e-3)


@pytest.mark.parametrize(
    ("pipe", "cause"), [({"height": 40}, "does not lift the fluid by 40 m"), ({"height": -80}, "more than its length")]
)
def test_a_height_that_cannot_be_is_refused_with_its_cause(pipe, cause):
    with pytest.raises(CyclewrightError, match=cause):
        single(Source("INCOMP::T66", p=2e5, T=300, m=1), Pipe(length=50, diameter=0.1, **pipe)).solve()


def test_a_frozen_duct_that_loses_far_more_than_its_design_says_so():
    plant = single(Source("Nitrogen", p=5e5, T=300, m=1), Pipe(pressure_drop=2e4)).off_design()
    assert not plant.set({"source.m": 2}).solve().warnings
    assert "one mean volume" in plant.set({"source.m": 2.85}).solve().warnings[0]


@pytest.mark.parametrize(("fluid", "T"), [("Water", 500), ("Water", 400), ("CO2", 300)])
def test_a_valve_beyond_choking_names_the_flow_that_it_passes_against_no_pressure(fluid, T):
    most = single(Source(fluid, p=20e5, T=T), Valve(Kv=10), p=2e5).solve()["source.m"]
    with pytest.raises(CyclewrightError, match="however low") as error:
        single(Source(fluid, p=20e5, T=T, m=1.5 * most), Valve(Kv=10)).solve()
    assert float(re.findall(r"at most ([\d.]+) kg/s", str(error.value))[0]) == pytest.approx(most, rel=1e-3)


@pytest.mark.parametrize(
    ("source", "doubt"),
    [({"fluid": "INCOMP::T66", "T": 280}, "Reynolds number"), ({"fluid": "Water", "x": 0.3}, "interpolation")],
)
def test_a_valve_says_where_the_standard_has_no_law_for_it(source, doubt):
    assert doubt in single(Source(p=5e5, **source), Valve(Kv=10), p=4e5).solve().warnings[0]


def test_a_check_valve_opens_at_its_pressure_and_holds_any_from_behind():
    plant = single(Source("Water", p=3e5, T=277), CheckValve(Kv=36, opening_pressure=2e4))
    flows = [plant.set({"sink.p": p}).solve()["source.m"] for p in (1.8e5, 2.9e5, 9e5, 2.55e5)]
    assert flows == pytest.approx([10, 0, 0, 5], rel=1e-3, abs=1e-9)
    assert single(Source("Water", p=3e5, T=277, m=2), CheckValve()).solve()["sink.p"] == pytest.approx(3e5)

"""Water that condenses out of a gas, is drained from it, or joins it."""

import copy
import itertools

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st
from pyomo.core import Constraint, Var
from single_line import single

from cyclewright import props
from cyclewright.core import CyclewrightError, Flowsheet, Result
from cyclewright.props.catalogue import medium
from cyclewright.props.exchange.counterflow import SmallestDifference
from cyclewright.solver.model.function import CallSite
from cyclewright.studies import exergy
from cyclewright.units import Compressor, Cooler, Heater, HeatExchanger, Mixer, Pipe, Separator, Sink, Source, Turbine

ATM = 101325.0


def cooled(T="10 degC", **cooler):
    plant = Flowsheet()
    plant.air = Source(props.humid_air(303.15, 0.8), p=ATM, T="30 degC", m=1)
    plant.coil, plant.trap, plant.drain, plant.out = Cooler(T=T, **cooler), Separator(), Sink(), Sink()
    plant.connect(plant.air, plant.coil, plant.trap)
    plant.connect(plant.trap.vapour, plant.out)
    plant.connect(plant.trap.liquid, plant.drain)
    return plant


def test_a_cooling_coil_takes_the_latent_heat_and_a_separator_the_water(tmp_path):
    result = cooled().solve()
    w1, w2 = (HAPropsSI("W", "T", T, "P", ATM, "R", r) for T, r in ((303.15, 0.8), (283.15, 1)))
    h1, h2 = (HAPropsSI("H", "T", T, "P", ATM, "W", w) for T, w in ((303.15, w1), (283.15, w2)))
    # CoolProp's air holds 0.4 % more water than an ideal mixture.
    assert result["coil.duty"] == pytest.approx((h1 - h2 - (w1 - w2) * 42e3) / (1 + w1), rel=0.005)
    assert result["drain.m"] == pytest.approx((w1 - w2) / (1 + w1), rel=0.006)
    assert result["out.m"] + result["drain.m"] == pytest.approx(1, rel=1e-12)
    assert (result["out.T"], result["out.relative_humidity"]) == pytest.approx((283.15, 1), rel=1e-7)
    assert result["drain.T"] == pytest.approx(283.15, abs=0.05)
    assert (result.phase("coil.outlet"), result.phase("out.inlet"), list(result.warnings)) == ("wet gas", "gas", [])
    result.save(tmp_path / "coil.json")
    assert Result.load(tmp_path / "coil.json")["drain.m"] == result["drain.m"]


@pytest.mark.parametrize(("path", "value"), [("coil.duty", 4e4), ("drain.m", 0.008), ("out.humidity_ratio", 0.01)])
def test_the_coil_converges_cold_from_what_it_is_to_do(path, value):
    result = cooled(None).set({path: value}).solve()
    again = copy.deepcopy(cooled(result["coil.T"])).solve()
    assert again[path] == pytest.approx(value, rel=1e-8)


def test_above_the_dew_point_nothing_drains_and_the_heat_is_sensible():
    result, air = cooled("28 degC").solve(), props.humid_air(303.15, 0.8)
    assert result["drain.m"] == 0
    assert result["coil.duty"] == pytest.approx(air.enthalpy(303.15) - air.enthalpy(301.15), rel=1e-11)


def test_ice_does_not_drain():
    with pytest.raises(CyclewrightError, match="freeze"):
        cooled("-10 degC").solve()


@settings(max_examples=60, derandomize=True, deadline=None)
@given(water=st.floats(0.002, 0.9), T=st.floats(205, 460), p=st.floats(2e4, 3e6))
def test_a_wet_state_is_found_from_its_enthalpy_and_obeys_gibbs_s_equation(water, T, p):
    gas, fractions = props.Gas(mass={"N2": Var(), "H2O": Var()}), (1 - water, water)
    point = gas.point(p, gas.number("h", p, T, *fractions), *fractions)
    assert point.T == pytest.approx(T, abs=1e-7)
    # The vapour is an ideal gas, but its pressure and latent heat are the real fluid's.
    if not 272.5 < T < 273.2:
        assert point.first("s")[2] * T == pytest.approx(1, rel=0.01 if T < 340 else 0.08)


@pytest.mark.parametrize("quantity", ["T", "s", "rho", "condensate"])
def test_the_derivatives_of_a_wet_state_are_those_of_its_values(quantity):
    gas, args = props.Gas(mass={"N2": Var(), "H2O": Var()}), np.array([2e5, -1e5, 0.88, 0.12])
    point = gas.point(*args)
    for step, slope in zip(
        np.diag(args * 1e-6), [*point.first(quantity)[1:], *point.by_fractions(quantity)], strict=True
    ):
        above, below = (gas.point(*(args + each)).first(quantity)[0] for each in (step, -step))
        assert slope == pytest.approx((above - below) / (2 * step.sum()), rel=1e-5)


def injected(order=(0, 1, 2), air=None, water=None, **outlet):
    plant = Flowsheet()
    plant.air = Source(props.dry_air(), **(air or {"p": "15 bar", "T": "400 degC", "m": 100}))
    plant.water, plant.warmer = Source("Water", **(water or {"T": "400 degC", "m": 10})), Heater(duty=0)
    plant.mixer, plant.out = Mixer(), Sink(**outlet)
    plant.connect(plant.warmer, plant.mixer.inlet1)
    arcs = [(plant.air, plant.warmer), (plant.water, plant.mixer.inlet2), (plant.mixer, plant.out)]
    for i in order:
        plant.connect(*arcs[i])
    return plant


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_steam_joins_a_gas_in_whatever_order_the_plant_is_drawn(order):
    result = injected(order).solve()
    # Real steam at 15 bar holds less than at the low pressure of an ideal gas, so the mixture is a little colder.
    T, steam = result["out.T"], lambda T, p: PropsSI("H", "T", T, "P", p, "Water")
    fractions = props.dry_air().mass_fractions.items()
    air = sum(
        y * (PropsSI("H", "T", 673.15, "P", 1, each) - PropsSI("H", "T", T, "P", 1, each)) for each, y in fractions
    )
    assert 100 * air == pytest.approx(10 * (steam(T, 1) - steam(673.15, 15e5)), rel=1e-3)
    assert result["mixer.fraction_H2O"] == pytest.approx(1 / 11)
    assert not result.warnings


def test_air_that_water_saturates_reaches_its_wet_bulb():
    bulb = HAPropsSI("B", "T", 313.15, "P", ATM, "W", 0)
    result = injected(air={"p": ATM, "T": 313.15, "m": 1}, water={"T": bulb}, relative_humidity=1).solve()
    assert result["out.T"] == pytest.approx(bulb, abs=0.06)
    assert result["water.m"] == pytest.approx(HAPropsSI("W", "T", bulb, "P", ATM, "R", 1), rel=0.005)


@pytest.mark.parametrize("plant", [cooled, injected])
def test_the_exergy_balance_closes_where_water_and_gas_meet(plant):
    frame = exergy(plant())
    total = frame.loc["total"]
    assert total["supplied"] == pytest.approx(total["leaving"] + total["work"] + total["destruction"], rel=1e-7)
    assert frame["destruction"].min() > -1.0
    assert "trap" not in frame.index or abs(frame.loc["trap", "destruction"]) < 30  # of 35 kW of latent heat


def test_humid_air_warms_by_its_own_fog_as_it_expands():
    def outlet(air):
        plant = Flowsheet()
        plant.air, plant.turbine = Source(air, p="3 bar", T="40 degC", m=1), Turbine(efficiency=0.8)
        plant.back, plant.out = Compressor(efficiency=0.8, pressure_ratio=1.2), Sink(p="1.2 bar")
        plant.connect(plant.air, plant.turbine, plant.back, plant.out)
        result = plant.solve()
        assert not result.warnings
        return result["turbine.T"], result["turbine.outlet.condensate"]

    (dry, _), (wet, fog) = outlet(props.dry_air()), outlet(props.humid_air(313.15, 0.9, 3e5))
    assert 0.8 * fog * 2.5e6 < (wet - dry) * 1005 < fog * 2.84e6


def boiler(**exchanger):
    plant = Flowsheet()
    plant.gas = Source(props.flue_gas(props.natural_gas(), 1.15), p=ATM, T="180 degC", m=1)
    plant.water, plant.hx = Source("Water", p="3 bar", T="30 degC", m=1.5), HeatExchanger(**exchanger)
    plant.stack, plant.flow = Sink(), Sink()
    plant.connect(plant.gas, plant.hx.hot, plant.stack)
    plant.connect(plant.water, plant.hx.cold, plant.flow)
    return plant


def differences(result, count):
    """Along the exchanger, at equal steps of the duty."""
    sides = [("hx.hot_inlet", "hx.hot_outlet"), ("hx.cold_outlet", "hx.cold_inlet")]
    hot, cold = (
        props.temperature(
            result.layout.states[a], p=result[f"{a}.p"], h=np.linspace(result[f"{a}.h"], result[f"{b}.h"], count)
        )
        for a, b in sides
    )
    return hot - cold


def test_a_condensing_boiler_has_its_pinch_at_the_dew_point():
    result = boiler(pinch=3).set({"water.m": 1.2}).solve()
    along = differences(result, 801)
    assert result["stack.condensate"] > 0.02
    assert 3 <= along.min() < 3.1 < along[-1]  # the scan has steps of 0.2 K
    dew = result["gas.dew_point"]
    sensible = result["gas.h"] - result.layout.states["gas.outlet"].enthalpy(dew)
    assert dew - PropsSI("T", "P", 3e5, "H", result["flow.h"] - sensible / 1.2, "Water") == pytest.approx(3, abs=1e-5)
    assert result["hx.UA"] == pytest.approx(result["hx.duty"] * np.mean(1 / along), rel=0.03)
    assert 0 < result["hx.effectiveness"] < 1
    assert boiler(UA=result["hx.UA"]).set({"water.m": 1.2}).solve()["hx.pinch"] == pytest.approx(3, rel=1e-7)


def test_the_most_heat_is_won_at_the_smallest_pinch_allowed():
    plant = boiler().set({"stack.T": 320})
    plant.allowed = Constraint(expr=plant.hx.pinch >= 3)
    assert plant.optimize(maximize="hx.duty", vary={"stack.T": (300, 400)})["hx.pinch"] == pytest.approx(3, abs=1e-5)


def test_the_effectiveness_of_a_dry_exchanger_counts_no_latent_heat():
    result, gas = boiler(effectiveness=0.5).solve(), props.flue_gas(props.natural_gas(), 1.15)
    assert result["hx.duty"] == pytest.approx(0.5 * (gas.enthalpy(453.15) - gas.enthalpy(303.15)), rel=1e-9)


def test_the_pinch_at_the_dew_point_has_exact_derivatives():
    gas, water = props.Gas(mass={"N2": Var(), "H2O": Var()}), medium("Water")
    args, pinch = (
        np.array([1.1e5, 1.7e5, 1e5, -1e5, 0.88, 0.12, 3e5, 2.6e5, 3e5, 1.3e5]),
        SmallestDifference(gas, water),
    )
    for step, slope in zip(np.diag(args * 1e-6), CallSite(pinch)(*args)[1:], strict=True):
        above, below = (CallSite(pinch)(*(args + each))[0] for each in (step, -step))
        assert slope == pytest.approx((above - below) / (2 * step.sum()), rel=1e-4, abs=1e-10)


def test_air_that_enters_below_its_dew_point_says_so():
    result = cooled().set({"air.T": "15 degC"}).solve()
    assert "enters below its dew point" in result.warnings[0]


@pytest.mark.parametrize(
    ("T", "humidity", "p"),
    [(308.15, 0.4, 101325), (268.15, 0.5, 101325), (330, 0, 8e4), (290, 1, 1e5), (420, 0.02, 3e5)],
)
def test_a_port_has_the_wet_bulb_of_coolprop_s_moist_air(T, humidity, p):
    air = props.humid_air(T, humidity, p)
    bulb = single(Source(air, p=p, T=T, m=1), Pipe()).solve()["sink.wet_bulb"]
    assert bulb == pytest.approx(HAPropsSI("B", "T", T, "P", p, "R", humidity), abs=0.15)
    assert single(Source(air, p=p, m=1), Pipe(), wet_bulb=bulb).solve()["source.T"] == pytest.approx(T, abs=1e-5)
    point = air.point(p, air.enthalpy(T + 1))
    above = air.point(p + 1, point.h + 1).first("wet_bulb")[0]
    assert above - point.first("wet_bulb")[0] == pytest.approx(sum(point.first("wet_bulb")[1:]), rel=1e-3)

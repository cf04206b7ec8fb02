"""Exchangers at their ends: no flow, streams that touch, the critical point, and the edges of their correlations."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from CoolProp.HumidAirProp import HAPropsSI
from exchanger_ends import exchanger_miss, outcome
from plants import crossing, line

from cyclewright import units as u
from cyclewright.props import flue_gas, humid_air, natural_gas
from cyclewright.props.catalogue import medium
from cyclewright.props.exchange.counterflow import SpareDifference
from cyclewright.props.exchange.curved import InverseMean, SpareOfZones
from cyclewright.solver.model.function import CallSite, Function


def water(T, m, p=6e5):
    return u.Source("Water", p=p, T=T, m=m)


def warned(result, words):
    return any(words in each for each in result.warnings)


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 34, 74])
def test_a_seeded_exchanger_is_right_or_warns(seed):
    pytest.importorskip("ht")
    found = outcome(seed)
    assert found.verdict in ("right", "warned"), found


@pytest.mark.parametrize(("p", "pinch"), [(80e5, 2), (75e5, 1), (120e5, 5)])
def test_the_ua_of_a_gas_cooler_is_its_integral(p, pinch):
    result = crossing(u.HeatExchanger(pinch=pinch), u.Source("CO2", p=p, T=373.15, m=1), water(288.15, 1)).solve()
    assert not result.warnings
    assert abs(exchanger_miss(result, "HeatExchanger")) < 0.01


def test_halved_sections_never_make_ua_jump_and_keep_their_derivatives():
    def h(fluid, p, T):
        return PropsSI("H", "P", p, "T", T, fluid)

    function = SpareDifference(medium("CO2"), medium("Water"), 4)
    site, gas, values, slopes = CallSite(function), (1e7, h("CO2", 1e7, 380), 1e7, h("CO2", 1e7, 325)), [], []
    # From an exchanger whose four sections will do to one that needs many.
    places = np.linspace(h("Water", 5e5, 300), h("Water", 5e5, 355), 60)
    for leaving in places:
        spare, *gradient = function.gradient(site, *gas, 5e5, leaving, 5e5, h("Water", 5e5, 295), 20.0)
        values.append(spare)
        slopes.append(gradient[5])
    expected = np.diff(places) * (np.array(slopes[1:]) + slopes[:-1]) / 2
    assert np.diff(values) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("function", "args"),
    [
        (InverseMean(), (10.0, 12.0, 14.1, 16.3)),
        (InverseMean(), (10.0, 3.0, 4.0, 12.0, 30.0)),
        (SpareOfZones(2, 2), (20.0, 15.0, 10.1, 12.0, 14.0, 0.3, 50.0, 10.1, 9.0)),
        (SpareOfZones(2, 3), (20.0, 6.0, 4.0, 9.0, 10.0, 11.0, 12.0, 0.6, 50.0, 3.9, 6.0)),
    ],
)
def test_the_means_of_zones_have_their_derivatives(function, args):
    site = CallSite(function)
    for i, slope in enumerate(function.gradient(site, *args)[1:]):
        above, below = (function.gradient(site, *args[:i], args[i] + step, *args[i + 1 :])[0] for step in (1e-4, -1e-4))
        assert slope == pytest.approx((above - below) / 2e-4, rel=1e-4, abs=1e-7)
    assert function.hessian(site, *args) == pytest.approx(Function.hessian(function, site, *args), rel=2e-3, abs=1e-5)


@pytest.mark.parametrize("kind", [u.SizedExchanger, u.PlateExchanger])
def test_a_sized_exchanger_between_two_waters_goes_to_no_flow_and_back(kind):
    plant = crossing(kind(pinch=3), water(363.15, 5), water(313.15, 5)).off_design()
    design = plant.solve()
    assert design["exchanger.duty"] == pytest.approx(5 * 4185 * 47, rel=0.01)
    little = plant.set({"cold.m": 1.5}).solve()
    assert little["cold_sink.T"] == pytest.approx(363.15, abs=0.1)
    assert sum(little[f"exchanger.zone{i}.area"] for i in range(1, 6)) == pytest.approx(design["exchanger.area"])
    for hot, cold in ((5, 0), (0, 0)):
        result = plant.set({"hot.m": hot, "cold.m": cold}).solve()
        assert (result["exchanger.duty"], result["exchanger.cold_pressure_drop"]) == pytest.approx((0, 0), abs=1e-5)
        assert not result.warnings
    assert plant.set({"hot.m": 5, "cold.m": 5}).solve()["exchanger.duty"] == pytest.approx(design["exchanger.duty"])


def test_the_area_that_a_boiler_does_not_need_lies_where_its_streams_touch():
    feed = u.Source("R245fa", p=10e5, T=300, m=6)
    plant = crossing(u.SizedExchanger(hot_end_difference=15, hot_phase="liquid"), water(400, 20), feed).off_design()
    result = plant.set({"cold.m": 0.3}).solve()
    boiling = PropsSI("T", "P", 10e5, "Q", 0, "R245fa")
    latent = PropsSI("H", "P", 10e5, "Q", 1, "R245fa") - PropsSI("H", "P", 10e5, "Q", 0, "R245fa")
    U = 1 / (1 / 7500 + 1 / 1900 + 2.7e-4 + 4e-5)
    assert result["exchanger.zone2.area"] == pytest.approx(0.3 * latent / (U * (399.5 - boiling)), rel=0.03)


def test_a_condensing_economiser_gains_from_its_water_and_dries_with_a_warm_return():
    gas = u.Source(flue_gas(natural_gas(), 1.2, humid_air()), p=1.05e5, T=423.15, m=2)
    plant = crossing(u.ShellAndTube(cold_phase="liquid"), gas, water(303.15, 4)).set({"hot_sink.T": 313.15})
    wet = plant.off_design().solve()
    # Below the dew point the film passes latent heat too: Lewis's relation gives it the ratio of dh to cp dT.
    warm, cool = (HAPropsSI("H", "T", T, "R", 1, "P", 1.05e5) for T in (wet["hot.dew_point"], 313.15))
    gain = (warm - cool) / (wet["hot.dew_point"] - 313.15) / HAPropsSI("C", "T", 320, "R", 1, "P", 1.05e5)
    assert wet["exchanger.zone2.hot_film"] / wet["exchanger.zone1.hot_film"] == pytest.approx(gain, rel=0.25)
    dry = plant.set({"cold.T": 333.15}).solve()
    assert dry["hot_sink.T"] > 333.15
    assert dry["hot_sink.condensate"] == pytest.approx(0, abs=1e-6)


def test_saturated_steam_has_no_sliver_of_superheat():
    result = crossing(u.SizedExchanger(), u.Source("Water", p=1e5, x=1, m=1), water(300, 20)).set({"hot_sink.x": 0})
    assert result.solve()["exchanger.hot_film"] == pytest.approx(7500)


def test_few_sections_near_the_critical_point_warn():
    def solved(sections):
        gas = u.Source("CO2", p=73e5, T=373.15, m=1)
        return crossing(u.SizedExchanger(pinch=1, sections=sections), gas, water(288.15, 1.5)).solve()

    coarse, fine = solved(2), solved(16)
    assert abs(exchanger_miss(coarse, "SizedExchanger")) > 0.03
    assert abs(exchanger_miss(fine, "SizedExchanger")) < 0.01
    assert warned(coarse, "off the integral")
    assert not fine.warnings


def test_a_kettle_beyond_the_critical_heat_flux_warns():
    hot, pool = water(590, 40, p=150e5), u.Source("n-Pentane", p=2e5, T=320, m=10)
    result = crossing(u.Kettle(hot_phase="liquid", fouling_resistance=0), hot, pool).solve()
    assert warned(result, "critical heat flux")


def test_vapour_that_races_through_a_condenser_warns():
    result = line(u.AirCooledCondenser(initial_difference=40, tube_length=6), "Toluene", x=1, m=10).solve()
    assert warned(result, "Mach")


@pytest.mark.parametrize(
    ("air", "coolant", "words"), [((275.0, 0.9), 262.0, "frost"), ((330.0, 0.25), 280.0, "condense on the wall")]
)
def test_a_coil_that_would_frost_or_sweat_warns(air, coolant, words):
    gas, brine = u.Source(humid_air(*air), p=101325, T=air[0], m=1), u.Source("INCOMP::MEG[0.4]", p=2e5, T=coolant, m=2)
    assert warned(crossing(u.HeatExchanger(effectiveness=0.4), gas, brine).solve(), words)


def test_a_plain_exchanger_that_begins_to_boil_off_design_warns():
    plant = crossing(u.HeatExchanger(), water(520, 5, p=60e5), water(400, 5)).set({"cold_sink.T": 425}).off_design()
    assert not plant.solve().warnings
    assert warned(plant.set({"cold.T": 430}).solve(), "its UA follows the flows alone")


def test_a_slow_collector_nears_stagnation_exponentially():
    collector = u.SolarCollector(
        area=10, irradiance=300, optical_efficiency=0.8, linear_loss=4, ambient_temperature=290
    )
    result = line(collector, p=5e5, T=300, m=0.005).solve()
    assert result["sink.T"] == pytest.approx(350 - 50 * np.exp(-40 / (0.005 * 4182)), abs=0.05)


def test_a_built_coil_takes_air_that_is_drier_or_wetter():
    air = u.Source(humid_air(303.15, 0.6), p=101325, T=303.15, m=1)
    plant = crossing(u.SizedExchanger(cold_phase="liquid"), air, water(283.75, 1.5)).set({"hot_sink.T": 288.15})
    assert plant.off_design().solve()["hot_sink.condensate"] > 1e-3
    assert plant.set({"hot.fluid": humid_air(303.15, 0.3)}).solve()["hot_sink.condensate"] < 1e-6

"""A keyword, an assignment, `fix` and `set` are one act: the value takes effect, or is refused by name."""

import abc
import warnings
from decimal import Decimal
from functools import partial

import numpy as np
import pandas as pd
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import line
from pyomo.environ import Constraint, Param

from cyclewright.core import Curve, CyclewrightError, Flowsheet, SpecificationError
from cyclewright.studies import uncertainty
from cyclewright.units import (
    Compressor,
    Condenser,
    Heater,
    HeatExchanger,
    Pipe,
    Pump,
    RadialTurbine,
    Sink,
    Source,
    Turbine,
    Valve,
)

WATER, STEAM = {"p": 5e5, "T": 300, "m": 2}, {"p": 20e5, "T": 700, "m": 2}
# A unit that lacks one specification, its inflow, that quantity, its range in SI, and another unit: SI = a x + b.
CASES = [
    (Heater, WATER, "duty", (1e4, 1e5), ("kW", 1e3, 0)),
    (Heater, WATER, "T", (310, 400), ("degC", 1, 273.15)),
    (Heater, WATER, "temperature", (310, 400), ("degF", 5 / 9, 459.67 * 5 / 9)),
    (Condenser, STEAM, "subcooling", (1, 20), ("delta_degF", 5 / 9, 0)),
    (Pipe, WATER, "pressure_drop", (1e3, 1e5), ("bar", 1e5, 0)),
    (partial(Pipe, diameter=0.05), WATER, "length", (1, 100), ("ft", 0.3048, 0)),
    (partial(Pipe, length=10, diameter=0.05), WATER, "roughness", (1e-5, 1e-4), ("mm", 1e-3, 0)),
    (Valve, WATER, "Kv", (10, 50), ("l/h", 1e-3, 0)),
    (partial(Turbine, p=1e5), STEAM, "efficiency", (0.5, 0.9), ("percent", 0.01, 0)),
    (partial(Turbine, p=1e4), STEAM, "dry_efficiency", (0.5, 0.9), ("percent", 0.01, 0)),
]
FORMS = {
    "float": lambda si, x, unit: si,
    "numpy": lambda si, x, unit: np.array(si),
    "decimal": lambda si, x, unit: Decimal(si),
    "bare text": lambda si, x, unit: f"{si:.13e}",
    "text": lambda si, x, unit: f"{x:.13e} {unit}",
    "pint": lambda si, x, unit: pint.Quantity(x, unit),
}
OTHER = Heater()
WRONG = ["3 kg", pint.Quantity(3, "kg"), "much", float("nan"), True, [1.0], OTHER.duty, 2 * OTHER.duty]
SPELLINGS = {
    "specify": lambda plant, unit, name, value: unit.specify({name: value}),
    "assignment": lambda plant, unit, name, value: setattr(unit, name, value),
    "fix": lambda plant, unit, name, value: getattr(unit, name).fix(value),
    "set": lambda plant, unit, name, value: plant.set({f"unit.{name}": value}),
}
STAGES = ["unplaced", "placed", "solved", "frozen"]


def outcome(case, stage, spelling, value):
    """Whether the value is refused, and what the plant then is: its inputs and its outlet, or that it has none."""
    make, inflow, name, (low, _), _ = case
    is_refused, unit = False, make()
    plant = None if stage == "unplaced" else line(unit, **inflow)
    if stage in ("solved", "frozen"):
        # The turbine is built with no dry efficiency, so that one case asks a frozen unit for a new variable.
        plant.set({f"unit.{name.removeprefix('dry_')}": low}).solve()
        plant.off_design() if stage == "frozen" else None
    try:
        if spelling == "keyword":
            unit = make(**{name: value})
        elif spelling != "nothing":
            SPELLINGS[spelling](plant, unit, name, value)
    except SpecificationError as error:
        assert name in str(error) or (name, ".T") == ("temperature", str(error).split()[0].rstrip(":")[-2:])
        is_refused = True
    try:
        result = (line(unit, **inflow) if plant is None else plant).solve()
    except CyclewrightError as error:
        return is_refused, type(error)
    return is_refused, {**result.inputs, "h": result["unit.outlet.h"], "p": result["unit.outlet.p"]}


def assert_alike(case, stage, value, expected):
    early = ["keyword", "specify", "assignment", "fix"]
    for spelling in early if stage == "unplaced" else SPELLINGS:
        is_refused, plant = outcome(case, stage, spelling, value)
        assert is_refused == expected[0], spelling
        assert plant == (pytest.approx(expected[1], rel=1e-8) if isinstance(plant, dict) else expected[1]), spelling


@settings(max_examples=50, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(CASES), st.sampled_from(STAGES), st.sampled_from(list(FORMS)), st.floats(0, 1))
def test_a_value_gives_the_same_plant_by_every_spelling_in_every_form_at_every_stage(case, stage, form, share):
    (low, high), (unit, factor, offset) = case[3:]
    si = low + share * (high - low)
    expected = outcome(case, stage.replace("unplaced", "placed"), "set", si)
    assert expected[0] == ((case[2], stage) == ("dry_efficiency", "frozen"))
    if stage != "frozen" and isinstance(expected[1], dict):
        assert any(each == si for each in expected[1].values())
    assert_alike(case, stage, FORMS[form](si, (si - offset) / factor, unit), expected)


@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(CASES), st.sampled_from(STAGES), st.sampled_from(range(len(WRONG))))
def test_a_wrong_value_is_refused_by_every_spelling_and_leaves_the_plant_as_it_was(case, stage, wrong):
    assert_alike(case, stage, WRONG[wrong], (True, outcome(case, stage, "nothing", None)[1]))


@pytest.mark.parametrize("spelling", ["keyword", *SPELLINGS])
def test_a_drop_has_no_gauge_by_any_spelling(spelling):
    assert outcome(CASES[4], "placed", spelling, "0.5 barg")[0]


def test_neither_a_look_nor_a_refused_value_asks_for_a_variable():
    plant = line(Pipe(), **WATER)
    before = dict(plant.solve())
    assert plant.unit.velocity.value is None
    with pytest.raises(SpecificationError):
        plant.set({"unit.length": 5, "unit.diameter": "5 kg"})
    assert list(plant.solve()) == list(before)
    copy = plant.clone()
    copy.unit.velocity.fix(1)
    assert (copy.unit.has("velocity"), plant.unit.has("velocity")) == (True, False)


def test_an_equation_asks_for_the_variables_in_it():
    plant = line(Pipe(), **WATER)
    plant.fast = Constraint(expr=plant.unit.velocity == 2)
    plant.slender = Constraint(expr=plant.unit.length == 100 * plant.unit.diameter)
    result = plant.solve()
    assert result["unit.inlet.rho"] * 2 * np.pi / 4 * result["unit.diameter"] ** 2 == pytest.approx(2, rel=1e-4)


@pytest.mark.parametrize(
    "act",
    [
        lambda plant: plant.set(fluid="Ethanol"),
        lambda plant: plant.set({"unit.outlet.fluid": "Ethanol"}),
        lambda plant: setattr(plant, "fluid", "Ethanol"),
        lambda plant: setattr(plant.unit, "fluid", "Ethanol"),
        lambda plant: setattr(plant.unit.inlet, "fluid", "Ethanol"),
        lambda plant: plant.unit.inlet.fix(fluid="Ethanol"),
    ],
)
@pytest.mark.parametrize("first", ["Water", None])
def test_a_fluid_is_named_or_changed_by_every_spelling(act, first):
    plant, fresh = (line(Heater(duty=1e4), fluid, **WATER) for fluid in (first, "Ethanol"))
    act(plant)
    assert plant.solve()["unit.T"] == pytest.approx(fresh.solve()["unit.T"])


def test_a_fluid_is_named_before_a_unit_is_placed():
    plant, source = Flowsheet(), Source(**WATER)
    source.fluid = "Ethanol"
    plant.source, plant.sink, plant.other = source, Sink(), Heater(fluid="Argon")
    plant.connect(source, plant.sink)
    assert (plant.sink.inlet.fluid.name, plant.other.fluid.name) == ("Ethanol", "Argon")


@pytest.mark.parametrize(("name", "meant"), [("P", "p"), ("temp", "temperature"), ("superheating", "superheat")])
def test_a_slip_on_a_port_is_refused(name, meant):
    with pytest.raises(SpecificationError, match=f"no quantity '{name}'. Did you mean '{meant}'"):
        setattr(Heater().outlet, name, 5)


def test_a_slip_is_refused_before_a_unit_is_placed_and_a_note_is_kept():
    pipe = Pipe()
    with pytest.raises(SpecificationError, match="Did you mean 'diameter'"):
        pipe.diamter = pint.Quantity(5, "cm")
    with pytest.warns(UserWarning, match="no effect") as heard:
        pipe.outlet.zz = 5
    assert heard[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        pipe.tag = pipe.outlet.tag = "north"


def test_neither_a_port_takes_a_value_nor_a_variable_a_second_name():
    plant = line(Pipe(), **WATER)
    for owner, name, value in ((plant.unit, "outlet", 300), (plant, "L", plant.unit.length)):
        with pytest.raises(SpecificationError, match=name):
            setattr(owner, name, value)
    assert plant.set({"unit.length": 5, "unit.diameter": 0.05}).solve()["unit.pressure_drop"] > 0


@pytest.mark.parametrize("is_frozen", [False, True])
@pytest.mark.parametrize("spelling", ["assignment", "set"])
def test_a_part_load_curve_is_given_refused_and_taken_back_by_every_spelling(spelling, is_frozen):
    plant = line(Pump(efficiency=0.8, pressure_rise=5e5), **WATER)
    plant.off_design() if is_frozen else None
    give = partial(SPELLINGS[spelling], plant, plant.unit, "part_load")
    give([(0, 0), (1, 1)])
    with pytest.raises(SpecificationError, match="part_load of unit must be a function or a table"):
        give(0.9)
    with pytest.raises(SpecificationError):
        plant.set({"unit.part_load": lambda flow: 1, "source.m": "3 K"})
    plant = plant if is_frozen else plant.off_design()
    assert plant.set({"source.m": 1}).solve()["unit.efficiency"] == pytest.approx(0.8 * 0.5)
    give(None)
    assert plant.solve()["unit.efficiency"] == pytest.approx(0.8 * 0.9)


def test_a_curve_under_a_wrong_name_is_refused_or_warned_of():
    with pytest.raises(SpecificationError, match="Did you mean 'part_load'"):
        Turbine().partload = [(0, 0), (1, 1)]
    with pytest.warns(UserWarning, match="no effect"):
        Turbine().efficiency_curve = lambda flow: 1


def test_a_side_of_an_exchanger_takes_its_drop():
    exchanger = HeatExchanger()
    exchanger.cold.pressure_drop = "1 bar"
    assert (exchanger.cold_pressure_drop.fixed, exchanger.cold_pressure_drop.value) == (True, 1e5)
    with pytest.raises(SpecificationError, match="cold_outlet"):
        exchanger.cold.T = 300


def test_an_option_of_a_constructor_is_not_assigned_in_vain():
    given = [(Valve(), "choking", False), (Pump(), "head_curve", [(0, 9), (1, 5)]), (RadialTurbine(), "geometry", {})]
    for unit, name, value in given:
        with pytest.raises(SpecificationError, match=f"{name}=..."):
            setattr(unit, name, value)


def test_a_users_constructor_keeps_its_own_numbers_under_any_name():
    class Warmer(Heater, abc.ABC):
        def __init__(self):
            super().__init__()
            self.cp, self.fluid = 4000.0, "brine"

    unit = Warmer()
    unit.cp, unit.T = 4100.0, 350
    assert (unit.cp, unit.fluid) == (4100, "brine")
    assert line(unit, **WATER).solve()["unit.outlet.T"] == pytest.approx(350)


def test_a_parameter_takes_a_pint_quantity():
    plant = Flowsheet()
    plant.share = Param(initialize=0.9, mutable=True)
    plant.share = pint.Quantity(80, "percent")
    assert plant.share.value == pytest.approx(0.8)


@pytest.mark.parametrize(("written", "pascals"), [("0.5 barg", 5e4), ("2 psig", 13789.51), ("20 kPa", 2e4)])
def test_an_uncertainty_has_no_gauge(written, pascals):
    plant = line(Compressor(efficiency=0.8, p="7 barg"), "Air", p=1e5, T=288, m=1)
    assert uncertainty(plant, {"unit.p": written}, ["unit.outlet.p"])["uncertainty"].iloc[0] == pytest.approx(pascals)


def test_a_curve_takes_only_the_dimension_of_its_column():
    curve, unit = Curve(pd.DataFrame({"flow [m3/h]": [0, 20, 40], "drop [kPa]": [0, 6, 21]})), Heater()
    port = unit.inlet
    with warnings.catch_warnings(action="error"):
        for right in (port.volume_flow, port.m / port.rho, abs(port.m) * port.rho**-1, port.m / 998):
            curve(right)
    for wrong in (port.m, port.m * port.rho, port.p - unit.outlet.p):
        with pytest.raises(SpecificationError, match=r"is in m\^3/s, but"):
            curve(wrong)
    with pytest.warns(UserWarning, match="plain number"):
        curve(unit.pressure_ratio)

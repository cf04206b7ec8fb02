import numpy as np
import pytest
from scipy.signal import lsim

from cyclewright.core import Event, Flowsheet, SpecificationError, variable
from cyclewright.units import Heater, Sink, Source
from cyclewright.units.control import PID, Actuator, Sensor

STEP = [(0, 0), (0, 1)]


def signal_source():
    plant = Flowsheet()
    plant.declare("signal", variable("-")).fix(0)
    return plant


def loop(**tuning):
    """A controller around a lag of 5 s."""
    plant = Flowsheet()
    plant.process = Actuator(time_constant=5)
    plant.pid = PID(plant.process.output, drives=plant.process.input, setpoint=0, **tuning)
    return plant


def test_a_shielded_sensor_answers_a_step_as_its_transfer_function():
    plant = signal_source()
    plant.sensor = Sensor(plant.signal, time_constant=2.5, slow_time_constant=15, slow_share=0.2)
    series = plant.simulate(until=60, inputs={"signal": STEP})
    expected = lsim(([12, 1], np.polymul([15, 1], [2.5, 1])), np.ones(len(series)), series.time.to_numpy())[1]
    assert series["sensor.output"].to_numpy() == pytest.approx(expected, abs=1e-5)


def test_an_actuator_is_never_faster_than_its_limit():
    plant = signal_source()
    plant.drive = Actuator(plant.signal, time_constant=0.1, rate_limit=0.05)
    series = plant.simulate(until=40, inputs={"signal": STEP})
    assert series["drive.output"].loc[[10, 40]].tolist() == pytest.approx([0.5, 1], abs=1e-4)


def test_a_pid_loop_answers_a_step_as_its_transfer_function():
    series = loop(gain=2, integral_gain=1, derivative_time=1).simulate(until=30, inputs={"pid.setpoint": STEP})
    # The derivative, s / (0.1 s + 1), acts on the measurement alone.
    numerator = np.polymul([2, 1], [0.1, 1])
    denominator = np.polyadd(np.polymul([5, 3, 1], [0.1, 1]), [2, 0, 0])
    expected = lsim((numerator, denominator), np.ones(len(series)), series.time.to_numpy())[1]
    assert series["process.output"].to_numpy() == pytest.approx(expected, abs=2e-5)


def test_only_integral_action_removes_the_offset():
    assert loop(gain=3).set({"pid.setpoint": 1}).solve()["process.output"] == pytest.approx(3 / 4)
    assert loop(gain=3, integral_gain=1).set({"pid.setpoint": 1}).solve()["process.output"] == pytest.approx(1)


def test_a_saturated_controller_does_not_wind_up():
    plant = loop(gain=1, integral_gain=1, low=0, high=1)
    series = plant.simulate(until=1010, step=0.5, inputs={"pid.setpoint": [(0, 0), (0, 2), (1000, 2), (1000, 0.5)]})
    assert series["pid.output"].between(-1e-12, 1 + 1e-12).all()
    assert series["pid.output"].loc[1000] == pytest.approx(1)
    assert series["pid.output"].loc[1000.5] < 0.6


def test_a_controller_holds_the_temperature_of_a_real_fluid_in_the_steady_state_and_in_time():
    plant = Flowsheet()
    plant.feed, plant.heater, plant.user = Source("Water", p="5 bar", T="20 degC", m=1), Heater(), Sink()
    plant.connect(plant.feed, plant.heater, plant.user)
    plant.probe = Sensor(plant.heater.outlet.T, time_constant=3)
    plant.pid = PID(plant.probe.output, drives=plant.heater.duty, setpoint="60 degC", gain=2e3, integral_gain=1e3)
    series = plant.simulate(until=200, step=0.1, events=[Event(at=5, set={"feed.m": 2})])
    assert series["heater.outlet.T"].min() == pytest.approx(313.15, abs=0.6)
    assert series["heater.duty"].iloc[-1] == pytest.approx(plant.set({"feed.m": 2}).solve()["heater.duty"], 1e-4)


def test_limits_in_the_wrong_order_are_refused():
    with pytest.raises(SpecificationError, match="above its high"):
        loop(gain=1, low=2, high=1)

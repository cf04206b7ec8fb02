"""The figures of Petković (2023), chapter 6, each beside the same figure of the ready gas turbines.

Đ. Petković, Calculation of Transient Performance of Gas Turbines, doctoral dissertation, University of Belgrade, 2023.
The bands are ours. They are wide where the source gives a figure in words, or does not say how it was taken.
"""

from functools import cache
from math import inf
from typing import NamedTuple

from cyclewright.flowsheets import gas_turbine

IGNITION, HOT_IGNITION = 220.0, 1220.0


class Figure(NamedTuple):
    quantity: str
    unit: str
    published: float
    band: float | tuple[float, float]  # plus or minus, or from and to
    ours: float

    @property
    def holds(self):
        low, high = (
            self.band if isinstance(self.band, tuple) else (self.published - self.band, self.published + self.band)
        )
        return low <= self.ours <= high


@cache
def design(shafts):
    return gas_turbine(shafts=shafts).solve()


@cache
def built(shafts):
    return gas_turbine(shafts=shafts).off_design()


@cache
def run(shafts, scenario):
    return built(shafts).simulate(scenario)


def _event(series, name):
    return next(time for time, each in series.attrs["events"] if each == name)


def _first(series, condition):
    return series[condition].iloc[0]


def _soakage(series, start, end):
    part = series.loc[start:end]
    return 100 * part.heat_soakage / part.fuel_heat


def _design_point(shafts, power, efficiency, flow, temperature, band):
    result = design(shafts)
    imbalance = result["fuel_heat"] - result["power"] - result["heat_rejected"]
    yield Figure("power", "kW", power, 0.002 * power, result["power"] / 1e3)
    yield Figure("efficiency", "%", efficiency, 0.1, 100 * result["efficiency"])
    yield Figure("exhaust flow", "kg/s", flow, 0.1, result["exhaust_flow"])
    yield Figure("exhaust temperature", "°C", temperature, band, result["exhaust_temperature"] - 273.15)
    yield Figure("pressure ratio", "-", 15, 0.05, result["compressor.outlet.p"] / result["compressor.inlet.p"])
    yield Figure("first-law residual", "kW", 0, 0.1, imbalance / 1e3)


def _load_rejection():
    speed = 100 * run(1, "load-rejection").relative_speed
    yield Figure("peak speed", "%", 103, 1, speed.max())
    yield Figure("peak speed against the overspeed limit", "%", 111, (100, 111), speed.max())
    yield Figure("speed 40 s later", "%", 100, 0.75, speed.loc[45:].iloc[0])


def _ramp():
    series = run(1, "load-ramp")
    yield Figure("lowest speed", "%", 97.7, 0.7, 100 * series.relative_speed.min())
    yield Figure("peak fuel flow", "%", 113, 4, 100 * series.fuel_flow.max() / design(1)["fuel_flow"])


def _cold_start():
    series = run(1, "cold-start")
    start, cut_out = _event(series, "start"), 100 * series.relative_speed.loc[_event(series, "starter cut-out")]
    loaded = _first(series, series.power > 0.999 * design(1)["power"]).time
    idle = _first(series, series.relative_speed > 0.995).time + 10
    wide = series.time[(series.clearance - 1).abs() > 0.02].iloc[-1]
    yield Figure("time to full load", "min", 12, 2, (loaded - start) / 60)
    yield Figure("starter cut-out, as tested", "% speed", 65, (60, 75), cut_out)
    yield Figure("starter cut-out, as simulated", "% speed", 70, (60, 75), cut_out)
    hardest = series.starter_power.loc[IGNITION:].idxmax()
    yield Figure("peak starter power of the run-up, at", "% speed", 50, 15, 100 * series.relative_speed[hardest])
    yield Figure("heat soakage at idle", "% of fuel heat", 20, 5, _soakage(series, idle, inf).iloc[0])
    yield Figure("nominal clearance after ignition, earliest", "min", 35, (25, 50), (wide - IGNITION) / 60)
    yield Figure("nominal clearance after ignition, latest", "min", 40, (25, 50), (wide - IGNITION) / 60)


def _load_change():
    series = run(1, "load-change")
    yield Figure("peak heat soakage from 0 to 50 % load", "% of fuel heat", 13, 4, _soakage(series, 0, 730).max())
    yield Figure(
        "peak heat soakage from 50 to 100 % load", "% of fuel heat", 2, (0, 5), _soakage(series, 730, inf).max()
    )
    yield Figure("smallest clearance", "%", 95, 3, 100 * series.clearance.min())
    yield Figure("largest clearance", "%", 107, 3, 100 * series.clearance.max())


def _hot_restart():
    hot, cold = run(1, "hot-restart").loc[HOT_IGNITION:].iloc[:480], run(1, "cold-start").loc[IGNITION:].iloc[:480]
    # In the first two seconds there is next to no fuel to divide by.
    soakage, cold_soakage = _soakage(hot, HOT_IGNITION + 2, inf).max(), _soakage(cold, IGNITION + 2, inf).max()
    yield Figure("peak heat soakage", "% of fuel heat", 40, (25, min(55, cold_soakage)), soakage)
    for quantity, name, band in (
        ("peak starter power over a cold start's, below", "starter_power", (0, 1)),
        ("peak exhaust temperature over a cold start's, above", "exhaust_temperature", (1, inf)),
    ):
        yield Figure(quantity, "-", 1, band, hot[name].max() / cold[name].max())


def _two_shaft_start():
    series = run(2, "cold-start")
    breakaway = _first(series, series.relative_speed > 0.01)
    yield Figure("gas generator speed at breakaway", "%", 30, 7, 100 * breakaway.gas_generator_relative_speed)
    yield Figure("air flow at breakaway", "%", 15, 4, 100 * breakaway.air_flow / design(2)["air_flow"])


def _two_shaft_part_load():
    plant = gas_turbine(shafts=2).off_design()
    point = plant.set(speed_setpoint=0.5, load=0.2).solve()
    for quantity, name, published, band in (
        ("gas generator speed", "gas_generator_speed", 81, 3),
        ("gas generator exit pressure", "gas_generator_exit_pressure", 50, 6),
        ("gas generator exit temperature", "gas_generator_exit_temperature", 72, 8),
    ):
        yield Figure(
            f"{quantity} at 50 % speed and 20 % load", "%", published, band, 100 * point[name] / design(2)[name]
        )
    gain = plant.set(load=0.4).solve()["gas_generator_relative_speed"] - point["gas_generator_relative_speed"]
    yield Figure("gas generator speed gained for 20 % more load", "%", 9, 3, 100 * gain)
    for quantity, speed in (("lowest", 45), ("highest", 105)):
        series = built(2).simulate(until=300, inputs={"load": 0.2, "speed_setpoint": [(0, 0.75), (30, speed / 100)]})
        yield Figure(f"{quantity} power turbine speed, held", "%", speed, 0.1, 100 * series.relative_speed.iloc[-1])


def _two_shaft_shutdown():
    series = run(2, "shutdown")
    cut = _event(series, "fuel cut")
    output, spool = (
        _first(series, series[each] < 0.003).time - cut for each in ("relative_speed", "gas_generator_relative_speed")
    )
    share = (series.turbine_inlet_temperature.loc[cut + 2] - 273.15) / (design(2)["turbine_inlet_temperature"] - 273.15)
    yield Figure("time for the power turbine to stop over the gas generator's, below", "-", 1, (0, 1), output / spool)
    yield Figure("turbine inlet temperature in °C after the fuel cut", "%", 30, 10, 100 * share)


CASES = {
    "one shaft, design point": lambda: _design_point(1, 6630, 32.2, 26.1, 490, 1),
    "one shaft, load rejection": _load_rejection,
    "one shaft, ramp of 200 %/min": _ramp,
    "one shaft, cold start": _cold_start,
    "one shaft, load change": _load_change,
    "one shaft, hot restart": _hot_restart,
    # The source's table leaves 33 kW for all losses, so one of its figures has to give way.
    "two shafts, design point": lambda: _design_point(2, 6900, 34.0, 28.1, 460, 6),
    "two shafts, cold start": _two_shaft_start,
    "two shafts, part load": _two_shaft_part_load,
    "two shafts, shutdown": _two_shaft_shutdown,
}

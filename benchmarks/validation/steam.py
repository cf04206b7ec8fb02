"""The steam plant beside Stoklasa (2025), with the source's own forms."""

from __future__ import annotations

from collections.abc import Iterator

from cyclewright.flowsheets import steam_plant

_IN_SI = {"MW": 1e6, "kW": 1e3, "kJ/kg": 1e3, "bar": 1e5, "kN": 1e3}
_POWER, _EFFICIENCY = ("terminal power", "MW", "terminal_power"), ("cycle efficiency", "-", "cycle_efficiency")
_STACK = ("stack temperature", "°C", "stack_temperature")

# Quantity, unit and result, then the published figure in condensing mode and in winter.
_CASES = {
    ("feed_heaters", "sections"): (
        ("steam flow", "kg/s", "steam_flow", 45.69, None),
        ("evaporator duty", "kW", "hrsg.evaporator.duty", 67323.5, None),
        (*_STACK, 210.0, None),
        (*_POWER, 42.96, 39.42),
        (*_EFFICIENCY, 0.342, 0.313),
    ),
    ("hrsg_preheat", "sections"): ((*_POWER, 44.65, 41.24), (*_EFFICIENCY, 0.355, 0.328), (*_STACK, 176.3, 180.4)),
    ("hrsg_district_heat", "sections"): ((*_POWER, None, 44.65), (*_STACK, None, 98.2)),
    ("feed_heaters", "stages"): (
        (*_POWER, 40.417, 36.777),
        ("internal efficiency", "-", "turbine.efficiency", 0.821, 0.837),
        ("control stage power", "kW", "turbine.control_stage.power", 2564.4, None),
        ("pressure behind the control stage", "bar", "turbine.control_stage.exit.p", 45.87, None),
        ("power of stage 1", "kW", "turbine.stage1.power", 802.7, None),
        ("power of stage 33", "kW", "turbine.stage33.power", 2128.7, None),
        ("exhaust enthalpy", "kJ/kg", "turbine.stage33.exit.h", 2271.7, 2310.5),
        ("diaphragm drop", "bar", "turbine.diaphragm.pressure_drop", 0.09, 0.37),
        ("piston leak", "kg/s", "turbine.piston.leakage", 3.12, None),
        ("blading thrust", "kN", "turbine.blading_thrust", 527.1, 503.3),
        ("net thrust", "kN", "turbine.thrust", 54.36, 30.61),
        ("reheat factor", "-", "turbine.reheat_factor", 1.035, 1.01),
    ),
}


def rows() -> Iterator[tuple[str, str, str, float, float]]:
    """Case, quantity, unit, the source's figure and ours."""
    for (scheme, turbine), figures in _CASES.items():
        fitted = "" if scheme == "feed_heaters" else " (section efficiencies fitted)"
        for i, (mode, heat) in enumerate((("condensing", 0.0), ("winter", 30e6))):
            result = steam_plant(scheme=scheme, turbine=turbine, district_heat=heat, as_published=True).solve()
            for quantity, unit, name, *published in figures:
                if published[i] is not None:
                    ours = result[name] - 273.15 if unit == "°C" else result[name] / _IN_SI.get(unit, 1.0)
                    yield f"Steam plant, {scheme}, {turbine}, {mode}{fitted}", quantity, unit, published[i], ours

"""The mixed-flow turbine and the centrifugal compressor beside their sources."""

from __future__ import annotations

from collections.abc import Iterator
from math import pi

from cyclewright.flowsheets import centrifugal_compressor, mixed_flow_turbine

_IN_SI = {"kJ/kg": 1e3, "kW": 1e3, "mm": 1e-3, "bar": 1e5, "deg": pi / 180, "rpm": pi / 30}

# As printed in the lecture example, which rounds at each step.
_TURBINE = (
    ("specific work", "kJ/kg", 254.2, "work"),
    ("tip speed", "m/s", 538.2, "tip_speed"),
    ("speed", "rpm", 13338, "speed"),
    ("rotor diameter", "m", 0.77, "rotor_diameter"),
    ("exit shroud diameter", "m", 0.539, "shroud_diameter"),
    ("hub ratio", "-", 0.45, "hub_ratio"),
    ("blades", "-", 13, "rotor_blades"),
    ("inlet Mach number", "-", 0.82, "turbine.mach2"),
    ("exit velocity", "m/s", 130.99, "turbine.c3"),
    ("exit relative angle", "deg", 64.3, "turbine.beta3"),
)
# The course notes print no figures. These were worked from their equations step by step, apart from the library.
_COMPRESSOR = (
    ("inducer angle", "deg", 31.211, "inducer_angle"),
    ("inducer tip radius", "mm", 69.456, "inducer_radius"),
    ("speed", "rpm", 31744, "speed"),
    ("impeller diameter", "mm", 222.98, "impeller_diameter"),
    ("exit width", "mm", 14.642, "exit_width"),
    ("shaft power", "kW", 254.89, "power"),
    ("choking flow at the impeller exit", "kg/s", 4.541, "impeller_choke_flow"),
    ("outlet pressure", "bar", 2.7052, "outlet_pressure"),
)


def rows() -> Iterator[tuple[str, str, str, float, float]]:
    """Case, quantity, unit, the source's figure and ours."""
    for case, plant, figures in (
        ("Mixed-flow turbine, lecture example", mixed_flow_turbine, _TURBINE),
        (
            "Centrifugal compressor, worked from the notes' equations (not published)",
            centrifugal_compressor,
            _COMPRESSOR,
        ),
    ):
        result = plant(as_published=True).solve()
        for quantity, unit, published, name in figures:
            yield case, quantity, unit, published, result[name] / _IN_SI.get(unit, 1.0)

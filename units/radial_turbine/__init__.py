"""The radial-inflow turbine, after the mean-line method of Đuretković (2025), which follows Aungier.

Stations: 1 volute inlet, 2 and 3 vane inlet and exit, 4 and 5 rotor inlet and exit, 6 diffuser exit. Velocities are
`c` absolute, `w` relative and `u` of the blade, with components `m` meridional and `t` tangential, along the rotation.
"""

from .turbine import RadialTurbine

__all__ = ["RadialTurbine"]

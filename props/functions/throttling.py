"""What a valve or a pump asks of its fluid, as Pyomo expressions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...solver.model.function import CallSite, Function
from ..gases.gas import Gas
from ..gases.water import clipped
from ..liquids.liquid import Liquid
from ..medium.boiling import Boiling
from ..mixture.mixture import Mixture
from ..pure.fluid import Fluid


def vapour_share(fluid: Any, p: Any, h: Any) -> Any:
    """0 for a liquid and 1 for a gas. Above the critical pressure it changes at the critical enthalpy."""
    if not isinstance(fluid, Boiling):
        return float(isinstance(fluid, Gas))
    if not fluid.variable_fractions:
        # The lines of a mixture end somewhat below its critical pressure.
        highest = (share * fluid.p_critical for share in (0.999, 0.98, 0.95, 0.9, 0.8))
        p = clipped(p, 1.001 * fluid.p_triple, next(filter(fluid.boils_at, highest), fluid.p_critical))
    bubble, dew = fluid.saturated("h", 0, p), fluid.saturated("h", 1, p)
    return clipped((h - bubble) / clipped(dew - bubble, 1e4, 1e9), 0.0, 1.0)


def flashing_pressure(fluid: Any, state: Any) -> Any:
    """The pressure at the narrowest place of a choked flow of liquid: F_F p_v of IEC 60534-2-1."""
    p = vapour_pressure(fluid, state)
    return (0.96 - 0.28 * (p / fluid.mean("p_critical")) ** 0.5) * p if isinstance(fluid, Boiling) else 0.96 * p


def vapour_pressure(fluid: Any, state: Any) -> Any:
    """Where the liquid would begin to boil at the state's temperature. A gas has none."""
    if isinstance(fluid, Mixture):
        return fluid.bubble_pressure(state.T, state.p)
    return VapourPressure(fluid)(state.T) if isinstance(fluid, Fluid | Liquid) else 0.0


class VapourPressure(Function):
    """Of the temperature. Above the critical one it stays at the critical pressure."""

    def __init__(self, fluid: Fluid | Liquid) -> None:
        super().__init__(f"vapour_pressure[{fluid.name}]")
        self._fluid = fluid

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        fluid, T = self._fluid, args[0]
        p = fluid.boiling_pressure(T)
        if isinstance(fluid, Liquid):
            return p, (fluid.boiling_pressure(T + 1e-3) - fluid.boiling_pressure(T - 1e-3)) / 2e-3
        is_on_line = fluid.T_min + 0.02 < T < fluid.T_critical - 1e-3
        return p, 1 / fluid.saturated_slope("T", 1, p)[1] if is_on_line else 0.0

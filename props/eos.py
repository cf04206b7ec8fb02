"""CoolProp's equation of state in its own variables, temperature and density, where no iteration is needed."""

from __future__ import annotations

import CoolProp.CoolProp as coolprop

from .base import First, Second
from .viscosity import chung_jossi

_T, _RHO, _P, _H = coolprop.iT, coolprop.iDmass, coolprop.iP, coolprop.iHmass


class EquationOfState:
    def __init__(self, name: str) -> None:
        self._direct = coolprop.AbstractState("HEOS", name)
        # With any phase imposed CoolProp evaluates the equation as it stands, and looks for no second phase.
        self._direct.specify_phase(coolprop.iphase_gas)
        self.general = general = coolprop.AbstractState("HEOS", name)
        self.is_pure = general.fluid_param_string("pure") == "true"
        self.T_critical, self.p_critical = general.T_critical(), general.p_critical()
        self.rho_critical = general.rhomass_critical()

    def state(self, T: float, rho: float) -> tuple[float, ...]:
        """p, h and s, then the derivatives of p and of h by T and by rho."""
        state = self._direct
        state.update(coolprop.DmassT_INPUTS, rho, T)
        p_T, p_rho = state.first_partial_deriv(_P, _T, _RHO), state.first_partial_deriv(_P, _RHO, _T)
        h_T, h_rho = state.cvmass() + p_T / rho, (p_rho - T * p_T / rho) / rho
        return state.p(), state.hmass(), state.smass(), p_T, p_rho, h_T, h_rho

    def curvatures(self, T: float, rho: float) -> list[Second]:
        """The second derivatives of p and of h by (T, rho)."""
        self._direct.update(coolprop.DmassT_INPUTS, rho, T)
        second = self._direct.second_partial_deriv
        return [
            (second(of, _T, _RHO, _T, _RHO), second(of, _T, _RHO, _RHO, _T), second(of, _RHO, _T, _RHO, _T))
            for of in (_P, _H)
        ]

    def saturated(self, p: float, side: int) -> tuple[float, float]:
        """T and rho of the boiling liquid (side 0) or the saturated vapour (side 1)."""
        self.general.update(coolprop.PQ_INPUTS, p, side)
        return self.general.T(), self.general.rhomass()

    def glide_derivatives(self, p: float, side: int) -> tuple[float, float]:
        """dT/dp and its derivative for a pseudo-pure fluid, whose bubble and dew lines are correlations."""
        step = min(2e-4 * p, (self.p_critical - p) / 4)
        below, here, above = (self.saturated(p + each, side)[0] for each in (-step, 0.0, step))
        return (above - below) / (2 * step), (above - 2 * here + below) / step**2

    def viscosity(self, T: float, rho: float) -> float:
        self._direct.update(coolprop.DmassT_INPUTS, rho, T)
        try:
            return self._direct.viscosity()
        except ValueError:
            critical = self.T_critical, self.p_critical, self.rho_critical
            return chung_jossi(T, rho, critical, self.general.molar_mass(), self.general.acentric_factor())

    def slopes(self, quantity: str, T: float, rho: float) -> First:
        """The speed of sound or the viscosity, and its derivatives by T and by rho."""
        if quantity == "sound_speed":
            state, key = self._direct, coolprop.ispeed_sound
            state.update(coolprop.DmassT_INPUTS, rho, T)
            return (
                state.speed_sound(),
                state.first_partial_deriv(key, _T, _RHO),
                state.first_partial_deriv(key, _RHO, _T),
            )
        # CoolProp does not differentiate its transport models.
        dT, drho, viscosity = 2e-5 * T, 2e-5 * rho, self.viscosity
        by_T = (viscosity(T + dT, rho) - viscosity(T - dT, rho)) / (2 * dT)
        return viscosity(T, rho), by_T, (viscosity(T, rho + drho) - viscosity(T, rho - drho)) / (2 * drho)

    def bends(self, quantity: str, T: float, rho: float) -> Second:
        """The second derivatives that go with `slopes`, by central differences of it."""
        dT, drho = 2e-5 * T, 2e-5 * rho
        hot, cold = self.slopes(quantity, T + dT, rho), self.slopes(quantity, T - dT, rho)
        dense, thin = self.slopes(quantity, T, rho + drho), self.slopes(quantity, T, rho - drho)
        return (hot[1] - cold[1]) / (2 * dT), (hot[2] - cold[2]) / (2 * dT), (dense[2] - thin[2]) / (2 * drho)

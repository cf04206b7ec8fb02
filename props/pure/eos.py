"""CoolProp's equation of state in its own variables, temperature and density, where no iteration is needed."""

from __future__ import annotations

import CoolProp.CoolProp as coolprop

from ...base.coolprop import loaded
from ..medium.base import First, Second
from ..transport.estimates import chung_conductivity, chung_jossi, pitzer_surface_tension

_T, _RHO, _P, _H = coolprop.iT, coolprop.iDmass, coolprop.iP, coolprop.iHmass
_DIFFERENTIATED = {"sound_speed": coolprop.ispeed_sound, "cp": coolprop.iCpmass, "cv": coolprop.iCvmass}


class EquationOfState:
    def __init__(self, name: str) -> None:
        self._direct = coolprop.AbstractState("HEOS", loaded(name))
        # With any phase imposed CoolProp evaluates the equation as it stands, and looks for no second phase.
        self._direct.specify_phase(coolprop.iphase_gas)
        self.general = general = coolprop.AbstractState("HEOS", loaded(name))
        self.is_pure = general.fluid_param_string("pure") == "true"
        self.T_critical, self.p_critical = general.T_critical(), general.p_critical()
        self.rho_critical = general.rhomass_critical()
        self._critical = self.T_critical, self.p_critical, self.rho_critical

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
            return chung_jossi(T, rho, self._critical, self.general.molar_mass(), self.general.acentric_factor())

    def conductivity(self, T: float, rho: float) -> float:
        state = self._direct
        state.update(coolprop.DmassT_INPUTS, rho, T)
        try:
            return state.conductivity()
        except ValueError:
            state.update(coolprop.DmassT_INPUTS, 1e-6, T)
            constants = self._critical, state.molar_mass(), self.general.acentric_factor()
            return chung_conductivity(T, rho, *constants, state.cvmass())

    def prandtl(self, T: float, rho: float) -> float:
        conductivity = self.conductivity(T, rho)
        return self.viscosity(T, rho) * self._direct.cpmass() / conductivity

    def surface_tension(self, T: float) -> tuple[float, bool]:
        """Of the boiling liquid, and whether that is an estimate."""
        if not 0 < T < self.T_critical:
            raise ValueError("no surface above the critical temperature")
        try:
            self.general.update(coolprop.QT_INPUTS, 0, T)
            return self.general.surface_tension(), False
        except ValueError:
            return pitzer_surface_tension(T, self._critical, self.general.acentric_factor()), True

    def estimates(self, quantity: str, T: float, rho: float) -> bool:
        """Whether the quantity rests on an estimate at this state, for want of a model in CoolProp."""
        if quantity == "prandtl":
            return self.estimates("viscosity", T, rho) or self.estimates("conductivity", T, rho)
        if quantity not in ("viscosity", "conductivity"):
            return False
        self._direct.update(coolprop.DmassT_INPUTS, rho, T)
        try:
            getattr(self._direct, quantity)()
        except ValueError:
            return True
        return False

    def slopes(self, quantity: str, T: float, rho: float) -> First:
        """The speed of sound, a heat capacity or a transport property, and its derivatives by T and by rho."""
        if key := _DIFFERENTIATED.get(quantity):
            state = self._direct
            state.update(coolprop.DmassT_INPUTS, rho, T)
            return (
                state.keyed_output(key),
                state.first_partial_deriv(key, _T, _RHO),
                state.first_partial_deriv(key, _RHO, _T),
            )
        if quantity not in ("viscosity", "conductivity", "prandtl"):
            raise ValueError(f"no {quantity} at this state")
        # CoolProp does not differentiate its transport models.
        dT, drho, of = 2e-5 * T, 2e-5 * rho, getattr(self, quantity)
        by_T = (of(T + dT, rho) - of(T - dT, rho)) / (2 * dT)
        return of(T, rho), by_T, (of(T, rho + drho) - of(T, rho - drho)) / (2 * drho)

    def bends(self, quantity: str, T: float, rho: float) -> Second:
        """The second derivatives that go with `slopes`, by central differences of it."""
        dT, drho = 2e-5 * T, 2e-5 * rho
        hot, cold = self.slopes(quantity, T + dT, rho), self.slopes(quantity, T - dT, rho)
        dense, thin = self.slopes(quantity, T, rho + drho), self.slopes(quantity, T, rho - drho)
        return (hot[1] - cold[1]) / (2 * dT), (hot[2] - cold[2]) / (2 * dT), (dense[2] - thin[2]) / (2 * drho)

"""An estimate of viscosity for the many fluids of which CoolProp knows only the equation of state."""

from __future__ import annotations

import math


def chung_jossi(
    T: float, rho: float, critical: tuple[float, float, float], molar_mass: float, acentric: float
) -> float:
    """Chung's dilute gas plus the excess of Jossi, Stiel and Thodos; `critical` is (T, p, rho).

    For non-polar fluids up to three times the critical density: up to 15 % off for a vapour, more for a liquid.
    """
    T_critical, p_critical, rho_critical = critical
    grams, volume = 1e3 * molar_mass, 1e6 * molar_mass / rho_critical  # g/mol, cm3/mol
    t = 1.2593 * T / T_critical
    collision = 1.16145 * t**-0.14874 + 0.52487 * math.exp(-0.7732 * t) + 2.16178 * math.exp(-2.43787 * t)
    dilute = 40.785 * (1 - 0.2756 * acentric) * math.sqrt(grams * T) / (volume ** (2 / 3) * collision)
    d = rho / rho_critical
    excess = (1.0230 + 0.23364 * d + 0.58533 * d**2 - 0.40758 * d**3 + 0.093324 * d**4) ** 4 - 1.0230**4
    xi = (T_critical / (grams**3 * (p_critical / 101325) ** 4)) ** (1 / 6)
    return 1e-7 * (dilute + excess / xi)  # from micropoise

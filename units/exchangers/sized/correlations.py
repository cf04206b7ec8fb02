"""Film coefficients and friction, of numbers or Pyomo expressions. Friction factors are Darcy's.

G is the mass flux, q the heat flux, x the quality, and "lo" stands for the whole flow taken as liquid.
"""

from __future__ import annotations

import math
from typing import Any

from pyomo.core.expr import cos, exp, log, log10, sin, sqrt, tan, tanh

from ....core import smooth_max, smooth_min

GRAVITY = 9.80665
LAMINAR_NUSSELT = 3.66


def blend(value: Any, low: float, high: float, below: Any, above: Any) -> Any:
    """`below` up to `low` and `above` from `high` on, exactly, with a smooth passage between."""
    # The corners are rounded inside the interval.
    ramp = 1.5 * (value - low) / (high - low) - 0.25
    share = smooth_min(smooth_max(ramp, 0, 0.25), 1, 0.25)
    return (1 - share) * below + share * above


def churchill_friction(reynolds: Any, relative_roughness: Any = 0.0) -> Any:
    """Churchill (1977): a tube, at any Reynolds number."""
    turbulent = (2.457 * log((7 / reynolds) ** 0.9 + 0.27 * relative_roughness)) ** 16
    return 8 * ((8 / reynolds) ** 12 + (turbulent + (37530 / reynolds) ** 16) ** -1.5) ** (1 / 12)


def gnielinski(reynolds: Any, prandtl: Any, friction: Any) -> Any:
    """Gnielinski (1976): the Nusselt number in a tube, for Re from 2300 to 5e6."""
    return friction / 8 * (reynolds - 1000) * prandtl / (1 + 12.7 * sqrt(friction / 8) * (prandtl ** (2 / 3) - 1))


def tube_nusselt(reynolds: Any, prandtl: Any) -> Any:
    """Gnielinski's from Re 4000 on, and that of fully developed laminar flow below 2000."""
    turbulent = smooth_max(reynolds, 2000, 200)
    return blend(reynolds, 2000, 4000, LAMINAR_NUSSELT, gnielinski(turbulent, prandtl, churchill_friction(turbulent)))


def dittus_boelter(reynolds: Any, prandtl: Any) -> Any:
    return 0.023 * reynolds**0.8 * prandtl**0.4


def shah(film_lo: Any, x: Any, reduced_pressure: Any) -> Any:
    """Shah (1979): condensation in a tube, from the film coefficient of Dittus and Boelter."""
    return film_lo * ((1 - x) ** 0.8 + 3.8 * x**0.76 * (1 - x) ** 0.04 / reduced_pressure**0.38)


def cooper(q: Any, reduced_pressure: Any, molar_mass: Any) -> Any:
    """Cooper (1984): nucleate boiling at a roughness of 1 µm, for reduced pressures from 0.001 to 0.9."""
    return 55 * q**0.67 * reduced_pressure**0.12 * (-log10(reduced_pressure)) ** -0.55 / sqrt(1e3 * molar_mass)


def liu_winterton(film_lo: Any, nucleate: Any, x: Any, reynolds_lo: Any, prandtl: Any, density_ratio: Any) -> Any:
    """Liu and Winterton (1991): boiling in a tube, before dry-out. `density_ratio` is liquid over vapour."""
    enhancement = (1 + x * prandtl * (density_ratio - 1)) ** 0.35
    suppression = 1 / (1 + 0.055 * enhancement**0.1 * reynolds_lo**0.16)
    return sqrt((enhancement * film_lo) ** 2 + (suppression * nucleate) ** 2)


def mueller_steinhagen_heck(gradient_lo: Any, gradient_vo: Any, x: Any) -> Any:
    """Müller-Steinhagen and Heck (1986): friction of two phases in a tube, from that of the whole flow as either."""
    return (gradient_lo + 2 * x * (gradient_vo - gradient_lo)) * (1 - x) ** (1 / 3) + gradient_vo * x**3


def kern_nusselt(reynolds: Any, prandtl: Any) -> Any:
    """Kern (1950): a shell with segmental baffles, for Re from 2000 to 1e6."""
    return 0.36 * reynolds**0.55 * prandtl ** (1 / 3)


def kern_friction(reynolds: Any) -> Any:
    """A fit to Kern's chart, for Re from 400 to 1e6."""
    return math.exp(0.576) * reynolds**-0.19


def nusselt_bundle(q: Any, diameter: Any, rows: Any, liquid: Any, vapour_density: Any, latent_heat: Any) -> Any:
    """Nusselt's laminar film on horizontal tubes, with Kern's allowance for the `rows` above, by the heat flux."""
    film = liquid.rho * (liquid.rho - vapour_density) * GRAVITY * latent_heat * liquid.conductivity**3
    return (0.725 * rows ** (-1 / 6)) ** (4 / 3) * (film / (liquid.viscosity * diameter * q)) ** (1 / 3)


def martin_friction(reynolds: Any, angle: Any) -> Any:
    """Martin (1999): chevron plates, for Re from 200 to 1e4. Its branches are blended between Re 1800 and 2200."""
    turbulent = smooth_max(reynolds, 1000, 200)
    along = blend(reynolds, 1800, 2200, 16 / reynolds, (1.56 * log(turbulent) - 3) ** -2)
    across = blend(reynolds, 1800, 2200, 149 / reynolds + 0.9625, 9.75 * reynolds**-0.289)
    root = cos(angle) / sqrt(0.045 * tan(angle) + 0.09 * sin(angle) + along / cos(angle))
    return 4 / (root + (1 - cos(angle)) / sqrt(3.8 * across)) ** 2


def martin_nusselt(reynolds: Any, prandtl: Any, angle: Any, friction: Any) -> Any:
    return 0.122 * prandtl ** (1 / 3) * (friction * reynolds**2 * sin(2 * angle)) ** 0.374


def amalfi(angle: Any, bond: Any, boiling: Any, weber: Any, reynolds_v: Any, reynolds_lo: Any, ratio: Any) -> Any:
    """Amalfi, Vakili-Farahani and Thome (2016): the Nusselt number of boiling between plates.

    `ratio` is that of the densities. The branches are blended between Bond numbers of 3.5 and 4.5.
    """
    steepness = angle / math.radians(70)
    narrow = 982 * steepness**1.101 * weber**0.315 * boiling**0.32 * ratio**-0.224
    wide = 18.495 * steepness**0.248 * reynolds_v**0.135 * reynolds_lo**0.351 * bond**0.235 * boiling**0.198
    return blend(bond, 3.5, 4.5, narrow, wide * ratio**-0.223)


def longo(G: Any, x: Any, diameter: Any, liquid: Any, vapour_density: Any) -> Any:
    """Longo (2015), as Shah (2021) has it: condensation between plates, for G from 2.3 to 165 kg/(m² s).

    It is per m² of the developed area, and `diameter` is twice the gap.
    """
    mu, k, rho = liquid.viscosity, liquid.conductivity, liquid.rho
    equivalent = G * (1 - x + x * sqrt(rho / vapour_density)) * diameter / mu
    forced = 1.875 * equivalent**0.445 * liquid.prandtl ** (1 / 3) * k / diameter
    draining = 1.32 * (rho * (rho - vapour_density) * GRAVITY * k**3 / (mu * G * (1 - x) * diameter)) ** (1 / 3)
    return blend(equivalent, 1400, 1800, smooth_max(forced, draining, 20), forced)


def silver_bell_ghaly(film: Any, vapour_film: Any, x: Any, cp: Any, glide: Any, latent_heat: Any) -> Any:
    """Condensation of a mixture with a glide of up to 30 K, whose vapour must be cooled on the way."""
    return 1 / (1 / film + x * cp * glide / (latent_heat * vapour_film))


def mostinski(p: Any, critical_pressure: Any) -> Any:
    """Mostinski (1963): the heat flux at which nucleate boiling on one tube breaks down."""
    reduced = p / critical_pressure
    return 0.367 * critical_pressure * reduced**0.35 * (1 - reduced) ** 0.9


def thome_mixture(nucleate: Any, q: Any, glide: Any, liquid_density: Any, latent_heat: Any) -> Any:
    """Thome (1989): nucleate boiling of a mixture, which diffusion holds back."""
    return nucleate / (1 + nucleate / q * glide * (1 - exp(-q / (liquid_density * latent_heat * 3e-4))))


def esdu_nusselt(reynolds: Any, prandtl: Any, gap_over_height: Any, pitch_ratio: Any) -> Any:
    """ESDU 86022: four or more staggered rows of high fins. `pitch_ratio` is across the flow over along it."""
    return 0.242 * reynolds**0.658 * gap_over_height**0.297 * pitch_ratio**-0.091 * prandtl ** (1 / 3)


def esdu_loss(reynolds: Any, rows: Any, contraction: Any, area_ratio: Any, across: Any, along: Any) -> Any:
    """ESDU 86022: their loss in dynamic heads, for Re from 5e3 to 5e4. The pitches are in tube diameters."""
    per_row = 4.567 * reynolds**-0.242 * area_ratio**0.504 * across**-0.376 * along**-0.546
    return 1 + contraction**2 + rows * per_row


def schmidt_fin(film: Any, conductivity: Any, thickness: Any, root_radius: Any, tip_radius: Any) -> Any:
    """Schmidt (1949): the efficiency of a round fin."""
    height = (tip_radius - root_radius) * (1 + 0.35 * log(tip_radius / root_radius))
    u = sqrt(2 * film / (conductivity * thickness)) * height
    return tanh(u) / u

"""The shapes through which a stream can flow, each with its film coefficient and its friction."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from pyomo.core import value

from ....core import smooth_max, smooth_min
from ....props.gases.gas import Gas
from ....props.medium.boiling import Boiling
from . import correlations as by
from .flows import LIQUID, NEAR_CRITICAL, VAPOUR, OnePhaseFlow, TwoPhaseFlow


class Film(NamedTuple):
    """Both are per m² of the exchanger's area: W/K, and the Pa that friction takes."""

    coefficient: Any
    friction: Any = 0.0


def is_aqueous(fluid: Any) -> bool:
    """Water, or one of CoolProp's solutions in it."""
    return fluid.name in ("Water", "HeavyWater", "INCOMP::Water") or (fluid.name[:8] + fluid.name[-1]) == "INCOMP::]"


def usual_fouling(fluid: Any, phase: str | None) -> float:
    """After TEMA, in m² K/W."""
    if is_aqueous(fluid):
        return 0.9e-4 if "[" not in fluid.name else 5.3e-4
    return 3.5e-4 if phase == VAPOUR and not isinstance(fluid, Gas) else 1.8e-4


class Channel:
    """`G` is the mass flux. Where a stream has two phases, `q` is the heat flux on the exchanger's area."""

    G: Any
    diameter: Any
    # The channel's own surface over the exchanger's area.
    surface: Any = 1.0
    # The correlation for one phase, and the Reynolds numbers for which it holds.
    validity: tuple[str, float, float] = ("", 0.0, math.inf)

    def one_phase(self, flow: OnePhaseFlow, share: Any = 1.0) -> Film:
        """Of that `share` of the flow alone."""
        raise NotImplementedError

    def boiling(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        return self._nucleate(flow, q / self.surface) * self.surface

    def condensing(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        raise NotImplementedError

    def friction(self, flow: TwoPhaseFlow, x: Any) -> Any:
        """Of two phases that move as one."""
        volume = x / flow.vapour.rho + (1 - x) / flow.liquid.rho
        viscosity = 1 / (x / flow.vapour.viscosity + (1 - x) / flow.liquid.viscosity)
        return self._gradient(self.G * self.diameter / viscosity, volume)

    def _gradient(self, reynolds: Any, volume: Any) -> Any:
        raise NotImplementedError

    def two_phase(self, flow: TwoPhaseFlow, q: Any) -> Film:
        """The mean over the zone's qualities. Between 0.9 and 1 of the critical pressure it passes into one phase."""
        count = len(flow.qualities)
        film = count / sum(1 / self._local(flow, x, q) for x in flow.qualities)
        below = Film(film, sum(self.friction(flow, x) for x in flow.qualities) / count)
        reduced, above = flow.true_pressure / flow.fluid.mean("p_critical"), self.one_phase(flow.supercritical)
        return Film(*(by.blend(reduced, NEAR_CRITICAL, 1.0, *pair) for pair in zip(below, above, strict=True)))

    def _local(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        if flow.boils:
            return self.boiling(flow, x, q)
        film = self.condensing(flow, x, q)
        if flow.fluid.is_pure:
            return film
        vapour = self.one_phase(flow.vapour, x).coefficient
        return by.silver_bell_ghaly(film, vapour, x, flow.vapour.cp, flow.glide, flow.latent_heat)

    def _nucleate(self, flow: TwoPhaseFlow, q: Any) -> Any:
        return self._held_back(by.cooper(q, flow.reduced_pressure, flow.fluid.mean("molar_mass")), flow, q)

    @staticmethod
    def _held_back(film: Any, flow: TwoPhaseFlow, q: Any) -> Any:
        return film if flow.fluid.is_pure else by.thome_mixture(film, q, flow.glide, flow.liquid.rho, flow.latent_heat)

    def doubts(self, flow: OnePhaseFlow) -> Iterator[str]:
        name, low, high = self.validity
        if name and not low <= (reynolds := value(self.G * self.diameter / flow.viscosity)) <= high:
            yield f"has a Reynolds number of {reynolds:.3g}, and {name} holds from {low:g} to {high:g}"


class Unshaped(Channel):
    """No geometry: Astolfi's (2014) usual coefficients. That of one phase goes with `load`, its share of the flow."""

    def __init__(self, load: Any) -> None:
        self.load = load

    def one_phase(self, flow: OnePhaseFlow, share: Any = 1.0) -> Film:
        if flow.phase == LIQUID:
            return Film((7500 if is_aqueous(flow.fluid) else 1900) * self.load**0.8)
        # The source has 125 at low and 600 at high pressure. The square root between them is ours.
        return Film(smooth_min(smooth_max(125 * (flow.p / 1e5) ** 0.5, 125, 5), 600, 20) * self.load**0.8)

    def boiling(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        return self._held_back(7500 if is_aqueous(flow.fluid) else 1900, flow, q)

    def condensing(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        return 7500 if is_aqueous(flow.fluid) else 2500

    def two_phase(self, flow: TwoPhaseFlow, q: Any) -> Film:
        return Film(self._local(flow, 0.5, q))


class Tubes(Channel):
    """The inside of `count` smooth tubes, whose outside is the exchanger's area."""

    validity = "Gnielinski's correlation", 2300, 5e6

    def __init__(self, flow: Any, count: Any, outer_diameter: Any, wall: Any) -> None:
        self.diameter = outer_diameter - 2 * wall
        self.G = flow / (count * math.pi / 4 * self.diameter**2)
        self.surface = self.diameter / outer_diameter
        self._perimeter = count * math.pi * outer_diameter

    def _gradient(self, reynolds: Any, volume: Any) -> Any:
        return by.churchill_friction(reynolds) * self.G**2 * volume / (2 * self.diameter * self._perimeter)

    def _film(self, nusselt: Any, flow: OnePhaseFlow) -> Any:
        return nusselt * flow.conductivity / self.diameter

    def _reynolds(self, flow: OnePhaseFlow) -> Any:
        return self.G * self.diameter / flow.viscosity

    def one_phase(self, flow: OnePhaseFlow, share: Any = 1.0) -> Film:
        reynolds = share * self._reynolds(flow)
        film = self._film(by.tube_nusselt(reynolds, flow.prandtl), flow)
        return Film(film * self.surface, self._gradient(reynolds, 1 / flow.rho))

    def _as_liquid(self, flow: TwoPhaseFlow) -> Any:
        return self._film(by.dittus_boelter(self._reynolds(flow.liquid), flow.liquid.prandtl), flow.liquid)

    def boiling(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        liquid, nucleate = flow.liquid, self._nucleate(flow, q / self.surface)
        groups = self._reynolds(liquid), liquid.prandtl, liquid.rho / flow.vapour.rho
        return by.liu_winterton(self._as_liquid(flow), nucleate, x, *groups) * self.surface

    def condensing(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        return by.shah(self._as_liquid(flow), x, flow.reduced_pressure) * self.surface

    def friction(self, flow: TwoPhaseFlow, x: Any) -> Any:
        liquid, vapour = (self._gradient(self._reynolds(each), 1 / each.rho) for each in (flow.liquid, flow.vapour))
        return by.mueller_steinhagen_heck(liquid, vapour, x)


class BaffledShell(Channel):
    """Around `count` tubes on a triangular `pitch`, by Kern's method. Boiling there is nucleate."""

    validity = "Kern's method", 2000, 1e6

    def __init__(self, flow: Any, count: Any, tube: Any, pitch: Any, shell: Any, baffle_spacing: Any) -> None:
        self.diameter = (2 * math.sqrt(3) * pitch**2 - math.pi * tube**2) / (math.pi * tube)
        self.G = flow / (shell * baffle_spacing * (1 - tube / pitch))
        self._tube, self._rows = tube, 2 / 3 * shell / pitch
        # The stream crosses the bundle once for each baffle spacing.
        self._path = shell / (baffle_spacing * count * math.pi * tube)

    def _gradient(self, reynolds: Any, volume: Any) -> Any:
        return by.kern_friction(reynolds) * self.G**2 * volume * self._path / (2 * self.diameter)

    def one_phase(self, flow: OnePhaseFlow, share: Any = 1.0) -> Film:
        reynolds = share * self.G * self.diameter / flow.viscosity
        film = by.kern_nusselt(reynolds, flow.prandtl) * flow.conductivity / self.diameter
        return Film(film, self._gradient(reynolds, 1 / flow.rho))

    def condensing(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        return by.nusselt_bundle(q, self._tube, self._rows, flow.liquid, flow.vapour.rho, flow.latent_heat)


class Pool(Channel):
    """Nucleate boiling in a liquid at rest."""

    def two_phase(self, flow: TwoPhaseFlow, q: Any) -> Film:
        return Film(self._nucleate(flow, q))


class Plates(Channel):
    """Between chevron plates. `width` is that of all of one stream's channels, and the area is the developed one."""

    validity = "Martin's correlation", 200, 1e4

    def __init__(self, flow: Any, width: Any, gap: Any, angle: Any, enlargement: Any) -> None:
        self.diameter, self.G = 2 * gap / enlargement, flow / (width * gap)
        self._gap, self._angle, self._perimeter = gap, angle, 2 * width * enlargement

    def _gradient(self, reynolds: Any, volume: Any) -> Any:
        return by.martin_friction(reynolds, self._angle) * self.G**2 * volume / (2 * self.diameter * self._perimeter)

    def one_phase(self, flow: OnePhaseFlow, share: Any = 1.0) -> Film:
        reynolds = share * self.G * self.diameter / flow.viscosity
        nusselt = by.martin_nusselt(reynolds, flow.prandtl, self._angle, by.martin_friction(reynolds, self._angle))
        return Film(nusselt * flow.conductivity / self.diameter, self._gradient(reynolds, 1 / flow.rho))

    def boiling(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        liquid, vapour, G, D = flow.liquid, flow.vapour, self.G, self.diameter
        nusselt = by.amalfi(
            self._angle,
            bond=by.GRAVITY * (liquid.rho - vapour.rho) * D**2 / flow.surface_tension,
            boiling=q / (G * flow.latent_heat),
            weber=G**2 * D * (x / vapour.rho + (1 - x) / liquid.rho) / flow.surface_tension,
            reynolds_v=G * x * D / vapour.viscosity,
            reynolds_lo=G * D / liquid.viscosity,
            ratio=liquid.rho / vapour.rho,
        )
        return self._held_back(nusselt * liquid.conductivity / D, flow, q)

    def condensing(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        return by.longo(self.G, x, 2 * self._gap, flow.liquid, flow.vapour.rho)


def only_phase(fluid: Any) -> str | None:
    """The phase of a medium that cannot boil."""
    return None if isinstance(fluid, Boiling) else VAPOUR if isinstance(fluid, Gas) else LIQUID

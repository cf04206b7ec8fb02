"""The shapes through which a stream can flow, each with its film coefficient and its friction."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pyomo.core import value

from ....core import show, smooth_max, smooth_min
from ....props.gases.gas import Gas
from ....props.medium.boiling import Boiling
from ..numerics import film_ratio
from . import correlations as by
from .flows import LIQUID, NEAR_CRITICAL, VAPOUR, OnePhaseFlow, TwoPhaseFlow

CONDENSING_WATER = 7500  # W/(m² K)
# A stream at rest keeps the film of this mass flux, in kg/(m² s).
_CREEPING = 1e-4
# Correlations of two phases take no heat flux for less than this, in W/m². They would vanish or be infinite at none.
LEAST_FLUX = 100.0
# The reduced pressure from which a film of one phase will do, and the G² / (rho p) up to which a flow is slow.
_CLEAR_OF_CRITICAL, _SLOW = 1.1, 0.05
# The ratio of viscosities over which one place stands for a whole stream within about 3 %: that of an oil, whose
# film is most of the resistance, and that of water.
_UNIFORM = 3.0, 8.0
# The usual G² / rho in Pa: that of water at 1.5 m/s in tubes, 0.55 across them and 0.4 between plates. At a low
# pressure it is a share of that pressure instead, lest friction take all of it.
IN_TUBES, ACROSS_TUBES, BETWEEN_PLATES = (2250.0, 2e-3), (300.0, 4e-4), (160.0, 3e-4)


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


def mean_volume(inlet: Any, outlet: Any) -> Any:
    return (1 / inlet.of("rho") + 1 / outlet.of("rho")) / 2


def usual_section(inlet: Any, outlet: Any, usual: tuple[float, float]) -> Any:
    """The flow area that gives a stream its usual momentum flux."""
    return inlet.m * (mean_volume(inlet, outlet) / smooth_min(usual[0], usual[1] * inlet.p, usual[0] / 10)) ** 0.5


def throttling(side: Any) -> Iterator[str]:
    """Why a failed solve may have failed."""
    before, behind = side.inlet.p.value, side.outlet.p.value
    if before and behind is not None and behind < 0.8 * before:
        taken = f"{show(before - behind, 'Pa', 3)} of its {show(before, 'Pa', 3)}"
        yield f"its channels are too narrow for the {side.prefix}stream: friction already takes {taken}"


class Channel:
    """`G` is the mass flux. Where a stream has two phases, `q` is the heat flux on the exchanger's area."""

    G: Any
    diameter: Any
    # The channel's own surface over the exchanger's area.
    surface: Any = 1.0
    # The correlation for one phase, and the Reynolds numbers for which it holds.
    validity: tuple[str, float, float] = ("", 0.0, math.inf)
    # Likewise for condensing and for boiling, with the mass fluxes.
    two_phase_validity: tuple[tuple[str, float, float], ...] = (validity, validity)

    def _carry(self, flow: Any, section: Any) -> None:
        self.G = ((flow / section) ** 2 + _CREEPING**2) ** 0.5
        # It stands for G² in friction, and vanishes with the flow.
        self._momentum = self.G * flow / section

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

    def two_phase_doubts(self, flow: TwoPhaseFlow, fluxes: Sequence[float]) -> Iterator[str]:
        p, critical = value(flow.true_pressure), value(flow.fluid.mean("p_critical"))
        verb, (name, low, high) = ("condenses", "boils")[flow.boils], self.two_phase_validity[flow.boils]
        if p > critical:
            if p < _CLEAR_OF_CRITICAL * critical:
                yield f"passes its critical point at {p / critical:.3g} times that pressure, where its film is rough"
            return
        if p > NEAR_CRITICAL * critical:
            yield f"{verb} at {p / critical:.3g} of its critical pressure, and the correlations hold up to 0.9"
        elif flow.boils and max(fluxes) > (most := by.mostinski(p, critical) * value(self.surface)):
            taken, limit = (show(each, "W/m^2", 3) for each in (max(fluxes), most))
            yield f"takes {taken}, and beyond the critical heat flux of {limit} vapour blankets the wall"
        if name and not low <= (G := value(self.G)) <= high:
            yield f"{verb} at a mass flux of {G:.3g} kg/(m² s), and {name} holds from {low:g} to {high:g}"
        if flow.boils and p < 1e-3 * critical:
            yield f"boils at {p / critical:.2g} of its critical pressure, and nucleate boiling is known from 0.001 on"
        if not flow.fluid.is_pure and value(flow.glide) > 30:
            yield f"{verb} with a glide of {value(flow.glide):.3g} K, and its film is known up to 30 K"
        if min(fluxes) < LEAST_FLUX:
            yield f"{verb} at less than {LEAST_FLUX:g} W/m², and is given the film of that heat flux"

    def end_doubts(self, fluid: Any, first: Any, last: Any) -> Iterator[str]:
        """From the points at its two ends."""
        if first.phase == last.phase == "liquid":
            thin, thick = sorted(each.first("viscosity")[0] for each in (first, last))
            if isinstance(self, Tubes) and (reynolds := value(self.G * self.diameter)) / thick < 3000 < reynolds / thin:
                yield f"turns laminar, at a Reynolds number of {reynolds / thick:.3g}, and has one film throughout"
            if thick > _UNIFORM[is_aqueous(fluid)] * thin:
                yield f"changes its viscosity {thick / thin:.0f}-fold, and its film and friction are taken at one place"
            return
        if (head := value(self.G) ** 2 / min(each.rho * each.p for each in (first, last))) > _SLOW:
            yield f"reaches about Mach {head**0.5:.2g}, and the pressure that accelerates it is left out"
        low, high = sorted((first.p, last.p))
        if low < 0.75 * high:
            yield f"loses {100 * (1 - low / high):.2g} % of its pressure, too much to spread evenly over the duty"


class Unshaped(Channel):
    """No geometry: Astolfi's (2014) usual coefficients. That of one phase goes with `load`, its share of the flow."""

    def __init__(self, load: Any) -> None:
        self._scale = film_ratio(load, 0.8)

    def one_phase(self, flow: OnePhaseFlow, share: Any = 1.0) -> Film:
        if flow.phase == LIQUID:
            return Film((7500 if is_aqueous(flow.fluid) else 1900) * self._scale)
        # The source has 125 at low and 600 at high pressure. The square root between them is ours.
        return Film(smooth_min(smooth_max(125 * (flow.p / 1e5) ** 0.5, 125, 5), 600, 20) * self._scale)

    def boiling(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        return self._held_back(7500 if is_aqueous(flow.fluid) else 1900, flow, q)

    def condensing(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        return CONDENSING_WATER if is_aqueous(flow.fluid) else 2500

    def two_phase(self, flow: TwoPhaseFlow, q: Any) -> Film:
        return Film(self._local(flow, 0.5, q))

    def two_phase_doubts(self, flow: TwoPhaseFlow, fluxes: Sequence[float]) -> Iterator[str]:
        yield from ()

    def end_doubts(self, fluid: Any, first: Any, last: Any) -> Iterator[str]:
        yield from ()


class Tubes(Channel):
    """The inside of `count` smooth tubes, whose outside is the exchanger's area."""

    validity = "Gnielinski's correlation", 2300, 5e6
    two_phase_validity = ("Shah's correlation", 11, 1600), ("Liu and Winterton's correlation", 12, 8200)

    def __init__(self, flow: Any, count: Any, outer_diameter: Any, wall: Any) -> None:
        self.diameter = outer_diameter - 2 * wall
        self._carry(flow, count * math.pi / 4 * self.diameter**2)
        self.surface = self.diameter / outer_diameter
        self._perimeter = count * math.pi * outer_diameter

    def _gradient(self, reynolds: Any, volume: Any) -> Any:
        return by.churchill_friction(reynolds) * self._momentum * volume / (2 * self.diameter * self._perimeter)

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
        self._carry(flow, shell * baffle_spacing * (1 - tube / pitch))
        self._tube, self._rows = tube, 2 / 3 * shell / pitch
        # The stream crosses the bundle once for each baffle spacing.
        self._path = shell / (baffle_spacing * count * math.pi * tube)

    def _gradient(self, reynolds: Any, volume: Any) -> Any:
        return by.kern_friction(reynolds) * self._momentum * volume * self._path / (2 * self.diameter)

    def one_phase(self, flow: OnePhaseFlow, share: Any = 1.0) -> Film:
        reynolds = share * self.G * self.diameter / flow.viscosity
        film = by.kern_nusselt(reynolds, flow.prandtl) * flow.conductivity / self.diameter
        return Film(film, self._gradient(reynolds, 1 / flow.rho))

    def condensing(self, flow: TwoPhaseFlow, x: Any, q: Any) -> Any:
        return by.nusselt_bundle(q, self._tube, self._rows, flow.liquid, flow.vapour.rho, flow.latent_heat)


class Pool(Channel):
    """Nucleate boiling in a liquid at rest."""

    G = 0.0

    def two_phase(self, flow: TwoPhaseFlow, q: Any) -> Film:
        return Film(self._nucleate(flow, q))


class Plates(Channel):
    """Between chevron plates. `width` is that of all of one stream's channels, and the area is the developed one."""

    validity = "Martin's correlation", 200, 1e4
    two_phase_validity = ("Longo's correlation", 2.3, 165), ("Amalfi's correlation", 5.5, 610)

    def __init__(self, flow: Any, width: Any, gap: Any, angle: Any, enlargement: Any) -> None:
        self.diameter = 2 * gap / enlargement
        self._carry(flow, width * gap)
        self._gap, self._angle, self._perimeter = gap, angle, 2 * width * enlargement

    def _gradient(self, reynolds: Any, volume: Any) -> Any:
        return (
            by.martin_friction(reynolds, self._angle) * self._momentum * volume / (2 * self.diameter * self._perimeter)
        )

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

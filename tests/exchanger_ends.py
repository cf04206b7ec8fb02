"""Seeded exchangers at their ends, and the same ones marched in small steps with CoolProp, `ht` and `fluids`."""

import math
import random
from itertools import pairwise
from typing import NamedTuple

import CoolProp
import numpy as np
from CoolProp.HumidAirProp import HAPropsSI
from plants import crossing, line
from scipy.optimize import brentq

from cyclewright import units as u
from cyclewright.core import CyclewrightError

# Each is the hot stream and the cold one: the fluid, ranges of bar and of K, and of kg/s.
PAIRS = {
    "two waters": (("Water", (6, 6), (330, 420), (5, 5)), ("Water", (6, 6), (280, 320), (2, 12))),
    "oil": (("INCOMP::T66", (10, 10), (420, 560), (10, 10)), ("Water", (80, 80), (300, 400), (2, 12))),
    "evaporator": (("Water", (15, 15), (400, 450), (20, 20)), ("R245fa", (6, 14), (300, 320), (5, 20))),
    "condenser": (("R134a", (11, 20), (345, 365), (3, 3)), ("Water", (3, 3), (283, 298), (6, 30))),
    "steam": (("Water", (2, 8), (450, 520), (1, 1)), ("Water", (12, 12), (300, 350), (5, 20))),
    "gas cooler": (("CO2", (75, 125), (350, 395), (2, 2)), ("Water", (5, 5), (283, 298), (1.2, 5))),
    "near critical": (("Water", (20, 20), (405, 440), (20, 20)), ("R134a", (34, 55), (300, 320), (10, 25))),
    "recuperator": (("CO2", (76, 85), (420, 600), (5, 5)), ("CO2", (180, 250), (325, 345), (3, 5))),
}
KINDS = ("HeatExchanger", "SizedExchanger", "ShellAndTube", "PlateExchanger", "AirCooler", "CoolingTower")
# What is done to the built exchanger: the shares of its design's hot and cold flow.
ENDS = {"design": (1, 1), "a tenth": (0.1, 0.1), "thrice": (3, 3), "nearly no flow": (1, 1e-3), "a third": (0.3, 1)}


class Outcome(NamedTuple):
    title: str
    verdict: str  # "right", "warned", "refused" or "wrong"
    miss: float = 0.0
    words: str = ""


class Stream:
    """Between two ports of a result, with pressure and enthalpy straight in q."""

    def __init__(self, result, first, last):
        backend, _, name = result.layout.states[first].name.rpartition("::")
        self.state, self.boils = CoolProp.AbstractState(backend or "HEOS", name), not backend
        self.m = result[f"{first}.m"]
        self._ends = np.array([[result[f"{port}.{each}"] for each in "ph"] for port in (first, last)])

    def _ph(self, q):
        return self._ends[0] + q * (self._ends[1] - self._ends[0])

    def at(self, q):
        p, h = self._ph(q)
        self.state.update(CoolProp.HmassP_INPUTS, h, p)
        return self.state

    def boundaries(self):
        def beyond(q, side):
            p, h = self._ph(q)
            self.state.update(CoolProp.PQ_INPUTS, p, side)
            return h - self.state.hmass()

        sides = (0, 1) if self.boils and self._ends[:, 0].max() < self.state.p_critical() else ()
        return [brentq(beyond, 0, 1, (side,)) for side in sides if beyond(0, side) * beyond(1, side) < 0]


def steps(*streams, count=24):
    """Gauss's places and weights in each stretch between phase boundaries."""
    places, weights = np.polynomial.legendre.leggauss(count)
    ends = sorted([0, 1, *(q for each in streams for q in each.boundaries())])
    return [
        (a + (b - a) * (x + 1) / 2, (b - a) * w / 2)
        for a, b in pairwise(ends)
        for x, w in zip(places, weights, strict=True)
    ]


def _transport(state):
    return state.rhomass(), state.viscosity(), state.conductivity(), state.cpmass()


def film(stream, q, shape, boils):
    """A function of the heat flux. `shape` is the kind of channel, its flow area, its diameter and its surface."""
    import fluids
    import ht

    (kind, section, D, surface), state = shape, stream.at(q)
    G, x, p = stream.m / section, state.Q() if stream.boils else -1, state.p()
    if not 0 < x < 1:
        _, mu, k, cp = _transport(state)
        Re, Pr = G * D / mu, mu * cp / k
        if kind == "tubes":
            turbulent = ht.turbulent_Gnielinski(max(Re, 2300), Pr, fluids.Churchill_1977(max(Re, 2300), 0))
            Nu = np.interp(Re, (2300, 3700), (3.66, turbulent))
        else:
            Nu = ht.Nu_plate_Martin(Re, Pr, 60) if kind == "plates" else 0.36 * Re**0.55 * Pr ** (1 / 3)
        return lambda flux: Nu * k / D * surface
    if kind == "plates" or (kind == "shell") != boils:
        raise NotImplementedError
    critical, molar = state.p_critical(), 1e3 * state.molar_mass()
    state.update(CoolProp.PQ_INPUTS, p, 0)
    rho, mu, k, cp = _transport(state)
    if kind == "shell":
        return lambda flux: ht.Cooper(p, critical, molar, q=flux)
    condensing = ht.Shah(G * math.pi / 4 * D**2, x, D, rho, mu, k, cp, p, critical)
    return lambda flux: condensing * surface


def shapes(result, kind):
    if kind == "PlateExchanger":
        return [("plates", result["exchanger.channels"] * 0.5 * 2.5e-3, 5e-3 / 1.2, 1.0)] * 2
    tube, bore, pitch = 0.01905, 0.01575, 1.25 * 0.01905
    window = result["exchanger.shell_diameter"] * result["exchanger.baffle_spacing"] * 0.2
    hydraulic = (2 * math.sqrt(3) * pitch**2 - math.pi * tube**2) / (math.pi * tube)
    inside = "tubes", result["exchanger.tubes"] * math.pi / 4 * bore**2, bore, bore / tube
    return inside, ("shell", window, hydraulic, 1.0)


def exchanger_miss(result, kind):
    """The share by which its UA, or with a geometry its area, exceeds the march's."""
    hot = Stream(result, "exchanger.hot_inlet", "exchanger.hot_outlet")
    cold = Stream(result, "exchanger.cold_outlet", "exchanger.cold_inlet")
    march = [(q, weight * result["exchanger.duty"], hot.at(q).T() - cold.at(q).T()) for q, weight in steps(hot, cold)]
    miss = result["exchanger.UA"] / sum(heat / difference for _, heat, difference in march) - 1
    if kind in KINDS[:2]:
        return miss
    fixed, area = result["exchanger.wall_resistance"] + result["exchanger.fouling_resistance"], 0.0
    try:
        for q, heat, difference in march:
            films = [
                film(each, q, shape, each is cold)
                for each, shape in zip((hot, cold), shapes(result, kind), strict=True)
            ]
            flux = 1e4
            for _ in range(25):
                flux = difference / (fixed + sum(1 / each(flux) for each in films))
            area += heat / flux
    except NotImplementedError:  # `ht` has no peer for it
        return miss
    return result["exchanger.area"] / area - 1


def air_cooler_miss(result):
    """The air's film is the unit's own, which another test holds against `ht`."""
    stream, bore = Stream(result, "unit.inlet", "unit.outlet"), 0.0212
    shape = "tubes", result["unit.tubes"] * math.pi / 4 * bore**2, bore, bore / 0.0254
    fixed, area = 1 / result["unit.coolant_film"] + 0.0021 / 50 + result["unit.fouling_resistance"], 0.0
    for q, weight in steps(stream):
        difference = stream.at(q).T() - result["unit.ambient_temperature"] - (1 - q) * result["unit.coolant_rise"]
        area += weight * result["unit.duty"] * (fixed + 1 / film(stream, q, shape, False)(0)) / difference
    return result["unit.area"] / area - 1


def merkel_miss(result):
    water, p = Stream(result, "unit.outlet", "unit.inlet"), result["unit.ambient_pressure"]
    entering, gained = HAPropsSI("H", "T", result["unit.wet_bulb"], "P", p, "R", 1), result["unit.duty"] / water.m
    air = [(weight, HAPropsSI("H", "T", water.at(q).T(), "P", p, "R", 1), q) for q, weight in steps(water)]
    number = sum(w * gained / (h - entering - q * result["unit.water_air_ratio"] * gained) for w, h, q in air)
    return result["unit.merkel_number"] / number - 1


def draw(seed):
    """A title, a plant, the flows that take it to an end, and what gives its miss and its smallest difference."""
    rng = random.Random(seed)
    kind, pair, end = KINDS[seed % len(KINDS)], rng.choice(list(PAIRS)), rng.choice(list(ENDS))
    size, closeness = rng.choice((0.1, 1, 10)), 10 ** rng.uniform(0, 1.2)
    if kind == "AirCooler":
        pair = rng.choice(("two waters", "condenser", "gas cooler", "gas cooler"))
    hot, cold = (
        (fluid, {"p": 1e5 * rng.uniform(*p), "T": rng.uniform(*T), "m": size * rng.uniform(*m)})
        for fluid, p, T, m in PAIRS[pair]
    )
    shares = ENDS[end]
    if kind == "CoolingTower":
        weather = {"ambient_temperature": rng.uniform(283, 315), "relative_humidity": rng.uniform(0.1, 0.95)}
        tower = u.CoolingTower(approach=2 + closeness, cooling_range=rng.uniform(3, 18), **weather)
        tower.specify({"water_air_ratio": rng.uniform(0.6, 1.2), "ambient_pressure": rng.uniform(8e4, 1.02e5)})
        plant, pair, miss, least = line(tower, p=2e5, m=100 * size), "water", merkel_miss, "unit.approach"
        flows = {"source.m": 100 * size * min(shares)}
    elif kind == "AirCooler":
        cooler = u.AirCooler(ambient_temperature=cold[1]["T"], approach=closeness)
        plant, miss, least = line(cooler, hot[0], **hot[1]), air_cooler_miss, "unit.approach"
        flows = {"source.m": hot[1]["m"] * min(shares)}
    else:
        plant = crossing(getattr(u, kind)(pinch=closeness), *(u.Source(each[0], **each[1]) for each in (hot, cold)))
        miss, least = lambda result: exchanger_miss(result, kind), "exchanger.pinch"
        flows = {"hot.m": hot[1]["m"] * shares[0], "cold.m": cold[1]["m"] * shares[1]}
    return f"{seed}: {kind}, {pair}, {end}", plant, flows if end != "design" else {}, miss, least


def outcome(seed):
    title, plant, flows, miss, least = draw(seed)
    try:
        result = plant.solve()
        if flows:
            held = {"source.T": result["source.T"], "unit.cooling_range": None} if "Tower" in title else {}
            result = plant.set(held).off_design().set(flows).solve()
    except CyclewrightError as error:
        return Outcome(title, "refused", words=str(error).splitlines()[0])
    if result[least] < 0.1:
        # The streams touch, so the duty is the most that there can be, whatever the area.
        return Outcome(title, "right" if result[least] > -1e-6 else "wrong")
    found, most = miss(result), 0.01 if title.split()[1][:-1] in KINDS[:2] else 0.03
    verdict = "right" if abs(found) <= most else "warned" if result.warnings else "wrong"
    return Outcome(title, verdict, found, " ".join(result.warnings))

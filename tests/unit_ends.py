"""Seeded cases that take each general unit and machine to its ends, with what CoolProp or a peer makes of them.

Each gives a plant and a function for the values to expect. That raises ValueError if there are none.
"""

import math
import random

from CoolProp.CoolProp import PropsSI
from single_line import single

from cyclewright import units as u
from cyclewright.core import CyclewrightError, Flowsheet
from cyclewright.props import Gas, dry_air

FLUIDS = ("Water", "CO2", "Propane", "Ammonia", "R134a", "Nitrogen")
# What the refusal of a case with no answer must name.
CAUSES = (
    "outside the range",
    "turns solid",
    "subcooled",
    "superheated",
    "does not boil",
    "deliver nothing",
    "too weak",
)


def at(fluid, wanted, p, **other):
    return PropsSI(wanted, "P", p, *next(iter(other.items())), fluid)


def inlet(draw, phases=("liquid", "wet", "vapour", "critical")):
    """A fluid with its p and h, and a flow from nearly none to ten times the usual."""
    fluid, phase = draw.choice(FLUIDS), draw.choice(phases)
    critical, m = PropsSI("pcrit", fluid), draw.choice((1e-6, 0.5, 5, 50))
    if phase == "critical":
        p = critical * draw.uniform(1.002, 1.1)
        return fluid, p, at(fluid, "H", p, T=PropsSI("Tcrit", fluid) * draw.uniform(0.99, 1.03)), m
    p = critical * draw.choice((draw.uniform(0.15, 0.8), 0.97))
    share = draw.uniform(*{"liquid": (-0.15, -1e-3), "wet": (0.02, 0.98), "vapour": (1.001, 1.5)}[phase])
    return fluid, p, (1 - share) * at(fluid, "H", p, Q=0) + share * at(fluid, "H", p, Q=1), m


def machine(draw, kind, phases, ratio):
    fluid, p, h, m = inlet(draw, phases)
    end, name = p * ratio, draw.choice(("efficiency", "polytropic_efficiency"))

    def expected():
        now, steps = h, 1 if name == "efficiency" else 60
        for i in range(steps):
            before, after = (p * ratio ** (each / steps) for each in (i, i + 1))
            now += (at(fluid, "H", after, S=at(fluid, "S", before, H=now)) - now) * (0.8 if ratio < 1 else 1 / 0.8)
        return {"unit.power": m * abs(now - h), "sink.T": at(fluid, "T", end, H=now)}

    return single(u.Source(fluid, p=p, h=h, m=m), kind(**{name: 0.8}), p=end), expected


def pump(draw):
    return machine(draw, u.Pump, ("liquid", "critical"), draw.uniform(1.01, 4))


def compressor(draw):
    return machine(draw, u.Compressor, ("wet", "vapour", "critical"), draw.uniform(1.01, 4))


def fan(draw):
    return machine(draw, u.Fan, ("vapour",), draw.uniform(1.0005, 1.1))


def turbine(draw):
    return machine(draw, u.Turbine, ("liquid", "wet", "vapour", "critical"), 1 / draw.uniform(1.01, 12))


def displacement(draw):
    (fluid, p, h, m), ratio = inlet(draw, ("vapour", "critical")), draw.uniform(1.1, 4)

    def expected():
        rho = at(fluid, "D", p, H=h)
        filled = 1 - 0.2 * (at(fluid, "D", ratio * p, S=at(fluid, "S", p, H=h)) / rho - 1)
        return {"source.m": math.sqrt(filled) ** 2 * rho * m / 100}

    unit = u.DisplacementCompressor(displacement=m / 100, clearance=0.2, efficiency=0.7, pressure_ratio=ratio)
    return single(u.Source(fluid, p=p, h=h), unit), expected


def valve(draw):
    from fluids.control_valve import size_control_valve_g, size_control_valve_l

    fluid, p, h, m = inlet(draw, ("liquid", "vapour"))
    behind, Kv = p * draw.choice((0.999, draw.uniform(0.5, 0.95), 0.4)), max(m, 0.05)

    def expected():
        T, rho, mu, Z, kappa = (
            at(fluid, key, p, H=h) for key in ("T", "D", "V", "Z", "isentropic_expansion_coefficient")
        )
        at(fluid, "T", behind, H=h)
        if h < at(fluid, "H", p, Q=0):
            boiling = PropsSI("P", "T", T, "Q", 0, fluid)
            return {
                "source.m": Kv / size_control_valve_l(rho, boiling, PropsSI("pcrit", fluid), mu, p, behind, 1 / rho)
            }
        M = PropsSI("M", fluid)
        return {"source.m": Kv / size_control_valve_g(T, 1e3 * M, mu, kappa, Z, p, behind, 0.022414 / M, xT=0.7)}

    return single(u.Source(fluid, p=p, h=h), draw.choice((u.Valve, u.CheckValve))(Kv=Kv), p=behind), expected


def joined(unit, feeds, outlets):
    plant = Flowsheet()
    plant.unit = unit
    for name, source in feeds.items():
        setattr(plant, name, source)
        plant.connect(source, getattr(unit, name))
    for name in outlets:
        setattr(plant, name, sink := u.Sink())
        plant.connect(getattr(unit, name), sink)
    return plant


def mixer(draw):
    fluid, p, h, m = inlet(draw)
    hot = at(fluid, "H", p, T=1.2 * PropsSI("Tcrit", fluid))
    feeds = {"inlet1": u.Source(fluid, p=p, h=h, m=m), "inlet2": u.Source(fluid, h=hot, m=1)}
    return joined(u.Mixer(), feeds, ["outlet"]), lambda: {"outlet.rho": at(fluid, "D", p, H=(m * h + hot) / (m + 1))}


def splitter(draw):
    (fluid, p, h, m), share = inlet(draw), draw.choice((0, 1e-6, 0.4, 1))
    plant = joined(u.Splitter(fraction1=share), {"inlet": u.Source(fluid, p=p, h=h, m=m)}, ["outlet1", "outlet2"])
    return plant, lambda: {"outlet2.volume_flow": (1 - share) * m / at(fluid, "D", p, H=h)}


def separator(draw):
    fluid, p, h, m = inlet(draw, ("liquid", "wet", "wet", "vapour", "critical"))

    def expected():
        if not 0 <= (x := at(fluid, "Q", p, H=h)) <= 1:
            raise ValueError("not wet")
        return {"vapour.m": x * m, "liquid.rho": at(fluid, "D", p, Q=0)}

    return joined(u.Separator(), {"inlet": u.Source(fluid, p=p, h=h, m=m)}, ["liquid", "vapour"]), expected


def deaerator(draw):
    fluid, p, h, m = inlet(draw, ("liquid",))
    boiling, steam = (at(fluid, "H", p, Q=x) for x in (0, 0.9))
    feeds = {"inlet1": u.Source(fluid, p=p, h=h, m=m), "inlet2": u.Source(fluid, h=steam)}
    return joined(u.Deaerator(), feeds, ["outlet"]), lambda: {"inlet2.m": m * (boiling - h) / (steam - boiling)}


def ejector(draw):
    fluid, p, h, m = inlet(draw)
    low, w = p * draw.uniform(0.3, 0.7), 10 ** draw.uniform(-2, 0.3)

    def expected():
        drawn = at(fluid, "H", low, Q=1)
        speeds = [
            math.sqrt(1.6 * (start - at(fluid, "H", 0.9 * low, S=at(fluid, "S", each, H=start))))
            for each, start in ((p, h), (low, drawn))
        ]
        kinetic = ((speeds[0] + w * speeds[1]) / (1 + w)) ** 2 / 2
        mixed = (h + w * drawn) / (1 + w) - kinetic
        end = PropsSI("P", "H", mixed + 0.8 * kinetic, "S", at(fluid, "S", 0.9 * low, H=mixed), fluid)
        return {"unit.pressure_ratio": 1 + math.sqrt(end / low - 1) ** 2}

    unit = u.Ejector(nozzle_efficiency=0.8, diffuser_efficiency=0.8, entrainment_ratio=w)
    feeds = {"motive": u.Source(fluid, p=p, h=h, m=m), "suction": u.Source(fluid, p=low, x=1)}
    return joined(unit, feeds, ["outlet"]), expected


def combustor(draw):
    """Against a flame in equilibrium, which dissociates."""
    import cantera

    fuel, excess = draw.choice(("CH4", "H2", "CO", "C3H8")), draw.choice((1.0, 1.1, 1.3, 2, 30))
    p, T = 10 ** draw.uniform(5, 6.5), draw.uniform(300, 750)

    def expected():
        gas = cantera.Solution("gri30.yaml")
        gas.TP = T, p
        gas.set_equivalence_ratio(1 / excess, fuel, "N2:0.78084, O2:0.20946, AR:0.00934")
        gas.equilibrate("HP")
        return {"outlet.T": gas.T}

    air, gas = u.Source(dry_air(), p=p, T=T, m=draw.choice((1e-4, 1, 500))), Gas(mole={fuel: 1})
    return joined(u.Combustor(excess_air=excess), {"inlet": air, "fuel": u.Source(gas, p=p, T=T)}, ["outlet"]), expected


KINDS = (pump, compressor, fan, turbine, displacement, valve, mixer, splitter, separator, deaerator, ejector, combustor)


def outcome(kind, seed):
    """One of "right", "warned", "refused" and "no peer", or else what is wrong."""
    plant, expected = kind(random.Random(seed))
    try:
        values = expected()
    except ValueError:
        values = None
    try:
        result = plant.solve()
    except CyclewrightError as error:
        is_true = any(each in str(error) for each in (*CAUSES, "less than the suction's pressure"))
        is_beyond = values is None or "outside the range" in str(error)
        return "refused" if is_true and is_beyond else f"wrongly refused: {error}"
    if values is None:
        return "no peer"
    missed = {
        name: (result[name], each) for name, each in values.items() if abs(result[name] - each) > 0.03 * each + 1e-12
    }
    return "right" if not missed else "warned" if result.warnings else f"wrong: {missed}"

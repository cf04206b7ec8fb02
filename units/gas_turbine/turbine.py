"""The cooled turbine on its map."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ...core import Default, Equations, FallbackGuess, Law, Port, Value, factor, inlet_port, variable
from ...props.gases.blend import Blend
from ...props.medium.base import Medium
from ..general.junction import numbered
from .map_files import as_map
from .maps import TurbineMap
from .part import Design, GasPath, inflow
from .tabulated import TurbineTable


class CooledTurbine(GasPath):
    """A turbine on its `map`: the generic one, or that of a file, scaled to the design point.

    The air from the ports `coolant1`, `coolant2`, ... is mixed in ahead of the expansion, whatever its pressure, so
    `efficiency` counts from the `mixed_temperature`. The hot gas alone passes the throat that sets the flow. Until it
    is specified, the efficiency is that of the turbine `like`, if one is named.
    """

    expands = True

    pressure_ratio = variable("-", bounds=(0, None))
    efficiency = variable("-", bounds=(0, 1), optional=True)
    power = variable("W", crosses="work out")
    torque = variable("N m")
    speed = variable("rad/s")
    corrected_speed = variable("-")
    mixed_enthalpy = variable("J/kg", small=1e5)
    mixed_temperature = variable("K", bounds=(0, None))
    ideal_temperature = variable("K", bounds=(0, None))
    ideal_work = variable("J/kg")
    # Euler's work over the speed, which unlike the work gives a torque at rest.
    swirl = variable("m^2/s")

    def __init__(self, *, map: Any = None, coolants: int = 0, like: Any = None, **specifications: Value | None) -> None:
        super().__init__()
        self.map = as_map(map, TurbineMap)
        self.coolants = numbered(self, "coolant", coolants, inlet_port()) if coolants else []
        self._shares = [self.declare(f"{port.key}_share", variable("-", small=0.01)) for port in self.coolants]
        self._mixture: Blend | None = None
        self._design_ratio: float | None = None
        self._likes = [] if like is None else [like]
        if isinstance(self.map, TurbineTable):
            self.declare("beta", variable("-"))
        self.follow(**specifications)

    def paths(self) -> Sequence[Sequence[Port]]:
        return [[port] for port in self._ports] if self.coolants else super().paths()

    def media(self, final: bool) -> Iterator[tuple[Port, Medium]]:
        feeds = [self.inlet, *self.coolants]
        if not (self.coolants and all(port.medium for port in feeds)):
            yield from super().media(final)
            return
        gases = [self.gas(port) for port in feeds]
        if self._mixture is None or [gas for gas, _ in self._mixture._shares] != gases:
            shares = zip(gases, [1 - sum(self._shares), *self._shares], strict=True)
            self._mixture = Blend(list(shares), self.inlet.fluid.name)
        yield self.outlet, self._mixture

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, outlet, gas, work = self.inlet, self.outlet, self.gas(self.outlet), self.swirl * self.speed
        if self.coolants:
            total, pairs = (
                sum(map(inflow, [inlet, *self.coolants])),
                list(zip(self.coolants, self._shares, strict=True)),
            )
            for port, share in pairs:
                yield f"share of {port.key}", share == inflow(port) / total
            yield "mixing", self.mixed_enthalpy == inlet.h + sum(share * (port.h - inlet.h) for port, share in pairs)
            yield "mixed temperature", self.mixed_enthalpy == gas.enthalpy(self.mixed_temperature)
        else:
            yield "mixing", self.mixed_enthalpy == inlet.h
            yield "mixed temperature", self.mixed_temperature == inlet.T
        yield "mass balance", outlet.m == sum((port.m for port in self.coolants), inlet.m)
        yield "pressure ratio", self.pressure_ratio == inlet.p / outlet.p
        yield (
            "isentrope",
            gas.entropy(self.ideal_temperature, 1.0) == gas.entropy(self.mixed_temperature, self.pressure_ratio),
        )
        yield "ideal work", self.ideal_work == self.mixed_enthalpy - gas.enthalpy(self.ideal_temperature)
        yield "efficiency", work == self.efficiency * self.ideal_work
        yield "work", outlet.h == self.mixed_enthalpy - work
        yield "torque", self.torque == outlet.m * self.swirl
        yield "power", self.power == self.torque * self.speed
        yield "design speed", self.corrected_speed == 1
        if isinstance(self.map, TurbineTable):
            yield "design beta", self.beta == self.map.design_beta

    def defaults(self) -> Iterator[Default]:
        for other in self._likes:
            # As a difference, so that the two stay apart as variables, which they are off design.
            yield Default("equal efficiencies", self.efficiency - other.efficiency == 0, (self.efficiency,))

    def limits(self) -> Equations:
        if isinstance(self.map, TurbineTable):
            yield "stay above the map's lowest pressure ratio", self.beta >= self.map.betas[0]
            yield "stay below the map's highest pressure ratio", self.beta <= self.map.betas[1]
            yield "stay below the map's top speed", self.corrected_speed <= self.map.top_speed

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        for port in (each for each in self.coolants if each.m.value > 0):
            # It may enter anywhere along the expansion, but not behind it.
            if port.p.value < 0.9 * self.outlet.p.value:
                yield f"the air at {port.key} has less pressure than the turbine's outlet, and could not enter"
        yield from self.map.doubts(self._design_ratio or self.pressure_ratio.value)

    def guesses(self) -> Iterator[Any]:
        yield FallbackGuess(self.pressure_ratio == 4, 3)

    def _gas_generators(self) -> Iterator[Any]:
        """The turbines upstream, whose speed a free turbine's flow sets."""
        port = self.inlet.peer
        while port is not None and hasattr(port.owner, "inlet"):
            yield from [port.owner] if isinstance(port.owner, CooledTurbine) else []
            port = port.owner.inlet.peer

    def hardware(self, design: Design) -> Iterator[Law]:
        inlet, speed, ratio, beta = self.inlet, self.corrected_speed, self.pressure_ratio, self.component("beta")
        heat, design_ratio = self.outlet.fluid.gas_constant * self.mixed_temperature, design(ratio)
        self._design_ratio = design_ratio
        warmth = heat / design(heat)
        ideal = self.ideal_work / design(self.ideal_work) / warmth
        flow = self.map.flow(speed, beta, ratio, design_ratio) * inlet.p / (inlet.fluid.gas_constant * inlet.T) ** 0.5
        swirl = self.map.swirl(speed, beta, ideal) * warmth**0.5
        swallowing, wear = factor(self, "swallowing_factor"), factor(self, "efficiency_factor")
        otherwise = [each.speed for each in self._gas_generators()]
        yield Law("corrected speed", speed == self.speed / design(self.speed) / warmth**0.5, ("design speed",))
        yield Law("map flow", inlet.m == swallowing * _scaled(flow, inlet.m, design), (inlet.T,), otherwise)
        yield Law("map work", self.swirl == wear * _scaled(swirl, self.swirl, design), (self.efficiency,))
        if isinstance(self.map, TurbineTable):
            yield Law("beta", beta == self.map.beta(speed, ratio, design_ratio), ("design beta",))


def _scaled(shape: Any, quantity: Any, design: Design) -> Any:
    return design(quantity / shape) * shape

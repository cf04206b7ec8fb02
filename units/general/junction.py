"""Units where streams meet or part."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ...core import (
    Equations,
    FallbackGuess,
    Port,
    SpecificationError,
    Unit,
    Value,
    inlet_port,
    outlet_port,
    variable,
    with_trickle,
)
from ...props.gases.gas import Gas
from ...props.medium.base import Medium
from ...props.mixture.mixture import Mixture
from .made_gas import made_gas
from .moisture import enthalpy_in, is_gas_mixture, is_water, may_bring_gas, species_of


def numbered(unit: Unit, name: str, count: Any, declaration: Any) -> list[Any]:
    """Declare `name1`, `name2` and so on."""
    if not isinstance(count, int) or not 1 <= count <= 1000:
        raise SpecificationError(f"A {type(unit).__name__} needs from 1 to 1000 {name}s, not {count!r}.")
    return [unit.declare(f"{name}{i}", declaration) for i in range(1, count + 1)]


def next_open(ports: Sequence[Port]) -> Port:
    return next((port for port in ports if port.peer is None), ports[-1])


def balances(inlets: Sequence[Port], outlet: Port) -> Equations:
    """Mass and energy of streams that mix adiabatically."""
    yield "mass balance", outlet.m == sum(port.m for port in inlets)
    yield "energy balance", sum(with_trickle(port.m) * (enthalpy_in(outlet, port) - outlet.h) for port in inlets) == 0


class Mixer(Unit):
    """Joins `inlet1`, `inlet2`, ... at one pressure. Connecting to the mixer itself takes the next open inlet.

    With `throttled`, only `inlet1` shares the outlet's pressure, and the others may arrive at a higher one.
    Different gases blend, and so do mixtures. Water or steam can join a gas.
    """

    speaks_for = "outlet"
    adiabatic = True

    outlet = outlet_port()

    def __init__(self, inlets: int = 2, *, throttled: bool = False, **specifications: Value | None) -> None:
        super().__init__()
        self.inlets = numbered(self, "inlet", inlets, inlet_port())
        self._throttled = throttled
        self._blend: Gas | None = None
        self.specify(specifications)

    @property
    def inlet(self) -> Port:
        return next_open(self.inlets)

    def media(self, final: bool) -> Iterator[tuple[Port, Medium]]:
        known: list[Any] = [port.medium for port in self.inlets if port.medium]
        if self._blend is not None or (len(known) == len(self.inlets) and is_gas_mixture(known)):
            if len(known) == len(self.inlets):
                formulas = (formula for fluid in known for formula in species_of(fluid))
                self._blend = made_gas(self, self._blend, formulas, "mixed gas", guess=0.1)
                yield self.outlet, self._blend
            return
        mixtures = [each for each in (*known, self.outlet.medium) if isinstance(each, Mixture)]
        if mixtures and mixtures[: len(known)] == known:
            # An inlet that is still unknown may bring another composition.
            yield from ((port, mixtures[0]) for port in (self._ports if final else [self.outlet]) if not port.medium)
            return
        gases = [each for each in (*known, self.outlet.medium) if isinstance(each, Gas)]
        if not final and self.outlet.medium is None and any(map(is_water, known)) and may_bring_gas(self.inlets):
            return
        # Until all arcs are drawn, an inlet that is still unknown may bring another gas.
        elif final or not gases or len(known) == len(self.inlets):
            yield from super().media(final)

    def equations(self) -> Equations:
        outlet = self.outlet
        yield from balances(self.inlets, outlet)
        for port in self.inlets[:1] if self._throttled else self.inlets:
            yield f"pressure at {port.key}", port.p == outlet.p
        for formula, fraction in self._blend.mass_fractions.items() if self._blend else ():
            shares = [
                with_trickle(port.m) * (species_of(port.fluid).get(formula, 0) - fraction) for port in self.inlets
            ]
            yield f"balance of {formula}", sum(shares) == 0

    def requirements(self) -> Equations:
        for port in self.inlets[1:] if self._throttled else ():
            yield f"the stream at {port.key} has too little pressure to enter", self.outlet.p <= port.p

    def guesses(self) -> Iterator[Any]:
        for port in self.inlets:
            joins_gas = self._blend is not None and is_water(port.fluid)
            yield FallbackGuess(port.m == 0.005 * self.outlet.m if joins_gas else self.outlet.h == port.h, 3)

    def warnings(self) -> Iterator[str]:
        # Water and a gas count their entropy from different zeros.
        if self._blend is None or not any(is_water(port.fluid) for port in self.inlets):
            yield from super().warnings()


class Splitter(Unit):
    """Divides a stream among `outlet1`, `outlet2`, ..., which take `fraction1`, `fraction2`, ... of it.

    Connecting from the splitter itself takes the next open outlet.
    """

    speaks_for = "inlet"

    inlet = inlet_port()

    def __init__(self, outlets: int = 2, **specifications: Value | None) -> None:
        super().__init__()
        self.outlets = numbered(self, "outlet", outlets, outlet_port())
        self._fractions = numbered(self, "fraction", outlets, variable("-", optional=True))
        self.specify(specifications)

    @property
    def outlet(self) -> Port:
        return next_open(self.outlets)

    def equations(self) -> Equations:
        inlet = self.inlet
        yield "mass balance", inlet.m == sum(port.m for port in self.outlets)
        for port, fraction in zip(self.outlets, self._fractions, strict=True):
            yield f"pressure at {port.key}", port.p == inlet.p
            yield f"enthalpy at {port.key}", port.h == inlet.h
            yield f"share of {port.key}", port.m == fraction * inlet.m

    def guesses(self) -> Iterator[Any]:
        # The first outlet is taken for the main stream.
        for i, port in enumerate(self.outlets):
            yield FallbackGuess(port.m == (0.25 / (len(self.outlets) - 1) if i else 0.75) * self.inlet.m, 4)

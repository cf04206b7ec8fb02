"""Vessels in which liquid and vapour are in equilibrium."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core import Equations, Port, Unit, inlet_port, outlet_port, show
from ...props.gases.gas import Gas
from ...props.medium.base import Medium
from ...props.mixture.varying import VaryingMixture
from .junction import Mixer
from .moisture import Drain, is_water, may_bring_gas


class Separator(Unit):
    """Parts a wet stream into boiling `liquid` and saturated `vapour`: a flash vessel or a moisture separator.

    Of a mixture the two differ in composition, and are in equilibrium.
    From a gas it drains the condensed water at `liquid`, and the gas leaves at `vapour`.
    """

    speaks_for = "vapour"
    adiabatic = True
    separates = True

    inlet = inlet_port()
    liquid = outlet_port()
    vapour = outlet_port()

    _drain: Drain | None = None

    def media(self, final: bool) -> Iterator[tuple[Port, Medium]]:
        if self._drain is None and isinstance(self.inlet.medium, Gas) and len(self._ports) == 3:
            self._drain = Drain(self, self.inlet.medium)
        if self._drain is not None:
            yield from self._drain.media()
        elif final or self.vapour.medium or not (is_water(self.liquid.medium) and may_bring_gas([self.inlet])):
            yield from super().media(final)

    def equations(self) -> Equations:
        if self._drain is not None:
            yield from self._drain.equations()
            return
        liquid, vapour = self.liquid, self.vapour
        inlets = [port for port in self._ports if port.is_inlet]
        yield "mass balance", sum(port.m for port in inlets) == liquid.m + vapour.m
        for port in (*inlets, liquid):
            yield f"pressure at {port.key}", port.p == vapour.p
        if self._flashes_a_mixture:
            yield from self._phases_of_the_feed()
            return
        yield "energy balance", sum(port.m * (port.h - liquid.h) for port in inlets) == vapour.m * (vapour.h - liquid.h)
        yield "boiling liquid", liquid.h == liquid.saturated("h", 0)
        yield "saturated vapour", vapour.h == vapour.saturated("h", 1)
        # The last fraction follows from their sum, and the vapour's from the balances.
        for i, name in enumerate(vapour.fluid.family.names[:-1] if isinstance(vapour.fluid, VaryingMixture) else ()):
            yield f"{name} in the liquid", liquid.fluid.fraction(name) == vapour.fluid.first_drop(i, vapour.p)

    @property
    def _flashes_a_mixture(self) -> bool:
        return isinstance(self.vapour.medium, VaryingMixture) and len(self._ports) == 3

    def _phases_of_the_feed(self) -> Equations:
        """The energy balance follows. It could not give the flows, since both phases may have the same enthalpy."""
        feed, mixture = self.inlet, self.vapour.fluid
        names = mixture.family.names
        state = feed.p, feed.h, [feed.fluid.fraction(each) for each in names]
        yield "share of vapour", self.vapour.m == feed.x * feed.m
        for side, port in enumerate((self.liquid, self.vapour)):
            yield f"enthalpy of the {port.key}", port.h == mixture.in_phase(len(names), side, *state)
            for i, name in enumerate(names[:-1]):
                yield f"{name} in the {port.key}", port.fluid.fraction(name) == mixture.in_phase(i, side, *state)

    def requirements(self) -> Equations:
        if self._drain is not None:
            yield from self._drain.requirements()
        elif self._flashes_a_mixture:
            yield "what enters is subcooled and gives no vapour", self.inlet.x >= 0
            yield "what enters is superheated and gives no liquid", self.inlet.x <= 1
        else:
            yield "what enters is subcooled and gives no vapour", self.vapour.m >= 0
            yield "what enters is superheated and gives no liquid", self.liquid.m >= 0

    def guesses(self) -> Iterator[Any]:
        if self._drain is not None:
            yield from self._drain.guesses()
        elif self._flashes_a_mixture:
            yield self.inlet.h == 0.7 * self.inlet.saturated("h", 0) + 0.3 * self.inlet.saturated("h", 1)
        else:
            yield self.inlet.h == 0.8 * self.liquid.h + 0.2 * self.vapour.h

    def warnings(self) -> Iterator[str]:
        # Water and a gas count their entropy from different zeros.
        if self._drain is None:
            yield from super().warnings()


class Drum(Separator):
    """A boiler drum. Feed enters at `inlet` and `vapour` leaves; `liquid` goes round the evaporator to `riser`.

    Specify the circulation, say by the quality at the riser.
    """

    riser = inlet_port()

    def guesses(self) -> Iterator[Any]:
        yield self.inlet.h == self.liquid.h
        yield self.riser.h == 0.8 * self.liquid.h + 0.2 * self.vapour.h


class Deaerator(Mixer):
    """An open feed heater: it draws as much steam as leaves its outlet boiling."""

    def equations(self) -> Equations:
        yield from super().equations()
        yield "boiling outlet", self.outlet.h == self.outlet.saturated("h", 0)

    def guesses(self) -> Iterator[Any]:
        yield from ()

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if any(port.m.value < -1e-9 for port in self.inlets):
            yield f"its feed is too hot to need steam at {show(self.outlet.p.value, 'Pa')}; raise that pressure"

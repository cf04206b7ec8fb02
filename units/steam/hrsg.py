"""A single-pressure heat recovery steam generator, made of the general units."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core import Equations, FallbackGuess, Flowsheet, SpecificationError, Value, show, variable
from ...props.gases.combustion import dew_point
from ...props.gases.gas import Gas
from ..exchangers.exchanger import HeatExchanger
from ..general.junction import Mixer, Splitter
from ..general.vessel import Drum
from .stage import FLOWS


class HRSG(Flowsheet):
    """Gas runs from `gas_inlet` to `stack`, and water from `feed` to `steam`.

    In the gas's order it has `superheater2`, `superheater1`, `evaporator`, `economiser`, and the exchangers named in
    `tail`, whose cold sides are left to be connected. `spray_share` of the feed is injected between the superheaters.
    Specify the gas, the feed's temperature and the live steam: the flow of steam follows from the `pinch`.

    `approach` is how far the water leaves the economiser below boiling. The casing loses 0.0113 Q^0.7 of the heat Q
    that the gas brings above 0 °C, with both counted in `radiation_basis`, which is 1 MW.
    """

    loss_share = variable("-", bounds=(0, 1))
    stack_limit = variable("K", bounds=(0, None))

    def __init__(
        self, tail: tuple[str, ...] = (), *, radiation_basis: float = 1e6, **specifications: Value | None
    ) -> None:
        super().__init__()
        self._radiation_basis = radiation_basis
        self.superheater2, self.superheater1 = (HeatExchanger(cold_pressure_drop=1e5) for _ in range(2))
        self.evaporator, self.economiser = HeatExchanger(), HeatExchanger(cold_pressure_drop=2e5)
        self.surfaces = [self.superheater2, self.superheater1, self.evaporator, self.economiser]
        for name in tail:
            self.surfaces.append(HeatExchanger())
            self.add_component(name, self.surfaces[-1])
        for surface in self.surfaces:
            surface.loss_share.free()
        self.drum, self.split, self.spray = Drum(), Splitter(), Mixer(throttled=True)
        self.connect(*(surface.hot for surface in self.surfaces))
        self.connect(self.split, self.economiser.cold, self.drum)
        self.connect(self.drum.liquid, self.evaporator.cold, self.drum.riser)
        self.connect(self.drum.vapour, self.superheater1.cold, self.spray, self.superheater2.cold)
        self.connect(self.split, self.spray)
        self.declare("final_superheat", variable("J/kg", bounds=(0, None)))
        self.label(
            gas_inlet=self.superheater2.hot_inlet,
            stack=self.surfaces[-1].hot_outlet,
            feed=self.split.inlet,
            steam=self.superheater2.cold_outlet,
            pinch=self.evaporator.cold_end_difference,
            approach=self.economiser.cold_outlet.subcooling,
            spray_share=self.split.fraction2,
            riser_quality=self.drum.riser.x,
        )
        usual = {"pinch": 10, "approach": 5, "spray_share": 0.05, "riser_quality": 0.2, "final_superheat": 250e3}
        self.set({**usual, "stack_limit": 348.15, **specifications})

    @property
    def raising_heat(self) -> Any:
        """What the gas gives above the pinch, where the flow of steam is decided."""
        return self.gas_inlet.m * (self.gas_inlet.h - self.evaporator.hot_outlet.h)

    def equations(self) -> Equations:
        yield from super().equations()
        gas, last = self.gas_inlet, self.superheater2
        if not isinstance(gas.fluid, Gas):
            raise SpecificationError(f"{self.title} takes an ideal-gas mixture, not {gas.fluid.name}.")
        heat = gas.m * (gas.h - gas.fluid.enthalpy(273.15))
        yield "radiation", self.loss_share == 0.0113 * (heat / self._radiation_basis) ** -0.3
        for surface in self.surfaces:
            yield f"radiation of {surface.local_name}", surface.loss_share == self.loss_share
        yield "final superheat", self.final_superheat == last.cold_outlet.h - last.cold_inlet.h

    def limits(self) -> Equations:
        yield "stack temperature", self.stack_limit <= self.stack.T

    def requirements(self) -> Equations:
        yield "the live steam would be hotter than the exhaust gas", self.steam.T <= self.gas_inlet.T
        yield (
            "the exhaust gas is too cold to boil water at this pressure",
            self.evaporator.hot_outlet.T <= self.gas_inlet.T,
        )

    def _usually_released(self) -> list[str]:
        """Off design the spray holds the live temperature."""
        return ["final_superheat", "spray_share", "approach"]

    def guesses(self) -> Iterator[Any]:
        yield FallbackGuess(self.evaporator.hot_outlet.of("T") == self.drum.vapour.saturated("T", 1) + 10, FLOWS)
        gain = self.steam.h - self.economiser.cold_outlet.h + self.spray_share * 8e5
        yield FallbackGuess(self.steam.m * gain == self.raising_heat, FLOWS)

    def warnings(self) -> Iterator[str]:
        if self.loss_share.value > 0.03:
            yield f"its casing loses {100 * self.loss_share.value:.2g} %, by a rule for boilers of megawatts"
        if self.superheater2.cold_inlet.point.phase in ("two-phase", "liquid"):
            yield "its spray does not evaporate, and wet steam enters the last superheater"
        stack = self.stack
        shares = {formula: getattr(each, "value", each) for formula, each in stack.fluid.mass_fractions.items()}
        dew = dew_point(Gas(mass={formula: max(each, 0.0) for formula, each in shares.items()}), stack.p.value)
        if stack.point.T < dew:
            yield f"the stack is below the gas's dew point of {show(dew, 'K', 3)}, where water condenses on the tubes"

"""Which fluid flows where: how one spreads through a circuit, and how it is changed."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any, NamedTuple

from ...base.errors import SpecificationError
from ...props.medium.base import Medium
from ...props.medium.boiling import Boiling
from ...props.mixture.varying import VaryingMixture


class FluidAt(NamedTuple):
    """What stands for the fluid of a circuit, as a variable stands for a number."""

    port: Any

    def fill(self, fluid: Medium, undo: ExitStack) -> None:
        port, circuit = self.port, self.port.circuit()
        if all(each.medium is None for each in circuit):
            undo.callback((spreading := Spreading()).undo)
            spreading.spread([(port, fluid)])
        elif not (old := port.fluid).same_as(fluid):
            block = port.owner
            while block is not None:
                if getattr(block, "_options", {}).get("off_design"):
                    raise SpecificationError(
                        "The hardware was built for its fluid. Change the fluid before off_design()."
                    )
                getattr(block, "_compiled", [None])[0] = None
                block = block.parent_block()
            for each in circuit:
                if each.medium is old or (each.medium is not None and each.medium.same_as(old)):
                    undo.callback(each.adopt, each.medium)
                    each.adopt(fluid)


class Spreading:
    """Carries fluids along arcs and through units, and can take all that back."""

    def __init__(self) -> None:
        self._reached: list[Any] = []

    def spread(self, seeds: Iterable[tuple[Any, Medium]]) -> None:
        waiting = list(seeds)
        while waiting:
            port, medium = waiting.pop()
            if port.medium is None:
                port.adopt(medium)
                self._reached.append(port)
                waiting += [(port.peer, medium)] if port.peer else []
                waiting += port.owner.media(final=False)
            elif not (port.medium.same_as(medium) or _is_decided_later(port.medium, medium)):
                place = f"the arc between {port.path} and {port.peer.path}" if port.peer else port.path
                if isinstance(medium, Boiling) and port.medium.name == medium.name:
                    raise SpecificationError(
                        f"{medium.name} has two reference states at {place}: CoolProp's was changed while the plant "
                        "was being built. Call set_reference_state first."
                    )
                mixes = isinstance(medium, Boiling) and isinstance(port.medium, Boiling)
                raise SpecificationError(
                    f"Two fluids meet at {place}: {port.medium.name} and {medium.name}. "
                    "Fluids can exchange heat in a HeatExchanger, but not share a stream."
                    + " A Mixer blends them if each is a Mixture, such as Mixture(mass={'Propane': 1})."
                    * mixes
                )

    def across(self, source: Any, destination: Any) -> None:
        pairs = (source, destination), (destination, source)
        self.spread((there, here.medium) for here, there in pairs if here.medium)

    def undo(self) -> None:
        for port in self._reached:
            port.medium = None


def _is_decided_later(*media: Medium) -> bool:
    """A composition that an earlier assembly made a variable is worked out anew from the sources."""
    return any(isinstance(each, VaryingMixture) for each in media)

"""Which fluid flows where: how one spreads through a circuit, and how it is changed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

from ...base.errors import SpecificationError
from ...props.gases.gas import Gas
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
            alike = [each for each in circuit if each.medium is old or (each.medium and each.medium.same_as(old))]
            sources = [each for each in alike if not any(other.is_inlet for other in each.owner._ports)]
            is_gas, block = are_gases(old, fluid), port.owner
            while block is not None:
                if not getattr(block, "_options", {}).get("off_design"):
                    getattr(block, "_compiled", [None])[0] = None
                elif not (is_gas and sources):
                    raise SpecificationError(
                        "The hardware was built for its fluid. Change the fluid before off_design()."
                    )
                block = block.parent_block()
            if is_gas and sources:
                resupply([(each, getattr(fluid, "given", fluid)) for each in sources], undo)
                return
            for each in alike:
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


def are_gases(*media: Medium | None) -> bool:
    """Whether all have a composition. Built hardware takes any such in place of another."""
    return all(isinstance(each, Gas) and each.is_fitted for each in media)


def changed_supplies(units: Sequence[Any]) -> list[tuple[Any, Medium]]:
    """The sources whose specifications call for another gas than they have, such as one whose water is a variable."""
    wanted = ((unit.outlet, unit._supplied()) for unit in units if hasattr(type(unit), "_supplied"))
    return [(port, gas) for port, gas in wanted if gas is not port.medium]


def resupply(supplies: Sequence[tuple[Any, Medium]], undo: ExitStack) -> None:
    """A gas that changes at its source changes downstream too, and so do the gases that are made of it."""
    reached = [port for port, _ in supplies]
    seen = set(map(id, reached))
    for port in reached:
        for each in _behind(port):
            if id(each) not in seen and isinstance(each.medium, Gas):
                seen.add(id(each))
                reached.append(each)
    undo.callback(_put_back, [(port, port.medium) for port in reached], len(supplies))
    for port in reached:
        port.medium = None
    # All sources first: one must not lend its gas to another through a mixer.
    for port, gas in supplies:
        port.adopt(gas)
        port.owner._gas = gas  # by which a compiled problem sees that it is out of date
    for port, gas in supplies:
        Spreading().spread([(port.peer, gas)] if port.peer else [])


def _put_back(before: Sequence[tuple[Any, Medium]], sources: int) -> None:
    """Units remember the gases that they made last, so they are asked for them again."""
    for port, medium in before:
        port.adopt(medium)
    with ExitStack() as done:
        resupply(before[:sources], done)
        done.pop_all()


def _behind(port: Any) -> Iterator[Any]:
    if not port.is_inlet:
        yield from [port.peer] if port.peer else []
        return
    paths = port.owner.paths()
    # An outlet with no way of its own from an inlet may have a gas that the unit makes.
    fed = {id(each) for path in paths if any(other.is_inlet for other in path) for each in path}
    made = [each for each, _ in port.owner.media(final=False) if id(each) not in fed]
    own = next((path for path in paths if any(each is port for each in path)), ())
    yield from (each for each in (*own, *made) if not each.is_inlet)

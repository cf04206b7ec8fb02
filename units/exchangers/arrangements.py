"""Exchangers whose streams do not run against each other."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, cast

from ...core import FallbackGuess, Port, SpecificationError, variable
from ...props.exchange.crossflow import CounterflowMean
from .exchanger import HeatExchanger, latent_share


class ParallelFlowExchanger(HeatExchanger):
    """Both streams enter at one end. `hot_end_difference` is between the inlets, and the other the outlets."""

    @property
    def _cold_ends(self) -> tuple[Port, Port]:
        return self.cold_inlet, self.cold_outlet

    def guesses(self) -> Iterator[Any]:
        hot_in, hot_out, cold_in, cold_out = (port.of("T") for port in (*self.hot[:2], *self.cold[:2]))
        yield FallbackGuess(hot_out == 0.7 * hot_in + 0.3 * cold_in, 2.9)
        yield FallbackGuess(cold_out == 0.3 * hot_in + 0.7 * cold_in, 2.9)
        yield from super().guesses()


class CrossFlowExchanger(HeatExchanger):
    """One pass of cross flow. Both streams are unmixed, as between fins, unless `mixed` is "hot" or "cold".

    Its UA is that of counterflow over the factor F of mean heat capacities. `pinch` and the end differences are those
    of the mixed outlets, as if in counterflow.
    """

    # Not optional: with a mixed stream no UA may be large enough.
    mean_difference = variable("delta K", bounds=(0, None))

    def __init__(self, *, mixed: str | None = None, **options: Any) -> None:
        if mixed not in (None, "hot", "cold"):
            raise SpecificationError(f"mixed must be 'hot', 'cold' or None, not {mixed!r}.")
        super().__init__(**options)
        self._mixed = mixed

    def _profile_mean(self) -> Any:
        fall, rise = self.hot_inlet.T - self.hot_outlet.T, self.cold_outlet.T - self.cold_inlet.T
        return CounterflowMean(self._mixed)(fall, rise, self.mean_difference)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        shares = [latent_share(side) for side in (self.hot, self.cold)]
        if self.duty.value > 1e-3 and 0.01 < max(shares) < 0.9:
            yield "a stream changes phase over only part of it, where the correction for cross flow is rough"
        elif self.duty.value > 1e-3 and max(shares) < 0.9 and not self._is_at_rest:
            for side in (self.hot, self.cold):
                first, last = (cast(Any, port.point) for port in side[:2])
                # The slopes of temperature over enthalpy at both ends, and the mean.
                slopes = first.T_h, last.T_h, (last.T - first.T) / ((last.h - first.h) or 1.0)
                if last.phase != "wet gas" and 0 < 2 * min(slopes) < max(slopes):
                    yield f"its {side.prefix}heat capacity varies over twofold, and cross flow is reckoned by its mean"

    def explain(self) -> Iterator[str]:
        reasons = list(super().explain())
        yield from reasons
        if self._mixed and not reasons and self.mean_difference.value is None and all(p.point for p in self._ports):
            yield f"with its {self._mixed} stream mixed, one pass of cross flow reaches these temperatures at no UA"

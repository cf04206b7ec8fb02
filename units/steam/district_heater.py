"""The heater of a district's water by extracted steam."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ...core import Law, exact_max
from ..exchangers.exchanger import HeatExchanger


class DistrictHeater(HeatExchanger):
    """Off design a drain of given temperature leaves boiling once the steam condenses below that."""

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield from super().hardware(design)
        drain = self.hot_outlet
        if drain.T.fixed:
            room = drain.saturated("T", 0) - design(drain.T)
            yield Law("drain", drain.subcooling == exact_max(room, 0), (drain.T,))

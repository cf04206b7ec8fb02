"""Which specifications, given with no unit, look as if they were not meant in SI."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from ...base.quantities import looks_unconverted
from ...props.medium.boiling import Boiling
from ..model.stream import State


def unconverted(variables: Iterable[Any], name: Callable[[Any], str]) -> list[Any]:
    bare = [each for each in variables if getattr(each, "bare", None) == each.value]
    doubtful = [each for each in bare if looks_unconverted(each.value, each.unit, name(each))]
    doubtful = [each for each in doubtful if not _is_cryogenic(each)]
    # 530 may be live steam in degrees Celsius, but not from someone who writes 288 or 773.15 elsewhere.
    temperatures = [each for each in bare if each.unit == "K" and each.value >= 200]
    return doubtful + temperatures * all(each.value >= 450 and each.value % 1 == 0 for each in temperatures)


def _is_cryogenic(variable: Any) -> bool:
    """Whether it is a temperature that is usual for its fluid, though far below that of any weather."""
    state = getattr(variable.parent_block(), variable.key.partition(".")[0], None)
    fluid = state.medium if isinstance(state, State) and variable.unit == "K" else None
    return isinstance(fluid, Boiling) and fluid.T_critical < 250 and variable.value > fluid.T_min

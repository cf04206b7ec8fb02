"""What a flowsheet says of itself before it is solved: its streams, what is given, and what is still missing."""

from __future__ import annotations

import re
from typing import Any

from ...base.errors import CyclewrightError
from ..model.describing import chains, given, name_of, standing_of, variables_in
from ..model.unit import units_of
from .figures import KeyFigure, worded
from .summary import Section

_MOST_GIVEN = 60


def to_look_at(plant: Any) -> Any:
    """A copy if a whole plant has yet to write equations: that settles things, as that a long pipe has a bore."""
    units = units_of(plant)
    is_whole = plant.parent_block() is None and all(port.peer is not None for unit in units for port in unit._ports)
    return plant.clone() if is_whole and any(unit._built.media is None and unit._ports for unit in units) else plant


def standing(plant: Any) -> tuple[str, str]:
    """In a few words, and in those of the error that a solve would raise before it calculates."""
    if count := sum(port.peer is None for unit in units_of(plant) for port in unit._ports):
        # An arc of the user's own joins its ports only when the plant is assembled.
        short = f"{count} port{'s are' if count > 1 else ' is'} open, so specifications cannot be counted yet"
    else:
        short = "it cannot be solved as it stands"
    try:
        plant._problem().posed()
    except CyclewrightError as error:
        text = str(error)
        several = re.search(r"\d+ specifications are missing", text)
        found = [several[0]] if several else ["1 specification is missing"] * ("Too few" in text)
        if extra := text.count("Too many"):
            least = "at least " * ("\n... and " in text)
            found.append(f"{least}{extra} specification{'s are' if extra > 1 else ' is'} too many")
        return ", and ".join(found) or short, text
    return "no specification is missing", ""


def overview(plant: Any) -> tuple[str, list[Section]]:
    short, long = standing(plant) if plant.parent_block() is None else (standing_of(plant), "")
    units = [each for each in units_of(plant) if each is not plant]
    labels = {id(each): name for name, each in reversed(plant._labels.items())}
    fixed = sorted(given(variables_in(plant)), key=lambda each: id(each) not in labels)
    rows = [
        worded(KeyFigure(labels.get(id(each)) or name_of(each), each.value, getattr(each, "unit", "")), 6)
        for each in fixed[:_MOST_GIVEN]
        if each.value is not None
    ]
    rows = [(name, re.sub(r"(\.\d*?)0+$", r"\1", number).rstrip("."), unit) for name, number, unit in rows]
    more = f"and {len(fixed) - _MOST_GIVEN} more." * (len(fixed) > _MOST_GIVEN)
    sections = [
        Section("Before it can be solved", [(each,) for each in long.splitlines()], role="warning"),
        Section("Streams", [(each,) for each in chains([port for unit in units for port in unit._ports])]),
        Section("Given", rows, note=more, role="given"),
    ]
    name = "Flowsheet" + f" {plant.title}" * (plant.title != "Flowsheet")
    frozen = ", off design" * bool(plant._options.get("off_design"))
    count = sum(each.parent_block() is plant for each in units)
    size = f", with {count} unit{'s' * (count != 1)}" * bool(count)
    return f"{name}{frozen}{size}: {short}", [each for each in sections if each.rows]

"""Lets go of CoolProp's states as Python shuts down.

Python does not free everything at its end, and CoolProp's bindings print a report of leaks if one state is left.
"""

from __future__ import annotations

import gc
from typing import Any

from CoolProp.CoolProp import AbstractState


class _AtShutdown:
    """Dies with this module: after every `atexit` function, any of which may still need a fluid."""

    # The module's own names may be gone by then.
    def __del__(self, everything: Any = gc.get_objects, state: Any = AbstractState) -> None:
        objects = everything()
        ours = {kind for kind in set(map(type, objects)) if "cyclewright." in str(getattr(kind, "__module__", ""))}
        for holder in (each for each in objects if type(each) in ours):
            held = getattr(holder, "__dict__", {})
            for name in [name for name, each in held.items() if isinstance(each, state)]:
                del held[name]


_sentinel = _AtShutdown()

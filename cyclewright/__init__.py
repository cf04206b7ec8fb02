"""Equation-oriented modelling of power plants and their turbomachines.

Start with `Flowsheet` and `cyclewright.units`, or with a ready plant of `cyclewright.flowsheets`.
"""

import os
import sys
from importlib import import_module

# In a checkout the other folders stand beside this one. Python started there must still find the installed ones.
if not os.path.isdir(os.path.join(__path__[0], "base")):
    _others = (os.path.abspath(os.path.join(entry, __name__)) for entry in sys.path)
    __path__ += [each for each in _others if each not in __path__ and os.path.isdir(each)]

TYPE_CHECKING = False  # `typing` alone would slow the command's start
if TYPE_CHECKING:
    from .core import Flowsheet  # pyright: ignore[reportMissingImports]

    __version__: str

__all__ = ["Flowsheet", "__version__"]
_PACKAGES = ("core", "ees", "flowsheets", "props", "report", "studies", "units")


def __getattr__(name: str) -> object:
    # Nothing is imported until it is asked for, so that the command starts at once.
    if name == "Flowsheet":
        return import_module(".core", __name__).Flowsheet
    if name == "__version__":
        return import_module(".base.version", __name__).VERSION
    if name in _PACKAGES:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"cyclewright has no '{name}'. Its packages are {', '.join(_PACKAGES)}.")


def __dir__() -> list[str]:
    return [*__all__, *_PACKAGES]

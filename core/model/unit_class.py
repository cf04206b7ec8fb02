"""The class of the units' classes: it gives each the help and the signature that a notebook shows."""

from __future__ import annotations

from abc import ABCMeta
from functools import cache
from inspect import Parameter, Signature, cleandoc, isfunction, signature
from typing import TYPE_CHECKING, Any

from ...base.meanings import meaning
from .declarations import Declaration, OnRequest, declared


def ports_of(kind: Any) -> list[str]:
    return [name for name, each in declared(kind, Declaration).items() if each.about == "port"]


def quantities_of(kind: Any) -> dict[str, tuple[str, str]]:
    """The SI unit and the meaning of each variable in the class body."""
    usual = {name: each for name, each in declared(kind, Declaration).items() if each.about not in ("", "port")}
    others = {name: each for group in declared(kind, OnRequest).values() for name, each in group.variables.items()}
    return {
        name: (each.about, (each.meaning or meaning(kind, name)) + " (on request)" * (name not in usual))
        for name, each in (usual | others | usual).items()
    }


def options_of(kind: Any) -> dict[str, Parameter]:
    """The arguments that its constructor names."""
    return dict(list(signature(kind.__init__).parameters.items())[1:])


@cache
def our_options(kind: Any) -> dict[str, Parameter]:
    """Those of all our classes that it derives from, since a constructor passes on what it does not name."""
    ours = (each for each in kind.__mro__ if each.__module__.startswith("cyclewright.units."))
    named = (each for base in ours for each in options_of(base).values())
    return {each.name: each for each in named if each.kind is not each.VAR_KEYWORD}


def is_curve_of(unit: Any, name: str) -> bool:
    """Whether its constructor takes a curve that replaces the method of that name."""
    kind: Any = type(unit)
    option = our_options(kind).get(name) if isfunction(getattr(kind, name, None)) else None
    return option is not None and "CurveLike" in str(option.annotation)


def _help(kind: Any) -> str | None:
    text, quantities = vars(kind).get("__doc__"), quantities_of(kind)
    if not (quantities or ports_of(kind)):
        return text
    parts = [cleandoc(text)] if text else []
    parts += [f"Ports: {', '.join(ports_of(kind))}"] * bool(ports_of(kind))
    if quantities:
        wide, units = max(map(len, quantities)), max(len(unit) for unit, _ in quantities.values())
        rows = (f"    {name:{wide}}  {unit:{units}}  {words}".rstrip() for name, (unit, words) in quantities.items())
        parts.append("\n".join(['Quantities, each a number in its SI unit or text such as "24 bar":', *rows]))
    if kind.speaks_for:
        parts.append(f"It takes those of its {kind.speaks_for} too: m, p, T, h, x, superheat, subcooling and others.")
    return "\n\n".join(parts)


class UnitClass(ABCMeta):
    # It derives from ABCMeta only so that a user's unit can be abstract; these checks are ten times as fast as that's.
    __instancecheck__, __subclasscheck__ = type.__instancecheck__, type.__subclasscheck__

    if not TYPE_CHECKING:
        __doc__ = property(_help, type.__dict__["__doc__"].__set__)

        def __call__(cls, *arguments: Any, **keywords: Any) -> Any:
            unit = super().__call__(*arguments, **keywords)
            unit._is_made = True
            return unit

    @property
    def __signature__(cls) -> Signature:
        own = options_of(cls)
        rest = [own.pop(name) for name, each in list(own.items()) if each.kind is each.VAR_KEYWORD]
        named = [
            Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=f"Value[{unit}]")
            for name, (unit, _) in (quantities_of(cls) if rest else {}).items()
            if name not in own
        ]
        return Signature([*own.values(), *named, *rest])

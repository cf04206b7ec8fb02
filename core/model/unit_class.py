"""The class of the units' classes."""

from __future__ import annotations

from abc import ABCMeta
from inspect import Signature, signature
from typing import TYPE_CHECKING, Any


class UnitClass(ABCMeta):
    """It marks the end of a unit's constructor. It derives from ABCMeta only so that a user's unit can be abstract."""

    __instancecheck__, __subclasscheck__ = type.__instancecheck__, type.__subclasscheck__  # ten times as fast

    if not TYPE_CHECKING:

        def __call__(cls, *arguments: Any, **keywords: Any) -> Any:
            unit = super().__call__(*arguments, **keywords)
            unit._is_made = True
            return unit

    @property
    def __signature__(cls) -> Signature:
        own = signature(cls.__init__)
        return own.replace(parameters=list(own.parameters.values())[1:])

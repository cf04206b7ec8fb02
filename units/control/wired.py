"""Units whose variables can follow signals from elsewhere in the flowsheet."""

from __future__ import annotations

from typing import Any, ClassVar, Self

from ...core import Equations, Expression, Unit, Value, positive_part


def clip(value: Any, low: Any, high: Any) -> Any:
    """The value within its limits. The corners are sharp, so that a limit that does not act changes nothing."""
    return value + positive_part(low - value) - positive_part(value - high)


def is_signal(value: Any) -> bool:
    return hasattr(value, "is_expression_type")


def unit_of(signal: Any) -> str:
    return getattr(signal, "unit", "-")


class Wired(Unit):
    """A keyword argument that is a number fixes the variable; one that is a variable or an expression is followed."""

    # What is fixed unless the constructor is told otherwise.
    presets: ClassVar[dict[str, float]] = {}

    def __init__(self, **specifications: Expression | Value | None) -> None:
        super().__init__()
        self._signals: dict[str, Any] = {}
        self.follow(**{**self.presets, **specifications})

    def follow(self, **signals: Any) -> Self:
        """As the constructor's arguments, for signals that did not exist yet: a loop has to be closed somewhere."""
        for name, signal in signals.items():
            if is_signal(signal):
                self.quantity(name).reset()
                self._signals = {**self._signals, name: signal}
            else:
                self.specify({name: signal})
                self._signals = {key: each for key, each in self._signals.items() if key != name}
        self.rewrite_equations()
        return self

    def equations(self) -> Equations:
        for name, signal in self._signals.items():
            yield f"signal to {name}", self.quantity(name) == signal

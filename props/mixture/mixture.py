"""A mixture as a medium."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any, Self

import numpy as np

from ...base.errors import SpecificationError
from ..medium.base import Medium, Point
from ..medium.boiling import Boiling
from ..medium.spelling import pure_name, unknown
from ..pure.fluid import Fluid
from .algebra import P
from .by_temperature import BubblePressure, estimated
from .family import Family
from .flash import Flash
from .lines import FromLine, OnLine
from .states import Lines, edge_of


def _of_flash(name: str) -> Any:
    return property(lambda mixture: getattr(mixture.flash(), name))


class Mixture(Boiling):
    """A mixture that boils, from its fractions by `mass` or by `mole`: `Mixture(mass={"Propane": 0.7, "CO2": 0.3})`.

    In a plant each mass fraction is a variable of the ports, such as `fraction_CO2`.
    """

    quantities = ("T", "s", "rho", "x", "sound_speed", "viscosity", "cp", "cv", "conductivity", "prandtl")
    glides = True
    work = 15
    T_min: Any = _of_flash("T_min")
    T_fitted: Any = _of_flash("T_fitted")
    T_max: Any = _of_flash("T_max")
    p_max: Any = _of_flash("p_max")
    p_triple: Any = _of_flash("p_triple")
    critical: Any = _of_flash("critical")

    def __init__(
        self, *, mole: Mapping[str, float] | None = None, mass: Mapping[str, float] | None = None, name: str = ""
    ) -> None:
        if (mole is None) == (mass is None):
            raise SpecificationError("Give a mixture its fractions either by mole= or by mass=.")
        fractions = _checked(mass if mole is None else mole)
        family = Family([Fluid(pure_name(each) or each) for each in fractions], by_fractions=False)
        w = np.array(list(fractions.values())) * (1.0 if mole is None else family.molar_masses)
        name = name or written(fractions, by_mass=mole is None)
        self._make(family, tuple(fractions), w if mole is None else w / w.sum(), name)
        try:
            envelope, _ = self._flash.envelope, self.typical
            is_known = envelope.closes or envelope.top > 0.5 * min(each.p_critical for each in family.fluids)
        except ValueError:
            is_known = False
        if not is_known:
            raise SpecificationError(
                f"The dew line of {name} was not found. Its liquids may not mix, and two liquids are not modelled."
            )

    def _make(self, family: Family, spellings: tuple[str, ...], w: np.ndarray, name: str) -> None:
        super().__init__()
        self.family, self.spellings, self.name, self._flash = family, spellings, name, Flash(family, w)

    @classmethod
    def of_family(cls, family: Family, spellings: tuple[str, ...], w: Sequence[float], name: str = "") -> Self:
        mixture = cls.__new__(cls)
        mixture._make(family, spellings, np.array(w), name or written(dict(zip(spellings, w, strict=True)), True))
        return mixture

    def __reduce__(self) -> tuple[Any, ...]:
        return Mixture.of_family, (self.family, self.spellings, self._flash.w.tolist(), self.name)

    def __repr__(self) -> str:
        # In full, since a sweep tells plants apart by it.
        exact = written(self.mass_fractions, by_mass=True, digits=12)
        return exact if "&" in self.name else f"{self.name} ({exact})"

    @property
    def title(self) -> str:
        listed = "/".join(self.spellings)
        if len(self.name) <= 36 or not ("&" in self.name or self.name == listed):
            return self.name
        return listed if len(listed) <= 30 else f"a mixture of {len(self.spellings)}"

    def flash(self, *fractions: float) -> Flash:
        return self._flash

    def same_as(self, other: Medium) -> bool:
        if type(other) is not type(self) or not isinstance(other, Mixture):
            return False
        mine, theirs = (
            sorted(zip(each.family.names, each._flash.w.tolist(), each.family.fluids, strict=True))
            for each in (self, other)
        )
        return len(mine) == len(theirs) and all(
            abs(a[1] - b[1]) < 1e-12 and a[2].same_as(b[2]) for a, b in zip(mine, theirs, strict=True)
        )

    def shifted(self, dh: float, ds: float) -> Mixture:
        family = Family([each.shifted(dh, ds) for each in self.family.fluids], by_fractions=False)
        return Mixture.of_family(family, self.spellings, self.flash().w.tolist(), self.name)

    # Constants

    @property
    def mass_fractions(self) -> dict[str, float]:
        return dict(zip(self.spellings, self.flash().w.tolist(), strict=True))

    @property
    def mole_fractions(self) -> dict[str, float]:
        return dict(zip(self.spellings, self.family.mole_fractions(self.flash().w).tolist(), strict=True))

    @property
    def is_pure(self) -> bool:  # pyright: ignore[reportIncompatibleVariableOverride]
        return bool(self.flash().w.max() > 1 - 1e-9)

    @property
    def molar_mass(self) -> float:  # pyright: ignore[reportIncompatibleVariableOverride]
        return float(1 / (self.flash().w @ (1 / self.family.molar_masses)))

    @property
    def has_critical_point(self) -> bool:  # pyright: ignore[reportIncompatibleVariableOverride]
        return self.flash().envelope.closes

    @property
    def T_critical(self) -> float:  # pyright: ignore[reportIncompatibleVariableOverride]
        return self.critical.T

    @property
    def p_critical(self) -> float:  # pyright: ignore[reportIncompatibleVariableOverride]
        return self.critical.p

    @property
    def pressure_span(self) -> tuple[float, float]:  # pyright: ignore[reportIncompatibleVariableOverride]
        return 0.0, self.p_max

    @cached_property
    def enthalpy_span(self) -> tuple[float, float]:  # pyright: ignore[reportIncompatibleVariableOverride]
        """That of any composition, with room for the heat of mixing."""
        lows, highs = zip(*(each.enthalpy_span for each in self.family.fluids), strict=True)
        return min(lows) - 1e5, max(highs)

    @cached_property
    def typical(self) -> tuple[float, float]:  # pyright: ignore[reportIncompatibleVariableOverride]
        p = max(self.flash().envelope.start_pressure, 2 * self.p_triple)
        return p, self.saturated_slope("h", 1, p)[0] + 2e4

    def fraction(self, name: str) -> Any:
        """The mass fraction of a substance, by CoolProp's name: a number, or the variable."""
        shares = self.variable_fractions or self._flash.w.tolist()
        return shares[self.family.names.index(name)] if name in self.family.names else 0.0

    def key_of_fraction(self, name: str) -> str:
        substance, names = constituent_of(name), self.family.names
        return key_of(self.spellings[names.index(substance)]) if substance in names else ""

    def mean(self, constant: str) -> Any:
        shares = zip(self.variable_fractions or self._flash.w.tolist(), self.family.fluids, strict=True)
        moles = [(share / fluid.molar_mass, getattr(fluid, constant)) for share, fluid in shares]
        return sum(n * own for n, own in moles) / sum(n for n, _ in moles)

    # Numbers

    def point(self, p: float, h: float, *fractions: float, near: Any = None) -> Point:
        return self.flash(*fractions).point(p, h, near)

    def boils_at(self, p: float) -> bool:
        try:
            return self.flash().lines(p) is not None
        except ValueError:
            return False

    def saturation(self, p: float) -> Lines:
        lines = self.flash().lines(p)
        if lines is None:
            raise ValueError("it does not boil at this pressure")
        return lines

    def boiling_pressure(self, T: float) -> float:
        envelope = self.flash().envelope
        return min(envelope.at_temperature(1, max(T, self.T_min + 0.02)).y[P], envelope.top * (1 - 1e-5))

    def saturated_slope(self, quantity: str, side: int, p: float) -> tuple[float, float]:
        value, slope, *_ = self.flash().line(quantity, side, p)
        return value, slope

    def line_points(self, side: int) -> Sequence[Point]:
        flash = self.flash()
        return [edge_of(flash, root, side) for root in flash.envelope.course(side, self.T_min + 0.02)]

    def line_by_fractions(self, quantity: str, side: int, p: float, *fractions: float) -> Sequence[float]:
        return self.flash(*fractions).line(quantity, side, p)[2:]

    def line_curvature(self, quantity: str, side: int, p: float, *fractions: float) -> Any:
        return self.flash(*fractions).line_curvature(quantity, side, p)

    def dome_value(self, quantity: str, point: Point) -> float:
        if quantity == "x":
            return point.first("x")[0]
        if quantity in ("bubble_temperature", "glide", "subcooling") and not self.saturation(point.p).has_bubble_point:
            return math.nan
        return super().dome_value(quantity, point)

    def surface_tension(self, T: float) -> float:
        """The mean by mole of the constituents' at the same share of their critical temperatures."""
        pairs = zip(self.family.fluids, self.mole_fractions.values(), strict=True)
        return sum(x * each.eos.surface_tension(T / self.T_critical * each.T_critical)[0] for each, x in pairs)

    def doubt(self, quantity: str, point: Point) -> str:
        if point.phase != "two-phase" and quantity in ("viscosity", "conductivity", "prandtl"):
            return estimated(self)
        return super().doubt(quantity, point)

    # Expressions

    def _on_line(self, quantity: str | int, side: int, p: Any) -> Any:
        name = (
            f"{quantity if isinstance(quantity, str) else key_of(self.spellings[quantity])}_{('bubble', 'dew')[side]}"
        )
        if name not in self._functions:
            self._functions[name] = OnLine(name, self, side, quantity)
        return self._functions[name](p, *self.variable_fractions)

    def saturated(self, quantity: str, side: int, p: Any) -> Any:
        return self._on_line(quantity, side, p)

    def bubble_pressure(self, T: Any, p: Any) -> Any:
        """That of a liquid at T, but no more than its pressure p."""
        return BubblePressure("bubble_pressure", self)(T, p, *self.variable_fractions)

    def beyond(self, side: int, p: Any, h: Any) -> Any:
        name = ("subcooling", "superheat")[side]
        if name not in self._functions:
            self._functions[name] = FromLine(name, self, side)
        return self._functions[name](p, h, *self.variable_fractions)


def key_of(spelling: str) -> str:
    """The name of a constituent's variable."""
    return "fraction_" + re.sub(r"\W", "", spelling)


def constituent_of(key: str) -> str | None:
    """CoolProp's name of the substance whose fraction is meant, under any of its names."""
    return pure_name(key.removeprefix("fraction_")) if key.startswith("fraction_") else None


def written(fractions: Mapping[str, float], by_mass: bool, digits: int = 6) -> str:
    """As CoolProp spells a mixture, whose fractions are by mole."""
    return "&".join(f"{name}[{share:.{digits}g}]" for name, share in fractions.items()) + "|mass" * by_mass


def _checked(fractions: Any) -> dict[str, float]:
    if not (hasattr(fractions, "items") and len(fractions)):
        raise SpecificationError(
            f"A mixture needs its fractions by substance, as in {{'Propane': 0.7, 'CO2': 0.3}}, not {fractions!r}."
        )
    checked: dict[str, float] = {}
    spelt: dict[str, str] = {}
    for key, share in fractions.items():
        spelling = str(key).strip()
        if (name := pure_name(spelling)) is None:
            raise SpecificationError(f"A mixture is made of pure fluids. {unknown(spelling)}")
        if name in spelt:
            raise SpecificationError(f"'{spelt[name]}' and '{spelling}' are the same substance. Name it once.")
        if hasattr(share, "is_expression_type"):
            raise SpecificationError(
                f"The fraction of {spelling} must be a number here. In a plant each port has it as the variable "
                f"{key_of(spelling)}, which can be fixed, freed or used in an equation."
            )
        if not (isinstance(share, Real) and 0 <= float(share) < math.inf):
            raise SpecificationError(f"The fraction of {spelling} in the mixture is {share!r}; it must be 0 to 1.")
        spelt[name], checked[spelling] = spelling, float(share)
    total = sum(checked.values())
    if abs(total - 1) > 1e-4:
        hint = " Write fractions, not per cent." if abs(total - 100) < 1 else ""
        raise SpecificationError(f"The fractions of the mixture sum to {total:.6g}, not to 1.{hint}")
    return checked if abs(total - 1) < 1e-12 else {name: share / total for name, share in checked.items()}

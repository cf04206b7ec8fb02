"""A property at a state that two others fix, as a Pyomo function; and why such a call is no solution."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from ...base.errors import UNDEFINED
from ...base.quantities import show
from ...solver.model.function import CallSite, Function
from ..pure.fluid import Fluid
from .located import Located, Place, boils, locate

UNITS = {"p": "Pa", "T": "K", "v": "m^3/kg", "s": "J/(kg K)", "u": "J/kg", "h": "J/kg", "x": "-"}
# Nearer to boiling than the first, in K, pressure and temperature fix no state; nearer than the second is doubtful.
_ON_THE_LINE, _NEAR_THE_LINE = 1e-6, 2e-3
# Pressures for what does not depend on one: no gas condenses at the first, and no liquid boils at the second.
DRY, NOT_BOILING = 1.01e-3, 1.99e7 + 1


class Lookup(Function):
    """`quantity` of `medium`. The arguments are the values of the two `names`, then the medium's variable fractions."""

    def __init__(self, medium: Any, quantity: str, names: tuple[str, ...]) -> None:
        super().__init__(f"{quantity}[{medium.name}; {', '.join(names)}]")
        self.medium, self.quantity, self.names = medium, quantity, names
        # Any other pair is searched for, over many states.
        self.work = medium.work * (1 if "x" in names or ({*names} <= {"p", "h", "T", "s"} and "p" in names) else 10)

    def located(self, site: CallSite, args: Sequence[float]) -> Located:
        # Enthalpy and entropy are mostly asked for at one state, one after the other.
        known, key = vars(self.medium).setdefault("_located", {}), (self.names, *args)
        found = known.get(key)
        if found is None:
            if len(known) > 500:
                known.clear()
            try:
                found = locate(self.medium, self.names, args[:2], args[2:], site.memory)
            except UNDEFINED:
                if site.memory is None:
                    raise
                # A solver's last trial may have been a wild state, from which there is no way back.
                site.memory = None
                found = locate(self.medium, self.names, args[:2], args[2:], None)
            known[key] = found
        site.memory = found
        return found

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        return self.located(site, args).gradient(self.quantity)

    def size(self, position: int, value: float) -> float:
        name = self.names[position] if position < 2 else "x"
        return abs(value) + {"h": 1e5, "u": 1e5, "s": 1e3, "x": 0.1}.get(name, 0.0)

    def typical(self, position: int) -> float | None:
        if position > 1:
            return None
        place = Place.typical(self.medium, ())
        name = self.names[position]
        if name in ("p", "h", "x") or self.medium.variable_fractions:
            return {"p": place.p, "h": place.h, "x": 0.5, "T": 400.0}.get(name)
        return place.first(name)[0]

    def data(self) -> Any:
        medium = self.medium
        fractions = None if medium.variable_fractions else vars(medium).get("mass_fractions")
        return medium.name, getattr(medium, "reference", None), fractions

    def state(self, args: Sequence[float]) -> str:
        pairs = [each for each in zip(self.names, args, strict=False) if each not in (("p", DRY), ("p", NOT_BOILING))]
        given = (f"{name} = {show(value, UNITS[name])}" for name, value in pairs)
        return f"{self.medium.name} at {' and '.join(given)}"

    def _from_boiling(self, place: Place, T: float) -> float:
        if self.names != ("p", "T") or not boils(self.medium) or not place.fluid.boils_at(place.p):
            return math.inf
        boiling, _, glide = place.lever("T", 0.0)
        return abs(T - boiling) if abs(glide) < 1e-7 and self.quantity not in self.names else math.inf

    def fault(self, site: CallSite) -> str:
        try:
            reason = self._reason(self.located(site, site.args), site.args)
        except UNDEFINED as error:
            reason = str(error)
        return reason and f"{self.state(site.args)}: {reason}"

    def _reason(self, located: Located, args: Sequence[float]) -> str:
        place = located.place
        p = place.p + located.step[0]
        if "x" in (*self.names, self.quantity) and not any(map(place.fluid.boils_at, (p, 1.002 * p))):
            fluid = place.fluid
            return (
                f"it does not boil there, only between {show(fluid.p_triple, 'Pa', 3)} and its critical point at "
                f"{show(fluid.p_critical, 'Pa')} and {show(fluid.T_critical, 'K')}"
            )
        if self.names[1] == "x" and not -1e-9 <= args[1] <= 1 + 1e-9:
            return "a quality lies between 0 and 1"
        if place.point.outside:
            return f"the state is outside its range, {place.point.outside}"
        if self._from_boiling(place, args[1]) < _ON_THE_LINE:
            return "these lie on the boiling line, where they leave the state open. Give the quality x in place of one"
        return ""

    def warning(self, site: CallSite) -> str:
        place = self.located(site, site.args).place
        if (gap := self._from_boiling(place, site.args[1])) < _NEAR_THE_LINE:
            return f"{self.state(site.args)} is {place.point.phase}, but within {gap:.1g} K of boiling"
        if place.point.T - 1e-6 > getattr(self.medium, "T_fitted", math.inf):
            return f"{self.state(site.args)} is extrapolated beyond {show(self.medium.T_fitted, 'K')}"
        return self.medium.doubt(self.quantity, place.point)


class SurfaceTension(Function):
    """Of the boiling liquid, by its temperature."""

    def __init__(self, medium: Any) -> None:
        super().__init__(f"surface_tension[{medium.name}]")
        self.medium = medium

    def _at(self, T: float) -> tuple[float, bool]:
        medium = self.medium
        return medium.eos.surface_tension(T) if isinstance(medium, Fluid) else (medium.surface_tension(T), True)

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        T = max(args[0], self.medium.T_min + 0.022)
        step = min(2e-3, (self.medium.T_critical - T) / 4)
        value, slope = self._at(T)[0], (self._at(T + step)[0] - self._at(T - step)[0]) / (2 * step)
        return value + slope * (args[0] - T), slope

    def typical(self, position: int) -> float:
        return 0.75 * self.medium.T_critical

    def state(self, args: Sequence[float]) -> str:
        return f"{self.medium.name} at T = {show(args[0], 'K')}"

    def fault(self, site: CallSite) -> str:
        return f"{self.state(site.args)}: it is below its triple point" if site.args[0] < self.medium.T_min else ""

    def warning(self, site: CallSite) -> str:
        is_estimate = self._at(max(site.args[0], self.medium.T_min + 0.022))[1]
        return f"the surface tension of {self.medium.name} is an estimate, since CoolProp has none" * is_estimate

"""What the units of a plant cost, bought and installed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core import value

from ...base.errors import suggestion
from ...core import Default, Equations, Flowsheet, Law, SpecificationError, Unit, Value, show, variable
from ...core.interface import options_of
from .items import Item, items_of
from .sets import CEPCI, COST_SETS, GENGEO_FACTOR, Price

# A source's unit of size, in SI.
_SCALES = {"W": 1e3, "m^2": 1.0, "m": 1.0}
# Keeps the powers of a size that is zero differentiable.
_LEAST = 1e-9


def money() -> Any:
    return variable("USD", bounds=(0, None), optional=True)


def checked_set(name: Any) -> str:
    if str(name).lower() not in COST_SETS:
        hint = suggestion(str(name), COST_SETS)
        raise SpecificationError(f"There is no cost set {name!r}.{hint} There are {', '.join(COST_SETS)}.")
    return str(name).lower()


class Costs(Unit):
    """Prices units from their sizes, in US dollars of `year`: `Costs(plant.evaporator, plant.pump, cost_set="turton")`.

    Each unit has a variable of its name, what it costs to buy. To give it is a quotation, as in `pump="80 kUSD"`.
    Its size, such as `pump_size`, can be set above what this point needs. `equipment` is their sum, and `installed`
    the plant as built. `stainless` counts only in Turton's set. For another year give the CEPCI as `cost_index`.
    """

    equipment = money()
    installed = money()
    installation_factor = variable("-", bounds=(1, None), optional=True)
    cost_index = variable("-", bounds=(1, None))
    exchange_rate = variable("-", bounds=(0, None))

    def __init__(
        self,
        *units: Unit,
        cost_set: str = "getem",
        year: int = 2024,
        stainless: bool = False,
        **specifications: Value | None,
    ) -> None:
        super().__init__()
        self.cost_set, self.year, self.stainless = checked_set(cost_set), year, bool(stainless)
        if year not in CEPCI and specifications.get("cost_index") is None:
            raise SpecificationError(
                f"The cost index of {year!r} is not known: give cost_index, or one of {', '.join(map(str, CEPCI))}."
            )
        if not units or not all(isinstance(each, Unit) and each.parent_block() is not None for each in units):
            raise SpecificationError("Costs takes the units to price, once they are assigned to the flowsheet.")
        self._items = [item for unit in units for item in items_of(unit, COST_SETS[self.cost_set])]
        for item in self._items:
            if hasattr(self, item.name):
                raise SpecificationError(f"Costs cannot have a second '{item.name}'. Give that unit another name.")
            self.declare(item.name, money())
            if item.kind:
                self.declare(f"{item.name}_size", variable(item.unit, bounds=(0, None), optional=True))
            elif specifications.get(item.name) is None:
                raise SpecificationError(
                    f"No cost set has a price for {item.name}. Give a quotation, as in {item.name}='50 kUSD', "
                    "or for an exchanger use one that has an area, such as SizedExchanger."
                )
        self.specify(specifications)

    def ratings(self) -> list[tuple[Any, Any]]:
        """The sizes that are powers, each with the variable that must stay within it in operation."""
        return [(self._size(item), item.size) for item in self._items if item.unit == "W"]

    def _size(self, item: Item) -> Any:
        return getattr(self, f"{item.name}_size")

    def _priced(self) -> list[tuple[Item, Price]]:
        return [(item, COST_SETS[self.cost_set][item.kind]) for item in self._items if item.kind]

    def _surcharge(self, item: Item, price: Price) -> Any:
        return price.module.surcharge(item.pressure, self.stainless) if price.module else 1.0

    def equations(self) -> Equations:
        if isinstance(plant := self.model(), Flowsheet):
            options_of(plant)["costs"] = f"{self.cost_set} set in USD of {self.year}"
        yield "equipment", self.equipment == sum(getattr(self, item.name) for item in self._items)
        yield "installation", self.installed == self.installation_factor * self.equipment

    def defaults(self) -> Iterator[Default]:
        factors = dict.fromkeys((item.name for item in self._items), GENGEO_FACTOR)
        for item, price in self._priced():
            cost, size, surcharge = getattr(self, item.name), self._size(item), self._surcharge(item, price)
            money_now = self.cost_index / price.cost_index * (self.exchange_rate if price.in_euros else 1)
            published = item.multiple * surcharge * price.at(size / _SCALES[item.unit] + _LEAST)
            # As a difference, so that to hold a rating is not to hold the power.
            yield Default(f"size of {item.name}", size - item.size == 0, (size,))
            yield Default(f"price of {item.name}", cost == money_now * published, (cost,))
            factors[item.name] = price.module.installation(surcharge) if price.module else GENGEO_FACTOR
        built = sum(factor * getattr(self, name) for name, factor in factors.items())
        yield Default("usual installation", self.installed == built, (self.installed, self.installation_factor))
        yield Default(f"index of {self.year}", self.cost_index == CEPCI.get(self.year, 0), (self.cost_index,))
        yield Default("dollars for a euro of 2014", self.exchange_rate == 1.33, (self.exchange_rate,))

    def warnings(self) -> Iterator[str]:
        for item, price in self._priced():
            size, scale, cost = self._size(item).value, _SCALES[item.unit], getattr(self, item.name)
            if size is None:
                continue
            if item.unit == "W" and item.size.value > size * (1 + 1e-5):
                yield f"{item.name} runs at {show(item.size.value, 'W')}, above its rating of {show(size, 'W')}"
            if cost.fixed:
                continue
            sized = f"{item.name}, of {show(size, item.unit, 4)}, is"
            if size > price.high * scale:
                end = show(price.high * scale, item.unit)
                yield f"{sized} above the range of {price.source}, and is priced as units of {end} in parallel"
            elif size < price.low * scale:
                end = show(price.low * scale, item.unit)
                yield f"{sized} below the range of {price.source}, and is scaled down from {end}"
            if price.module and (p := value(item.pressure)) > 1e5 * price.module.gauge_range[1] + 101325:
                yield f"{item.name}, at {show(p, 'Pa', 3)}, is above the pressures of {price.source}"

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        for item in self._items:
            yield Law(f"price paid for {item.name}", getattr(self, item.name))
            if item.kind:
                yield Law(f"rating of {item.name}", self._size(item))
        yield Law("cost as built", self.installed, (self.installation_factor,))

"""What a plant's electricity costs, and what the plant is worth."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pyomo.core.expr import sqrt

from ...core import Default, Equations, Expression, SpecificationError, Unit, Value, variable
from .costs import Costs, money

SECONDS_IN_A_YEAR = 8760 * 3600.0
# Keeps the annuity defined with no interest.
_LEAST_INTEREST = 1e-9
# The first four are genGEO's. The price is an assumption, 120 USD/MWh.
_USUAL = {"interest_rate": 0.096, "lifetime": 25, "running_share": 0.045, "availability": 0.85}
_USUAL |= {"price": 120 / 3.6e9, "other_capital": 0}


class Economics(Unit):
    """`Economics(plant.costs, plant.net_power, price="90 USD/MWh")`, in constant money and before taxes.

    `capital` is the installed cost plus `other_capital`, such as wells. Each year `running_share` of it is spent, and
    the plant gives its `mean_power` for `availability` of the time. `payback` is not discounted.
    """

    capital = money()
    other_capital = money()
    specific_capital = variable("USD/W", optional=True)
    interest_rate = variable("-", bounds=(0, 1), small=0.01)
    lifetime = variable("year", bounds=(1, 200))
    running_share = variable("-", bounds=(0, 1), small=0.01)
    availability = variable("-", bounds=(0, 1))
    price = variable("USD/J", bounds=(0, 1e-5))
    mean_power = variable("W")
    yearly_energy = variable("J/year")
    yearly_profit = variable("USD", optional=True)
    lcoe = variable("USD/J", optional=True)
    net_present_value = variable("USD", optional=True)
    payback = variable("year", optional=True)

    def __init__(self, costs: Costs, power: Expression, **specifications: Value | None) -> None:
        super().__init__(**specifications)
        if not isinstance(costs, Costs) or not getattr(power, "is_numeric_type", bool)():
            raise SpecificationError("Economics takes the plant's Costs, then the variable of its net power.")
        self._of = costs, power

    def equations(self) -> Equations:
        costs, power = self._of
        interest = self.interest_rate + _LEAST_INTEREST
        annuity = (1 - (1 + interest) ** -self.lifetime) / interest
        running = self.running_share * self.capital
        yield "capital", self.capital == costs.installed + self.other_capital
        yield "specific capital", self.specific_capital == self.capital / _if_positive(power)
        yield "yearly energy", self.yearly_energy == SECONDS_IN_A_YEAR * self.availability * self.mean_power
        yield "yearly profit", self.yearly_profit == self.price * self.yearly_energy - running
        yield "levelised cost", self.lcoe == (self.capital / annuity + running) / _if_positive(self.yearly_energy)
        yield "net present value", self.net_present_value == annuity * self.yearly_profit - self.capital
        yield "payback", self.payback == self.capital / _if_positive(self.yearly_profit)

    def defaults(self) -> Iterator[Default]:
        for name, usual in _USUAL.items():
            yield Default(f"usual {name.replace('_', ' ')}", getattr(self, name) == usual, (getattr(self, name),))
        yield Default("the same all year", self.mean_power == self._of[1], (self.mean_power, self.yearly_energy))

    def warnings(self) -> Iterator[str]:
        if self.mean_power.value <= 0:
            yield "the plant gives no electricity, so that has no cost"
        elif (self.yearly_profit.value or 0) < 0:
            yield "at this price the plant does not earn its running costs, and never pays back"


def _if_positive(expression: Any) -> Any:
    """Undefined below zero, where a negative cost or payback would pass for a good one."""
    return sqrt(expression) ** 2

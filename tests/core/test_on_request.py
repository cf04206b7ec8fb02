"""Variables that a unit has only once a user names one."""

import pytest
from plants import line

from cyclewright.core import Default, SpecificationError, on_request, variable
from cyclewright.units import Heater, Turbine, Valve

WATER = {"p": 5e5, "T": 300, "m": 2}


class Boiler(Heater):
    @on_request(fuel=variable("kg/s"), efficiency=variable("-"))
    def _firing(self):
        yield "firing", self.duty == self.efficiency * self.fuel * 50e6
        yield Default("usual efficiency", self.efficiency == 0.9, (self.efficiency,))


def test_a_users_unit_has_the_variables_and_their_equations_only_once_one_is_named():
    plant = line(Boiler(duty=9e4), **WATER)
    assert "unit.fuel" not in plant.solve()
    assert plant.set({"unit.efficiency": 0.6}).solve()["unit.fuel"] == pytest.approx(9e4 / 0.6 / 50e6)
    assert line(Boiler(fuel=0.002), **WATER).solve()["unit.duty"] == pytest.approx(0.9 * 0.002 * 50e6)


def test_a_subclass_replaces_such_an_equation_by_its_name():
    class Orifice(Valve):
        def equations(self):
            yield from super().equations()
            yield "flow coefficient", self.pressure_drop == 1e4 * self.Kv

    assert line(Orifice(Kv=3), **WATER).solve()["unit.pressure_drop"] == pytest.approx(3e4)


@pytest.mark.parametrize("name", ["polytropic_efficiency", "dry_efficiency"])
def test_built_hardware_refuses_a_new_one_and_still_solves(name):
    plant = line(Turbine(efficiency=0.8, p=1e5), p=20e5, T=700, m=1)
    power = plant.solve()["unit.power"]
    with pytest.raises(SpecificationError, match=f"built with no {name}"):
        plant.off_design().set({f"unit.{name}": 0.8})
    assert plant.solve()["unit.power"] == pytest.approx(power)

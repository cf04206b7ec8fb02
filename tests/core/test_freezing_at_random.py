import ast
import random
import re

import pytest
from CoolProp.CoolProp import PropsSI
from random_layouts import drawn, posed_at_random

from cyclewright.core import CyclewrightError, SpecificationError
from cyclewright.core.solving.freezing.imposing import plan_of
from cyclewright.solver.effort import limited


def frozen(plant):
    """With the first way of control that it offers, if it asks. Returns the question too."""
    try:
        return plant.off_design(), ""
    except SpecificationError as error:
        ways = re.findall(r"release=(\(.*\))", str(error))
        assert 2 <= len(ways) <= 3, error
        return plant.off_design(release=ast.literal_eval(ways[0])), str(error)


def planned(plant):
    """The question, or else what each law would replace. This saves compiling the frozen plant."""
    try:
        return {f"{each.unit}: {each.law}": each.name for each in plan_of(plant) if not each.was_given}
    except SpecificationError as error:
        return str(error)


def check(seed, orders=2):
    drawing, order = drawn(seed), random.Random(seed)
    plant = drawing.build(drawing.given, order)
    design = plant.solve()
    given, load = drawing.posed_otherwise(design)
    plant.free(*(name for name in drawing.given if name not in given)).set(given)
    question = frozen(plant)[1]
    for _ in range(orders - 1):
        shuffled = drawing.build(given, order)
        shuffled.solve(start=design)
        assert planned(shuffled) == (question or plant.replaced)

    again, more = plant.solve(), plant.set({load: 1.01 * given[load]}).solve()
    for name in drawing.conditions:
        assert more[name] == given[name]
    for name in (f"{port}.{quantity}" for port, _ in design.layout.arcs for quantity in "pm"):
        assert again[name] == pytest.approx(design[name], rel=1e-6)
        assert more[name] == pytest.approx(design[name], rel=0.1), name
    return plant, {load: given[load]}, question


@pytest.mark.parametrize("seed", range(80))
def test_any_order_of_drawing_freezes_alike_and_keeps_the_boundary_conditions(seed):
    check(seed)


def run_down(seed, budget=150_000):
    """Freeze a cycle of any posing, and run it from 105 to 50 % of all its loads. Returns what happened, in words."""
    plant, drawing = posed_at_random(seed)
    design = plant.solve()
    try:
        built = plant.off_design().solve()
    except SpecificationError:
        return {"asked"}
    found = {"usual way" for each in built.warnings if "release=" in each}
    assert all(built[name] == design[name] for name in drawing.conditions if not name.endswith("efficiency"))
    slot = {name: built.layout.quantities[built.path(name)].slot for name in (*built.inputs, *drawing.given)}
    kept = {slot[name] for name in built.inputs}
    loads = [name for name in drawing.loads if name in drawing.given and slot[name] in kept]
    assert loads
    for share in (1.05, 0.85, 0.7, 0.5):
        try:
            with limited(budget):
                result = plant.set({name: share * design[name] for name in loads}).solve()
        except CyclewrightError:
            found.add("refused a load")
            continue
        for port, side in drawing.phases.items():
            p, h, fluid = result[f"{port}.p"], result[f"{port}.h"], result.layout.states[port].name
            liquid, vapour = (PropsSI("H", "P", p, "Q", x, fluid) for x in (0, 1))
            if ((h - liquid) / (vapour - liquid) - side) * (1 - 2 * side) > 1e-3:
                assert any(each.startswith(port.partition(".")[0]) and "inlet" in each for each in result.warnings)
                found.add("left its phase, and warned")
    return found


@pytest.mark.parametrize("seed", range(16))
def test_a_cycle_of_any_posing_keeps_its_machines_in_their_phase_or_warns(seed):
    run_down(seed, budget=5000)

"""The layout that docs/architecture.md draws."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["cli", "report", "studies", "flowsheets", "ees", "units", "core", "props", "solver", "files", "base"]
CORE = ["__init__", "storage", "interface", "flowsheet", "transient", "solving", "results", "model"]
FILES = {
    path.relative_to(ROOT).with_suffix("").parts: ast.parse(path.read_text(encoding="utf-8"))
    for layer in LAYERS
    for path in (ROOT / layer).rglob("*.py")
}


def imports(module):
    """The files that a file imports, wherever the statement stands."""
    for node in ast.walk(FILES[module]):
        if isinstance(node, ast.ImportFrom) and node.level:
            named = (*module[: len(module) - node.level], *(node.module.split(".") if node.module else ()))
            for alias in node.names:
                places = (*named, alias.name), (*named, alias.name, "__init__"), named, (*named, "__init__")
                yield next(place for place in places if place in FILES)
        elif isinstance(node, ast.Import | ast.ImportFrom):
            names = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
            assert not any(name.split(".")[0] in (*LAYERS, "cyclewright") for name in names), f"{module}: not relative"


def upward(order, depth, modules):
    pairs = ((module, each) for module in modules for each in imports(module) if each[:depth] == module[:depth])
    return [(module, each) for module, each in pairs if order.index(each[depth]) < order.index(module[depth])]


def test_imports_point_down_the_layers():
    assert not upward(LAYERS, 0, FILES)
    assert upward(LAYERS[::-1], 0, FILES)


def test_imports_point_down_within_the_core():
    assert not upward(CORE, 1, [module for module in FILES if module[0] == "core"])


def test_our_units_take_from_the_core_only_what_a_users_can():
    inside = {
        (module, each) for module in FILES if module[0] == "units" for each in imports(module) if each[0] == "core"
    }
    assert len(inside) > 50
    # Costs price a whole plant, and note their basis among its options.
    assert {pair for pair in inside if pair[1] != ("core", "__init__")} == {
        (("units", "costs", "costs"), ("core", "interface"))
    }


def test_each_kind_of_fluid_has_its_folder_and_keeps_its_released_path():
    assert sorted(path.stem for path in (ROOT / "props").glob("*.py")) == ["__init__", "catalogue"]
    released = {"gas": "Gas", "perfect_gas": "PerfectGas", "fluid": "Fluid", "liquid": "Liquid", "base": "Medium"}
    assert all(hasattr(import_module(f"cyclewright.props.{file}"), name) for file, name in released.items())


def test_no_imports_run_in_a_circle():
    graph = {module: set(imports(module)) for module in FILES}
    assert ("core", "results", "export") in graph["core", "results", "result"]  # from inside a function
    TopologicalSorter(graph).prepare()


def test_the_solver_knows_no_thermodynamics():
    assert not [
        path for path in (ROOT / "solver").rglob("*.py") if "import CoolProp" in path.read_text(encoding="utf-8")
    ]


@pytest.mark.parametrize("layer", ["cli", "report", "studies"])
def test_the_upper_layers_use_no_private_member_of_another_object(layer):
    allowed = {"_replace", "_asdict", "_fields", "_exit"}  # the standard library's
    assert not [
        (module, node.lineno)
        for module, tree in FILES.items()
        for node in ast.walk(tree)
        if module[0] == layer and isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr)
        if node.attr not in allowed and ast.unparse(node.value) not in ("self", "cls", "super()")
    ]


def test_no_file_is_named_with_an_underscore():
    assert not [module for module in FILES if re.match("_[a-z]", module[-1])]


def test_a_class_name_has_one_meaning():
    names = Counter(node.name for tree in FILES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    # Results name a unit's class as its kind, so the radial turbine's and the gas turbine's Rotor both stay.
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == ["Rotor"]

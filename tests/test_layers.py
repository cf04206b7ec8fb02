import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["cli", "report", "studies", "flowsheets", "units", "core", "props", "solver"]


def imported_layers(path):
    package = path.relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level > len(package):
            yield from [node.module.split(".")[0]] if node.module else [alias.name for alias in node.names]
        elif isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
            names = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
            assert not any(name.split(".")[0] in (*LAYERS, "cyclewright") for name in names), f"{path}: not relative"


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down_the_layers(layer):
    files = list((ROOT / layer).rglob("*.py"))
    assert files
    upward = {
        (path.name, each)
        for path in files
        for each in imported_layers(path)
        if each not in LAYERS[LAYERS.index(layer) :]
    }
    assert not upward


def test_the_layer_check_sees_imports():
    assert {"solver", "props"} <= set(imported_layers(ROOT / "core" / "flowsheet.py"))


def test_the_solver_knows_no_thermodynamics():
    assert not [
        path for path in (ROOT / "solver").glob("*.py") if "import CoolProp" in path.read_text(encoding="utf-8")
    ]

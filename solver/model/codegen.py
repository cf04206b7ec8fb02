"""Python code for a tape's value and exact gradient, by reverse-mode differentiation.

A block-by-block solve evaluates one equation at a time, thousands of times. A CasADi function for each costs more
to build than the whole solve takes, so those evaluations run as generated Python, compiled once for each shape.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import cache
from typing import Any, NamedTuple

from ...base.errors import SpecificationError
from ..effort import meter
from .tape import Step

Evaluate = Callable[[list[float]], tuple[float, tuple[float, ...]]]
Measure = Callable[[list[float]], tuple[float, float]]

# The code of each operation on operands {0}, {1}, {2} with result {v}, then its derivative by each operand.
# A root at zero gets a slope of one. Newton's method stops by the slope, so a huge one would end it at once.
_RULES: dict[str, tuple[str | None, ...]] = {
    "sub": ("{0} - {1}", "1.0", "-1.0"),
    "neg": ("-{0}", "-1.0"),
    "mul": ("{0} * {1}", "{1}", "{0}"),
    "div": ("{0} / {1}", "1.0 / {1}", "-{v} / {1}"),
    "pow": (
        "pow({0}, {1})",
        "({1} * pow({0}, {1} - 1.0) if {0} or {1} >= 1.0 else 1.0)",
        "({v} * log({0}) if {0} > 0.0 else 0.0)",
    ),
    "sqrt": ("sqrt({0})", "(0.5 / {v} if {v} else 1.0)"),
    "exp": ("exp({0})", "{v}"),
    "log": ("log({0})", "1.0 / {0}"),
    "log10": ("log10({0})", "1.0 / ({0} * log(10.0))"),
    "sin": ("sin({0})", "cos({0})"),
    "cos": ("cos({0})", "-sin({0})"),
    "tan": ("tan({0})", "(1.0 + {v} * {v})"),
    "asin": ("asin({0})", "1.0 / sqrt(1.0 - {0} * {0})"),
    "acos": ("acos({0})", "-1.0 / sqrt(1.0 - {0} * {0})"),
    "atan": ("atan({0})", "1.0 / (1.0 + {0} * {0})"),
    "sinh": ("sinh({0})", "cosh({0})"),
    "cosh": ("cosh({0})", "sinh({0})"),
    "tanh": ("tanh({0})", "(1.0 - {v} * {v})"),
    "asinh": ("asinh({0})", "1.0 / sqrt({0} * {0} + 1.0)"),
    "acosh": ("acosh({0})", "1.0 / sqrt({0} * {0} - 1.0)"),
    "atanh": ("atanh({0})", "1.0 / (1.0 - {0} * {0})"),
    "abs": ("abs({0})", "copysign(1.0, {0})"),
    "ceil": ("ceil({0})", "0.0"),
    "floor": ("floor({0})", "0.0"),
    "le": ("{0} <= {1}", "0.0", "0.0"),
    "lt": ("{0} < {1}", "0.0", "0.0"),
    "eq": ("{0} == {1}", "0.0", "0.0"),
    "if": ("{1} if {0} else {2}", None, "(1.0 if {0} else 0.0)", "(0.0 if {0} else 1.0)"),
}


class Degree(IntEnum):
    """How an equation depends on one of its variables."""

    EXPLICIT = 0  # as a term of a sum
    LINEAR = 1
    NONLINEAR = 2


class Template(NamedTuple):
    bind: Callable[..., Evaluate]  # takes the slots, the constants and the call sites
    degrees: tuple[Degree, ...]
    has_poles: bool


@cache
def template(steps: tuple[Step, ...]) -> Template:
    """Compile the steps of a tape."""
    degrees: list[dict[int, Degree]] = []
    forward: list[str] = []
    partials: list[list[tuple[int, str]]] = []
    symbols = [f"c{step[1]}" if step[0] == "constant" else f"v{i}" for i, step in enumerate(steps)]
    for i, (name, *operands) in enumerate(steps):
        if name in ("slot", "constant"):
            degrees.append({operands[0]: Degree.EXPLICIT} if name == "slot" else {})
            forward += [f"v{i} = x[s{operands[0]}]"] if name == "slot" else []
            partials.append([])
            continue
        site = operands.pop(0) if name == "call" else None
        line, derivatives = _code(i, name, site, [symbols[k] for k in operands])
        forward.append(line)
        partials.append([(k, d) for k, d in zip(operands, derivatives, strict=True) if d and degrees[k]])
        degrees.append(_degrees(name, [degrees[k] for k in operands]))

    adjoints: dict[int, list[str]] = {len(steps) - 1: ["1.0"]}
    backward: list[str] = []
    for i in reversed(range(len(steps))):
        if i in adjoints or steps[i][0] == "slot":
            backward.append(f"a{i} = {' + '.join(adjoints.get(i, ['0.0']))}")
            for k, derivative in partials[i]:
                adjoints.setdefault(k, []).append(f"a{i}" if derivative == "1.0" else f"a{i} * {derivative}")

    leaves = [i for i, step in enumerate(steps) if step[0] == "slot"]
    result = f"return v{len(steps) - 1}, ({''.join(f'a{i}, ' for i in leaves)})"
    # Only near a pole can a residual be small against its slope and yet be no root.
    has_poles = any(
        (name == "div" and degrees[operands[1]]) or name in ("pow", "sqrt", "log", "log10", "exp", "tan", "atanh")
        for name, *operands in steps
    )
    bind = _compiled(steps, [*forward, *backward, result])
    return Template(bind, tuple(degrees[-1][k] for k in range(len(leaves))), has_poles)


@cache
def measure_template(steps: tuple[Step, ...]) -> Callable[..., Measure]:
    """Compile the residual with the summed sizes of its terms, and no derivatives."""
    symbols = [f"c{step[1]}" if step[0] == "constant" else f"v{i}" for i, step in enumerate(steps)]
    lines = []
    for i, (name, *operands) in enumerate(steps):
        if name == "slot":
            lines.append(f"v{i} = x[s{operands[0]}]")
        elif name == "call":
            lines.append(f"v{i} = f{operands[0]}({', '.join(symbols[k] for k in operands[1:])})[0]")
        elif name != "constant":
            lines.append(_code(i, name, None, [symbols[k] for k in operands])[0])
    sizes = [f"abs({symbols[k]})" for k in terms(steps)]
    return _compiled(steps, [*lines, f"return v{len(steps) - 1}, {_code(0, 'sum', None, sizes)[0].partition('= ')[2]}"])


def terms(steps: Sequence[Step]) -> list[int]:
    """The steps that are added up or subtracted to give the residual."""
    found, waiting = [], [len(steps) - 1]
    while waiting:
        name, *operands = steps[i := waiting.pop()]
        waiting += operands if name in ("sum", "sub", "neg") else []
        found += [] if name in ("sum", "sub", "neg") else [i]
    return found


def _compiled(steps: Sequence[Step], lines: Sequence[str]) -> Any:
    letters = {"slot": "s", "constant": "c", "call": "f"}
    arguments = [f"{letters[kind]}{step[1]}" for kind in letters for step in steps if step[0] == kind]
    body = "".join(f"\n        {line}" for line in ["meter.done += 1", *lines])
    scope = {**vars(math), "meter": meter}
    exec(f"def bind({', '.join(arguments)}):\n    def evaluate(x):{body}\n    return evaluate", scope)
    return scope["bind"]


def _code(i: int, name: str, site: int | None, operands: list[str]) -> tuple[str, list[str | None]]:
    value = f"v{i}"
    if name == "call":
        slopes: list[str | None] = [f"d{i}_{k}" for k in range(len(operands))]
        return f"{value}, {', '.join(map(str, slopes))} = f{site}({', '.join(operands)})", slopes
    if name == "sum":
        # Python's compiler recurses over a chain of additions, so a long sum is a call.
        total = " + ".join(operands) if len(operands) < 50 else f"fsum(({', '.join(operands)}))"
        return f"{value} = {total}", ["1.0"] * len(operands)
    if name in ("max", "min"):
        listed = f"({', '.join(operands)},)"
        return f"{value} = {name}({listed})", [f"({listed}.index({value}) == {k})" for k in range(len(operands))]
    if name not in _RULES:
        raise SpecificationError(f"An equation uses the function '{name}', which cannot be differentiated.")
    code, *derivatives = (each and each.format(*operands, v=value) for each in _RULES[name])
    return f"{value} = {code}", derivatives


def _degrees(name: str, operands: list[dict[int, Degree]]) -> dict[int, Degree]:
    merged: dict[int, Degree] = {}
    for position, operand in enumerate(operands):
        for leaf, degree in operand.items():
            if name in ("sum", "sub", "neg"):
                merged[leaf] = max(degree, merged[leaf], Degree.LINEAR) if leaf in merged else degree
            elif (name == "mul" and leaf not in merged) or (name == "div" and position == 0):
                merged[leaf] = max(degree, Degree.LINEAR)
            else:
                merged[leaf] = Degree.NONLINEAR
    return merged

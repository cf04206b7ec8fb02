"""A hook for MkDocs that writes the reference from the docstrings of all public names, and from the command's help.

It imports the packages, since several export their names on demand and a unit inherits most of its variables.
"""

from __future__ import annotations

import contextlib
import inspect
import io
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from mkdocs.structure.files import File

from cyclewright.cli import COMMANDS, main
from cyclewright.core import Flowsheet, Unit
from cyclewright.core.model.unit_class import ports_of, quantities_of

PAGES = {
    "core": ["core"],
    "units": ["units", "units.steam", "units.gas_turbine", "units.control"],
    **{name: [name] for name in ("props", "flowsheets", "studies", "report", "ees")},
}
# Members that the library's own layers use, and that are not promised.
INTERNAL = {"declare", "fractions", "media", "met", "path", "phase", "point", "quantity", "recall", "specify", "title"}
INTERNAL |= {"relation", "renewals"}


def on_files(files: Any, config: Any) -> Any:
    pages = {name: (line for each in packages for line in package(each)) for name, packages in PAGES.items()}
    for name, lines in {**pages, "command": command()}.items():
        files.append(File.generated(config, f"reference/{name}.md", content="\n\n".join(lines)))
    return files


def command() -> Iterator[str]:
    yield "# The command"
    for name in COMMANDS:
        with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
            main([name, "--help"])
        yield from (f"## {name}", f"```text\n{text.getvalue()}```")


def package(name: str) -> Iterator[str]:
    module = import_module(f"cyclewright.{name}")
    yield from (f"{'##' if '.' in name else '#'} cyclewright.{name}", module.__doc__ or "")
    for each in sorted(module.__all__, key=str.lower):
        yield from entry(each, getattr(module, each), "###" if "." in name else "##")


def entry(name: str, thing: Any, level: str) -> Iterator[str]:
    yield f"{level} {name}"
    if not (inspect.isclass(thing) or inspect.isroutine(thing) or isinstance(thing, property)):
        yield f"The type `{thing}`."
        return
    text = vars(thing).get("__doc__") if inspect.isclass(thing) else thing.__doc__
    if not text:
        raise ValueError(f"{name} is public, and has no docstring.")
    if not isinstance(thing, property) and not (inspect.isclass(thing) and issubclass(thing, Exception)):
        yield f"```text\n{call(name, thing)}\n```"
    yield inspect.cleandoc(text)
    if inspect.isclass(thing) and issubclass(thing, Unit) and thing not in (Unit, Flowsheet):
        yield from declared(thing)
    elif inspect.isclass(thing) and not issubclass(thing, Exception):
        for key, member in members(thing).items():
            yield from entry(f"{name}.{key}", member, f"{level}#")


def call(name: str, thing: Any) -> str:
    """The signature without its types, on several lines if it is long."""
    function = thing.__init__ if inspect.isclass(thing) and not issubclass(thing, tuple) else thing
    signature = inspect.signature(function)
    kept = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
    text = f"{name}{signature.replace(parameters=kept, return_annotation=signature.empty)}"
    return text if len(text) < 90 else f"{name}(\n" + "".join(f"    {each},\n" for each in kept) + ")"


def members(kind: type) -> dict[str, Any]:
    """The documented ones. A flowsheet's members as a unit stand under `Unit`, and a fluid's are the engine's."""
    if kind.__module__.startswith("cyclewright.props"):
        return {}
    owners = [kind] if kind is Flowsheet else [each for each in kind.__mro__ if "cyclewright." in each.__module__]
    found = {key: getattr(kind, key) for owner in owners for key in vars(owner) if key[0] != "_"}
    return {
        key: each
        for key, each in found.items()
        if (inspect.isfunction(each) or inspect.ismethod(each) or isinstance(each, property))
        and each.__doc__
        and key not in INTERNAL
    }


def declared(kind: type) -> Iterator[str]:
    if ports := ports_of(kind):
        yield f"**Ports:** {', '.join(f'`{each}`' for each in ports)}"
    if quantities := quantities_of(kind):
        rows = (f"| `{name}` | {unit} | {words} |" for name, (unit, words) in quantities.items())
        yield "\n".join(["| Quantity | SI unit | Meaning |", "|---|---|---|", *rows])

"""What a program can depend on: names, arguments, flags, and the paths and labels of the ready plants."""

import argparse
import inspect
from importlib import import_module

PACKAGES = "cli core ees flowsheets props report studies units units.control units.gas_turbine units.steam"
VARIANTS = {
    "steam_plant": [{"turbine": "stages"}],
    "gas_turbine": [{"shafts": 2}],
    "geothermal_orc": [{"as_published": True}],
}


def arguments(function):
    """In order, each with its kind and, if it is plain, its default."""

    def default(each):
        if each.default is each.empty:
            return "required"
        return repr(each.default) if isinstance(each.default, str | int | float | tuple | None) else "object"

    found = inspect.signature(function).parameters.values()
    return [f"{each.name} {each.kind.name.lower()} {default(each)}" for each in found if each.name != "self"]


def members(cls):
    own = (base for base in cls.__mro__ if base.__module__.startswith("cyclewright"))
    return sorted({name for base in own for name in vars(base) if not name.startswith("_")})


def names():
    found = {}
    for package in PACKAGES.split():
        module = import_module(f"cyclewright.{package}")
        for name in module.__all__:
            each, path = getattr(module, name), f"{package}.{name}"
            own = inspect.isclass(each) and any(b.__module__.startswith("cyclewright") for b in each.__mro__)
            found[path] = arguments(each) if inspect.isfunction(each) else []
            if own:
                maker = each.__new__ if issubclass(each, tuple) else each.__init__
                found[path] = arguments(maker)[issubclass(each, tuple) :] if inspect.isfunction(maker) else []
                for member in members(each):
                    method = getattr(each, member)
                    found[f"{path}.{member}"] = arguments(method) if inspect.isfunction(method) else []
    return found


def flags():
    parser = import_module("cyclewright.cli")._parser()
    commands = next(each for each in parser._actions if isinstance(each, argparse._SubParsersAction)).choices
    return {name: [flag for each in sub._actions for flag in each.option_strings] for name, sub in commands.items()}


def solved(title):
    """A ready plant's result, from a title such as 'gas_turbine 1' for its first variant."""
    name, number = title.split()
    return getattr(import_module("cyclewright.flowsheets"), name)(**[{}, *VARIANTS.get(name, [])][int(number)]).solve()

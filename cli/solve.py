"""cyclewright solve"""

from __future__ import annotations

import argparse

from .output import add_output_arguments, emit
from .plant import add_plant_arguments, build

SUMMARY = "solve a plant and print its states and outputs"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_plant_arguments(parser)
    add_solver_arguments(parser)
    add_output_arguments(parser)


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--solver", metavar="NAME", help="idaes, or any Pyomo solver, in place of the built-in one")
    parser.add_argument("--verbose", action="store_true", help="show the solver's log")


def run(arguments: argparse.Namespace) -> None:
    emit(build(arguments).solve(solver=arguments.solver, verbose=arguments.verbose), arguments)

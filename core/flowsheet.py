"""The flowsheet: a Pyomo model of units and arcs, and all that a user does with it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from importlib import import_module
from itertools import pairwise
from numbers import Real
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

from pyomo.common.modeling import unique_component_name
from pyomo.core import ConcreteModel
from pyomo.network import Arc

from ..base.errors import CyclewrightError, SpecificationError, suggestion
from ..base.quantities import Value
from ..props.catalogue import medium
from ..props.medium.base import Medium
from ..solver.interrupts import shielded
from ..solver.model.expression import Expression
from .model.curve import CurveLike
from .model.fluids import FluidAt, Spreading, changed_supplies
from .model.layout import SummaryTable
from .model.names import find, look_up
from .model.specifying import refuse_slip, specify
from .model.stream import Port
from .model.unit import Equations, Unit, is_part, units_of
from .model.variable import Variable
from .model.wiring import end_of
from .results import view
from .results.overview import overview, standing, to_look_at
from .results.result import Result
from .solving.assembly import assemble
from .solving.diagnosis import Report
from .solving.goal import Goal, Ranges
from .solving.off_design import freeze
from .solving.optimising import optimise
from .solving.problem import Problem
from .transient.scenario import Event

if TYPE_CHECKING:
    from pandas import DataFrame

# Pyomo's own members, and those of ours that are called from within.
_RESERVED = {*dir(ConcreteModel), *dir(Unit), "assemble", "off_design", "set", "solve"} - {"has"}


class Flowsheet(Unit, ConcreteModel):
    """Assign units to it, connect them, specify as many quantities as are open, and solve.

    Any Pyomo variable, parameter or constraint assigned to it takes part. It can be a block of a larger flowsheet.
    """

    def __init__(self) -> None:
        super().__init__()
        self._labels: dict[str, Any] = {}
        self._outputs: dict[str, Any] = {}
        # How a ready plant was built; these are no variables.
        self._options: dict[str, Any] = {}
        self._replaced: dict[str, str] = {}
        self._frozen: Any = None  # what it keeps of its design
        # In a list, since the compiled problem notices any change among the attributes.
        self._compiled: list[Problem | None] = [None]
        self._goal = Goal()
        self._streams: list[Any] = []
        self._tables: list[SummaryTable] = []

    def __getattr__(self, name: str) -> Any:
        labels = vars(self).get("_labels", {})
        if name in labels:
            return labels[name]
        known = [] if name.startswith("_") else [*labels, *(key for key in vars(self) if not key.startswith("_"))]
        raise AttributeError(f"The flowsheet has no '{name}'.{suggestion(name, known)}")

    def __setattr__(self, name: str, value: Any) -> None:
        """Assigning a value to a label is `set`."""
        if name[0] != "_" and "_options" in vars(self):
            if not is_part(self, name, value):
                if name in self._labels or name in self._options:
                    self.set({name: value})
                    return
                if name == "fluid" and isinstance(value, str | Medium) and not self._holds(value):
                    self.set(fluid=value)
                elif name not in vars(self) and not hasattr(type(self), name):
                    refuse_slip(self.title, name, value, self._labels, is_ours=False, near=0.88)
            elif name in _RESERVED or name in self._built.families:
                raise SpecificationError(
                    f"'{name}' cannot name a part of a flowsheet, which has a member of that name itself. "
                    f"Choose another, such as '{name}1'."
                )
            elif name in self._labels and name not in vars(self):
                raise SpecificationError(f"'{name}' is a label of this flowsheet. Give the new part another name.")
        super().__setattr__(name, value)

    def _holds(self, fluid: str | Medium) -> bool:
        """Whether `plant.fluid = ...` is only a user's note: a circuit has this fluid, or none is ready for one."""
        ports = [port for unit in units_of(self) for port in unit._ports]
        if present := [port.medium for port in ports if port.medium is not None]:
            return any(each.same_as(medium(fluid)) for each in present)
        return not ports or any(port.peer is None for port in ports) or len(ports[0].circuit()) < len(ports)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._labels]

    def _standing(self) -> tuple[str, str]:
        return standing(to_look_at(self))

    def __repr__(self) -> str:
        return view.text(*overview(to_look_at(self))) if self._is_made else type(self).__name__

    def _repr_html_(self) -> str:
        title, sections = overview(shown := to_look_at(self))
        try:
            # The one call up the layers: a notebook asks the object itself for its picture.
            picture = import_module("..report.sketch", __package__).sketch_html(shown)
        except SpecificationError:  # it has no units, or too many to draw
            picture = ""
        return view.page(title, sections, picture)

    # Drawing

    def connect(self, *items: Unit | Port | tuple[Any, ...], fluid: str | Medium | None = None) -> None:
        """Lead a stream through the items in turn: units, sides of exchangers such as `recuperator.hot`, or ports."""
        if len(items) < 2:
            raise SpecificationError("connect needs at least two units or ports.")
        working = None if fluid is None else medium(fluid)
        spreading, ends = Spreading(), []
        try:
            for upstream, downstream in pairwise(items):
                source, destination = end_of(upstream, is_inlet=False), end_of(downstream, is_inlet=True)
                for port in (source, destination):
                    self._require_own(port.owner)
                source.peer, destination.peer = destination, source
                ends.append((source, destination))
                spreading.across(source, destination)
            spreading.spread([(ends[0][0], working)] if working else [])
        except SpecificationError:
            spreading.undo()
            for source, destination in ends:
                source.peer = destination.peer = None
            raise
        for source, destination in ends:
            self._streams.append(Arc(source=source, destination=destination))
            name = f"arc_{len(self._streams)}"
            self.add_component(unique_component_name(self, name) if name in vars(self) else name, self._streams[-1])

    def loop(self, *items: Unit | Port | tuple[Any, ...], fluid: str | Medium | None = None) -> None:
        """`connect` the items, and the last to the first."""
        self.connect(*items, *items[:1], fluid=fluid)

    def _require_own(self, unit: Unit) -> None:
        block = unit
        while block is not None and block is not self:
            block = block.parent_block()
        if block is None:
            kind = type(unit).__name__
            raise SpecificationError(
                f"This {kind} is no part of the flowsheet. Assign it first: plant.name = {kind}()."
            )

    def label(self, **targets: str | Expression | Port | FluidAt) -> None:
        """Give variables short names, for `set`, results and the command. Labelled ports can be connected."""
        found = {name: each if isinstance(each, Port | FluidAt) else find(self, each) for name, each in targets.items()}
        self._labels = self._labels | found

    def define(self, name: str, unit: str, expression: Expression) -> Any:
        """Add a named output, in the SI `unit`. Like any variable it can be fixed in place of another."""
        if not (isinstance(expression, Real) or getattr(expression, "is_numeric_type", bool)()):
            raise SpecificationError(f"{name} must be defined by an expression of variables, not by {expression!r}.")
        variable = Variable(name, unit, optional=True)
        try:
            self.add_component(name, variable)
        except (RuntimeError, ValueError):
            raise SpecificationError(f"The flowsheet has a '{name}' already. Choose another name.") from None
        self._outputs[name] = variable == expression
        self.rewrite_equations()
        self.label(**{name: variable})
        return variable

    def tabulate(self, title: str, names: Iterable[str], rows: Iterable[str] = ()) -> None:
        """Add a table to summaries of the results: the named quantities, or with `rows` those of each block named."""
        self._tables = [*self._tables, SummaryTable(title, tuple(names), tuple(rows))]

    def equations(self) -> Equations:
        yield from self._outputs.items()

    def aim(
        self,
        *,
        maximize: str | None = None,
        minimize: str | None = None,
        vary: Ranges | Callable[[Any], Ranges] | None = None,
    ) -> None:
        """Say what `optimize` does when it is not told. `vary` may be a function of the flowsheet."""
        self._goal = Goal(maximize, minimize, vary)

    def assemble(self) -> Self:
        """Write out all equations now, for other Pyomo tools to see. Solving does this by itself."""
        assemble(self)
        return self

    # Specifying

    def set(
        self, values: Mapping[Any, Value | Medium | CurveLike | None] | None = None, /, **named: Value | Medium | None
    ) -> Self:
        """Fix quantities by label or dotted path. None takes a specification back, so that its default applies."""
        given = {**(values or {}), **named}
        specify([(look_up(self, name, or_curve=True), value, str(name)) for name, value in given.items()])
        return self

    def free(self, *names: str | Expression) -> Self:
        """Release specifications, or defaults such as a heater's zero pressure drop, for the equations to find."""
        targets = [look_up(self, name) for name in names]
        for name, target in zip(names, targets, strict=True):
            if isinstance(target, FluidAt) or not target.is_variable_type():
                raise SpecificationError(f"{name} is no variable, so it cannot be freed.")
        for target in targets:
            target.unfix()
        return self

    # Solving

    def _problem(self) -> Problem:
        problem = self._compiled[0]
        if problem is None or not problem.system.is_current() or changed_supplies(problem.units):
            if self.parent_block() is not None:
                raise SpecificationError(f"{self.title} is a block of a larger flowsheet. Solve that one.")
            self._compiled[0] = problem = Problem(self, problem)
        return problem

    def check(self) -> Report:
        """Report what can be known to be wrong without iterating on coupled equations. Changes and raises nothing."""
        try:
            return Report(self._problem().check(), ok=True)
        except CyclewrightError as error:
            return Report(str(error), ok=False, candidates=getattr(error, "candidates", ()))

    def solve(self, *, solver: Any = None, verbose: bool = False, start: Result | None = None) -> Result:
        """Solve the square system, warm from the last solution or from `start` if there is one.

        `solver` may be "casadi" for the built-in Ipopt, "idaes", or any Pyomo solver or its name; it then solves all
        equations at once from the point that Newton's method has found. `verbose` says which strategy solved each
        block of coupled equations, and shows Ipopt's log.
        """
        if not isinstance(start, Mapping | None):
            raise SpecificationError(f"start must be a Result, not {start!r}. Result.load reads one from a file.")
        problem = self._problem()
        if start is not None:
            problem.start_from(start)
        return problem.solve(solver, verbose)

    def optimize(
        self,
        *,
        maximize: str | Expression | None = None,
        minimize: str | Expression | None = None,
        vary: Ranges | None = None,
        solver: Any = None,
        verbose: bool = False,
        starts: int | None = None,
    ) -> Result:
        """Find the best values of the `vary` quantities, each within its (low, high), under the design limits.

        The objective is a name or a Pyomo expression. The flowsheet is left at the optimum. With `starts` the
        search also begins from seeded points all over the ranges, on all cores; `result.optima` lists what it met.
        """
        goal = self._goal.overridden(maximize, minimize, vary)
        with shielded(at_once=True):
            return optimise(self, goal, maximize is None and minimize is None, solver, verbose, starts)

    def simulate(
        self,
        scenario: str | PathLike[str] | None = None,
        *,
        until: Value | None = None,
        inputs: Mapping[Any, Any] | str | PathLike[str] | None = None,
        events: Iterable[Event] = (),
        initial: Mapping[Any, Value] | None = None,
        record: Iterable[str] = (),
        step: Value | None = None,
        tolerance: float = 1e-6,
        progress: bool | None = None,
    ) -> DataFrame:
        """Integrate in time, from the steady state but for what `initial` gives. The flowsheet stays as it is.

        `scenario` is a name that the plant offers, or the path of a table of inputs against time. Each of `inputs` is a
        value, (time, value) pairs or a function of time. The frame has a row every `step` and a column in SI for each
        quantity, with those of `record` added; its `attrs` hold "units", "events" and "warnings". A run that fails
        raises a SimulationError, whose `series` holds the rows up to then.
        """
        from .transient.simulation import simulate

        return simulate(
            self,
            scenario,
            until=until,
            inputs=inputs,
            events=events,
            initial=initial,
            record=record,
            step=step,
            tolerance=tolerance,
            progress=progress,
        )

    def off_design(self, design: Result | None = None, *, release: tuple[str, ...] = ()) -> Self:
        """Freeze a design into hardware: the present one, which is solved if need be, or the result `design`.

        Each law of the hardware takes the place of a design specification. `release` names those to give up first.
        Where the way of control is open, results warn of the one that was taken; if none is usual, the error offers
        the choices. A frozen plant keeps its design, so another call with another `release` changes its control.
        """
        freeze(self, design, release)
        return self

    @property
    def replaced(self) -> dict[str, str]:
        """The specification that each law of the hardware took the place of. Empty before `off_design`."""
        return dict(self._replaced)

"""A compiled flowsheet: what it takes to check, solve and optimise it again and again."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial
from operator import attrgetter
from typing import Any

from ...base.errors import SpecificationError
from ...solver.effort import meter
from ...solver.failure import Failure
from ...solver.methods import counts
from ...solver.methods.square import Found, Square
from ...solver.model.pyomo_private import fixed_flags
from ...solver.model.structure import Structure
from ...solver.model.system import System
from ...solver.optimising.backends import backend, solve_at_once
from ...solver.starts.tearing import Hints
from ..model.layout import layout_of, path_of
from ..model.unit import units_of
from ..results.result import Result
from .assembly import assemble
from .diagnosis import Diagnosis, reasons
from .guessing import hints_of
from .review import Review
from .starts import FirstSolve

_EDITED_AT, _FIXED = attrgetter("edited_at"), attrgetter("fixed")


class Problem:
    def __init__(self, model: Any, earlier: Problem | None = None) -> None:
        closers = assemble(model)
        self._model, self.units = model, units_of(model)
        # A rule may call for a state's quantity, which must exist before compilation.
        rules = [rule for unit in self.units for rule in unit.counts()]
        closers = assemble(model) if rules else closers
        self.system = system = System(model)
        self.layout = layout_of(model, system)
        self.review = Review(system, self.units, closers)
        self.diagnosis = Diagnosis(system, self.layout)
        self.counts: list[tuple[Any, counts.CountRule]] = [
            (
                rule.variable,
                counts.CountRule(
                    system.slot(rule.variable),
                    system.row(rule.shortfall),
                    system.row(rule.lowest),
                    [system.row(each) for each in rule.ceilings],
                    rule.rounds,
                ),
            )
            for rule in rules
        ]
        self._squares: dict[tuple[Any, ...], tuple[Square, list[Any], list[str]]] = {}
        self._bounds_version = system.bounds_version
        self._ours = [each for each in system.variables if hasattr(each, "edited_at")]
        self.kept: dict[Any, Any] = {}  # what one optimisation compiles and the next may use
        self.last: list[float] | None = None
        # The inputs of that solution, and what the plant then kept of its design.
        self._solved_with: tuple[Sequence[Any], Any] = earlier._solved_with if earlier else ((), None)
        # The latest solution in which no flow had stopped. The states of a stream at rest are no start for its restart.
        self._running: list[float] | None = None
        self._flows = {system.slot(port.m) for unit in self.units for port in unit._ports}
        if earlier is not None and earlier.last is not None:
            old = earlier.system
            known = [[old.slot(each) for each in group if old.knows(each)] for group in system.members]
            self.last, self._running = (
                [values[slots[0]] if slots and slots[0] < len(values) else math.nan for slots in known]
                for values in (earlier.last, earlier._running or earlier.last)
            )

    def __reduce__(self) -> tuple[Any, ...]:
        # A copied or pickled flowsheet compiles itself anew.
        return type(None), ()

    def hints(self) -> Callable[[], Hints]:
        """For what is fixed now. They are worked out only if some block needs them."""
        return cache(partial(hints_of, self.system, self.units))

    def posed(self) -> tuple[Square, dict[int, float]]:
        """The order of calculation for what is fixed now, and the fixed values. Raises if it is not square."""
        system = self.system
        system.refresh_bounds()
        self.review.given = given = system.given()
        for slot, number in given.items():
            if number is None or number != number:
                raise SpecificationError(
                    f"{self.diagnosis.name(self.diagnosis.representative(slot))} is fixed but has no value."
                )
            is_inside = system.lower[slot] <= number <= system.upper[slot]
            if not is_inside and (error := self.diagnosis.out_of_bounds(slot, number)):
                raise error
        # Freeing a variable that no equation holds makes it an unknown.
        key = fixed_flags(system.variables), tuple(map(bool, map(_EDITED_AT, self._ours)))
        if self._bounds_version != system.bounds_version:
            self._squares, self._bounds_version = {}, system.bounds_version
        if key not in self._squares:
            # What a limit mentions or the user has freed needs a value, even if no equation holds it.
            needed = [slot for row in system.inequalities for slot in row.slots]
            needed += map(system.slot, self._freed())
            structure = Structure(system.equations, given, [*system.linked, *needed])
            if error := self.diagnosis.structural(structure):
                raise error
            square = Square(system, structure, self.hints(), self.review.check)
            square.requirements = self.review.requirements
            inputs = self.diagnosis.specifications(given)
            self._squares[key] = square, inputs, [self.diagnosis.name(each) for each in inputs]
        square, self._inputs, self._specified = self._squares[key]
        return square, given

    def _freed(self) -> list[Any]:
        freed = [each for each in self.system.variables if getattr(each, "edited_at", 0) and not each.fixed]
        return [each for each in freed if id(each.parent_block()) in self.system.active]

    def ruled(self) -> list[counts.CountRule]:
        return [count for variable, count in self.counts if not variable.edited_at]

    @contextmanager
    def explaining(self, square: Square) -> Iterator[None]:
        """Turn a Failure into the user's error, and leave the flowsheet as it was."""
        try:
            yield
        except Failure as failure:
            before = [each.value for each in self.system.variables]
            points = [(state, state.point) for unit in self.units for state in unit._states]
            self.review.publish(failure.x)
            try:
                # A unit that knows why it fails says more than that the solution has folded.
                if (obstacle := failure.obstacle) and not (obstacle.kind == "fold" and reasons(failure)):
                    self.review.publish(obstacle.x)
                    failure = obstacle
                raise self.diagnosis.error(failure, square.blocks, self.last) from None
            finally:
                for variable, number in zip(self.system.variables, before, strict=True):
                    variable.set_value(number, skip_validation=True)
                for state, point in points:
                    state.point = point

    def check(self) -> str:
        square, given = self.posed()
        with self.explaining(square):
            self.review.check(square.direct(given))
        equations, largest = len(self.system.equations), max((len(part.rows) for part in square.blocks), default=0)
        return (
            f"The flowsheet is well posed: {len(self._specified)} specifications, {equations} equations in as many "
            f"unknowns, at most {largest} of them coupled."
        )

    def solve(self, solver: Any, verbose: bool, ahead: list[float] | None = None) -> Result:
        """`ahead` is a prediction of the solution, which may save an iteration."""
        square, given = self.posed()
        make_solver = backend(solver, verbose) if solver is not None or verbose else None
        with self.explaining(square):
            ruled, last, began = self.ruled(), self.last, meter.done
            if last is None:
                found = self._starts(square, given).first(self._design())
            else:
                found = self._followed(square, given, last, ahead if len(ahead or ()) == len(last) else None)
            found = found._replace(x=self.review.standstill.running(square, found.x, given))
            if last is None or square.breaks_own_bounds(found.x) or self._has_new_exchange():
                found = self._starts(square, given).with_second_root(found, meter.done - began)
            if verbose:
                print(*self.diagnosis.ways(found, square.blocks), sep="\n")
            if ruled:
                found = found._replace(x=counts.recount(square, ruled, given, found.x))
            if make_solver is not None:
                found = found._replace(x=solve_at_once(square, found.x, make_solver))
        return self.accept(square, found)

    def _starts(self, square: Square, given: Mapping[int, float]) -> FirstSolve:
        return FirstSolve(square, given, self.ruled(), self._freed(), self.diagnosis)

    def _frozen(self) -> Any:
        return vars(self._model).get("_frozen")

    def _design(self) -> list[float] | None:
        return self._frozen() and self._vector(self._frozen().start())

    def _has_new_exchange(self) -> bool:
        """Whether an input of the last solve has been freed since, and not by freezing."""
        inputs, frozen = self._solved_with
        return frozen is self._frozen() and not all(map(_FIXED, inputs))

    def _followed(
        self, square: Square, given: Mapping[int, float], last: list[float], ahead: list[float] | None
    ) -> Found:
        if self._running is None or not self._has_stopped(last):
            return square.follow(given, last, ahead)
        try:
            return Found(square.warm(given, last, on_branch=True))
        except Failure:
            return square.follow(given, self._running)

    def _has_stopped(self, x: list[float]) -> bool:
        running = self._running
        return running is not None and any(abs(x[slot]) < 1e-9 < abs(running[slot]) for slot in self._flows)

    def accept(self, square: Square, found: Found, *of_an_optimum: Any, remarks: Iterable[str] = ()) -> Result:
        """The only way to a result, and it leads past the judge."""
        x = found.x
        with self.explaining(square):
            square.judge.certify(x)
            openings = square.openings.at(x)
        self.last, self._running = x, self._running if self._has_stopped(x) else x
        self._solved_with = self._inputs, self._frozen()
        for rows, slots in openings:
            x = [math.nan if slot in slots else each for slot, each in enumerate(x)]
            remarks = [*remarks, self.diagnosis.undetermined(rows, sorted(slots))]
        self.review.publish(x)
        warnings = dict.fromkeys([*self.review.warnings(x), *self.diagnosis.doubts(found, square.judge), *remarks])
        return Result(self.layout, x, self.review.fractions(x), self._specified, warnings, *of_an_optimum)

    def start_at(self, x: list[float]) -> None:
        """Take `last` of this flowsheet, or of one built alike, with its counts. One of another size is ignored."""
        if len(x) == len(self.system.members):
            self.last = x
            for variable in (each for each, _ in self.counts if not each.edited_at):
                variable.set_value(x[self.system.slot(variable)], skip_validation=True)

    def start_from(self, result: Mapping[str, float]) -> None:
        """Take a result, of this flowsheet or of one with the same names, as the last solution."""
        self.last, self._solved_with = self._vector(result), ((), None)

    def _vector(self, result: Mapping[str, float]) -> list[float]:
        paths = ([path_of(each) for each in group] for group in self.system.members)
        return [next((result[path] for path in group if path in result), math.nan) for group in paths]

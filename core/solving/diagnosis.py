"""What is wrong with a flowsheet, in the user's names and units."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...base.errors import ConvergenceError, CyclewrightError, SpecificationError
from ...base.quantities import bare_hint, show
from ...solver.failure import Failure
from ...solver.judge import Judge
from ...solver.methods.square import Found
from ...solver.model.function import Foreign
from ...solver.model.row import Row
from ...solver.model.structure import Structure, Subsystem
from ...solver.model.system import System
from ..model.layout import Layout, path_of
from ..model.stream import Port, State
from ..model.unit import Built, Unit
from ..model.variable import dotted
from .bare import unconverted
from .review import limit_name, on_boiling_line, sides

_LISTED = 24
_LIKELIEST, _LOCAL = 4, 8
_SIZES: dict[str, str] = dict.fromkeys(("W", "kg/s", "m^3/s"), "size")


@dataclass(frozen=True)
class Report:
    """What `Flowsheet.check` found. It is true if nothing is wrong, and prints as a solve's error would."""

    text: str
    ok: bool
    candidates: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return self.text


class Diagnosis:
    def __init__(self, system: System, layout: Layout) -> None:
        self._system = system
        self._labels = {path: label for label, path in reversed(layout.labels.items())}

    def name(self, variable: Any) -> str:
        path = path_of(variable)
        return self._labels.get(path, path)

    def _prominence(self, variable: Any) -> tuple[Any, ...]:
        """Sorts first what the user edited_at last, then what has a label, then a unit's own variables."""
        key = getattr(variable, "key", "")
        return -getattr(variable, "edited_at", 0), path_of(variable) not in self._labels, "." in key

    def representative(self, slot: int) -> Any:
        """The variable by which a slot is best known."""
        return min(self._system.members[slot], key=lambda each: (not each.is_fixed(), self._prominence(each)))

    def _stated(self, variable: Any, number: float | None) -> str:
        return f"{self.name(variable)} = {show(number, getattr(variable, 'unit', ''))}"

    def specifications(self, slots: Iterable[int]) -> list[Any]:
        """The variables among the slots that a user has fixed."""
        members = (each for slot in dict.fromkeys(slots) for each in self._system.members[slot])
        fixed = (each for each in members if each.is_variable_type() and each.fixed)
        return [each for each in fixed if getattr(each, "edited_at", 1) or not each.whole]

    # Before a solve

    def structural(self, structure: Structure) -> SpecificationError | None:
        """Too many specifications, too few, or both."""
        conflicts: list[tuple[list[Any], Sequence[Row]]] = []
        for group in self._system.members:
            if len(group) > 1 and sum(each.fixed for each in group) > 1:
                conflicts.append(([each for each in group if each.fixed], []))
        for part in structure.overdetermined():
            conflicts.append((self.specifications(slot for row in part.rows for slot in row.slots), part.rows))
        lines, candidates = [], []
        for variables, rows in conflicts:
            variables = self._likeliest(variables, rows)
            candidates += map(self.name, variables)
            lines.append(self._too_many(variables, rows))
        gaps = structure.underdetermined()
        if len(gaps) > 1:
            lines.append(
                f"{len(gaps)} specifications are missing, one from each of these lists (a different one each)."
            )
        for part in gaps:
            names = self._open(part)
            candidates += names
            lines.append(f"Too few specifications: fix one of {listing(names)}.")
            members = (each for slot in part.slots for each in self._system.members[slot])
            if freed := [self.name(each) for each in members if getattr(each, "defaults", ()) and each.edited_at]:
                lines[-1] += f" Or set {listing(freed, 3, 'or')} to None, which brings back its default."
        shown = lines if len(lines) <= 7 else [*lines[:6], f"... and {len(lines) - 6} more."]
        return SpecificationError("\n".join(shown), dict.fromkeys(candidates)) if lines else None

    def _likeliest(self, variables: list[Any], rows: Sequence[Row]) -> list[Any]:
        """The latest specification, then those of its kind, then those that the fewest equations part from it."""
        ordered = sorted(variables, key=self._prominence)
        steps = {self._system.slot(each): 0 for each in ordered[:1]}
        meeting: dict[int, list[Row]] = {}
        for row in rows:
            for slot in row.slots:
                meeting.setdefault(slot, []).append(row)
        for slot in (waiting := list(steps)):
            for other in (each for row in meeting.get(slot, ()) for each in row.slots if each not in steps):
                steps[other] = steps[slot] + 1
                waiting.append(other)
        # A power or a flow sets the size of a plant, and one size is enough.
        kinds = [_SIZES.get(unit := getattr(each, "unit", ""), unit) for each in ordered]
        ranks = [
            (kind != kinds[0], steps.get(self._system.slot(each), 0)) for kind, each in zip(kinds, ordered, strict=True)
        ]
        return [ordered[i] for i in sorted(range(len(ordered)), key=ranks.__getitem__)]

    def _too_many(self, variables: list[Any], rows: Sequence[Row]) -> str:
        stated = listing([self._stated(each, each.value) for each in variables], _LIKELIEST)
        stated += " (the error's `candidates` has them all)" * (len(variables) > _LIKELIEST)
        # Of a conflict that runs through the whole plant, no single equation or default says anything.
        through = f" They meet in {listing([equation_name(row) for row in rows], 3)}." * (len(rows) <= _LOCAL)
        if not variables:
            return f"Too many equations: {listing([equation_name(row) for row in rows])} repeat each other. Remove one."
        slots = {self._system.slot(each) for each in variables} | {slot for row in rows for slot in row.slots}
        defaults = [
            self.name(each)
            for each in self._system.variables
            if any(
                self._ties(constraint, slots, rows) and group[0] is each
                for constraint, group in getattr(each, "defaults", ())
            )
        ]
        release = f" Or free {listing(defaults, 3, 'or')}, which is at its default." * (0 < len(defaults) <= 3)
        through = through if rows else " They stand for one and the same quantity."
        return f"Too many specifications: free one of {stated}.{through}{release}"

    def _ties(self, default: Any, slots: Collection[int], rows: Sequence[Row]) -> bool:
        """Whether a default equation takes part in a conflict."""
        if not default.active:
            return False
        ends = default.expr.args
        merged = all(map(self._system.knows, ends)) and self._system.slot(ends[0]) in slots
        return merged or any(row.source is default for row in rows)

    def _open(self, part: Subsystem) -> list[str]:
        variables = []
        for slot in part.slots:
            members = self._system.members[slot]
            named = [each for each in members if getattr(each, "edited_at", 0) or path_of(each) in self._labels]
            variables += named or [min(members, key=lambda each: (not _is_specifiable(each), self._prominence(each)))]
        variables.sort(key=lambda each: (not _is_specifiable(each), self._prominence(each)))
        return [self.name(each) for each in variables]

    def out_of_bounds(self, slot: int, number: float) -> SpecificationError | None:
        """If a fixed value is beyond its bounds, or those of a variable that an equation sets equal to it."""
        for each in self._system.members[slot]:
            if not each.is_variable_type() or (getattr(each, "optional", False) and not each.fixed):
                continue
            for sign, bound, side in ((-1, each.lb, "below"), (1, each.ub, "above")):
                if bound is not None and sign * (number - bound) > self._system.slack(slot, bound):
                    fixed, edge = self.representative(slot), show(bound, getattr(each, "unit", ""))
                    other = "" if each is fixed else f"{self.name(each)} equals "
                    message = f"{other}{self._stated(fixed, number)}, but cannot be {side} {edge}."
                    return SpecificationError(message, [self.name(fixed)])
        return None

    # After one

    def error(self, failure: Failure, blocks: Sequence[Subsystem], last: Sequence[float] | None) -> CyclewrightError:
        """The variables and states hold the point of failure."""
        x, rows = failure.x, failure.rows
        units = _owners(rows)
        own = reasons(failure)
        lines = [*own, self._headline(failure), *self._refusals(failure)]
        if units and not (own or failure.detail) and failure.kind != "dependent":
            lines += [f"At {port.path}: {_described(port)}." for port in units[0]._ports[:4] if port.point]
        if failure.reached:
            reached = [self._stated(self.representative(slot), number) for slot, number in failure.reached.items()]
            lines.append(f"Coming from the last solution, it still solved at {listing(reached, 4)}.")
        if failure.elsewhere:
            lines.append(
                f"There is a solution on another branch, with {self._differences(failure.elsewhere, x)}. "
                "If you want that one, start afresh: plant.clone().solve()."
            )

        causes = self.specifications(_causes(failure, blocks))
        changed = {slot for slot, (a, b) in enumerate(zip(x, last or (), strict=False)) if a != b}
        causes.sort(key=lambda each: (self._system.slot(each) not in changed, path_of(each) not in self._labels))
        if causes:
            advice = "Specify something else in place of one of" if failure.kind == "dependent" else "Try changing"
            stated = [self._stated(each, x[self._system.slot(each)]) for each in causes]
            lines.append(f"{advice} {listing(stated, 10, 'or')}.")
            lines += self._bare(causes)
        if failure.kind in ("no root", "false root", "fold", "no optimum", "solver") and not own:
            return ConvergenceError("\n".join(lines))
        return SpecificationError("\n".join(lines), map(self.name, causes))

    def _bare(self, variables: Iterable[Any]) -> list[str]:
        """On the latest specification that was given with no unit, and looks as if it was not meant in SI."""
        doubtful = unconverted(sorted(variables, key=self._prominence), self.name)
        return [f"{self.name(each)}: {bare_hint(each.value, each.unit)}" for each in doubtful[:1]]

    def _headline(self, failure: Failure) -> str:
        rows, x = failure.rows, failure.x
        unknowns = listing([self.name(self.representative(slot)) for slot in failure.slots], 4)
        equations = listing([equation_name(row) for row in rows], 4)
        if failure.kind == "rejected":
            return failure.detail or f"{limit_name(rows[0])} ({sides(rows[0])})."
        if failure.kind == "edge" and rows:
            margin = next((each for each in rows[0].source.expr.args if getattr(each, "unit", "")), None)
            shrunk = "" if margin is None else f" ({self._stated(margin, margin.value)})"
            return f"Beyond the last values that solved, {limit_name(rows[0])}{shrunk}."
        if failure.kind == "edge":
            return f"Beyond the last values that solved, {unknowns} would reverse or leave the sensible range."
        if failure.kind == "fold":
            fastest = [self._stated(self.representative(slot), x[slot]) for slot in failure.slots[:3]]
            place = f" There {listing(fastest)}." if fastest else ""
            return f"The last solution cannot be followed this far: its branch ends, or turns back at a fold.{place}"
        if failure.kind == "extension":
            return f"The equation {equations} has no solution within the range of its properties: {failure.detail}."
        if failure.kind == "false root":
            return f"No solution was found: the point at which the search ended does not satisfy {equations}."
        if failure.kind == "domain":
            stated = self._stated(self.representative(failure.slots[0]), x[failure.slots[0]])
            return f"{stated} is outside its domain, {failure.detail}. No whole numbers are searched: fix each."
        if failure.kind == "no optimum":
            broken = listing([f"'{limit_name(row)}' ({sides(row)})" for row in rows], 4)
            if rows:
                return f"Within the ranges of {unknowns} no point was found that keeps these limits: {broken}."
            return f"The optimisation over {unknowns} did not converge ({failure.detail}). Try narrower ranges."
        if failure.kind == "solver":
            missed = f" Against CoolProp its answer misses {equations}." if rows else ""
            return f"The chosen solver did not solve the flowsheet ({failure.detail}).{missed}"
        if failure.kind == "bound":
            variable, number = self.representative(failure.slots[0]), x[failure.slots[0]]
            low, high = self._system.lower[failure.slots[0]], self._system.upper[failure.slots[0]]
            side, bound = ("below", low) if number < low else ("above", high)
            edge = show(bound, getattr(variable, "unit", ""))
            needs = f"The equation {equations} needs" if rows else "The equations need"
            return f"{needs} {self._stated(variable, number)}, which cannot be {side} {edge}."
        if failure.kind == "dependent":
            state = next(filter(None, map(_boiling_state, rows)), None)
            if state and state.point:
                return f"{on_boiling_line(state, state.point)} (Equation {equations}.)"
            if len(rows) == 1 and rows[0].has_poles:
                return f"The equation {equations} holds for any {unknowns}, or only for an infinite one."
            if len(rows) == 1:
                return f"The equation {equations} holds for any {unknowns}, which is left open."
            return f"The equations {equations} depend on each other here, and leave {unknowns} open."
        if len(failure.slots) == 1:
            return f"No value of {unknowns} satisfies the equation {equations}{self._values(rows[0])}."
        return f"No solution was found for {len(failure.slots)} coupled equations. Furthest from holding: {equations}."

    def _refusals(self, failure: Failure) -> list[str]:
        """What a user's own functions said where they were undefined."""
        rows = failure.rows if failure.kind == "no root" else self._system.equations * (failure.kind == "no optimum")
        functions = (site.function for row in rows for site in row.tape.sites)
        said = {each.name: each.refusal for each in functions if isinstance(each, Foreign) and each.refusal}
        return [f"The function {name} raised {text}" for name, text in said.items()]

    def _differences(self, other: Sequence[float], x: Sequence[float]) -> str:
        """The best known of the quantities in which two solutions differ, with their values in the `other`."""
        nominal = self._system.nominal
        slots = [
            i for i, (a, b) in enumerate(zip(other, x, strict=False)) if abs(a - b) > 1e-3 * max(abs(b), nominal[i])
        ]
        slots = [i for i in slots if not self.representative(i).is_fixed()]
        variables = sorted(map(self.representative, slots), key=self._prominence)[:3]
        return listing([self._stated(each, other[self._system.slot(each)]) for each in variables])

    def ways(self, found: Found, blocks: Sequence[Subsystem]) -> Iterator[str]:
        """How each coupled subsystem was solved."""
        coupled = [part for part in blocks if len(part.rows) > 1]
        yield f"{len(blocks) - len(coupled)} equations were solved one at a time."
        for part in coupled:
            names = [self.name(each) for each in sorted(map(self.representative, part.slots), key=self._prominence)]
            way = found.way if isinstance(found.way, str) else f"the strategy '{found.way[part.slots[0]]}'"
            yield f"{len(names)} coupled equations in {listing(names, 3)} were solved by {way}."

    def undetermined(self, rows: Sequence[Row], slots: Sequence[int]) -> str:
        equations = listing([equation_name(row) for row in rows], 6)
        names = listing([self.name(self.representative(slot)) for slot in slots])
        return f"The equations {equations} depend on each other, and leave {names} undetermined (NaN)."

    def doubts(self, found: Found, judge: Judge) -> Iterator[str]:
        """Warnings on how a solution was found, on outputs beyond their bounds, and from the functions called."""
        x = found.x
        if found.other is not None:
            yield (
                f"The equations have another solution, with {self._differences(found.other, x)}. To choose, put bounds "
                "on a variable, or solve from a result near the one that you want."
            )
        if found.leap is not None:
            reached = [self._stated(self.representative(slot), number) for slot, number in found.leap.items()]
            how_far = f" beyond {listing(reached, 4)}" if reached else ""
            yield f"The last solution could not be followed{how_far}, so this one may lie on another branch."
        for slot in judge.outside(x):
            if getattr(self.representative(slot).parent_block(), "_is_at_rest", False):
                continue
            low, high = self._system.lower[slot], self._system.upper[slot]
            variable, (side, bound) = self.representative(slot), ("below", low) if x[slot] < low else ("above", high)
            edge = show(bound, getattr(variable, "unit", ""))
            yield f"{self._stated(variable, x[slot])} is {side} its bound of {edge}."
        # What many equations of one unit have to say alike, the first says for all.
        said: set[tuple[int, str]] = set()
        for row, text in judge.warnings(x):
            if (key := (id(row.source.parent_block()), text)) not in said:
                said.add(key)
                yield f"{equation_name(row)}: {text.rstrip('.')}."

    def _values(self, row: Row) -> str:
        own = (each for slot in row.slots for each in self._system.members[slot] if each.is_fixed())
        known = [self._stated(each, each.value) for each in own if each.parent_block() is row.source.parent_block()]
        return f" with {listing(known, 5)}" if known else ""

    def active_limits(self, rows: Mapping[Row, float], bounds: Mapping[int, float]) -> dict[str, float]:
        """Names for the prices of the limits that an optimum lies on."""
        named = {limit_name(row): abs(price) for row, price in rows.items()}
        for slot, price in bounds.items():
            named[f"{self.name(self.representative(slot))}: {'upper' if price > 0 else 'lower'} bound"] = abs(price)
        return named


def reasons(failure: Failure) -> list[str]:
    """What the units concerned can tell of it themselves."""
    return [f"{unit.title}: {reason}." for unit in _owners(failure.rows) for reason in unit.explain()]


def equation_name(row: Row) -> str:
    constraint = row.source
    block = constraint.parent_block()
    if constraint.parent_component().local_name == "mixture_equation":
        return f"'{constraint.index()}' of {dotted(block)}"
    if (
        constraint.parent_component().local_name == "equation"
        and "equation" in getattr(block, "_built", Built()).families
    ):
        # Those of an EES program are named by their file and line.
        whole = "" if type(block).__name__ == "EESProgram" else "the flowsheet"
        return f"'{constraint.index()}' of {dotted(block) or whole}".removesuffix(" of ")
    return f"'{dotted(block, constraint.local_name)}'"


def _owners(rows: Sequence[Row]) -> list[Unit]:
    """The units that hold the rows, then those that hold these: a plant knows causes that none of its units does."""
    blocks = {id(block): block for block in (row.source.parent_block() for row in rows) if block is not None}
    for block in list(blocks.values()):
        while (block := block.parent_block()) is not None:
            blocks.setdefault(id(block), block)
    return [block for block in blocks.values() if isinstance(block, Unit)]


def _boiling_state(row: Row) -> State | None:
    """The state whose temperature the row defines, if it is boiling."""
    key, _, quantity = str(row.source.index()).partition(".")
    state = getattr(row.source.parent_block(), key, None) if quantity == "T" else None
    if isinstance(state, State) and state.point is not None and state.p.value is not None:
        fluid = state.fluid
        on_line = getattr(fluid, "is_pure", False) and fluid.boils_at(state.point.p)
        if on_line and abs(fluid.saturation(state.point.p).sides[0].T - state.point.T) < 1e-6:
            return state
    return None


def _is_specifiable(variable: Any) -> bool:
    """Not a quantity of a state inside a unit, which nobody would fix."""
    owner, dot, _ = getattr(variable, "key", "").partition(".")
    return not dot or bool(variable.edited_at) or isinstance(getattr(variable.parent_block(), owner, None), Port)


def _causes(failure: Failure, blocks: Sequence[Subsystem]) -> list[int]:
    """The slots that the failure depends on, nearest first."""
    solved_in = {slot: part for part in blocks for slot in part.slots}
    found = list(dict.fromkeys([*(slot for row in failure.rows for slot in row.slots), *failure.slots]))
    seen, visited = set(found), set()
    for slot in found:
        part = solved_in.get(slot)
        if part is not None and id(part) not in visited:
            visited.add(id(part))
            fresh = [each for each in dict.fromkeys(s for row in part.rows for s in row.slots) if each not in seen]
            seen.update(fresh)
            found += fresh
    return found


def _described(port: Port) -> str:
    assert port.point is not None
    flow = "" if port.m.value is None else f", {show(port.m.value, 'kg/s')}"
    return f"{port.fluid.name}, {port.point.phase}, {show(port.point.p, 'Pa')}, {show(port.point.T, 'K')}{flow}"


def listing(names: Sequence[str], most: int = _LISTED, conjunction: str = "") -> str:
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    if conjunction and len(names) > 1:
        return f"{', '.join(names[:-1])} {conjunction} {names[-1]}"
    return ", ".join(names)

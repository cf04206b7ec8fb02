"""Settle the choice. Where control is open it takes the usual way and says so, or asks if none is usual."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ....base.errors import SpecificationError
from ...model.wear import Factor
from ..diagnosis import listing
from .choice import CALM, TAME, TOLERABLE, Choice, best, cheapest
from .claims import ASKED, LISTED, USUAL, Claims
from .doubts import Doubt, Doubts
from .point import DesignPoint, Response
from .trial import Trial

_WAYS = 3


class Way(NamedTuple):
    """A choice, with the levers to name so that nothing about it is left open."""

    choice: Choice
    names: list[int]
    doubts: list[Doubt]


class Decision:
    def __init__(self, point: DesignPoint, named: Sequence[int], usual: Sequence[int]) -> None:
        self._point, self._named, self._usual = point, list(named), list(usual)
        self.claims = Claims(point)
        self._trial = Trial(point, self.claims.levels)

    def choice(self) -> tuple[Choice, str]:
        """With what to tell the user of it, if anything. Raises if the user must choose."""
        if not self._point.needs:
            return Choice([], [], Response(0.0, [])), ""
        first = cheapest(self._point, self.claims.costs(self._named, self._usual))
        if (found := self._settled(self._named)) is None:
            raise self._refusal(first)
        if max(found.costs) >= ASKED:
            raise self._question(self._reason(first, found), self._ways(found))
        way = self._completed([]) or Way(found, [], [])
        if not way.names:
            return way.choice, ""
        reasons = [*[self._reason(first, found)] * bool(_open(found)), *(each.reason for each in way.doubts)]
        others = [[*each, *(doubt.usual for doubt in way.doubts)] for each in self._ways(found)[1:]]
        others = [*[[*_open(found), *(each.other for each in way.doubts)]] * bool(way.doubts), *others]
        text = f"Off design, {'; '.join(reasons)}. The usual way of control was taken ({self._meaning(way.names)}). "
        text += f"Give off_design {self._release(way.names)} to confirm it"
        for each in self._distinct(others[: _WAYS - 1], way):
            text += f", or {self._release(each)} for another ({self._meaning(each)})"
        return way.choice, f"{text}."

    def _settled(self, named: Sequence[int], barred: Collection[int] = ()) -> Choice | None:
        """A law parts with its own sizing only if there is no other way at all."""
        for costs in (self.claims.costs(named, self._usual, own_first) for own_first in (True, False)):
            if (found := self._conditioned(costs, named, barred)) is not None:
                return self._tried(found, costs, named, barred)
        return None

    def _conditioned(self, costs: np.ndarray, named: Sequence[int], barred: Collection[int]) -> Choice | None:
        """A tame choice from the laws' lists, or a delicate one that the user wants; or else an open one."""
        search = partial(best, self._point, barred=barred, kept=named, faults=self._stranded)
        listed = np.where(costs < USUAL, costs, np.inf)
        if (tame := search(listed, TAME)) is not None:
            return tame
        delicate = search(listed, TOLERABLE)
        if delicate is not None and not set(named).isdisjoint(delicate.levers):
            return delicate
        calm = search(np.where(costs < ASKED, costs, np.inf), CALM)
        return calm or search(costs, TAME) or delicate or search(costs, TOLERABLE)

    def _stranded(self, choice: Choice) -> list[int]:
        """Where the choice is open, it gives up no load but one that follows another."""
        taken = [j for j, cost in zip(choice.levers, choice.costs, strict=True) if cost >= LISTED and _open(choice)]
        return self._trial.stranded(choice.levers, [j for j in taken if self._point.levers[j].is_load])

    def _tried(self, found: Choice, costs: np.ndarray, named: Sequence[int], barred: Collection[int]) -> Choice:
        """A choice under which a machine's inlet leaves its phase loses to one under which fewer do."""
        # A control that only throttles saves nothing, since the changes go both ways.
        factors = [j for j, each in enumerate(self._point.levers) if isinstance(each.target, Factor)]
        barred = {*barred, *factors} - set(found.levers)
        machines = self._trial.machines
        excused = machines & self._trial.lost(found.levers).keys()

        def faults(choice: Choice) -> list[int] | None:
            lost = [each[1] for i, each in self._trial.lost(choice.levers).items() if i in machines - excused]
            return (lost[0] or None) if lost else self._stranded(choice)

        allowed = np.where(costs < ASKED, costs, np.inf)
        for i in sorted(excused):
            # Plants run below their design more than above it, so to hold only above it is no gain.
            if i.sign > 0 and i._replace(sign=-1) in excused:
                continue
            excused.remove(i)
            if (better := best(self._point, allowed, TAME, barred, named, faults)) is None:
                excused.add(i)
            found = better or found
        return found

    def _is_as_sound(self, levers: Sequence[int], found: Choice) -> bool:
        is_tame = self._point.response(levers).gain <= TAME
        return is_tame and self._trial.lost(levers).keys() <= self._trial.lost(found.levers).keys()

    def _completed(self, names: Sequence[int]) -> Way | None:
        """With the usual answer to whatever the names leave open, so that to give them all settles everything."""
        way, names, doubts = None, list(names), []
        for _ in range(4):
            named = [*self._named, *names]
            if (found := self._settled(named)) is None:
                break
            way, fresh = Way(found, names, doubts), self._doubts(found, named)
            if not (more := [j for j in (*_open(found), *(each.usual for each in fresh)) if j not in named]):
                break
            names, doubts = [*names, *more], [*doubts, *fresh]
        return way

    def _doubts(self, found: Choice, named: Sequence[int]) -> list[Doubt]:
        def can_swap(j: int, other: int) -> bool:
            return self._is_as_sound([other if each == j else each for each in found.levers], found)

        costs, asking = self.claims.costs(named, self._usual), Doubts(self.claims, found, can_swap)
        doubts = list(asking.ties(costs))
        # Whoever names a way of control accepts sliding pressures for the rest.
        if not named:
            doubts += [*asking.extractions(), *asking.large_drops()]
            for each in asking.products(costs):
                doubts += [each] * all({each.usual, each.other}.isdisjoint(other[1:]) for other in doubts)
        return doubts

    def _ways(self, found: Choice) -> list[list[int]]:
        """What to name for this choice, and for the next best that do without one kind of its levers or any load."""
        point, choices = self._point, [found]
        barred = [{j for j, each in enumerate(point.levers) if each.is_load and j not in found.levers}]
        for choice, before in zip(choices, barred, strict=False):
            kinds: dict[str, set[int]] = {}
            for j in _open(choice):
                lever = point.levers[j]
                kinds.setdefault("equation" if lever.row else getattr(lever.target, "key", ""), set()).add(j)
            for without in (before | each for each in kinds.values()):
                other = self._settled(self._named, without)
                is_new = other is not None and _open(other) not in ([], *map(_open, choices))
                if other is not None and is_new and self._is_as_sound(other.levers, found):
                    choices.append(other)
                    barred.append(without)
            if len(choices) >= _WAYS:
                break
        others = sorted(choices[1:], key=lambda each: each.cost)
        near = [each for each in others if max(each.costs) < ASKED or max(found.costs) >= ASKED]
        return [_open(each) for each in (found, *(near or others[:1]))][:_WAYS]

    def _distinct(self, ways: Iterable[Sequence[int]], taken: Way | None = None) -> list[list[int]]:
        """Beside one that was taken, only ways that can run at part load."""
        found = {frozenset(each.choice.levers): each.names for each in map(self._completed, ways) if each is not None}
        if taken is not None:
            found.pop(frozenset(taken.choice.levers), None)
        return [names for levers, names in found.items() if taken is None or not self._trial.opens(list(levers))]

    # In words

    def _reason(self, first: Choice | None, found: Choice) -> str:
        """Why the laws' own lists do not serve."""
        if first is not None and max(first.costs) < USUAL:
            if first.response.gain > TAME:
                return self._fault(first)
            lost = self._trial.lost(first.levers)
            for i in sorted(lost.keys() - self._trial.lost(found.levers).keys()):
                return self._trial.harm(i, *lost[i])
        lacking = [self._point.needs[i].title for i, cost in enumerate(found.costs) if cost >= USUAL]
        return f"it is open which specification gives way to {listing(lacking, 4, 'and')}"

    def _release(self, names: Sequence[int]) -> str:
        quoted = [json.dumps(self._point.levers[j].name) for j in dict.fromkeys([*self._named, *names])]
        return f"release=({', '.join(quoted)}{',' * (len(quoted) == 1)})"

    def _question(self, reason: str, ways: Sequence[Sequence[int]]) -> SpecificationError:
        lines = [f"  {self._release(each)}\n      {self._meaning(each)}" for each in self._distinct(ways)]
        head = f"Off design, {reason}. Say how the plant is controlled, by giving off_design one of:"
        candidates = dict.fromkeys(self._point.levers[j].name for way in ways for j in way)
        return SpecificationError("\n".join([head, *lines]), candidates)

    def _meaning(self, way: Sequence[int]) -> str:
        groups: dict[str, list[str]] = {}
        point = self._point
        rivalled = {
            slot for need, each in zip(point.needs, self.claims.rivals, strict=True) if each for slot in need.row.slots
        }
        for lever in (point.levers[j] for j in way):
            if not isinstance(lever.target, Factor):
                text, name = "a law takes the place of {}" if lever.row else "the hardware sets {}", lever.name
            else:
                text = "your own equation holds for {}" if lever.slot in rivalled else f"{{}}: {lever.target.control}"
                name = lever.name.rpartition(".")[0]
            groups.setdefault(text, []).append(name)
        return "; ".join(
            text.replace("{}", listing([*dict.fromkeys(names)], 3, "and")) for text, names in groups.items()
        )

    def _fault(self, choice: Choice) -> str:
        gain, culprits, port, quantity, cause = choice.response
        names = listing([self._point.levers[j].name for j in culprits], 4, "and")
        if port is None or cause is None:
            return f"with {names} given up, the laws would leave the plant undetermined"
        return f"with {names} given up, 1 % of {cause.name} would move {port.path}.{quantity} by {gain:.0f} %"

    def _refusal(self, first: Choice | None) -> SpecificationError:
        point = self._point
        if first is not None and self._named:
            unaided = Decision(point, [], self._usual)
            if (found := unaided._settled([])) is not None:
                way = [j for j in found.levers if j not in first.levers]
                return unaided._question(self._fault(first), unaided._ways(found) if _open(found) else [way])
        costs = self.claims.costs(self._named, self._usual)
        open_ones = [i for i, row in enumerate(costs) if not (row < USUAL).any()] or range(len(point.needs))
        strengths = np.abs(point.influence[list(open_ones)]).max(axis=0)
        levers = [point.levers[j] for j in np.argsort(-strengths, kind="stable") if strengths[j]]
        names = [each.name for each in levers if not (each.is_load or each.name.startswith("the "))]
        lacking = listing([point.needs[i].title for i in open_ones], 4, "and")
        reason = f"there are too few specifications for {lacking} to replace"
        reason = self._fault(first) if first and first.response.gain > TAME else reason
        advice = f" Name others with release=[...], out of {listing(names, 12)}." if names else ""
        return SpecificationError(f"Off design, {reason}.{advice}", names)


def _open(choice: Choice) -> list[int]:
    """The levers that no law lists and nobody has named."""
    return sorted(j for j, cost in zip(choice.levers, choice.costs, strict=True) if cost >= USUAL)

"""What each strategy of the cold start rescues: every problem that it solved is solved again with it switched off.

    python benchmarks/strategies.py [--count N] [--first 0] [--most 20] [--list] [SET ...]

`--count` sizes the seeded sets, from the seed `--first` on. `--most` is how many problems of a set are tried again for
one strategy. `--list` prints each problem's outcome and counted work instead, which no load on the machine may change.
"""

from __future__ import annotations

import argparse
import random
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any
from unittest.mock import patch

from cyclewright import ees, flowsheets
from cyclewright.core import CyclewrightError
from cyclewright.core.model.names import find
from cyclewright.core.solving import problem, starts
from cyclewright.solver.effort import meter
from cyclewright.solver.methods import cold, strategies

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import cold_start
import ees_backwards
import mixture_plants
import random_equations
import random_layouts
import random_plants
import random_swaps
import robustness
import stage_duties
import steam_sites
import turbine_duties
from feed_train import nine_heaters
from suction_line import CASES, suction_line

# Each problem has a name, and a function that tells how its solve ended.
Problems = Iterator[tuple[str, Callable[[], str]]]
FAILED = ("refused", "false", "not solved")
PROGRAMS = sorted((Path(__file__).parents[1] / "tests/ees/programs").glob("*.ees"))


def solved(build: Callable[[], Any]) -> str:
    try:
        result = build().solve()
    except CyclewrightError:
        return "refused"
    return f"solved: {list(result.warnings)}"


def seeded(module: Any, seeds: range) -> Problems:
    return ((f"seed {seed}", partial(module.outcome, seed)) for seed in seeds)


def plants(seeds: range) -> Problems:
    for kind in random_plants.KINDS:
        for i, case in enumerate(random_plants.cases(kind, len(seeds), seeds[0])):
            yield f"{kind.__name__} {i}", lambda case=case: "refused" if cold_start.fault(case) else "known"


def mixtures(seeds: range) -> Problems:
    for i, case in enumerate(mixture_plants.cases(len(seeds), seeds[0])):
        yield str(i), partial(solved, case.build)


def shuffled(drawing: Any, seed: int, given: dict[str, float]) -> Any:
    return drawing.build(given, random.Random(seed))


def layouts(seeds: range) -> Problems:
    """Each as it is drawn, and posed by other specifications."""
    for seed in seeds:
        drawing = random_layouts.drawn(seed)
        build = partial(shuffled, drawing, seed)
        yield f"seed {seed}", partial(solved, partial(build, drawing.given))
        with suppress(CyclewrightError):
            otherwise = drawing.posed_otherwise(build(drawing.given).solve())[0]
            yield f"seed {seed}, otherwise", partial(solved, partial(build, otherwise))


def bare_swaps(seeds: range) -> Problems:
    """As if the freed input had never had a value."""

    def build(name: str, given: str, _: float, output: str, wanted: float) -> Any:
        plant = getattr(flowsheets, name)().free(given).set({output: wanted})
        find(plant, given).set_value(None)
        return plant

    return ((f"seed {seed}", partial(solved, partial(build, *random_swaps.drawn(seed)))) for seed in seeds)


def machines(seeds: range) -> Problems:
    for seed in seeds:
        yield f"axial {seed}", partial(solved, partial(turbine_duties.axial, seed))
        yield f"radial {seed}", partial(solved, partial(turbine_duties.radial, seed))
        yield f"centrifugal {seed}", partial(solved, lambda seed=seed: stage_duties.on_a_bed(*stage_duties.duty(seed)))


def sites(seeds: range) -> Problems:
    for seed in seeds:
        draw, scheme = random.Random(seed), steam_sites.SCHEMES[seed % 3]
        site = {name: draw.uniform(*ends) for name, ends in steam_sites.RANGES.items()}
        site["live_temperature"] = min(site["live_temperature"], site["exhaust_temperature"] - 10)
        yield f"seed {seed}", partial(solved, partial(flowsheets.steam_plant, scheme=scheme, **site))


def programs(_: range) -> Problems:
    return ((path.stem, partial(solved, partial(ees.load, path))) for path in PROGRAMS)


def backwards(seeds: range) -> Problems:
    for path in PROGRAMS:
        poses = ees_backwards.poses(path.read_text(encoding="utf-8"), None, random.Random(f"{path.stem} {seeds[0]}"))
        for i, (text, freed, _) in enumerate(islice(poses, len(seeds))):
            yield f"{path.stem} {i}", partial(ees_backwards.outcome, text, None, freed)


def ready(_: range) -> Problems:
    names = (*random_swaps.PLANTS, "orc_plant", "steam_plant", "combined_cycle", "gas_turbine")
    builds = {name: getattr(flowsheets, name) for name in (*names, "centrifugal_compressor", "mixed_flow_turbine")}
    builds |= {f"frozen {name}": lambda build=build: build().off_design().clone() for name, build in builds.items()}
    builds["33 stages"] = partial(flowsheets.steam_plant, turbine="stages")
    builds |= {f"nine heaters by {each}": partial(nine_heaters, each) for each in ("area", "UA")}
    builds |= {f"suction line, {case[0]}": partial(suction_line, *case) for case in CASES}
    return ((name, partial(solved, build)) for name, build in builds.items())


def impossible(_: range) -> Problems:
    for name, (build, change) in robustness.IMPOSSIBLE.items():
        yield name, partial(solved, lambda build=build, change=change: build().set(change).clone())


# Each set with its usual count.
SETS: dict[str, tuple[Callable[[range], Problems], int]] = {
    "equations": (partial(seeded, random_equations), 1000),
    "swaps": (partial(seeded, random_swaps), 360),
    "bare-swaps": (bare_swaps, 360),
    "plants": (plants, 100),
    "mixtures": (mixtures, 100),
    "layouts": (layouts, 100),
    "machines": (machines, 100),
    "sites": (sites, 100),
    "programs": (programs, 1),
    "backwards": (backwards, 10),
    "ready": (ready, 1),
    "impossible": (impossible, 1),
}
SWITCHES: dict[str, Callable[[], Any]] = {
    **{
        each.name: partial(patch.object, strategies, "LADDER", [other for other in strategies.LADDER if other != each])
        for each in strategies.LADDER
    },
    "further passes": partial(patch.object, cold, "PASSES", cold.PASSES[:1]),
    "former pose": partial(patch.object, starts.FirstSolve, "_former_pose", lambda *_: None),
    "design": partial(patch.object, problem.Problem, "_design", lambda _: None),
}


@contextmanager
def watching() -> Iterator[set[str]]:
    """Collects the strategies that solve anything inside."""
    used: set[str] = set()

    def watch(owner: Any, name: str, tell: Callable[..., Any]) -> Any:
        plain = getattr(owner, name)

        def watched(*args: Any) -> Any:
            found = plain(*args)
            used.update(tell(found, *args))
            return found

        return patch.object(owner, name, watched)

    with ExitStack() as stack:
        stack.enter_context(watch(cold.ColdStart, "_coupled", lambda _, start, block: start.strategies.values()))
        stack.enter_context(watch(cold.ColdStart, "_pass", lambda _, start, x, turn, y: ["further passes"][:turn]))
        stack.enter_context(watch(starts, "by_former_pose", lambda found, *_: ["former pose"] * bool(found)))
        stack.enter_context(watch(starts.FirstSolve, "_from_design", lambda *_: ["design"]))
        yield used


def measured(solve: Callable[[], str]) -> tuple[str, int]:
    began = meter.done
    return solve(), meter.done - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sets", nargs="*", default=list(SETS), metavar="SET", help=", ".join(SETS))
    parser.add_argument("--count", type=int)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--most", type=int, default=20)
    parser.add_argument("--list", action="store_true")
    given = parser.parse_args()
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for title in given.sets:
        problems, usual = SETS[title]
        outcomes, tried = Counter[str](), Counter[str]()
        for name, solve in problems(range(given.first, given.first + (given.count or usual))):
            with watching() as used:
                outcome, work = measured(solve)
            outcomes[outcome.partition(":")[0]] += 1
            if given.list or outcome.startswith(FAILED):
                print(f"  {title}, {name}: {work} {outcome}", flush=True)
                continue
            for strategy in sorted(used):
                totals[strategy]["solved"] += 1
                tried[strategy] += 1
                if tried[strategy] <= given.most:
                    with SWITCHES[strategy]():
                        without, more = measured(solve)
                    is_lost = without.startswith(FAILED)
                    totals[strategy].update({"tried": 1, "lost": is_lost, "work": work, "without": more})
                    if is_lost:
                        print(f"  {title}, {name}: lost without '{strategy}'", flush=True)
        print(f"{title}: {dict(outcomes)}", flush=True)
    for strategy in () if given.list else SWITCHES:
        each = totals[strategy]
        print(
            f"{strategy:22}took part in {each['solved']:4}; of {each['tried']:3} tried without it {each['lost']:3} are "
            f"lost, and the work is {each['without'] / (each['work'] or 1):.1f} times as much"
        )


if __name__ == "__main__":
    main()

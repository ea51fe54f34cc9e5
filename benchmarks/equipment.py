"""Equipment plans against the all-time best of the VeRoLog Solver Challenge 2017. Prints Markdown tables."""

import argparse
import math
import re
import tempfile
from collections import Counter
from collections.abc import Callable
from itertools import groupby, pairwise
from pathlib import Path

from common import against, main, public, read_csv

import cpsched

LONG_RUNS = ("r500d15_1", "r500d15_3", "r1000d25_4")


def replay(instance: str, solution: str) -> int:
    """The cost of a solution file, by code that shares nothing with cpsched."""
    given = {key: int(value) for key, value in re.findall(r"(\w+) = (\d+)\n", instance)}

    def table(key: str) -> dict[int, list[int]]:
        rows = instance.split(f"\n{key} = ")[1].splitlines()[1 : 1 + given[key]]
        return {number: rest for number, *rest in ([*map(int, row.split())] for row in rows)}

    tools, points, requests = map(table, ("TOOLS", "COORDINATES", "REQUESTS"))

    def drawn(calls: list[int]) -> Counter[int]:
        held, taken = Counter(), Counter()
        for *_, tool, count, sign in ([*requests[abs(call)], call // abs(call)] for call in calls):
            held[tool] -= sign * count
            taken[tool], held[tool] = taken[tool] + max(0, -held[tool]), max(0, held[tool])
        return taken

    on, lent, peaks, fleet, cost = {}, Counter(), Counter(), 0, 0
    for day, *lines in (block.splitlines() for block in solution.split("DAY = ")[1:]):
        routes, use = [[*map(int, line.split()[2:])] for line in lines if "\tR\t" in line], lent.copy()
        for route in routes:
            path = [points[requests[abs(call)][0] if call else given["DEPOT_COORDINATE"]] for call in route]
            length = sum(int(math.dist(*step)) for step in pairwise(path))
            assert length <= given["MAX_TRIP_DISTANCE"]
            cost += length * given["DISTANCE_COST"] + given["VEHICLE_DAY_COST"]
            use += drawn([call for call in route if call])
            for trip in (list(calls) for away, calls in groupby(route, bool) if away):
                loads = [sum(tools[tool][0] * count for tool, count in drawn(trip).items())]
                for call in trip:
                    tool, count = requests[abs(call)][4], requests[abs(call)][5] * call // abs(call)
                    assert call not in on
                    on[call], lent[tool] = int(day), lent[tool] + count
                    loads.append(loads[-1] - count * tools[tool][0])
                assert max(loads) <= given["CAPACITY"]
        peaks, fleet = peaks | use, max(fleet, len(routes))
    assert all(
        a <= on[n] <= b and on[-n] == on[n] + days <= given["DAYS"] for n, (_, a, b, days, *_) in requests.items()
    )
    assert all(peak <= tools[tool][1] for tool, peak in peaks.items())
    return cost + fleet * given["VEHICLE_COST"] + sum(peak * tools[tool][2] for tool, peak in peaks.items())


def compare(wanted: Callable[[str], bool], seconds: float, seed: int) -> None:
    rows = read_csv(public("benchmarks/verolog2017/bks.csv"))
    best = {name: float(row["value"]) for row in rows if wanted(name := row["instance"].removeprefix("VeRoLog_"))}
    paths = {name: public(f"benchmarks/verolog2017/early/VeRoLog_{name}.txt") for name in best}
    problems = {name: cpsched.read(path) for name, path in paths.items()}

    def replayed(name: str, plan: cpsched.Plan) -> float:
        with tempfile.TemporaryDirectory() as folder:
            [out] = cpsched.export(Path(folder) / "solution.txt", problems[name], plan)
            return replay(paths[name].read_text(), out.read_text())

    first = {
        "First plan after": lambda run, _: None if run.result is None else f"{run.result.stats.history[0][0]:.1f} s"
    }
    against(problems, best, seconds, seed, first, replayed)


def small(options: argparse.Namespace) -> None:
    compare(lambda name: "r100d" in name, 60 * options.share, options.seed)


def long(options: argparse.Namespace) -> None:
    compare(lambda name: name in LONG_RUNS, 300 * options.share, options.seed)


def rest(options: argparse.Namespace) -> None:
    compare(lambda name: "r100d" not in name and name not in LONG_RUNS, 60 * options.share, options.seed)


if __name__ == "__main__":
    main(__doc__, [small, long, rest])

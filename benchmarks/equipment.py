"""Equipment plans against the all-time best of the VeRoLog Solver Challenge 2017. Prints Markdown tables."""

import argparse
import math
import re
import sys
import tempfile
from collections import Counter
from itertools import groupby, pairwise
from pathlib import Path
from statistics import mean

from common import print_header, print_machine, print_row, public, read_csv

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


def compare(best: dict[str, float], seconds: float, seed: int) -> None:
    print_header("Instance", "All-time best", "cpsched", "Gap", "First plan after")
    gaps = []
    for name, value in best.items():
        problem = cpsched.read(path := public(f"benchmarks/verolog2017/early/VeRoLog_{name}.txt"))
        result = cpsched.solve(problem, time_limit=seconds, seed=seed)
        with tempfile.TemporaryDirectory() as folder:
            [out] = cpsched.export(Path(folder) / "solution.txt", problem, result)
            if result.stats.rejected or replay(path.read_text(), out.read_text()) != result.cost:
                sys.exit(f"{name}: the replay disagrees, or {result.stats.rejected} plans were rejected")
        gaps.append(100 * (result.cost / value - 1))
        print_row(
            [name, f"{value:.0f}", f"{result.cost:.0f}", f"{gaps[-1]:+.2f}%", f"{result.stats.history[0][0]:.1f} s"]
        )
    print(f"\nMean gap {mean(gaps):+.2f}%, worst {max(gaps):+.2f}%, at {seconds:.0f} s each.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["small", "long", "rest"], nargs="+", default=["small", "long", "rest"])
    parser.add_argument("--share", type=float, default=1.0, help="of each time limit")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rows = read_csv(public("benchmarks/verolog2017/bks.csv"))
    best = {row["instance"].removeprefix("VeRoLog_"): float(row["value"]) for row in rows}
    print_machine()
    for part in options.only:
        own = {
            n: v for n, v in best.items() if part == ("long" if n in LONG_RUNS else "small" if "r100d" in n else "rest")
        }
        compare(own, (300 if part == "long" else 60) * options.share, options.seed)


if __name__ == "__main__":
    main()

"""Swap-body plans against the group means of Gandra et al. (2022), and the exact mode. Prints Markdown tables.

Every plan is also replayed on the numbers of its file, by code that shares nothing with cpsched.
"""

import argparse
import math
import sys
from dataclasses import replace
from pathlib import Path
from statistics import mean

from common import main, print_header, print_row, public, read_csv, study

import cpsched
from cpsched.generators.swapbody import generate

FOLDERS = {"DetB": "bodiesDetached", "AttB": "bodiesAttached"}
GROUPS = [*(f"DetB/{size}" for size in (10, 50, 100, 150, 200, 250, 300)), "AttB/50", "AttB/150", "AttB/300"]
ROUND = {"down": math.floor, "nearest": lambda minutes: math.floor(minutes + 0.5), "up": math.ceil}


def files(group: str) -> list[Path]:
    family, size = group.split("/")
    return [public(f"benchmarks/vsbr/{FOLDERS[family]}/I_{size}_{number}.txt") for number in range(1, 6)]


def published(group: str, statistic: str) -> float | None:
    name = group.replace("/", "/I_") + "_*"
    rows = read_csv(public("benchmarks/vsbr/bks.csv"))
    return next((float(r["value"]) for r in rows if r["instance"] == name and statistic in r["statistic"]), None)


def replay(path: Path, plan: cpsched.Plan, rounding: str) -> float:
    """The cost, found by walking through all stops in the order of their times. Raises if anything is amiss."""
    head, *parts = (part.splitlines()[1:] for part in path.read_text().replace("##", "#").split("#")[1:])
    info = {line.split(":")[0]: float(line.split(":")[1]) for line in head}
    nodes, vessels, bodies, requests, metres = ([[*map(int, s.split())] for s in part if s.strip()] for part in parts)
    at, free = ({f"vessel {row[0]}": row[column] for row in vessels} for column in (1, 2))
    at |= {f"body {body}": place if vessel < 0 else f"vessel {vessel}" for body, vessel, place in bodies}
    stops = sorted(((s.start, r.vehicle, s) for r in plan.routes for s in r.stops), key=lambda entry: entry[0])
    served = {int(stop.request) for *_, stop in stops if stop.request}
    inside = {row[0]: f"body {row[8]}" for row in requests if row[8] >= 0 and row[0] in served}
    cost, moved, owing = info["unscheduled_cost_coefficient"] * (len(requests) - len(served)), set(), set()
    for start, vehicle, stop in stops:
        place, body, travel = int(stop.place.split()[1]), stop.body, 0
        assert at[body] == (place if stop.op == "attach" or vehicle == body else vehicle)
        if vehicle != body:
            travel = ROUND[rounding](metres[at[vehicle]][place] / info["speed(meters/minute)"])
            moved |= {vehicle} if at[vehicle] != place or stop.op != "detach" else set()
            at[vehicle] = place
        assert start >= max(free.get(vehicle, 0) + travel, free.get(body, 0))
        if stop.request:
            row = requests[int(stop.request)]
            where, opens, closes = row[1:4] if stop.op == "pickup" else row[4:7]
            end = start + info["service_time"] * row[7]
            assert place == where and opens <= start and end <= closes
            assert inside.setdefault(row[0], body) == body if stop.op == "pickup" else inside.pop(row[0]) == body
            assert sum(requests[r][7] for r, holder in inside.items() if holder == body) <= info["body_capacity"]
            owing.discard(body)
        else:
            end = start + info["coupling_time" if stop.op == "attach" else "decoupling_time"]
            at[body] = vehicle if stop.op == "attach" else place
            assert body not in owing and [*at.values()].count(vehicle) <= info["max_bodies"]
            owing |= {body} if stop.op == "detach" and nodes[place][1] != -2 and vehicle in moved else set()
        free[vehicle] = free[body] = end
        cost += travel
    assert not owing and all(requests[request][4] < 0 for request in inside)
    return cost


def solve(group: str, seconds: float, seed: int, rounding: str = "up", transfers: bool = True) -> list[float]:
    paths = {f"{group}/{path.stem}": path for path in files(group)}

    def replayed(run: cpsched.Run, plan: cpsched.Plan) -> None:
        if replay(paths[run.instance], plan, rounding) != run.cost:
            sys.exit(f"{run.instance}: the replay gives another cost")

    problems = {
        name: replace(cpsched.read(path, rounding=rounding), transfers=transfers) for name, path in paths.items()
    }
    return [run.cost for run, _ in study(problems, [seed], replayed, time_limit=seconds)]


def groups(options: argparse.Namespace) -> None:
    print_header("Group", "Published average", "Published best", "cpsched", "To average", "To best", "Each")
    larger = []
    for group in GROUPS:
        costs = solve(group, 12 * options.share, options.seed)
        values = published(group, "average run (ILS-SB)"), published(group, "best run")
        gaps = [f"{mean(costs) / value - 1:+.1%}" if value else "" for value in values]
        shown = [f"{value:.2f}" if value else "" for value in (*values, mean(costs))]
        print_row([group, *shown, *gaps, " ".join(f"{cost:.0f}" for cost in costs)])
        larger += [(mean(costs), values[1])] if values[1] and group != "DetB/10" else []
    ours, theirs = zip(*larger, strict=True)
    print(f"\nDetB from 50 requests on: {sum(ours) / sum(theirs) - 1:+.1%} to the published best.")


def rounding(options: argparse.Namespace) -> None:
    print_header("Rounding", "Mean of DetB/10", "Published best")
    for name in ROUND:
        cost = mean(solve("DetB/10", 2 * options.share, options.seed, name))
        print_row([name, f"{cost:.2f}", f"{published('DetB/10', 'best run'):.2f}"])


def transfers(options: argparse.Namespace) -> None:
    print_header("Group", "Published without transfers", "cpsched without", "cpsched with", "Saving")
    both = [mean(solve("AttB/50", 4 * options.share, options.seed, transfers=on)) for on in (False, True)]
    costs = (f"{cost:.2f}" for cost in (published("AttB/50", "ILS-R"), *both))
    print_row(["AttB/50", *costs, f"{1 - both[1] / both[0]:.1%}"])


def exact(options: argparse.Namespace) -> None:
    """Public instances are cut down to their first five whole requests, two vessels and a body for each."""

    def cut(problem: cpsched.SwapBodyProblem) -> cpsched.SwapBodyProblem:
        vessels, whole = problem.vessels[:2], [r for r in problem.requests if r.pickup and r.delivery]
        bodies = [cpsched.Body(f"body of {vessel.id}", 100, vessel=vessel.id) for vessel in vessels]
        return replace(problem, vessels=vessels, bodies=bodies, requests=whole[:5])

    print_header("Instances", "Proven", "Slowest proof, s", "The search agrees in 0.5 s")
    for name, problems in (
        ("public, cut down", [cut(cpsched.read(path)) for size in (50, 100, 150) for path in files(f"DetB/{size}")]),
        ("generated", [generate(5, 2, 2, seed) for seed in range(15)]),
    ):
        proofs = [cpsched.solve(problem, exact=True) for problem in problems]
        found = [cpsched.solve(problem, time_limit=0.5, seed=options.seed).cost for problem in problems]
        counts = (
            sum(p.bound == p.cost for p in proofs),
            sum(p.cost == cost for p, cost in zip(proofs, found, strict=True)),
        )
        slowest = max(proof.stats.seconds for proof in proofs)
        print_row([name, f"{counts[0]} of {len(proofs)}", f"{slowest:.1f}", f"{counts[1]} of {len(proofs)}"])


if __name__ == "__main__":
    main(__doc__, [groups, rounding, transfers, exact])

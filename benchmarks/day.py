"""Real days at a cross-dock, judged by an outside verifier; and mixed fleets against published values.

Prints Markdown tables.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import damage
from common import percent, print_header, print_machine, print_row, public, read_csv, study

import cpsched
from cpsched import CrossDockProblem, Dock, Request, Visit

VERIFIER = "tools/verify_day.py"
PLANNER = "planner"
HFVRP_SCALE = 100  # of the costs in its files, over the published values


class Search(NamedTuple):
    day: str
    seconds: float
    seed: int = 0
    engine: str = "auto"


RUNS = {
    "small": [Search("day-60", 20)],
    "seeds": [Search("day-200", 60, seed) for seed in range(3)],
    "long": [Search("day-200", 600)],
    "ortools": [Search("day-200", 60, engine="ortools")],
    "large": [Search("day-600", 15)],
    "sheet": [Search(PLANNER, 20)],
}


def days(options: argparse.Namespace) -> None:
    """Solve the days with the command, and have the outside verifier judge each written plan."""
    warm_up = public("days/day-60.json"), Search("day-60", 1), options.plans / "warm-up.json"
    _solve(*warm_up, options.workers)  # so that no run compiles
    print_header("Day", "Engine", "Seconds", "Seed", "Cost", "Vehicles", "First plan after", "Outside verifier")
    costs = dict[str, list[float]]()
    for name, search in [(run, own) for run in options.runs for own in RUNS[run]]:
        search = search._replace(seconds=search.seconds * options.share, seed=search.seed + options.seed)
        out = options.plans / f"{search.day}-{name}-{search.seed}.json"
        day = _planner_day(options.plans) if search.day == PLANNER else public(f"days/{search.day}.json")
        first, cells = _solve(day, search, out, options.workers), ["no plan", "", "", ""]
        if first is not None:
            plan = cpsched.read(out)
            costs.setdefault(name, []).append(plan.cost)
            cells = [f"{plan.cost:.2f}", len(plan.routes), f"{first:.1f} s", _judged(day, out)]
        print_row([search.day, search.engine, f"{search.seconds:g}", search.seed, *cells])
    if seeds := costs.get("seeds"):
        print(f"\nThe dearest seed on day-200 is {_gap(max(seeds), min(seeds))} against the cheapest.")
        for name, words in (("long", "the long run"), ("ortools", "the engine ortools")):
            for cost in costs.get(name, ()):
                print(f"Against {words}, the seeds are {', '.join(_gap(own, cost) for own in seeds)}.")


def _planner_day(folder: Path) -> Path:
    """Our setup, beside the public order sheet."""
    shutil.copyfile(public("days/planner/orders.csv"), folder / "orders.csv")
    return shutil.copyfile(Path(__file__).with_name("planner-day.toml"), folder / "planner-day.toml")


def _solve(day: Path, search: Search, out: Path, workers: int | None) -> float | None:
    """The wall time from the command's start to its first plan on disk, if it finds one."""
    out.unlink(missing_ok=True)
    flags = {"--time-limit": search.seconds, "--seed": search.seed, "--engine": search.engine, "--workers": workers}
    arguments = [f"{flag}={value}" for flag, value in flags.items() if value is not None]
    command = [sys.executable, "-m", "cpsched", "solve", day, "--out", out, *arguments]
    with tempfile.TemporaryFile("w+") as errors:
        began, first, running = time.perf_counter(), None, True
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        while running:
            time.sleep(0.05)
            running = process.poll() is None
            first = first or (time.perf_counter() - began if out.exists() else None)
        if process.returncode not in (0, 3):  # 3 is for no plan in time
            errors.seek(0)
            sys.exit(f"{search.day}: solve ends with status {process.returncode}\n{errors.read()}")
    return first


def _judged(day: Path, plan: Path) -> str:
    if day.suffix != ".json":
        return "does not read latitudes"
    command = [sys.executable, public(VERIFIER), day, plan]
    answer = subprocess.run(command, capture_output=True, text=True)
    if answer.returncode:
        sys.exit(f"{plan.name}: the outside verifier says: {answer.stdout}{answer.stderr}")
    return answer.stdout.strip()


def _gap(cost: float, reference: float) -> str:
    return percent(100 * (cost / reference - 1))


def damaged(options: argparse.Namespace) -> None:
    """Damage valid plans, and count where check and the outside verifier agree."""
    day, plans = public(f"days/{options.day}.json"), list(options.plan)
    plans += day.parent.glob(f"{options.day}-*plan.json")
    if options.iterations:
        result = cpsched.solve(cpsched.read(day), iterations=options.iterations, workers=1, seed=options.seed)
        plans.append(options.plans / f"{options.day}-solved.json")
        cpsched.write(result.plan or sys.exit(f"{options.day}: no plan to damage"), plans[-1])
    seeds = range(options.seed, options.seed + options.trials)
    trials = [(plan, trial) for plan in plans for trial in damage.trials(day, plan, public(VERIFIER), seeds)]
    counts = Counter((trial.damage, trial.outcome) for _, trial in trials)
    print_header("Damage", *damage.OUTCOMES)
    for name in dict.fromkeys(name for name, _ in counts):
        print_row([name, *(counts[name, outcome] for outcome in damage.OUTCOMES)])
    totals = Counter(trial.outcome for _, trial in trials)
    print_row(["All", *(totals[outcome] for outcome in damage.OUTCOMES)])
    print(f"\n{damage.COMPLETED}: it finds what the plan leaves out, and the verifier accepts the result.")
    for outcome in (damage.COMPLETED, damage.DIFFERENT):
        for plan, trial in (pair for pair in trials if pair[1].outcome == outcome):
            print(f"- {outcome}: {plan.name}, {trial.damage}, seed {trial.seed}; {trial.detail}")


def hfvrp(options: argparse.Namespace) -> None:
    """Mixed-fleet instances of up to 250 stops, as cross-docks whose orders all start at the dock."""
    rows = read_csv(public("benchmarks/hfvrp/bks.csv"))
    names = options.instance or [row["instance"] for row in rows if int(row["nodes"]) - 1 <= 250]
    problems = {name: as_cross_dock(public(f"benchmarks/hfvrp/instances/{name}.vrp")) for name in names}
    best = {row["instance"]: float(row["value"]) for row in rows if row["instance"] in names}

    def row(run: cpsched.Run, _: cpsched.Plan) -> None:
        print_row([run.instance, f"{run.reference:.2f}", f"{run.cost:.2f}", percent(run.gap), run.routes])

    print_header("Instance", "Published", "cpsched", "Gap", "Vehicles")
    solved = study(problems, [options.seed], row, best, time_limit=options.seconds, workers=options.workers)
    gaps = [run.gap for run, _ in solved]
    print(f"\nAt {options.seconds:g} s: mean gap {percent(mean(gaps))}, worst {percent(max(gaps))}.")


def as_cross_dock(path: Path) -> CrossDockProblem:
    """In the units of the published values, which are for unrounded distances. The file lists every vehicle."""
    general = cpsched.read(path, rounding="none")
    alike = Counter(replace(vehicle, id="type") for vehicle in general.vehicles)
    types = []
    for number, (vehicle, count) in enumerate(alike.items(), start=1):
        costs = {name: getattr(vehicle, name) / HFVRP_SCALE for name in ("fixed_cost", "distance_cost")}
        types.append(replace(vehicle, id=f"type-{number}", count=count, **costs))
    requests = [Request(order.id, order.load, delivery=Visit(order.delivery[0].place)) for order in general.orders]
    dock = Dock(types[0].start)
    return CrossDockProblem(name=path.stem, vehicles=types, dock=dock, requests=requests, network=general.network)


def parser() -> argparse.ArgumentParser:
    whole = argparse.ArgumentParser(description=__doc__)
    commands, parts = whole.add_subparsers(required=True), {}
    for part in (days, damaged, hfvrp):
        parts[part] = commands.add_parser(part.__name__, help=part.__doc__, description=part.__doc__)
        parts[part].set_defaults(part=part, plans=None)
        parts[part].add_argument("--seed", type=int, default=0)
    for part in (days, hfvrp):
        parts[part].add_argument("--workers", type=int, help="default: all cores")
    parts[days].add_argument("--runs", choices=RUNS, nargs="+", default=list(RUNS))
    parts[days].add_argument("--share", type=float, default=1.0, help="a factor on every time limit")
    parts[days].add_argument("--plans", type=Path, help="a folder to keep the plans in")
    parts[damaged].add_argument("--day", default="day-60")
    parts[damaged].add_argument("--plan", type=Path, nargs="+", default=[], help="more valid timed plans of that day")
    parts[damaged].add_argument("--iterations", type=int, default=20_000, help="of the search for one more; 0 for none")
    parts[damaged].add_argument("--trials", type=int, default=30, help="for each plan and kind of damage")
    parts[hfvrp].add_argument("--seconds", type=float, default=60)
    parts[hfvrp].add_argument("--instance", nargs="+", help="such as X115-HVRP")
    return whole


if __name__ == "__main__":
    options = parser().parse_args()
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        options.plans = options.plans or Path(scratch)
        options.plans.mkdir(parents=True, exist_ok=True)
        options.part(options)

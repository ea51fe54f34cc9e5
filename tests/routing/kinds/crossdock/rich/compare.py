"""The product beside the brute force. To run many seeds, or to look at one:

python -m tests.routing.kinds.crossdock.rich.compare solve --seeds 0 200
python -m tests.routing.kinds.crossdock.rich.compare check --features rest breaks+time_cost mix --keep folder
"""

import argparse
import json
from pathlib import Path
from random import Random

import cpsched
from cpsched.formats import native
from tests.routing.kinds.crossdock.rich import brute, days

CASES = [*days.FEATURES, "mix"]


def features_of(case, seed):
    return days.mix(seed) if case == "mix" else case.split("+")


def parsed(document):
    return native.read(Path("tiny.json"), json.dumps(document))


def solve_mismatches(day, seed=0, iterations=3000, engine="auto"):
    best = brute.optimum(day)
    result = cpsched.solve(parsed(day), iterations=iterations, workers=1, seed=seed, engine=engine)
    if not _same(result.cost, best):
        yield f"solve gives {result.cost} ({result.status}), and the optimum is {best}"
    if result.stats.rejected:
        yield f"verification refused {result.stats.rejected} of the search's plans"


def check_mismatches(day, seed=0, plans=6):
    """On the best plan and on random ones: without times, and with those of the brute force."""
    problem, random, best = parsed(day), Random(seed), brute.best_plan(day)
    pairs = [brute.random_plan(day, random) for _ in range(plans)] + ([(_untimed(best), best)] if best else [])
    for untimed, timed in pairs:
        expected = ("feasible", timed["cost"]) if timed else ("infeasible", None)
        for plan in filter(None, (untimed, timed)):
            verdict = cpsched.check(problem, parsed(plan), explain=False)
            if verdict.status != expected[0] or (timed and not _same(verdict.cost, timed["cost"])):
                yield f"check gives {verdict.status, verdict.cost}, not {expected}, for {json.dumps(plan)}"


def _untimed(plan):
    routes = [
        {
            "vehicle": route["vehicle"],
            "stops": [{key: s[key] for key in ("op", "request", "site")} for s in route["stops"] if "request" in s],
        }
        for route in plan["routes"]
    ]
    return {"format": plan["format"], "kind": plan["kind"], "routes": routes}


def _same(cost, other):
    return cost == other if None in (cost, other) else abs(cost - other) < 1e-4


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=["solve", "check"])
    parser.add_argument("--features", nargs="+", default=CASES, help=f"each a+b+..., of: {', '.join(CASES)}")
    parser.add_argument("--seeds", type=int, nargs=2, default=[0, 10], metavar=("FIRST", "END"))
    parser.add_argument("--iterations", type=int, default=3000)
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--keep", type=Path, help="a folder for the days that differ, and their best plans")
    options, wrong, tried = parser.parse_args(), 0, 0
    for case, seed in ((case, seed) for case in options.features for seed in range(*options.seeds)):
        features = features_of(case, seed)
        day, search = days.tiny_day(seed, features), (options.iterations, options.engine)
        found = list(solve_mismatches(day, seed, *search) if options.what == "solve" else check_mismatches(day, seed))
        wrong, tried = wrong + bool(found), tried + 1
        for mismatch in found:
            print(f"{'+'.join(features)}, seed {seed}: {mismatch}", flush=True)
        if found and options.keep:
            options.keep.mkdir(exist_ok=True)
            (options.keep / f"{case}-{seed}.json").write_text(json.dumps(day))
            (options.keep / f"{case}-{seed}-best.json").write_text(json.dumps(brute.best_plan(day)))
    print(f"{wrong} of {tried} days differ")
    raise SystemExit(bool(wrong))


if __name__ == "__main__":
    main()

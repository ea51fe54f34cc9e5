"""Costs and iteration rates beside those of another checkout: what a change to shared code did to every search.

Each checkout runs in a process of its own, and they take turns. A run has one worker and a fixed number of iterations,
and its rate is that number over its processor time.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean, mean, median

from common import ROOT, percent, print_header, print_machine, print_row, public

import cpsched
from cpsched.rules import load

TAGS = [["chilled"], ["food"], ["chilled", "food"], ["hazardous"], []]
CASES = {  # the file, its doors, an example rule, and the iterations
    "Wen 100b": ("benchmarks/wen/Data100_b.txt", None, None, 300_000),
    "Wen 50a, 1 door": ("benchmarks/wen/Data50_a.txt", 1, None, 300_000),
    "Wen 100b, 2 doors": ("benchmarks/wen/Data100_b.txt", 2, None, 300_000),
    "Wen 200b, 4 doors": ("benchmarks/wen/Data200_b.txt", 4, None, 200_000),
    "Wen 100b, 3 doors, hazard and food": ("benchmarks/wen/Data100_b.txt", 3, "hazard_and_food", 100_000),
    "Wen 100b, 3 doors, chilled dwell": ("benchmarks/wen/Data100_b.txt", 3, "chilled_dwell", 100_000),
    "Wen 100b, floor space": ("benchmarks/wen/Data100_b.txt", None, "floor_space", 100_000),
    "general": ("two-depots.json", None, None, 60_000),
    "long haul": ("two-cities.json", None, None, 30_000),
    "swap bodies": ("river-week.json", None, None, 60_000),
    "two echelons": ("cargo-bikes.json", None, None, 60_000),
    "location": ("benchmarks/2e-lrp-prodhon/instances/coord50-5-1-2e.dat", None, None, 100_000),
    "equipment": ("farm-visits.json", None, None, 60_000),
}


def run(case: str, seed: int) -> tuple[float, float]:
    file, doors, rule, iterations = CASES[case]
    problem = cpsched.read(public(file) if "/" in file else ROOT / "instances" / file)
    rules = load(ROOT / f"examples/rules/{rule}.py") if rule else []
    if rule:
        problem = replace(problem, requests=[replace(r, tags=TAGS[n % 5]) for n, r in enumerate(problem.requests)])
    options = {"doors": doors, "rules": rules, "workers": 1, "seed": seed}
    cpsched.solve(problem, iterations=10, **options)  # compiles
    began = time.process_time()
    result = cpsched.solve(problem, iterations=iterations, **options)
    return result.cost, result.stats.iterations / (time.process_time() - began)


def compare(other: Path, cases: list[str], seeds: int) -> None:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    sides = [
        subprocess.Popen([sys.executable, __file__], env=os.environ | {"PYTHONPATH": str(root.resolve())}, **pipes)
        for root in (other, ROOT)
    ]

    def ask(side: subprocess.Popen, case: str, seed: int) -> list[float]:
        print(json.dumps([case, seed]), file=side.stdin, flush=True)
        return json.loads(side.stdout.readline())

    print_machine()
    print_header("Problem", "Cost there", "Cost here", "Difference", "Iterations a second there", "Rate here")
    for case in cases:
        there, here = zip(*([ask(side, case, seed) for side in sides] for seed in range(seeds)), strict=True)
        old, new = (mean(cost for cost, _ in runs) for runs in (there, here))
        share = geometric_mean(ours[1] / theirs[1] for theirs, ours in zip(there, here, strict=True))
        rate = f"{round(median(rate for _, rate in there), -2):,.0f}"
        print_row([case, f"{old:.1f}", f"{new:.1f}", percent(100 * (new / old - 1)), rate, f"{share:.0%}"])
    for side in sides:
        side.communicate()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, nargs="?", help="the other checkout; without it, run what stdin asks for")
    parser.add_argument("--only", default="", help="the problems whose names have this text")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    if arguments.other:
        compare(arguments.other, [case for case in CASES if arguments.only in case], arguments.seeds)
    else:
        for line in sys.stdin:
            print(json.dumps(run(*json.loads(line))), flush=True)

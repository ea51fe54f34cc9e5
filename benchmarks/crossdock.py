"""Cross-dock plans against the best values of Grangier (2015), on the instances of Wen et al. (2009).

Every plan also goes through a verifier that shares no code with cpsched. Prints Markdown tables.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean

from common import print_header, print_machine, print_row, public, read_csv

import cpsched

Row = dict[str, str]

WITH_DOORS = ("50a", "100b", "150b", "200b")


def instance(row: Row) -> Path:
    return public(f"benchmarks/wen/Data{row['instance'][:-1]}_{row['instance'][-1]}.txt")


def doors(row: Row) -> str | None:
    return {"unlimited": None, "shared": row["doors"], "separate": f"{row['doors']}/{row['doors']}"}[row["mode"]]


def gap(row: Row, result: cpsched.Result) -> float:
    return 100 * (result.cost / float(row["published_best"]) - 1)


def solve(row: Row, options: argparse.Namespace, engine: str = "auto") -> cpsched.Result:
    problem = cpsched.read(instance(row))
    result = cpsched.solve(problem, time_limit=options.seconds, seed=options.seed, doors=doors(row), engine=engine)
    with tempfile.TemporaryDirectory() as folder:
        cpsched.write(result.plan, plan := Path(folder) / "plan.json")
        command = [sys.executable, public("tools/verify_crossdock.py"), instance(row), plan, doors(row)]
        answer = subprocess.run(list(filter(None, command)), capture_output=True, text=True)
    if answer.returncode or result.stats.rejected:
        sys.exit(f"{row}: {result.stats.rejected} plans rejected; the outside verifier says: {answer.stdout}")
    return result


def compare(rows: list[Row], options: argparse.Namespace) -> list[cpsched.Result]:
    print_header("Instance", "Doors", "Published best", "Its seconds", "cpsched", "Gap", "Seconds")
    results = []
    for row in rows:
        results.append(result := solve(row, options))
        published = [row["instance"], doors(row) or "unlimited", row["published_best"], row["published_seconds"]]
        print_row([*published, f"{result.cost:.2f}", f"{gap(row, result):+.2f}%", f"{result.stats.seconds:.1f}"])
    gaps = list(map(gap, rows, results))
    print(f"\nMean gap {mean(gaps):+.2f}%, worst {max(gaps):+.2f}%.\n")
    for name in sorted({name for result in results for name in result.stats.operators}):
        used = [result.stats.operators[name] for result in results if name in result.stats.operators]
        print(f"- {name}: {sum(u.seconds for u in used):.0f} s, gained {sum(u.gain for u in used):.0f} km")
    return results


def door_rows(published: list[Row]) -> list[Row]:
    """One, two and the most published shared doors, and two on each side."""
    rows = []
    for name in WITH_DOORS:
        own = [row for row in published if row["instance"] == name and row["doors"]]
        most = max(int(row["doors"]) for row in own if row["mode"] == "shared")
        rows += [row for row in own if doors(row) in ("1", "2", str(most), "2/2")]
    return rows


def engines(rows: list[Row], defaults: list[cpsched.Result], options: argparse.Namespace) -> None:
    print_header("Instance", "`--engine ortools`", "Gap", "The default is there after", "Sooner by")
    for row, default in zip(rows, defaults, strict=True):
        if row["instance"][:-1] == "50":
            layer = solve(row, options, engine="ortools")
            seconds = next((seconds for seconds, cost in default.stats.history if cost <= layer.cost), float("inf"))
            cells = [
                f"{layer.cost:.2f}",
                f"{gap(row, layer):+.2f}%",
                f"{seconds:.2f} s",
                f"{options.seconds / seconds:.0f}x",
            ]
            print_row([row["instance"], *cells])


def start_up() -> None:
    """Whole commands on 200 requests, beginning with an empty compilation cache."""
    print_header("Run", "Time limit", "Whole command", "Peak memory")
    command = [sys.executable, "-m", "cpsched", "solve", public("benchmarks/wen/Data200_b.txt"), "--doors", "4"]
    with tempfile.TemporaryDirectory() as cache:
        for label, limit in (("first, compiling", 1), ("second", 1), ("third", 20)):
            began = time.perf_counter()
            process = subprocess.Popen(
                [*command, "--time-limit", str(limit)],
                env=os.environ | {"NUMBA_CACHE_DIR": cache},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit(f"the {label} run failed")
            print_row([label, f"{limit} s", f"{time.perf_counter() - began:.1f} s", f"{usage.ru_maxrss / 1024:.0f} MB"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["start-up", "doors", "unlimited"])
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    published = read_csv(public("benchmarks/wen/published.csv"))
    print_machine()
    if options.only in (None, "start-up"):
        start_up()
    if options.only in (None, "doors"):
        compare(door_rows(published), options)
    if options.only in (None, "unlimited"):
        rows = [row for row in published if row["mode"] == "unlimited"]
        engines(rows, compare(rows, options), options)


if __name__ == "__main__":
    main()

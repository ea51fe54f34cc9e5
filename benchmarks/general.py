"""The general kind against published values on five public sets, and beside two peers. Prints Markdown tables."""

import argparse
import json
import math
import os
from pathlib import Path
from statistics import mean

from common import print_header, print_machine, print_row, public, read_csv
from peers import PEERS, on_every_core

import cpsched
from cpsched import Plan, PlanRoute, Stop

Row = dict[str, str]

SOLOMON = ("C104", "C204", "R104", "R204", "RC104", "RC204")  # of each family, the one with the fewest windows


def listed(folder: str) -> list[Row]:
    return read_csv(public(f"benchmarks/{folder}/bks.csv"))


def path_of(folder: str, row: Row) -> Path:
    return next(public(f"benchmarks/{folder}/instances").glob(f"{row['instance']}.*"))


def gap(cost: float, row: Row) -> float:
    return 100 * (cost / float(row["value"]) - 1)


def percent(value: float) -> str:
    return f"{round(value, 2) + 0:+.2f}%"


def solve(folder: str, row: Row, seconds: float, options: argparse.Namespace) -> cpsched.Result:
    result = cpsched.solve(cpsched.read(path_of(folder, row)), time_limit=seconds * options.scale, seed=options.seed)
    if result.plan is None or result.stats.rejected:
        raise SystemExit(f"{row['instance']}: {result.status}, with {result.stats.rejected} plans rejected")
    return result


def table(folder: str, rows: list[Row], seconds: float, options: argparse.Namespace) -> list[cpsched.Result]:
    print_header("Instance", "Published", "cpsched", "Gap", "Vehicles")
    results = []
    for row in rows:
        results.append(result := solve(folder, row, seconds, options))
        vehicles = f"{len(result.plan.routes)}" + (f" (published {row['vehicles']})" if "vehicles" in row else "")
        print_row(
            [
                row["instance"],
                f"{float(row['value']):.2f}",
                f"{result.cost:.2f}",
                percent(gap(result.cost, row)),
                vehicles,
            ]
        )
    gaps = [gap(result.cost, row) for result, row in zip(results, rows, strict=True)]
    print(f"\nMean gap {percent(mean(gaps))}, from {percent(min(gaps))} to {percent(max(gaps))}.")
    return results


def home_care(options: argparse.Namespace) -> None:
    rows = [row for row in listed("hhcrsp") if int(row["instance"].split("_")[-1]) <= 3]
    rows.sort(key=lambda row: int(row["instance"].split("_")[-2]))
    for row, result in zip(rows, table("hhcrsp", rows, 60, options), strict=True):
        assert math.isclose(
            home_care_cost(json.loads(path_of("hhcrsp", row).read_text()), result.plan), result.cost, abs_tol=1e-4
        )
    print("Each plan has the same cost when checked straight from the instance's file.")


def home_care_cost(instance: dict, plan: Plan) -> float:
    """A second opinion that shares no code with cpsched, because some plans beat the published ones."""
    number = {patient["id"]: index for index, patient in enumerate(instance["patients"], start=1)}
    abilities = {caregiver["id"]: caregiver["abilities"] for caregiver in instance["caregivers"]}
    durations = {
        (p["id"], need["service"]): need["duration"] for p in instance["patients"] for need in p["required_caregivers"]
    }
    starts, distance, lates = {}, 0.0, []
    for route in plan.routes:
        here, time = 0, 0.0
        for stop in route.stops:
            patient, service = stop.request.split()
            drive, (opens, closes) = (
                instance["distances"][here][number[patient]],
                instance["patients"][number[patient] - 1]["time_window"],
            )
            assert service in abilities[route.vehicle] and stop.start >= max(time + drive, opens) - 1e-6
            here, time, distance = number[patient], stop.start + durations.pop((patient, service)), distance + drive
            starts[patient, service] = stop.start, route.vehicle
            lates.append(max(0.0, stop.start - closes))
        distance += instance["distances"][here][0]
    assert not durations
    for patient in (patient for patient in instance["patients"] if "synchronization" in patient):
        (first, one), (second, other) = (
            starts[patient["id"], need["service"]] for need in patient["required_caregivers"]
        )
        least, most = patient["synchronization"].get("distance", (0, 0))
        assert one != other and least - 1e-6 <= second - first <= most + 1e-6
    return (distance + sum(lates) + max(lates)) / 3


def transfers(options: argparse.Namespace) -> None:
    print_header("Instance that differs", "Published", "Its status", "cpsched", "Gap")
    rows, reached = listed("pdpt"), []
    for row in rows:
        cost = solve("pdpt", row, 5, options).cost
        reached += [cost < float(row["value"]) + 1e-4] * (row["status"] == "optimal")
        if abs(cost - float(row["value"])) > 1e-4:
            print_row(
                [row["instance"], f"{float(row['value']):.4f}", row["status"], f"{cost:.4f}", percent(gap(cost, row))]
            )
    print(
        f"\nThe proven optimum on {sum(reached)} of {len(reached)}; {len(rows) - len(reached)} more have only a bound."
    )


def roaming(options: argparse.Namespace) -> None:
    rows = sorted(listed("vrprdl"), key=lambda row: int(row["instance"].split("_")[1].split("-")[0]))
    table("vrprdl", rows[::3], 20, options)


def li_and_lim(options: argparse.Namespace) -> None:
    table("li-lim-100", listed("li-lim-100")[::4], 20, options)


def solomon(options: argparse.Namespace) -> None:
    print_header("Instance", "Published", "cpsched", *PEERS)
    gaps = []
    for row in (row for row in listed("solomon") if row["instance"] in SOLOMON):
        path, costs = path_of("solomon", row), [solve("solomon", row, 20, options).cost]
        for peer in PEERS:
            found = on_every_core(peer, path, 20 * options.scale, os.cpu_count() or 1)
            costs.append(min(cpsched.check(cpsched.read(path), as_plan(routes)).cost or math.inf for routes in found))
        gaps.append([gap(cost, row) for cost in costs])
        print_row(
            [row["instance"], row["value"], *(f"{c:.1f} ({percent(g)})" for c, g in zip(costs, gaps[-1], strict=True))]
        )
    print_row(["Mean gap", "", *(percent(mean(column)) for column in zip(*gaps, strict=True))])


def as_plan(routes: list[list[int]]) -> Plan:
    stops = ([Stop("visit", place=str(node)) for node in route] for route in routes)
    return Plan(kind="general", routes=[PlanRoute(str(number), route) for number, route in enumerate(stops, start=1)])


SETS = {"solomon": solomon, "lilim": li_and_lim, "roaming": roaming, "pdpt": transfers, "homecare": home_care}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=SETS, nargs="+", default=SETS)
    parser.add_argument("--scale", type=float, default=1, help="a factor on every time limit")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_machine()
    for name in options.only:
        print(f"\n## {name}")
        SETS[name](options)


if __name__ == "__main__":
    main()

"""The general kind against published values on five public sets, and beside two peers. Prints Markdown tables."""

import argparse
import json
import math
import os
from pathlib import Path
from statistics import mean
from typing import Any

from common import against, main, percent, print_header, print_row, public, read_csv, study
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


def problems(folder: str, rows: list[Row]) -> dict[str, object]:
    return {row["instance"]: cpsched.read(path_of(folder, row)) for row in rows}


def table(folder: str, rows: list[Row], seconds: float, options: argparse.Namespace, replay: Any = None) -> None:
    fleets = {row["instance"]: f" (published {row['vehicles']})" for row in rows if "vehicles" in row}
    vehicles = {"Vehicles": lambda run, _: f"{run.routes}{fleets.get(run.instance, '')}"}
    values = {row["instance"]: float(row["value"]) for row in rows}
    against(problems(folder, rows), values, seconds * options.share, options.seed, vehicles, replay)


def homecare(options: argparse.Namespace) -> None:
    def replay(name: str, plan: Plan) -> float:
        return home_care_cost(json.loads(path_of("hhcrsp", {"instance": name}).read_text()), plan)

    rows = [row for row in listed("hhcrsp") if int(row["instance"].split("_")[-1]) <= 3]
    table("hhcrsp", sorted(rows, key=lambda row: int(row["instance"].split("_")[-2])), 60, options, replay)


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


def pdpt(options: argparse.Namespace) -> None:
    print_header("Instance that differs", "Published", "Its status", "cpsched", "Gap")
    rows, reached = listed("pdpt"), []
    solved = study(problems("pdpt", rows), [options.seed], time_limit=5 * options.share)
    for row, cost in zip(rows, (run.cost for run, _ in solved), strict=True):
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


def lilim(options: argparse.Namespace) -> None:
    table("li-lim-100", listed("li-lim-100")[::4], 20, options)


def solomon(options: argparse.Namespace) -> None:
    print_header("Instance", "Published", "cpsched", *PEERS)
    gaps = []
    for row in (row for row in listed("solomon") if row["instance"] in SOLOMON):
        [(run, _)] = study(problems("solomon", [row]), [options.seed], time_limit=20 * options.share)
        path, costs = path_of("solomon", row), [run.cost]
        for peer in PEERS:
            found = on_every_core(peer, path, 20 * options.share, os.cpu_count() or 1)
            costs.append(min(cpsched.check(cpsched.read(path), as_plan(routes)).cost or math.inf for routes in found))
        gaps.append([gap(cost, row) for cost in costs])
        print_row(
            [row["instance"], row["value"], *(f"{c:.1f} ({percent(g)})" for c, g in zip(costs, gaps[-1], strict=True))]
        )
    print_row(["Mean gap", "", *(percent(mean(column)) for column in zip(*gaps, strict=True))])


def as_plan(routes: list[list[int]]) -> Plan:
    stops = ([Stop("visit", place=str(node)) for node in route] for route in routes)
    return Plan(kind="general", routes=[PlanRoute(str(number), route) for number, route in enumerate(stops, start=1)])


if __name__ == "__main__":
    main(__doc__, [solomon, lilim, roaming, pdpt, homecare])

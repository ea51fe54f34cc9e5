"""Equipment redistribution: against brute force and the challenge's samples, its faults, its kernel, and its files."""

import csv
import re
from collections import Counter, defaultdict
from dataclasses import replace
from random import Random

import numpy as np
import pytest

import cpsched
from cpsched import EquipmentProblem, Floor, Item, Network, Place, Rental, Tool
from cpsched.generators.equipment import generate
from cpsched.rules import Loading, Select, TimeLag
from routing.kinds.equipment.days import DayModel
from routing.kinds.equipment.search.chain import EquipmentChain
from routing.kinds.equipment.search.settings import Settings
from routing.kinds.equipment.search.tables import Tables
from routing.kinds.equipment.search.tool_peaks import ToolPeaks
from routing.kinds.equipment.search.workspace import EquipmentWorkspace
from routing.kinds.equipment.tours import Tours
from routing.model.plan import without_times
from scheduling.cpsat import Effort
from tests.conftest import ROOT, solve
from tests.routing.kinds.equipment import brute

SAMPLES = ROOT / "tests/cpsched/formats/samples"
RELAY = EquipmentProblem(  # two tools do, if they go straight from the first customer to the second
    days=5,
    depot="D",
    capacity=6,
    max_distance=50,
    tools=[Tool("x", 3, available=2, cost=100)],
    requests=[
        Rental("1", "1", "x", count=2, first_day=1, last_day=1, days=1),
        Rental("2", "2", "x", count=2, first_day=1, last_day=2, days=2),
    ],
    network=Network([Place("D", 0, 0), Place("1", 10, 0), Place("2", 20, 0)]),
)
CHALLENGE = """DATASET = a test
NAME = relay
DAYS = 5
CAPACITY = 6
MAX_TRIP_DISTANCE = 50
DEPOT_COORDINATE = 0
VEHICLE_COST = 7
VEHICLE_DAY_COST = 3
DISTANCE_COST = 1
TOOLS = 1
1 3 2 100
COORDINATES = 3
0 0 0
1 10 1
2 20 0
REQUESTS = 2
1 1 1 1 1 1 2
2 2 1 2 2 1 2
"""


def days(*words):
    """Each is a day's vehicles, parted by "|", with "/" between trips."""
    return brute.as_plan(
        [[[trip.split() for trip in one.split("/")] for one in day.split("|") if one] for day in words]
    )


@pytest.mark.parametrize("seed", range(14))
def test_search_and_check_match_brute_force(seed):
    problem = brute.tiny_problem(seed)
    plans = [(plan, brute.cost(problem, plan)) for plan in brute.all_plans(problem)]
    assert solve(problem).cost == min((cost for _, cost in plans if cost is not None), default=None)
    for plan, cost in Random(seed).choices(plans, k=30):
        assert cpsched.check(problem, brute.as_plan(plan)).cost == cost


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (days("1+", "1-"), "request 2 is not served"),
        (days("1+", "1- 2+"), "request 2 needs one deliver and one pickup, but has deliver"),
        (days("1+", "1-", "2+", "", "2-"), "request 2 is delivered on day 3, but is wanted from day 1 to day 2"),
        (days("1+", "1- 2+", "2-"), "request 2 is collected on day 3, but that is due on day 4"),
        (days("1+", "1-|2+", "", "2-"), "up to 4 of tool x are in use on day 2, but there are 2"),
        (days("1+", "1-/2+", "", "2-"), "2.1 drives 60, but a day allows 50"),
        (days("1+ 2+", "1-", "2-"), "1.1 has 12 aboard on its way to deliver 1, but its capacity is 6"),
        (days("7+"), "1.1 names unknown request '7'"),
    ],
)
def test_each_fault_is_named(plan, message):
    assert cpsched.check(RELAY, plan).violations[0].message == message


def test_scarce_tools_are_handed_on_or_else_proven_too_few():
    assert solve(RELAY, 500).cost == cpsched.check(RELAY, days("1+", "1- 2+", "", "2-")).cost == 200 + 20 + 40 + 40
    both = replace(RELAY, requests=[replace(request, last_day=1) for request in RELAY.requests])
    assert solve(both).reasons[0].message == "any choice of days has at least 4 of tool x out at once, but there are 2"
    assert len(solve(both, 2000, partial=True).plan.left_out) == 1
    far = replace(RELAY, max_distance=30)
    assert list(solve(far, 500, partial=True).plan.left_out.values()) == [
        "the way there and back is 40, but a day allows 30"
    ]


def test_to_stay_at_a_place_is_no_drive_whatever_the_matrix_says():
    network = replace(RELAY.network, distances=[[99, 10, 20], [10, 99, 10], [20, 10, 99]])
    for place, distance in (("D", 0), ("1", 60)):
        problem = replace(RELAY, requests=[replace(r, place=place) for r in RELAY.requests], network=network)
        assert solve(problem, 500).cost == 200 + distance


def test_no_tool_to_spare_on_any_day():
    problem, effort = generate(40, 8, 3), Effort.of(30)
    tools = [replace(t, available=DayModel(problem, t).level(True, effort).peak, cost=0) for t in problem.tools]
    assert solve(replace(problem, tools=tools), 30_000).status == "feasible"


@pytest.mark.parametrize("seed", range(6))
def test_the_day_model_matches_brute_force(seed):
    problem = brute.tiny_problem(seed)

    def peak(choice, reused):
        out, most = 0, 0
        for calls in choice:
            gone, back = (sum(r.count for r, s in calls if s == sign and r.tool == "x") for sign in (1, -1))
            most, out = max(most, out + gone - reused * back), out + gone - back
        return most

    for reused in (True, False):
        found = DayModel(problem, problem.tools[0]).level(reused, Effort.of(30))
        assert found.peak == found.bound == min(peak(choice, reused) for choice in brute.days_of(problem))
    found = DayModel(RELAY, RELAY.tools[0]).ease(2, defaultdict(int), {"2": 1}, Effort.of(30))
    assert found == {"1": 1, "2": 2}


def test_the_kernel_keeps_true_totals_on_a_lopsided_matrix():
    problem, random, effort = generate(25, 6, 1), np.random.default_rng(1), Effort.of(30)
    distances = random.integers(10, 90, (26, 26)) * (1 - np.eye(26))
    problem = replace(problem, network=replace(problem.network, distances=distances))
    tables, peaks = Tables(problem, Counter()), ToolPeaks(3)
    workspace, scratch = (EquipmentWorkspace(tables, random) for _ in "ab")
    chain, start = EquipmentChain(workspace, Settings(), peaks, random), scratch.assess(peaks.find(tables, effort))
    chain.restart(start)
    for step in range(10):
        chain.advance(300, 1 - step / 10, start, effort)
        plan = scratch.plan(workspace.current())
        assert scratch.current() == workspace.current()
        assert sum(Tours(problem, plan).costs.values()) == pytest.approx(workspace.totals.cost)
        assert (cpsched.check(problem, plan).status == "feasible") == (workspace.totals.lateness == 0)


def test_rules_locks_and_the_ortools_layer():
    roomy = replace(RELAY, tools=[Tool("x", 3, cost=100)], max_distance=None)
    together = TimeLag(Select("deliver", request="1"), Select("deliver", request="2"), max=0)
    assert solve(roomy, 1500, rules=[together]).cost == 400 + 60 + 20 + 40
    wasteful = days("1+", "2+/1-", "", "2-")
    kept = solve(roomy, 500, initial=wasteful, lock=["2.1"]).plan
    assert [(route.day, len(route.stops)) for route in kept.routes if route.locked] == [(2, 3)]
    assert solve(roomy, 500, initial=days("1+|2+", "1-", "2-"), lock=["pickup 2"]).cost == 400 + 60 + 20 + 40
    assert solve(roomy, 20, initial=wasteful, engine="ortools").cost < cpsched.check(roomy, wasteful).cost
    with pytest.raises(cpsched.InputError, match="an equipment problem none of its own"):
        solve(roomy, rules=Loading({"1": [Item(1, 1)]}, Floor(2, 2)))


def test_the_challenges_sample_solutions_cost_what_they_state(data):
    with (data / "benchmarks/verolog2017/reference_costs.csv").open() as file:
        stated = {row["instance"]: float(row["value"]) for row in csv.DictReader(file)}
    assert len(stated) == 11
    for name, cost in stated.items():
        problem, plan = (next(data.glob(f"benchmarks/verolog2017/*/{name}{end}.txt")) for end in ("", ".sol"))
        assert cpsched.check(cpsched.read(problem), cpsched.read(plan)).cost == cost


def test_a_challenge_instance_is_solved_into_a_solution_file(cli, tmp_path):
    (problem := tmp_path / "relay.txt").write_text(CHALLENGE)
    out = tmp_path / "relay.sol.txt"
    assert cli("solve", problem, "--iterations", 500, "--workers", 1, "--export", out)[0] == 0
    assert re.findall(r"COST.*|1\tR.*", out.read_text()) == [
        "COST = 316",
        "1\tR\t0\t1\t0",
        "1\tR\t0\t-1\t2\t0",
        "1\tR\t0\t-2\t0",
    ]
    assert cli("check", problem, out)[0] == 0
    out.write_text(out.read_text().replace("316", "315"))
    assert "states a cost of 315" in cli("check", problem, out)[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CHALLENGE.replace("REQUESTS = 2", "REQUESTS = 3"), "line 16: REQUESTS has 2 rows, but needs 3"),
        (CHALLENGE.replace("2 2 1 2 2 1 2", "2 2 3 2 2 1 2"), "line 18: the window ends"),
        (CHALLENGE.replace("2 2 1 2 2 1 2", "2 2 1 2 2 4 2"), "unknown tool '4'"),
        (CHALLENGE.replace("CAPACITY = 6\n", ""), "CAPACITY is missing"),
        ("DAY = 1\n1 R 0 1\n", "line 2: a route must begin and end with 0"),
        ("DATASET = a\n1 R 0 1 0\n", "line 2: must be 'DAY = 1'"),
    ],
)
def test_a_damaged_challenge_file_says_where(text, message, tmp_path):
    (tmp_path / "bad.txt").write_text(text)
    with pytest.raises(cpsched.InputError, match=message):
        cpsched.read(tmp_path / "bad.txt")


def test_driver_sheets_read_back_and_the_report_counts_by_day(tmp_path):
    problem, plan = (cpsched.read(SAMPLES / f"{name}-1-equipment.json") for name in ("problem", "plan"))
    for name in ("plan.csv", "plan.html"):
        cpsched.export(tmp_path / name, problem, plan)
    assert without_times(cpsched.read(tmp_path / "plan.csv")) == without_times(plan)
    assert "Vehicles and tools by day" in (tmp_path / "plan.html").read_text()
    assert (tmp_path / "plan-days.csv").read_text("utf-8-sig").startswith("Day,Vehicles,Tool sampler")

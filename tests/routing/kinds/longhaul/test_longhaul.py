"""Long hauls between regions: against brute force, the assignment model, faults, the sweep, and files."""

import math
from dataclasses import replace
from functools import cache
from itertools import permutations, product
from random import Random

import pytest

import cpsched
from cpsched import Haul, LongHaulProblem, Network, Order, Place, Plan, PlanRoute, Region, Site, Stop, Vehicle
from cpsched.generators.longhaul import generate
from cpsched.rules import Select, TimeLag
from routing.kinds.longhaul.assignment import assign
from routing.model.plan import without_times
from scheduling.cpsat import Effort
from tests.conftest import ROOT, solve

SAMPLES = ROOT / "tests/cpsched/formats/samples"
LINE = LongHaulProblem(
    network=Network([Place(name, x, 0) for name, x in {"m": 0, "w": 10, "e": 200, "s": 215}.items()]),
    regions=[Region("A", ["m", "w"], [Vehicle("A", "w")]), Region("B", ["e", "s"], [Vehicle("B", "e")])],
    hauls=[Haul("rail", "w", "e", departures=[15, 60, 120], duration=90, capacity=5, cost=100, unit_cost=1)],
    orders=[Order("1", 2, pickup="m", delivery=Site("s", latest=200)), Order("2", 4, pickup="m", delivery="s")],
)


def tiny_problem(seed):
    """The places of region A are in capitals. Each region has one vehicle."""
    random, names = Random(seed), "DSABCdsabc"

    def order(name):
        ends = random.choice([(name.upper(), name), (name.upper(), name), (name, name.upper()), (name.upper(), "D")])
        opens, due = random.randint(0, 60), random.randint(130, 230)
        sites = (
            Site(ends[0], earliest=opens, latest=opens + 70, service=3),
            Site(ends[1], earliest=due, latest=due + 50),
        )
        return Order(
            name, random.randint(2, 5), pickup=sites[0], delivery=sites[1], penalty=random.choice([None, 90, 200])
        )

    prices = {"cost": random.choice([0, 40]), "unit_cost": random.choice([0, 3]), "capacity": random.choice([6, 20])}
    return LongHaulProblem(
        network=Network([Place(name, random.randint(0, 25), random.randint(0, 25)) for name in names]),
        regions=[
            Region(own[0], list(own), [Vehicle(f"van {own[0]}", own[0], capacity=9)]) for own in (names[:5], names[5:])
        ],
        hauls=[
            Haul(a + b, a, b, departures=[60, 110, 160], duration=50, handling=2, **prices) for a, b in ("Ss", "sS")
        ],
        orders=[order(name) for name in "abc"],
    )


def optimum(problem):
    at = {place.id: (place.x, place.y) for place in problem.network.places}

    @cache
    def driving(depot, shipments):
        """Each is a load and its two visits."""
        best = math.inf
        for order in permutations([(n, end) for n in range(len(shipments)) for end in (0, 1)]):
            place, time, load, cost = depot, 0, 0, 0
            for position, (n, end) in enumerate(order):
                there, opens, closes, service = shipments[n][1 + end]
                road, load = math.dist(at[place], at[there]), load + shipments[n][0] * (1 - 2 * end)
                place, time, cost = there, max(time + road, opens) + service, cost + road
                if time - service > closes or load > 9 or (end and (n, 0) not in order[:position]):
                    break
            else:
                best = min(best, cost + math.dist(at[place], at[depot]))
        return best

    def cost(choices):
        shipments, loads, total = {True: [], False: []}, {}, 0
        for order, time in zip(problem.orders, choices, strict=True):
            pickup, delivery = ((s.place, s.earliest, s.latest, s.service) for s in (*order.pickup, *order.delivery))
            home = pickup[0].isupper()
            if time is None:
                total += order.penalty or math.inf
            elif home == delivery[0].isupper():
                shipments[home].append((order.load, pickup, delivery))
            else:
                shipments[home].append((order.load, pickup, ("sS"[home], 0, time - 2, 2)))
                shipments[not home].append((order.load, ("Ss"[home], time + 50, math.inf, 2), delivery))
                loads[home, time] = loads.get((home, time), 0) + order.load
        haul = problem.hauls[0]
        total += sum(
            haul.cost + haul.unit_cost * load if load <= haul.capacity else math.inf for load in loads.values()
        )
        return total + sum(driving("dD"[home], tuple(own)) for home, own in shipments.items())

    return min(map(cost, product([None, 60, 110, 160], repeat=3)))


@pytest.mark.parametrize("seed", range(12))
def test_tiny_problems_match_brute_force(seed):
    problem = tiny_problem(seed)
    assert (solve(problem).cost or math.inf) == pytest.approx(optimum(problem))


def test_the_assignment_model_keeps_capacities_and_leaves_time_for_both_ends():
    assert {name: d.name for name, d in assign(LINE.general, Effort.of(10)).items()} == {
        "1": "rail at 60",
        "2": "rail at 120",
    }
    roomy = replace(LINE, hauls=[replace(LINE.hauls[0], capacity=6)])
    assert {departure.name for departure in assign(roomy.general, Effort.of(10)).values()} == {"rail at 60"}


def by(first, second, collected=None):
    def station(op, name, time):
        return Stop(op, requests=[name], departure=f"rail at {time}")

    west = [Stop("pickup", "1"), Stop("pickup", "2"), station("unload", "1", first), station("unload", "2", second)]
    east = [
        station("reload", "1", collected or first),
        Stop("deliver", "1"),
        station("reload", "2", second),
        Stop("deliver", "2"),
    ]
    return Plan(kind="longhaul", routes=[PlanRoute("A", west), PlanRoute("B", east)])


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (by(60, 60), "rail at 60 takes 6, but its capacity is 5"),
        (by(60, 120, collected=15), "order 1 is unloaded at rail at 60, and must be reloaded there exactly once"),
        (by(60, 125), "A cannot unload 2: there is no departure 'rail at 125'; did you mean 'rail at 15'?"),
        (
            Plan(kind="longhaul", routes=[PlanRoute("A", [Stop(op, n) for op in ("pickup", "deliver") for n in "12"])]),
            "A drives from m to s, but there is no usable road",
        ),
    ],
)
def test_each_fault_is_named(plan, message):
    assert cpsched.check(LINE, plan).violations[0].message == message


def test_a_missed_departure_is_explained():
    assert cpsched.check(LINE, by(60, 120)).cost == solve(LINE, 500).cost == 20 + 60 + 206
    verdict = cpsched.check(LINE, by(15, 120))
    assert "unload 1" in {task for finding in verdict.conflict for task in finding.tasks}


def test_bookings_rules_locks_and_proofs():
    assert solve(replace(LINE, bookings={"2": "rail at 60"}), 500).status == "unknown"
    assert (
        "may not go by" in cpsched.check(replace(LINE, bookings={"2": "rail at 60"}), by(60, 120)).violations[0].message
    )
    rest = TimeLag(Select("unload", request="1"), Select("pickup", request="2"), min=0)
    assert solve(LINE, 1000, rules=[rest, lambda plan, problem: problem is LINE]).cost == 286 + 20
    assert solve(LINE, 200, initial=by(60, 120), lock=["A"]).plan.routes[0].locked
    assert "no departure on its way" in solve(replace(LINE, hauls=[])).reasons[0].message


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"regions": LINE.regions[:1]}, "haul 'rail' is at 'e', which is in no region"),
        ({"hauls": [replace(LINE.hauls[0], destination="m")]}, "does not leave its region"),
        ({"bookings": {"1": "rail at 61"}}, "does not go its way"),
        ({"orders": [Order("1", pickup=["m", "s"])]}, "has places in different regions"),
    ],
)
def test_a_problem_that_contradicts_itself_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        replace(LINE, **change)


def test_three_regions_and_the_ortools_layer():
    problem = generate(20, 3, 60, True, 1)
    assert solve(problem, 2000).cost <= solve(problem, 5, engine="ortools").cost


def test_a_denser_timetable_costs_no_more(cli, tmp_path):
    cpsched.write(generate(12, 2, 30, True, 2), day := tmp_path / "day.json")
    status, out, _ = cli(
        "sweep", day, "--every", "30,300,150", "--iterations", 1500, "--workers", 1, "--report", tmp_path / "sweep.svg"
    )
    rows = [line.split() for line in out.splitlines()[1:4]]
    assert (status, [row[0] for row in rows]) == (0, ["300", "150", "30"])
    assert float(rows[0][1]) >= float(rows[1][1]) >= float(rows[2][1])
    assert cli("sweep", day, "--every", "0")[0] == 2


def test_driver_sheets_read_back_and_the_report_draws_the_hauls(tmp_path):
    problem, plan = (cpsched.read(SAMPLES / f"{name}-1-longhaul.json") for name in ("problem", "plan"))
    for name in ("plan.csv", "plan.html"):
        cpsched.export(tmp_path / name, problem, plan)
    assert without_times(cpsched.check(problem, cpsched.read(tmp_path / "plan.csv")).timed) == without_times(plan)
    assert "long haul" in (tmp_path / "plan.html").read_text()

"""The readers of public instance sets, on small files of our own and on the published solutions."""

import csv
import json
from random import Random

import pytest

import cpsched
from cpsched import InputError

SOLOMON = """tiny

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0       100          0
    1      1         1          6          0        50          5
    2      -2.5      0          6          0        50          5
"""
VRPLIB = """NAME : tiny
COMMENT : not the EOF
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
3 -2.5 0
2 1 1
DEMAND_SECTION
1 0
2 6
3 6
DEPOT_SECTION
1
-1
EOF
"""
MIXED_FLEET = """TYPE: HFVRP
DIMENSION: 3
VEHICLES: 2
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: LOWER_ROW
EDGE_WEIGHT_SECTION
2
3 4
DEMAND_SECTION
1 0
2 6
3 6
CAPACITY_SECTION
1 6
2 12
VEHICLES_FIXED_COST_SECTION
1 1
2 5
"""
LILIM = "2 10 1\n0 0 0 0 0 100 0 0 0\n1 3 0 -4 0 50 1 2 0\n2 3 4 4 0 50 1 0 1\n"
PDPT = """nr nv nt capacity
1 2 1 9

node x y a b load
p0 0 0 0 90 1
d0 20 0 0 90 -1
o0 0 0 0 90 0
o1 10 0 0 90 0
e0 10 0 0 90 0
e1 20 0 0 90 0
t0 10 0 0 90 0
"""
ROAMING = """NAME: tiny
TYPE: VRPRDL
DIMENSION: 3
CAPACITY: 9
TIME_HORIZON: 100
NUM_CUSTOMERS: 2
NODE_COORD_SECTION
1 0 0
2 1 0
3 2 0
EDGE_WEIGHT_SECTION
0 1 7
1 0 6
7 6 0
EDGE_TRAVEL_TIME_SECTION
0 20 14
20 0 12
14 12 0
TIME_WINDOW_SECTION
1 0 100
2 0 10
3 0 50
CLUSTER_SECTION
1 1
2 2 3
DEMAND_SECTION
1 0
2 4
"""
HOME_CARE = json.dumps(
    {
        "patients": [
            {
                "id": "p",
                "time_window": [0, 4],
                "required_caregivers": [{"service": "wash"}, {"service": "feed", "duration": 3}],
                "synchronization": {"type": "sequential", "distance": [10, 20]},
            }
        ],
        "services": [{"id": "wash", "default_duration": 5}, {"id": "feed", "default_duration": 9}],
        "caregivers": [{"id": "c1", "abilities": ["wash", "feed"]}, {"id": "c2", "abilities": ["feed"]}],
        "central_offices": [{"id": "d"}],
        "distances": [[0, 6], [3, 0]],
    },
    indent=1,
)
OPTIMA = {
    "solomon": (SOLOMON, 2 * 1.4 + 5),
    "vrplib": (VRPLIB, 2 * 1 + 2 * 3),
    "mixed fleet": (MIXED_FLEET, 9 + 5),
    "lilim": (LILIM, 12),
    "pdpt": (PDPT, 20),
    "roaming": (ROAMING, 14),
    "homecare": (HOME_CARE, (18 + (2 + 12) + 12) / 3),
}


def read(tmp_path, text, **options):
    (tmp_path / "file").write_text(text)
    return cpsched.read(tmp_path / "file", **options)


@pytest.mark.parametrize("name", OPTIMA)
def test_a_tiny_file_has_its_known_optimum_and_survives_conversion(name, tmp_path):
    text, optimum = OPTIMA[name]
    problem = read(tmp_path, text)
    assert cpsched.solve(problem, iterations=500, workers=1).cost == pytest.approx(optimum)
    cpsched.write(problem, tmp_path / "own.json")
    assert cpsched.read(tmp_path / "own.json") == problem


@pytest.mark.parametrize(
    ("rounding", "cost"), [("none", 8**0.5 + 5), ("nearest", 8), ("down", 6), ("up", 10), ("dimacs", 7.8)]
)
def test_round_names_the_distance_convention(rounding, cost, cli, tmp_path):
    (tmp_path / "tiny.txt").write_text(SOLOMON)
    (tmp_path / "tiny.sol").write_text("Route #1: 1\nRoute #2: 2\n")
    status, out, _ = cli("check", tmp_path / "tiny.txt", tmp_path / "tiny.sol", "--round", rounding, "--json")
    assert (status, json.loads(out)["cost"]) == (0, pytest.approx(cost))


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (SOLOMON, "-2.5", "x", "line 12: 'x' is not a number"),
        (SOLOMON, "  2         10", "  2.5 10", "line 5: number must be a whole number"),
        (VRPLIB, "3 6\n", "", "line 11: DEMAND_SECTION has 2 rows, but needs 3"),
        (VRPLIB, "3 -2.5", "2 -2.5", "line 10: the rows of NODE_COORD_SECTION must be numbered"),
        (VRPLIB, "DEPOT_SECTION", "BACKHAUL_SECTION", "line 15: cpsched does not know 'BACKHAUL_SECTION'"),
        (VRPLIB, "EUC_2D", "GEO", "line 5: the edge weight type must be"),
        (LILIM, "3 4 4", "3 4 5", "line 3: does not match node 2"),
        (PDPT, "t0 10 0 0 90 0\n", "", "line 2: announces 7 nodes, but 6 follow"),
        (ROAMING, "2 2 3\n", "2 2 4\n", "line 25: a cluster needs nodes"),
        (HOME_CARE, '"time_window"', '"time_windows"', r"patients\[0\] \('p'\).*did you mean 'time_window'"),
    ],
)
def test_a_fault_is_placed(text, old, new, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text.replace(old, new))


@pytest.mark.parametrize("name", OPTIMA)
def test_damage_never_shows_a_traceback(name, tmp_path):
    random, text, refused = Random(name), OPTIMA[name][0], 0
    for _ in range(300):
        at = random.randrange(len(text))
        damage = random.choice(["", "-", "9e99", "0", "\n", "x", " 1 ", ".5", ":"])
        try:
            read(tmp_path, text[:at] + damage + text[at + random.choice([0, 1, 5, 30, 9999]) :])
        except InputError as error:
            refused += str(error).startswith(str(tmp_path))
    assert refused > 100


@pytest.mark.parametrize(("folder", "pattern"), [("solomon", "{}.sol"), ("li-lim-100", "{}.*"), ("hhcrsp", "sol-{}-*")])
def test_published_solutions_are_accepted_at_their_cost(data, folder, pattern):
    root = data / "benchmarks" / folder
    for row in csv.DictReader((root / "bks.csv").read_text().splitlines()):
        (instance,), (solution,) = (
            root.glob(f"instances/{row['instance']}.*"),
            root.glob("solutions/" + pattern.format(row["instance"])),
        )
        verdict = cpsched.check(cpsched.read(instance), cpsched.read(solution))
        assert verdict.cost == pytest.approx(float(row["value"]), rel=5e-6), row  # listed to six digits

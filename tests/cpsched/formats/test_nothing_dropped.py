"""A benchmark reader honours or refuses all that may be a constraint, and comments change nothing."""

import json

import pytest

import cpsched
from cpsched import InputError
from tests.cpsched.formats.test_benchmark_files import (
    HOME_CARE,
    LILIM,
    MIXED_FLEET,
    PDPT,
    ROAMING,
    SOLOMON,
    VRPLIB,
    read,
)

IORI = """Instance: tiny
Class: 2
 1 --- number of customers (no depot)
 1 --- number of vehicles
 1 --- number of items
Capacity - height - width of vehicles
 9 4 2
Node - x - y - demand
 0 0 0 0
 1 3 4 5
Node - number of items - h - w for each item
 0 0
 1 1 2 2
"""
VSBR = """##Problem_info
speed(meters/minute): 10
coupling_time: 1
decoupling_time: 1
body_capacity: 5
unscheduled_cost_coefficient: 100
service_time: 1
max_bodies: 1
total_number_of_nodes: 2
total_number_of_vessels: 1
total_number_of_bodies: 1
total_number_of_requests: 1
##Nodes [id kind]
0 1
1 1
##Vessel
0 0 0
##Bodies
0 0 0
##Requests
0 0 0 50 1 0 90 2 -1
#Distance_Matrix
0 70
70 0
"""
VEROLOG = """DATASET = own
NAME = tiny
DAYS = 3
CAPACITY = 5
MAX_TRIP_DISTANCE = 90
DEPOT_COORDINATE = 0
VEHICLE_COST = 7
VEHICLE_DAY_COST = 3
DISTANCE_COST = 1
TOOLS = 1
1 1 4 2
COORDINATES = 2
0 0 0
1 3 4
REQUESTS = 1
1 1 1 2 1 1 2
"""
TEXTS = {
    "vrplib": VRPLIB,
    "roaming": ROAMING,
    "solomon": SOLOMON,
    "lilim": LILIM,
    "pdpt": PDPT,
    "iori": IORI,
    "vsbr": VSBR,
    "verolog": VEROLOG,
    "sterle": "1 1 1 5 9 2 3 0\n0 0 0 1\n1 0 0 2\n2 3 4 6 8\n3 6 8 7 9\n",
    "prodhon": "1\n1\n0 0\n3 4\n6 8\n5\n9\n8\n2\n6\n2\n3\n0\n",
    "nguyen": "1 1\n9 5\n3 2\n0 0\n3 4 8 6\n6 8 2\n",
    "routes": "Route #1: 1\nRoute #2: 2\nCost 8\n",
    "challenge": "DATASET = own\nDAY = 1\n1 R 0 1 0\nDAY = 2\n1 R 0 -1 0\n",
}
FLOOR = json.dumps({"Objects": [{"Length": 4, "Height": 4}], "Items": [{"Length": 2, "Height": 2}]})
REMARKS = ["problem_info", "nodes are ports", "DIMENSION: 4", "Route #1: 2", "DAY = 1", "1 2 3", "long " * 3000]


@pytest.mark.parametrize("name", TEXTS)
def test_comments_change_nothing(name, tmp_path):
    plain, (first, rest) = read(tmp_path, TEXTS[name]), TEXTS[name].split("\n", 1)
    for remark in REMARKS[name == "vsbr" :]:
        assert read(tmp_path, f"# {remark}\n" * 5 + f"{first}\n# {remark}\n{rest}# {remark}\n") == plain


@pytest.mark.parametrize("count", range(12))
def test_the_number_of_words_in_a_header_does_not_choose_the_format(count, tmp_path):
    for name in ("tiny", "a b c d e", "a b c d e f"):
        text = VRPLIB.replace("tiny", name).replace("not the EOF", "7 " * count)
        assert read(tmp_path, text).orders == read(tmp_path, VRPLIB).orders
    assert len(read(tmp_path, f"Instance : tiny\nAuthors : {'A ' * count}\n{TEXTS['routes']}").routes) == 2


@pytest.mark.parametrize("name", ["lilim", "sterle", "prodhon", "nguyen", "solomon", "pdpt", "iori", "vsbr"])
def test_a_title_is_passed_over_but_a_setting_is_not(name, tmp_path):
    plain = read(tmp_path, TEXTS[name])
    assert read(tmp_path, "2 vans, north depot\n" * (name != "iori") + "Saved at 10:30\n" * 5 + TEXTS[name]) == plain
    with pytest.raises(InputError, match="line 1: this format has no setting 'Longest route'"):
        read(tmp_path, "Longest route: 9\n" + TEXTS[name])


@pytest.mark.parametrize(
    ("distance", "duration", "status"),
    [(5, 99, "infeasible"), (99, 5, "infeasible"), (99, 0, "infeasible"), (6, 6, "feasible")],
)
def test_both_limits_on_a_route_hold(distance, duration, status, tmp_path):
    problem = read(tmp_path, f"DISTANCE: {distance}\nVEHICLES_MAX_DURATION: {duration}\n{VRPLIB}")
    assert cpsched.check(problem, read(tmp_path, TEXTS["routes"]), explain=False).status == status


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (VRPLIB, "EOF\n", "EOF\nDISTANCE: 5\n", "'DISTANCE: 5' comes after EOF"),
        (VRPLIB, "DEPOT_SECTION\n1", "DEPOT_SECTION: 2", "DEPOT_SECTION must begin on the next line"),
        (VRPLIB, "DEPOT_S", "EDGE_WEIGHT_SECTION\n9 9 9\nDEPOT_S", "EDGE_WEIGHT_SECTION needs the type EXPLICIT"),
        (VRPLIB, "1 0\n2 6", "1 3\n2 6", "a demand of 3 at a depot"),
        (VRPLIB, "DEPOT_S", "SERVICE_TIME_SECTION\n1 4\n2 0\n3 0\nDEPOT_S", "a service of 4 at a depot"),
        (VRPLIB, "DEPOT_S", "SERVICE_TIME: 9\nSERVICE_TIME_SECTION\n1 0\n2 9\n3 1\nDEPOT_S", "SERVICE_TIME is 9"),
        (MIXED_FLEET, "VEHICLES: 2", "VEHICLES: 2\nCAPACITY: 6", "CAPACITY_SECTION gives 12, but CAPACITY is 6"),
        (VRPLIB, "CAPACITY", "VEHICLES_MAX_DISTANCE", "'VEHICLES_MAX_DISTANCE'; known keys are NAME"),
        (ROAMING, "2 4\n", "2 4\nDEPOT_SECTION\n2\n", "DEPOT_SECTION must name the node of the first cluster"),
        (ROAMING, "1 0\n2 4", "1 2\n2 4", "a demand of 2 at the depot"),
        (SOLOMON, "100          0", "100          7", "a service of 7 at the depot"),
        (SOLOMON, "READY TIME  DUE DATE", "DUE DATE  READY TIME", "its columns must be headed"),
        (SOLOMON, "    2      -2.5", "#N/A -2.5", "'#N/A' is not a number"),
        (LILIM, "2 10 1", "2 10 0.5", "a speed of 0.5"),
        (LILIM, "100 0 0 0", "100 8 0 0", "a service of 8 at the depot"),
        (PDPT, "90 -1", "90 -2", "the load of d0 must be the opposite"),
        (PDPT, "o0 0 0 0 90 0", "o0 0 0 0 90 4", "a load of 4 at o0"),
        (PDPT, "x y a b", "a b x y", "must begin with"),
        (IORI, " 0 0 0 0", " 0 0 0 2", "a demand of 2 at the depot"),
        (IORI, "Node - x", "MAX_LENGTH 8\nNode - x", "no setting 'MAX_LENGTH'"),
        (VSBR, "##Problem_info", "##Locks\n0 5 9\n##Problem_info", "does not know the section 'locks'"),
        (TEXTS["routes"], "Route #2: 2", "Route #2 2", "line 2: a route must be on one line"),
        (TEXTS["routes"], "Route #2: 2", "2", "line 2: a route must be on one line"),
        (TEXTS["routes"], "Cost 8", "Cost 7\nCost 8", "the cost appears twice"),
        (HOME_CARE, "sequential", "simultaneous", "can have no distance"),
        (HOME_CARE, '"id": "feed"', '"id": "wash"', "service 'wash' is listed more than once"),
        (FLOOR, '"Height": 4', '"Height": 4, "Demand": 2', "its Demand is 2"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_honoured_is_refused_by_name(text, old, new, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, new.join(text.rsplit(old, 1)))


def test_an_unknown_key_that_is_no_misspelling_gets_the_known_keys(tmp_path):
    schedule = {"format": "cpsched-schedule/1", "tasks": [], "routes": [{"vehicle": "a", "tasks": [], "tags": []}]}
    with pytest.raises(InputError, match=r"tags: unknown key; known keys are vehicle, tasks, travel$"):
        read(tmp_path, json.dumps(schedule))


@pytest.mark.parametrize("first", ["// my day", "/* my\nday */", "```json", "# my day"])
def test_a_comment_above_json_is_named(first, tmp_path):
    with pytest.raises(InputError, match="line 1, column 1: not valid JSON: it can hold no comment"):
        read(tmp_path, f"{first}\n{FLOOR}")


def test_a_rule_selects_a_tag_however_its_accent_is_stored(tmp_path):
    tags = {"a": "r\u00e9frig", "b": "re\u0301frig"}
    tasks = [{"id": name, "duration": 5, "start": 0, "tags": [tag]} for name, tag in tags.items()]
    schedule = read(tmp_path, json.dumps({"format": "cpsched-schedule/1", "tasks": tasks}))
    rule = cpsched.rules.SharedResource(cpsched.rules.Select(tag=tags["a"]), capacity=1)
    assert cpsched.check(schedule, rules=[rule]).status == "infeasible"

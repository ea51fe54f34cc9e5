"""Roads from a matrix or a saved OSRM answer."""

import json
import math
from contextlib import nullcontext

import pytest

import cpsched
from cpsched import InputError
from routing.model.network import Roads
from tests.cpsched.conftest import write_csv
from tests.cpsched.formats.sheets.tables import MATRIX, with_roads


def test_missing_roads_are_driven_around(tmp_path):
    problem = with_roads(tmp_path, times=str(write_csv(tmp_path / "m.csv", MATRIX)))
    result = cpsched.solve(problem, iterations=2000, workers=1)
    assert (result.cost, result.stats.rejected) == (5 + 2 + 4 + 7 + 7, 0)
    stops = result.plan.routes[0].stops
    backwards = cpsched.Plan(routes=[cpsched.PlanRoute("1", [stops[1], stops[0], *stops[2:]])])
    assert (
        cpsched.check(problem, backwards).violations[0].message
        == "vehicle 1 drives from dock to C, but there is no usable road"
    )
    cpsched.write(problem, tmp_path / "p.json")
    assert cpsched.read(tmp_path / "p.json") == problem

    general = cpsched.GeneralProblem(
        vehicles=[cpsched.Vehicle("van", "dock")],
        orders=[cpsched.Order(name, delivery=name) for name in "CA"],
        network=problem.network,
    )
    assert cpsched.solve(general, iterations=2000, workers=1).cost == 11


def test_a_place_that_no_road_reaches_is_a_proof(tmp_path):
    cut = [row if row[0] != "B" else ["B", "", "", 0, ""] for row in MATRIX]
    result = cpsched.solve(with_roads(tmp_path, times=str(write_csv(tmp_path / "m.csv", cut))))
    assert (result.status, result.reasons[0].kind) == ("infeasible", "road")


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (MATRIX[:-1], "has 3 rows and 4 columns"),
        ([row[:-1] for row in MATRIX[:-1]], r"row 3, column C \(pickup\): 'C' is not in"),
        ([[0, 1], [1, 0]], r"has 2 rows, but there are 4 places \(dock, A, B, C\)"),
        ([*MATRIX[:-1], ["C", 4, -9, "nan", 0]], "row 5, column C: must be a number of 0 or more.*\n.*column D"),
        ([*MATRIX[:-1], ["C", 4]], "row 5: has 1 values, but the matrix has 4 rows"),
    ],
)
def test_a_faulty_matrix(tmp_path, matrix, message):
    with pytest.raises(InputError, match=message):
        with_roads(tmp_path, times=str(write_csv(tmp_path / "m.csv", matrix)))


def test_an_osrm_answer_is_checked_against_the_places(tmp_path):
    points = {"dock": (52.0, 5.0), "A": (52.1, 5.0), "B": (52.2, 5.0), "C": (52.3, 5.0)}
    places = str(
        write_csv(
            tmp_path / "places.csv", [["name", "lat", "lon"], *([name, *point] for name, point in points.items())]
        )
    )
    answer = {"code": "Ok", "durations": [[600 * abs(i - j) for j in range(4)] for i in range(4)]}
    answer["distances"] = [[None if (i, j) == (3, 1) else 11_500 * abs(i - j) for j in range(4)] for i in range(4)]
    answer["sources"] = [{"location": [lon, lat]} for lat, lon in points.values()]
    (tmp_path / "t.json").write_text(json.dumps(answer))
    roads = Roads(with_roads(tmp_path, osrm=str(tmp_path / "t.json"), places=places).network)
    assert (roads.distance("dock", "B"), roads.time("dock", "B"), roads.time("C", "A")) == (23, 20, math.inf)
    (tmp_path / "t.json").write_text(json.dumps(answer | {"sources": answer["sources"][::-1]}))
    with pytest.raises(InputError, match=r"sources\[0\] is 33 km from 'dock'"):
        with_roads(tmp_path, osrm=str(tmp_path / "t.json"), places=places)


@pytest.mark.parametrize(
    ("sources", "destinations", "outcome"),
    [
        ("0123", "0123", None),
        ("1230", "1230", r"sources\[0\] is 0.6 km from 'dock', and fits 'A'"),
        ("0123", "1230", r"destinations\[0\] is not sources\[0\]"),
        ("012f", "012f", None),
    ],
)
@pytest.mark.filterwarnings("ignore::cpsched.InputWarning")
def test_osrm_waypoints_are_judged_by_their_stated_distance(tmp_path, sources, destinations, outcome):
    table = [["name", "lat", "lon"], *([name, 48 + 0.005 * n, 11] for n, name in enumerate(["dock", *"ABC"]))]
    waypoints = {str(n): {"location": [11, 48 + 0.005 * n], "distance": 3} for n in range(4)}
    waypoints["f"] = {"location": [11, 48.065], "distance": 5560}
    answer = {"durations": [[60 * (i != j) for j in range(4)] for i in range(4)], "distances": [[-0.2] * 4] * 4}
    answer |= {"sources": [waypoints[n] for n in sources], "destinations": [waypoints[n] for n in destinations]}
    (tmp_path / "t.json").write_text(json.dumps(answer))
    with pytest.raises(InputError, match=outcome) if outcome else nullcontext():
        problem = with_roads(tmp_path, osrm=str(tmp_path / "t.json"), places=str(write_csv(tmp_path / "p.csv", table)))
        assert (Roads(problem.network).time("A", "C"), Roads(problem.network).distance("A", "C")) == (1, 0)


def test_a_matrix_of_times_may_name_its_unit(tmp_path):
    in_hours = write_csv(tmp_path / "m.csv", [["Drive (h)", *MATRIX[0][1:]], *MATRIX[1:]])
    with pytest.warns(cpsched.InputWarning, match="read in hours"):
        assert Roads(with_roads(tmp_path, times=str(in_hours)).network).time("dock", "A") == 300

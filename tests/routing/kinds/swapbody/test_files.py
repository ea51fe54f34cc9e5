"""The benchmark format, the command line, and what is handed out."""

import json
from pathlib import Path

import pytest

import cpsched
from cpsched import Body, Consignment, Visit
from routing.model.plan import without_times
from tests.conftest import ROOT

SAMPLES = ROOT / "tests/cpsched/formats/samples"
PROBLEM, PLAN = (SAMPLES / f"{name}-1-swapbody.json" for name in ("problem", "plan"))
TEXT = (Path(__file__).parent / "three-ports.txt").read_text()


def read(folder, text):
    (folder / "ports.txt").write_text(text)
    return cpsched.read(folder / "ports.txt")


def test_metres_become_whole_minutes_and_services_end_within_their_windows(tmp_path):
    problem = read(tmp_path, TEXT)
    assert problem.bodies == (Body("body 0", 50, vessel="vessel 0"), Body("body 1", 50, place="port 1"))
    assert problem.requests[1] == Consignment(
        "1", 5, body="body 1", delivery=Visit("port 0", earliest=0, latest=590, service=10), penalty=900
    )
    assert (problem.transfer_points, problem.no_parking) == (("port 2",), ("port 0",))
    assert cpsched.solve(problem, exact=True).cost == 11 + 11


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("max_bodies", "max_body", "line 6: cpsched does not know 'max_body'"),
        ("total_number_of_requests: 2", "total_number_of_requests: 3", "announces 3 requests, but requests has 2 rows"),
        ("1 -1 1\n", "1 4 1\n", "line 21: there is no vessel 4"),
        ("0 0 600 5 1", "0 0 6 5 1", "line 24: the window from 0 to 6 is shorter than the service of 10"),
        ("1050 0 400", "1050 0", "line 27: has 2 numbers, but needs 3"),
    ],
)
def test_a_damaged_file_says_where(tmp_path, old, new, message):
    with pytest.raises(cpsched.InputError, match=message):
        read(tmp_path, TEXT.replace(old, new))


def test_every_public_file_opens(data):
    paths = sorted((data / "benchmarks/vsbr").glob("*/I_*_1.txt"))
    assert (
        [len(cpsched.read(path).requests) for path in paths] == [int(path.stem.split("_")[1]) for path in paths] != []
    )


def test_the_command_line_proves_and_shows_what_transfers_save(cli, tmp_path):
    problem, plan = tmp_path / "week.json", tmp_path / "plan.json"
    assert (
        cli("generate", "swapbody", "--requests", 5, "--vessels", 2, "--bodies", 2, "--seed", 2, "--out", problem)[0]
        == 0
    )
    assert cli("solve", problem, "--exact", "--out", plan)[1].startswith("Optimal")
    cost = cpsched.read(plan).cost
    assert "none is allowed" in cli("check", problem, plan, "--no-transfers")[1]
    assert cli("solve", problem, "--exact", "--no-transfers", "--out", plan)[0] == 0
    assert cpsched.read(plan).cost > cost


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_driver_sheets_read_back_as_the_same_plan(tmp_path, name):
    cpsched.export(tmp_path / name, cpsched.read(PROBLEM), cpsched.read(PLAN))
    assert without_times(cpsched.read(tmp_path / name)) == without_times(cpsched.read(PLAN))


def test_the_report_follows_each_body_and_only_vessels_get_lines(tmp_path):
    problem, plan = cpsched.read(PROBLEM), cpsched.read(PLAN)
    for name in ("plan.html", "plan.geojson"):
        cpsched.export(tmp_path / name, problem, plan)
    page = (tmp_path / "plan.html").read_text()
    for route in plan.routes:
        for stop in (stop for stop in route.stops if stop.request is None):
            assert (
                f"{stop.body}: " + (f"with {route.vehicle}" if stop.op == "attach" else f"detached at {stop.place}")
                in page
            )
    lines = [
        f
        for f in json.loads((tmp_path / "plan.geojson").read_text())["features"]
        if f["geometry"]["type"] == "LineString"
    ]
    assert [line["properties"]["vehicle"] for line in lines] == ["tug 1", "tug 2"]


def test_a_plan_that_loses_a_body_still_gets_a_report(tmp_path):
    plan = cpsched.read(PLAN)
    cpsched.export(tmp_path / "plan.html", cpsched.read(PROBLEM), cpsched.Plan(kind="swapbody", routes=plan.routes[1:]))
    assert "would be in two places" in (tmp_path / "plan.html").read_text()

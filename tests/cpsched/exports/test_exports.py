"""Reports, sheets for drivers, and map layers."""

import csv
import json
from dataclasses import replace
from datetime import timedelta
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

import cpsched
from cpsched.exports.drawing import BLAME
from routing.model.plan import without_times
from tests.conftest import INSTANCES
from tests.cpsched.conftest import NASTY


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), set(), []
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links |= {
            value for name, value in attributes if name.endswith(("href", "src")) and not value.startswith("#")
        }

    def handle_data(self, data):
        if self.lasttag not in ("script", "style"):
            self.text.append(data)


def solved(problem):
    return cpsched.solve(problem, iterations=5000, workers=1)


def rows_in(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def test_the_report_has_every_part_and_needs_nothing_else(day):
    cpsched.export("plan.html", day, solved(day))
    page = Page("plan.html")
    assert {"Routes", "Vehicles", "Doors and transfers", "Cost during the search", "Driver sheets", "08:00"} <= set(
        page.text
    )
    assert (page.links, page.tags & {"img", "iframe", "a"}) == ({"data:,"}, set())
    assert BLAME not in Path("plan.html").read_text().split("<main>")[-1].split("<script")[0]


def test_a_conflict_is_highlighted(day, cli):
    tight = replace(
        day,
        requests=[
            replace(day.requests[0], delivery=replace(day.requests[0].delivery, earliest=0, latest=500)),
            *day.requests[1:],
        ],
    )
    cpsched.write(tight, "tight.json")
    cpsched.write(without_times(solved(day).plan), "plan.json")
    status, _, err = cli(
        "report", "tight.json", "plan.json", "--out", "why.html", "--out", "why.svg", "--out", "why.xlsx"
    )
    assert (status, "why.xlsx was not written" in err) == (1, True)
    assert {"These cannot all hold", "deliver A-101 must start by 08:20", "at fault", "latest start"} <= set(
        Page("why.html").text
    )
    assert ElementTree.parse("why.svg").getroot().tag.endswith("svg")


def test_a_plan_too_faulty_to_time_still_gets_its_map(day):
    plan = solved(day).plan
    cpsched.export("half.html", day, replace(plan, routes=plan.routes[:1]))
    assert {"Routes", "Broken as given"} <= set(Page("half.html").text)


@pytest.mark.parametrize("name", ["two-depots.json", "parts-hub.json"])
def test_any_kind_is_drawn_and_its_driver_sheet_reads_back(name, tmp_path):
    problem = cpsched.read(INSTANCES / name)
    result = solved(problem)
    for file in ("plan.png", "plan.csv", "plan.xlsx"):
        cpsched.export(tmp_path / file, problem, result)
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")
    assert cpsched.read(tmp_path / "plan.csv") == cpsched.read(tmp_path / "plan.xlsx")
    assert cpsched.check(problem, cpsched.read(tmp_path / "plan.csv")).cost == pytest.approx(result.cost)


def test_sheets_and_layers_agree_with_the_plan(day):
    plan = solved(day).plan
    assert cpsched.export("plan.csv", day, plan) == [Path("plan.csv"), Path("plan-doors.csv")]
    cpsched.export("plan.xlsx", day, plan)
    cpsched.export("plan.geojson", day, plan)
    vehicle, stop = next((r.vehicle, stop) for r in plan.routes for stop in r.stops if stop.request)
    number, row = next(pair for pair in enumerate(rows_in("plan.csv"), 3) if pair[1]["Operation"] == stop.op)
    assert (row["Vehicle"], row["Order"], row["Start"]) == (
        vehicle,
        stop.request,
        "{:02}:{:02}".format(*divmod(round(stop.start), 60)),
    )
    assert openpyxl.load_workbook("plan.xlsx")["Drivers"][f"E{number}"].value == timedelta(minutes=round(stop.start))
    at_doors = sorted((s.door, s.start, r.vehicle, s.op) for r in plan.routes for s in r.stops if s.door)
    assert [(row["Vehicle"], row["Work"]) for row in rows_in("plan-doors.csv")] == [call[2:] for call in at_doors]
    lines = [
        f for f in json.loads(Path("plan.geojson").read_text())["features"] if f["geometry"]["type"] == "LineString"
    ]
    assert [line["geometry"]["coordinates"][0] for line in lines] == [[5.07, 52.09]] * len(plan.routes)


def test_names_stay_text(day, cli):
    renamed = {place.id: name for place, name in zip(day.network.places[1:], NASTY, strict=False)}
    requests = [
        replace(
            r,
            id=name,
            **{
                end: replace(visit, place=renamed.get(visit.place, visit.place))
                for end, visit in (("pickup", r.pickup), ("delivery", r.delivery))
            },
        )
        for r, name in zip(day.requests, NASTY, strict=False)
    ]
    network = replace(
        day.network, places=[replace(place, id=renamed.get(place.id, place.id)) for place in day.network.places]
    )
    cpsched.write(replace(day, name=NASTY[0], requests=requests, network=network), "odd.json")
    files = ["--report", "odd.html", "--report", "odd.svg", "--export", "odd.csv", "--export", "odd.xlsx"]
    assert cli("solve", "odd.json", "--iterations", 500, "--out", "plan.json", *files)[0] == 0

    page = Page("odd.html")
    assert set(NASTY) <= set(page.text)
    assert Path("odd.html").read_text().split("<main>")[-1].count("<b>") == 1
    assert set(NASTY) <= set(ElementTree.parse("odd.svg").getroot().itertext())
    cells = [cell for sheet in openpyxl.load_workbook("odd.xlsx") for row in sheet for cell in row]
    assert set(NASTY) <= {cell.value for cell in cells if cell.data_type == "s"}
    assert not any(cell.data_type == "f" for cell in cells)
    assert not any(cell.startswith(tuple("=+@")) for row in rows_in("odd.csv") for cell in row.values())
    status, out, _ = cli("check", "odd.json", "odd.csv")
    assert status == 0
    assert all(f"pickup {name}" in out for name in NASTY)


def test_what_cannot_be_written_is_refused_before_the_search(day, cli):
    for flag, name, message in (
        ("--report", "plan.pdf", "must end in"),
        ("--export", "no/plan.csv", "cannot be written"),
    ):
        status, _, err = cli("solve", "day.toml", "--time-limit", 999, flag, name)
        assert (status, message in err, "Searching" in err) == (2, True, False)
    assert "needs coordinates" in cli("solve", INSTANCES / "parts-hub.json", "--export", "x.geojson")[2]


def test_a_sweep_never_rises(day, cli):
    status, out, _ = cli(
        "sweep",
        "day.toml",
        "--doors",
        "unlimited,0..3",
        "--iterations",
        150,
        "--out",
        "t.csv",
        "--report",
        "t.html",
        "--report",
        "t.png",
    )
    costs = [float(row["Cost"]) for row in rows_in("t.csv")]
    assert (status, [row["Doors"] for row in rows_in("t.csv")]) == (0, ["0", "1", "2", "3", "unlimited"])
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < costs[0]
    assert f"{costs[1]:.2f}" in out
    assert f"{costs[1]:.2f}" in Page("t.html").text
    results = cpsched.sweep(day, "1/1..1/3", iterations=100, workers=1)
    assert [cpsched.check(day, result.plan, doors=doors).status for doors, result in results.items()] == [
        "feasible"
    ] * 3
    for counts in ("3..1", "1/2,2/1", "1,1/1", "0..9999"):
        assert cli("sweep", "day.toml", "--doors", counts)[0] == 2

"""A kind is declared in one place: registering a toy kind is all that files, plans, `check` and sheets need."""

import ast
import subprocess
import sys
from dataclasses import replace

import pytest

import cpsched
from cpsched import Network, Place, Plan, PlanRoute, Route, Schedule, Stop, Task
from routing.kinds.kind import Kind
from routing.kinds.table import KINDS, register
from routing.model.itinerary import Activity, Itinerary
from routing.model.plan import DEFAULT_KIND, FORMS, PlanForm
from routing.model.sheet import SheetLayout
from routing.verify.plans import TimingInput, plan_verdict
from scheduling.model.records import record
from tests.conftest import ROOT


@record
class Patrol:
    """Each route visits some places, at a cost of 1 in all."""

    network: Network
    name: str = ""
    clock: None = None
    rules: tuple[()] = ()


def itineraries(problem, plan):
    return [
        Itinerary(route.vehicle, [Activity(stop.place, "visit", stop.place, 0.0) for stop in route.stops])
        for route in plan.routes
    ]


def verify(problem, plan, rulebook, question):
    routes = [Route(route.vehicle, [stop.place for stop in route.stops]) for route in plan.routes]
    schedule = Schedule([Task(task, 1) for route in routes for task in route.tasks], routes)
    return plan_verdict(problem, plan, TimingInput(schedule, {}), 1.0, lambda verdict: plan.routes, rulebook, question)


@pytest.fixture
def patrol():
    unused = dict.fromkeys(["operations", "size", "screen", "search", "reusable", "shortages"])
    form, sheet = PlanForm(("visit",), ("place",)), SheetLayout({"Round": lambda row: row.position + 1})
    register(Kind("patrol", Patrol, form, sheet, verify, itineraries=itineraries, key_figures=lambda *_: {}, **unused))
    yield Patrol(Network([Place("gate", 0, 0), Place("yard", 1, 0)]))
    del KINDS["patrol"], FORMS["patrol"]


def test_a_registered_kind_is_read_checked_and_exported(patrol, tmp_path):
    plan = Plan(kind="patrol", routes=[PlanRoute("guard", [Stop("visit", place="gate"), Stop("visit", place="yard")])])
    for document in (patrol, plan):
        cpsched.write(document, tmp_path / "file.json")
        assert cpsched.read(tmp_path / "file.json") == document
    assert cpsched.check(patrol, plan).cost == 1
    cpsched.export(tmp_path / "drivers.csv", patrol, plan)
    header, _, second = (line.split(",") for line in (tmp_path / "drivers.csv").read_text().splitlines())
    assert second[header.index("Round")] == "2"


@pytest.mark.parametrize(
    ("route", "message"),
    [
        (PlanRoute("guard", [Stop("pickup", "a")]), "the stops of a patrol plan have no 'pickup'"),
        (PlanRoute("guard", [], arrives=1), "the routes of a patrol plan have no 'arrives'"),
        (PlanRoute("guard", [], day=1), "the routes of equipment plans, and no others, have a 'day'"),
    ],
)
def test_a_plan_has_only_what_its_kind_declares(patrol, route, message):
    with pytest.raises(ValueError, match=f"vehicle 'guard': {message}"):
        Plan(kind="patrol", routes=[route])


@pytest.mark.parametrize("kind", ["patrol", 3, None, ["general"]])
def test_an_unknown_kind_is_refused(kind):
    with pytest.raises(ValueError, match=r"should be 'crossdock', 'echelon', .* or 'swapbody'"):
        replace(Plan(routes=[]), kind=kind)


def test_the_model_knows_the_kinds_whatever_is_imported_first_and_no_search_is_imported():
    code = "import sys; from routing.model.plan import Plan; Plan(kind='swapbody', routes=[]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert not [name for name in modules if name.startswith("routing.kinds.") and ".search" in name]
    assert "numba" not in modules


def test_each_kind_has_columns_of_its_own_to_know_its_sheets_by():
    assert len({frozenset(kind.sheet.columns) for kind in KINDS.values()}) == len(KINDS)


def test_shared_code_names_no_kind():
    shared = [path for path in ROOT.glob("routing/**/*.py") if path.relative_to(ROOT).parts[1] != "kinds"]
    shared += [
        *ROOT.glob("routing/kinds/*.py"),
        ROOT / "cpsched/formats/sheets/plans.py",
        ROOT / "cpsched/exports/rows.py",
    ]
    named = {
        (path.name, node.value)
        for path in shared
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Constant) and node.value in KINDS
    }
    assert named == {("plan.py", DEFAULT_KIND), *(("table.py", name) for name in KINDS)}

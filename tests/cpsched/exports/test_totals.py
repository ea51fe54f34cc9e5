"""Each vehicle's distance, hours, waiting, fill and cost."""

from dataclasses import replace

import pytest

import cpsched
from cpsched import Dock, Fleet, Handling, Network, Place, Plan, PlanRoute, Request, Stop, Visit
from cpsched.exports.totals import cells, headings, totals_of
from cpsched.exports.view import plan_view
from tests.cpsched.conftest import SAMPLES
from tests.cpsched.rich_days import DOCK_DAY, DOCK_PLAN, GENERAL_DAY, GENERAL_PLAN


def view_of(problem, plan):
    return plan_view(problem, plan, cpsched.check(problem, plan))


def sample(kind):
    return view_of(*(cpsched.read(SAMPLES / f"{what}-1-{kind}.json") for what in ("problem", "plan")))


def test_a_day_worked_out_by_hand():
    """Leave 07:30, pick up 08:00-08:05, prepare and unload 08:35-08:48, reload until 09:01, deliver at 11:00."""
    day = cpsched.CrossDockProblem(
        clock="24h",
        fleet=Fleet(16, fixed_cost=50),
        dock=Dock("dock", unload=Handling(9, 1), reload=Handling(9, 1), unload_all=True),
        requests=[
            Request("a", 4, Visit("west", earliest=480, latest=480, service=5), Visit("east", earliest=660, service=10))
        ],
        network=Network([Place("dock", 0, 0), Place("west", -30, 0), Place("east", 40, 0)]),
    )
    view = view_of(day, Plan(routes=[PlanRoute("1", [Stop("pickup", "a"), Stop("deliver", "a")])]))
    [totals] = totals_of(view).values()
    assert dict(zip(headings(view, [totals]), cells(view, totals), strict=True)) == {
        "Stops": "3",
        "Distance (map units)": "140.0",
        "On duty (h:mm)": "4:20",
        "Driving (h:mm)": "2:20",
        "Waiting (h:mm)": "1:19",
        "Peak fill (%)": "25",
        "Cost (price units)": "190.00",
    }


def test_the_fullest_measure_counts():
    assert totals_of(view_of(GENERAL_DAY, GENERAL_PLAN))["van"].fill == pytest.approx(100 * 550 / 900)


@pytest.mark.parametrize(("problem", "plan", "penalty"), [(DOCK_DAY, DOCK_PLAN, 7), (GENERAL_DAY, GENERAL_PLAN, 0)])
def test_costs_with_a_price_of_time_add_up(problem, plan, penalty):
    view = view_of(problem, plan)
    assert sum(own.cost for own in totals_of(view).values()) + penalty == pytest.approx(view.verdict.cost)


@pytest.mark.parametrize(
    ("kind", "shared"),
    [
        ("echelon", []),
        ("equipment", ["Tools", "Vehicles"]),
        ("location", ["Platforms", "Satellites"]),
        ("longhaul", ["Their cost"]),
        ("swapbody", []),
    ],
)
def test_costs_add_up_in_the_other_kinds(kind, shared):
    totals = totals_of(view := sample(kind)).values()
    rest = sum(float(view.facts[name].split()[-1]) for name in shared)
    assert sum(own.cost for own in totals) + rest == pytest.approx(view.verdict.cost, abs=0.02)
    fills = [own.fill for own in totals if own.fill is not None]
    assert (bool(fills), all(0 < fill <= 100.001 for fill in fills)) == (kind != "location", True)  # it has only floors


def test_an_infeasible_plan_has_no_hours_and_no_cost():
    [reefer] = totals_of(view_of(DOCK_DAY, replace(DOCK_PLAN, routes=DOCK_PLAN.routes[:1]))).values()
    assert (reefer.distance > 0, reefer.on_duty, reefer.waiting, reefer.cost) == (True, None, None, None)

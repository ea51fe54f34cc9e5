"""Long hauls honour or refuse each field that they share with the general kind."""

from dataclasses import replace

import pytest

import cpsched
from cpsched import Haul, LongHaulProblem, Network, Order, Place, Region, Rest, RoadProfile, Site, Vehicle
from routing.kinds.longhaul.kind import KIND
from tests.conftest import solve

PLACES = [Place(name, x, 0) for name, x in {"mill": 0, "west": 10, "east": 200, "shop": 215}.items()]
RAIL = Haul("rail", "west", "east", departures=[25, 60, 120], duration=90, cost=100)


def problem_of(haul=RAIL, setup=0, **fields):
    return LongHaulProblem(
        network=Network(PLACES, profiles={"heavy": RoadProfile(detour=2)}),
        regions=[
            Region("A", ["mill", "west"], [Vehicle("van A", **{"start": "west", **fields})]),
            Region("B", ["east", "shop"], [Vehicle("van B", "east")]),
        ],
        hauls=[haul],
        orders=[
            Order(name, {"kg": 400}, pickup=Site("mill", setup=setup), delivery=Site("shop", latest=180))
            for name in ("flour", "bran")
        ],
    )


@pytest.mark.parametrize(
    ("fields", "cost"),
    [
        ({"capacity": {"kg": 500}}, 170),
        ({"profile": "heavy"}, 170),
        ({"speed_factor": 0.5, "time_cost": 1}, 190),
        ({"setup": 7, "time_cost": 1}, 177),
        ({"rest": Rest(15, 9), "time_cost": 1}, 179),
    ],
)
def test_the_fields_are_honoured(fields, cost):
    problem = problem_of(**fields)
    result = solve(problem, 500)
    assert result.cost == pytest.approx(cost)
    assert KIND.key_figures(problem, result.plan)["Long hauls"].endswith(" with 800 kg")


@pytest.mark.parametrize("fields", [{"max_distance": 19}, {"max_stops": 0}, {"speed_factor": 0.25}])
def test_a_limit_can_rule_out_every_departure(fields):
    assert cpsched.solve(problem_of(**fields), iterations=0).status == "infeasible"


@pytest.mark.parametrize("name", ["capacity", "unit_cost"])
def test_a_haul_does_not_count_loads_by_measure(name):
    with pytest.raises(ValueError, match=f"haul 'rail' has a '{name}'.*order 'flour' is given by measure"):
        problem_of(replace(RAIL, **{name: 5}))


def test_a_vehicle_needs_a_start():
    with pytest.raises(ValueError, match="'van A' needs a start"):
        problem_of(start="")

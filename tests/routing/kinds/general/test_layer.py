"""The OR-Tools layer alone on general problems with measures, limits, profiles, setups and drivers' hours."""

import pytest

from cpsched import GeneralProblem, Network, Order, Place, Vehicle
from tests.conftest import solve
from tests.routing.kinds.general.brute_days import Judge
from tests.routing.kinds.general.tiny_days import FIELDS, tiny_day


@pytest.mark.parametrize("field", FIELDS)
def test_it_finds_the_optimum_of_a_tiny_day(field):
    problem = tiny_day([field], 2)
    assert solve(problem, iterations=20, engine="ortools").cost == pytest.approx(Judge(problem).optimum())


def test_a_vehicle_that_cannot_reach_its_end_keeps_no_other_from_driving():
    problem = GeneralProblem(
        vehicles=[Vehicle("bike", "depot", end="shop", max_distance=5), Vehicle("van", "depot")],
        orders=[Order("a", delivery="shop")],
        network=Network([Place("depot", 0, 0), Place("shop", 10, 0)]),
    )
    assert solve(problem, iterations=3, engine="ortools").cost == 20

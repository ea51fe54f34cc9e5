"""What `solve` answers where there is nothing to search for."""

import cpsched
from cpsched import GeneralProblem, Network, Place, Plan, PlanRoute, Stop, Vehicle


def test_a_missing_road_of_an_idle_vehicle_proves_nothing():
    network = Network([Place("a"), Place("depot"), Place("b")], distances=[[0, 2, None], [2, 0, 3], [None, 3, 0]])
    van = Vehicle("van", "a", end="b", always_drives=True, restock=["depot"])
    problem = GeneralProblem(vehicles=[van], orders=[], network=network)
    by_the_depot = Plan(kind="general", routes=[PlanRoute("van", [Stop("restock", place="depot")])])
    assert (cpsched.check(problem, by_the_depot).cost, cpsched.solve(problem).status) == (5, "unknown")

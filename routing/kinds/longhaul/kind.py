"""What the table of kinds needs of a long-haul problem, where the general kind's answer will not do."""

from collections.abc import Collection
from dataclasses import replace

from routing.kinds.general import summary
from routing.kinds.general.departures import bookings, fares
from routing.kinds.general.tours import Tours
from routing.kinds.longhaul.problem import LongHaulProblem
from routing.model.plan import Plan
from scheduling.model.words import listed, number


def facts(problem: LongHaulProblem, plan: Plan) -> dict[str, str]:
    tours = Tours(problem.general, plan).tours
    used = [
        f"{departure.name} with {number(sum(o.load for o in orders))}" for departure, orders in bookings(tours).items()
    ]
    return summary.facts(problem.general, plan) | {
        "Long hauls": listed(used) or "none",
        "Their cost": number(fares(tours)),
    }


def without(problem: LongHaulProblem, orders: Collection[str]) -> LongHaulProblem:
    kept = {name: departure for name, departure in problem.bookings.items() if name not in orders}
    return replace(problem, orders=[order for order in problem.orders if order.id not in orders], bookings=kept)

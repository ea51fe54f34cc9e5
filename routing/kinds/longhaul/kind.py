"""The declaration of the long-haul kind. Most of its functions are the general kind's, on the translated problem."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TypeVar

from routing.kinds.general.departures import booked_loads, fares
from routing.kinds.general.kind import KIND as GENERAL
from routing.kinds.general.problem import measures_of
from routing.kinds.general.tours import Tours
from routing.kinds.kind import Kind, imported_on_use
from routing.kinds.longhaul.problem import LongHaulProblem
from routing.model.plan import Plan
from scheduling.model.words import listed, number

T = TypeVar("T")


def _translated(function: Callable[..., T]) -> Callable[..., T]:
    return lambda problem, *arguments: function(problem.general, *arguments)


def _key_figures(problem: LongHaulProblem, plan: Plan) -> dict[str, str]:
    general = problem.general
    tours, measures = Tours(general, plan).tours, measures_of(general)
    used = [f"{d.name} with {measures.text(load)}" for d, load in booked_loads(general, tours).items()]
    own = {"Long hauls": listed(used) or "none", "Their cost": number(fares(general, tours))}
    return GENERAL.key_figures(general, plan) | own


def _without(problem: LongHaulProblem, orders: Collection[str]) -> LongHaulProblem:
    kept = {name: departure for name, departure in problem.bookings.items() if name not in orders}
    return replace(problem, orders=[order for order in problem.orders if order.id not in orders], bookings=kept)


KIND = Kind(
    name="longhaul",
    problem=LongHaulProblem,
    form=GENERAL.form._replace(fields=(*GENERAL.form.fields, "departure")),
    sheet=GENERAL.sheet._replace(columns={**GENERAL.sheet.columns, "Departure": lambda row: row.activity.departure}),
    verify_routes=_translated(GENERAL.verify_routes),
    operations=_translated(GENERAL.operations),
    itineraries=_translated(GENERAL.itineraries),
    key_figures=_key_figures,
    accounts=_translated(GENERAL.accounts),
    size=_translated(GENERAL.size),
    screen=_translated(GENERAL.screen),
    search=imported_on_use("routing.kinds.longhaul.search", "LongHaulSearch"),
    reusable=_translated(GENERAL.reusable),
    shortages=_translated(GENERAL.shortages),
    spelled_out=_translated(GENERAL.spelled_out),
    required=_translated(GENERAL.required),
    without=_without,
    skipped=_translated(GENERAL.skipped),
    types=_translated(GENERAL.types),
)

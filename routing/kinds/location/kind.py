"""The declaration of the location-routing kind."""

from functools import partial

from routing.kinds.kind import Kind, imported_on_use
from routing.kinds.location import replanning, screening, summary, verify
from routing.kinds.location.problem import LocationProblem
from routing.model.fleet import LEVELS
from routing.model.plan import PlanForm
from routing.model.replanning import required_requests, without_requests
from routing.model.sheet import SheetLayout

_SHORTAGE = "no satellite, truck and platform were found with room for it"

KIND = Kind(
    name="location",
    problem=LocationProblem,
    form=PlanForm(("deliver", "unload", "restock"), ("place",)),
    sheet=SheetLayout({"Level": lambda row: 1 if row.route[-2].op == "unload" else 2}, leave_is_restock=True),
    verify_routes=verify.verify,
    operations=verify.operations,
    itineraries=summary.itineraries,
    key_figures=summary.key_figures,
    accounts=summary.accounts,
    quantities=lambda problem: {customer.id: customer.load for customer in problem.customers},
    size=lambda problem: len(problem.customers) * bool(problem.platforms and problem.satellites),
    screen=screening.screen,
    search=imported_on_use("routing.kinds.location.search.operators", "LocationSearch"),
    reusable=replanning.reusable,
    shortages=lambda _, __, requests: dict.fromkeys(requests, _SHORTAGE),
    schedules_rules=False,
    required=partial(required_requests, field="customers"),
    without=partial(without_requests, field="customers"),
    types=lambda _: list(LEVELS),
)

"""The declaration of the general kind."""

from dataclasses import replace
from functools import partial

from routing.kinds.general import operations, replanning, screening, skipping, summary, timing, verify
from routing.kinds.general.problem import GeneralProblem
from routing.kinds.kind import Kind, imported_on_use
from routing.model.plan import PlanForm
from routing.model.replanning import required_requests, without_requests
from routing.model.sheet import SheetLayout

KIND = Kind(
    name="general",
    problem=GeneralProblem,
    form=PlanForm(("pickup", "deliver", "unload", "reload", "restock", "visit", "break"), ("place", "site")),
    sheet=SheetLayout({"Site": lambda row: row.stop and row.stop.site}, orders=lambda problem: problem.orders),
    verify_routes=verify.verify,
    on_duty=timing.vehicles_on_duty,
    operations=operations.operations,
    itineraries=summary.itineraries,
    key_figures=summary.key_figures,
    accounts=summary.accounts,
    size=lambda problem: len(problem.orders) * any(vehicle.count != 0 for vehicle in problem.vehicles),
    screen=screening.screen,
    search=imported_on_use("routing.kinds.general.search.operators", "GeneralSearch"),
    reusable=replanning.reusable,
    shortages=replanning.shortages,
    spelled_out=timing.spelled_out,
    rank=lambda problem, plan: (len(plan.routes) * problem.fewest_vehicles, plan.cost or 0.0),
    required=partial(required_requests, field="orders"),
    without=partial(without_requests, field="orders"),
    skipped=skipping.skipped,
    vehicle_types=lambda problem: problem.vehicles,
    remainder=imported_on_use("routing.kinds.general.remainder", "GeneralRemainder"),
    types=lambda problem: [vehicle.id for vehicle in problem.vehicles],
    without_transfers=lambda problem: replace(problem, max_transfers=0),
)

"""The declaration of the swap-body kind."""

from dataclasses import replace

from routing.kinds.kind import Kind, imported_on_use
from routing.kinds.swapbody import operations, replanning, screening, summary, timing, verify
from routing.kinds.swapbody.problem import SwapBodyProblem
from routing.model.plan import COUPLINGS, PlanForm
from routing.model.sheet import SheetLayout

_SHORTAGE = "no body was found with both the room and the time for it"

KIND = Kind(
    name="swapbody",
    problem=SwapBodyProblem,
    form=PlanForm(("pickup", "deliver", *COUPLINGS), ("place", "body", "stay"), route_times=("leaves",)),
    sheet=SheetLayout({"Body": lambda row: row.activity.body, "Stay": lambda row: row.activity.stay}),
    verify_routes=verify.verify,
    operations=operations.operations,
    itineraries=summary.itineraries,
    key_figures=summary.key_figures,
    accounts=summary.accounts,
    quantities=lambda problem: {request.id: request.load for request in problem.requests},
    size=lambda problem: len(problem.requests) * bool(problem.bodies),
    screen=screening.screen,
    search=imported_on_use("routing.kinds.swapbody.search.operators", "SwapBodySearch"),
    reusable=replanning.reusable,
    shortages=lambda _, __, requests: dict.fromkeys(requests, _SHORTAGE),
    rank=lambda problem, plan: (round(plan.cost or 0.0, 6), timing.operating_time(problem, plan)),
    prover=imported_on_use("routing.kinds.swapbody.exact.proof", "prover"),
    skipped=screening.skipped,
    types=lambda problem: [body.id for body in problem.bodies],
    floor_itineraries=summary.body_itineraries,
    journeys=summary.journeys,
    without_transfers=lambda problem: replace(problem, transfers=False),
)

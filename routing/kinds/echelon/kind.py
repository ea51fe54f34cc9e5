"""The declaration of the two-echelon kind."""

from routing.kinds.echelon import replanning, screening, summary, verify
from routing.kinds.echelon.problem import EchelonProblem
from routing.kinds.kind import Kind, imported_on_use
from routing.model.fleet import LEVELS
from routing.model.plan import PlanForm
from routing.model.sheet import SheetLayout, SheetRow

_SHORTAGE = "no truck and van were found that could meet in time for it"


def _trip(row: SheetRow) -> int | None:
    return sum(activity.op == "reload" for activity in row.route[: row.position + 1]) or None


KIND = Kind(
    name="echelon",
    problem=EchelonProblem,
    form=PlanForm(("deliver", "unload", "reload"), ("place",)),
    sheet=SheetLayout({"Trip": _trip}),
    verify_routes=verify.verify,
    operations=verify.operations,
    itineraries=summary.itineraries,
    key_figures=summary.key_figures,
    accounts=summary.accounts,
    quantities=lambda problem: {request.id: request.load for request in problem.requests},
    size=lambda p: len(p.requests) * (bool(p.satellites) and 0 not in (p.trucks.vehicles, p.vans.vehicles)),
    screen=screening.screen,
    search=imported_on_use("routing.kinds.echelon.search.operators", "EchelonSearch"),
    reusable=replanning.reusable,
    shortages=lambda _, __, requests: dict.fromkeys(requests, _SHORTAGE),
    rank=summary.rank,
    schedules_rules=False,
    types=lambda _: list(LEVELS),
)

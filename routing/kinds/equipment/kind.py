"""The declaration of the equipment kind."""

from routing.kinds.equipment import replanning, screening, summary, verify
from routing.kinds.equipment.problem import EquipmentProblem
from routing.kinds.kind import Kind, imported_on_use
from routing.model.plan import PlanForm
from routing.model.sheet import SheetLayout

KIND = Kind(
    name="equipment",
    problem=EquipmentProblem,
    form=PlanForm(("deliver", "pickup", "restock"), ("place",), by_day=True),
    sheet=SheetLayout({"Day": lambda row: row.day}),
    verify_routes=verify.verify,
    operations=verify.operations,
    itineraries=summary.itineraries,
    key_figures=summary.key_figures,
    accounts=summary.accounts,
    quantities=lambda problem: {request.id: {request.tool: request.count} for request in problem.requests},
    size=lambda problem: len(problem.requests),
    screen=screening.screen,
    search=imported_on_use("routing.kinds.equipment.search.operators", "EquipmentSearch"),
    reusable=replanning.reusable,
    shortages=replanning.shortages,
    schedules_rules=False,
    has_floors=False,
    usage=summary.usage,
)

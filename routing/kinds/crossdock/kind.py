"""The declaration of the cross-dock kind."""

from routing.kinds.crossdock import operations, replanning, screening, skipping, summary, variants, verify
from routing.kinds.crossdock.problem import CrossDockProblem, is_rich, routed, vehicles_of, with_doors
from routing.kinds.kind import Kind, imported_on_use
from routing.model.plan import PlanForm
from routing.model.sheet import SheetLayout

_CLASSIC_SEARCH = imported_on_use("routing.kinds.crossdock.search.operators", "CrossDockSearch")
_RICH_SEARCH = imported_on_use("routing.kinds.crossdock.search.rich.operators", "RichSearch")

KIND = Kind(
    name="crossdock",
    problem=CrossDockProblem,
    form=PlanForm(
        ("pickup", "deliver", "unload", "reload", "break"),
        ("door", "door_id", "site"),
        route_times=("leaves", "arrives", "departs", "ends"),
        has_appointments=True,
    ),
    sheet=SheetLayout(
        {"Door": lambda row: row.door},
        has_dock=True,
        optional_columns={"Site": lambda row: row.stop and row.stop.site},
        orders=lambda problem: problem.requests,
    ),
    verify_routes=verify.verify,
    on_duty=verify.vehicles_on_duty,
    operations=operations.operations,
    itineraries=summary.itineraries,
    key_figures=summary.key_figures,
    accounts=summary.accounts,
    size=lambda problem: len(routed(problem)) * any(vehicle.count != 0 for vehicle in vehicles_of(problem)),
    screen=screening.screen,
    search=lambda problem, *others: (_RICH_SEARCH if is_rich(problem) else _CLASSIC_SEARCH)(problem, *others),
    times_events=lambda problem: not is_rich(problem),
    reusable=replanning.reusable,
    shortages=skipping.shortages,
    bounder=imported_on_use("routing.kinds.crossdock.bound", "bounder"),
    required=replanning.required,
    without=replanning.without,
    skipped=skipping.skipped,
    locked_part=replanning.locked_part,
    vehicle_types=vehicles_of,
    remainder=imported_on_use("routing.kinds.crossdock.remainder", "DockRemainder"),
    types=lambda problem: [vehicle.id for vehicle in problem.vehicles],
    without_transfers=variants.without_transfers,
    with_doors=with_doors,
)

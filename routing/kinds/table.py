"""The table of problem kinds. No other code branches on the kind."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

from routing.kinds.crossdock import operations as crossdock_operations
from routing.kinds.crossdock import replanning as crossdock_replanning
from routing.kinds.crossdock import screening as crossdock_screening
from routing.kinds.crossdock import summary as crossdock_summary
from routing.kinds.crossdock import verify as crossdock_verify
from routing.kinds.crossdock.problem import CrossDockProblem, Doors
from routing.kinds.echelon import replanning as echelon_replanning
from routing.kinds.echelon import summary as echelon_summary
from routing.kinds.echelon import verify as echelon_verify
from routing.kinds.echelon.problem import EchelonProblem
from routing.kinds.echelon.screening import screen as echelon_screen
from routing.kinds.equipment import replanning as equipment_replanning
from routing.kinds.equipment import summary as equipment_summary
from routing.kinds.equipment import verify as equipment_verify
from routing.kinds.equipment.problem import EquipmentProblem
from routing.kinds.equipment.screening import screen as equipment_screen
from routing.kinds.general import operations as general_operations
from routing.kinds.general import replanning as general_replanning
from routing.kinds.general import screening as general_screening
from routing.kinds.general import skipping as general_skipping
from routing.kinds.general import summary as general_summary
from routing.kinds.general import verify as general_verify
from routing.kinds.general.problem import GeneralProblem
from routing.kinds.location import replanning as location_replanning
from routing.kinds.location import summary as location_summary
from routing.kinds.location import verify as location_verify
from routing.kinds.location.problem import LocationProblem
from routing.kinds.location.screening import screen as location_screen
from routing.kinds.longhaul import kind as longhaul
from routing.kinds.longhaul.problem import LongHaulProblem
from routing.kinds.swapbody import operations as swapbody_operations
from routing.kinds.swapbody import replanning as swapbody_replanning
from routing.kinds.swapbody import screening as swapbody_screening
from routing.kinds.swapbody import summary as swapbody_summary
from routing.kinds.swapbody import verify as swapbody_verify
from routing.kinds.swapbody.problem import SwapBodyProblem
from routing.kinds.swapbody.timing import operating_time
from routing.model.fleet import LEVELS
from routing.model.itinerary import Itinerary, Spell, Usage
from routing.model.plan import KindName, Plan
from routing.model.replanning import Start, all_required, without_requests
from routing.rules.floor_packer import FloorPacker
from routing.rules.operations import Operations
from routing.rules.rulebook import Rulebook, RuleLike
from routing.search.exact import Bounder, Prover
from routing.verify.loading import VehicleLoad, vehicle_loads, with_loading
from routing.verify.rounded import is_rounded, verify_rounded
from scheduling.check import Question
from scheduling.model.verdict import Finding, Verdict

if TYPE_CHECKING:
    from routing.search.lns.candidate import Search
    from routing.search.lns.lazy_rules import LazyRules

T = TypeVar("T")
Problem = (
    CrossDockProblem
    | EchelonProblem
    | EquipmentProblem
    | GeneralProblem
    | LocationProblem
    | LongHaulProblem
    | SwapBodyProblem
)


@dataclass(frozen=True)
class Kind:
    name: KindName
    problem: type[Problem]
    size: Callable[[Any], int]  # in requests; 0 if there is nothing to search for
    operations: Callable[[Any, Plan | None], Operations]  # for rules to select
    screen: Callable[[Any], list[Finding]]  # proofs that no plan exists
    verify_routes: Callable[[Any, Plan, Rulebook, Question], Verdict]  # all but their loading
    search: Callable[[Any, "LazyRules", Start | None], "Search[Any]"]
    facts: Callable[[Any, Plan], dict[str, str]]  # a timed plan in a few labelled lines
    itineraries: Callable[[Any, Plan], list[Itinerary]]
    reusable: Callable[[Any, Plan], Plan]  # what still makes sense of an earlier plan
    shortages: Callable[[Any, Plan, Collection[str]], dict[str, str | None]]  # why requests found no place
    skipped: Callable[[Any, Plan], dict[str, str]] = lambda *_: {}  # why optional requests are left out
    locked_part: Callable[[Any, Plan], tuple[Problem, Plan]] = lambda problem, plan: (
        problem,
        plan,
    )  # of requests with a lock
    required: Callable[[Any], dict[str, bool]] = all_required  # by request
    without: Callable[[Any, Collection[str]], Problem] = without_requests
    without_transfers: Callable[[Any], Problem] | None = None
    journeys: Callable[[Any, Plan], dict[str, list[Spell]]] = lambda *_: {}  # by body
    usage: Callable[[Any, Plan], list[Usage]] = lambda *_: []  # where a plan goes by days, not by the clock
    prover: Callable[[Any], Prover] | None = None  # for the exact mode
    bounder: Callable[[Any], Bounder] | None = None
    types: Callable[[Any], list[str]] = lambda _: []  # of what has a floor
    holds: Callable[[Any, Plan], list[Itinerary]] | None = None  # what has a floor, if not the vehicles
    has_floors: bool = True  # for the loading rule
    schedules_rules: bool = True  # its kernel times users' primitives
    with_doors: Callable[[Any, Doors], Problem] | None = None
    rank: Callable[[Any, Plan], tuple[float, ...]] = lambda _, plan: (plan.cost or 0.0,)  # lower is better

    def rulebook(self, problem: Problem, rules: Iterable[RuleLike], plan: Plan | None = None) -> Rulebook:
        """The problem's own rules and these, for checking `plan` or else for a search."""
        rules = [*problem.rules, *rules]
        hire = partial(FloorPacker, requests=list(self.required(problem)), types=self.types(problem))
        return (
            Rulebook(rules, self.operations(problem, plan), hire if self.has_floors else None) if rules else Rulebook()
        )

    def verify(self, problem: Problem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
        if is_rounded(plan):
            activities = self.itineraries(problem, plan)
            return verify_rounded(
                plan, activities, lambda other, asked: self.verify(problem, other, rulebook, asked), question
            )

        def verify_routes(routes: Plan) -> Verdict:
            return self.verify_routes(problem, routes, rulebook, question)

        if rulebook.packer is None:
            return verify_routes(plan)
        loads = partial(self.vehicle_loads, problem, plan, rulebook.packer)
        return with_loading(verify_routes, plan, loads, rulebook.packer, question)

    def vehicle_loads(self, problem: Problem, plan: Plan, packer: FloorPacker) -> list[VehicleLoad]:
        return list(vehicle_loads(packer, (self.holds or self.itineraries)(problem, plan)))

    def as_far_as_served(self, problem: Problem, plan: Plan) -> Problem:
        """The problem without the required requests that `plan` does not mention."""
        done = {
            order
            for route in self.itineraries(problem, plan)
            for activity in route.activities
            for order in activity.orders
        }
        missing = {name for name, required in self.required(problem).items() if required and name not in done}
        return self.without(problem, missing) if missing else problem


def _later(module: str, name: str) -> Any:
    """Searches are imported on use, so that checking a plan does not wait for them."""
    return lambda *arguments: getattr(import_module(f"routing.kinds.{module}"), name)(*arguments)


def _as_general(function: Callable[..., T]) -> Callable[..., T]:
    return lambda problem, *arguments: function(problem.general, *arguments)


def _orders(problem: GeneralProblem) -> int:
    return len(problem.orders) * any(vehicle.count != 0 for vehicle in problem.vehicles)


def _vehicle_types(problem: GeneralProblem) -> list[str]:
    return [vehicle.id for vehicle in problem.vehicles]


KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in [
        Kind(
            name="crossdock",
            problem=CrossDockProblem,
            size=lambda problem: len(problem.requests) * (problem.fleet.vehicles != 0),
            operations=crossdock_operations.operations,
            screen=crossdock_screening.screen,
            verify_routes=crossdock_verify.verify,
            search=_later("crossdock.search.operators", "CrossDockSearch"),
            facts=crossdock_summary.facts,
            itineraries=crossdock_summary.itineraries,
            reusable=crossdock_replanning.reusable,
            shortages=crossdock_replanning.shortages,
            locked_part=crossdock_replanning.locked_part,
            bounder=_later("crossdock.bound", "bounder"),
            without_transfers=lambda problem: replace(problem, dock=replace(problem.dock, doors=Doors(0))),
            with_doors=lambda problem, doors: replace(problem, dock=replace(problem.dock, doors=doors)),
        ),
        Kind(
            name="general",
            problem=GeneralProblem,
            size=_orders,
            operations=general_operations.operations,
            screen=general_screening.screen,
            verify_routes=general_verify.verify,
            search=_later("general.search.operators", "GeneralSearch"),
            facts=general_summary.facts,
            itineraries=general_summary.itineraries,
            required=general_replanning.required,
            without=general_replanning.without,
            reusable=general_replanning.reusable,
            shortages=general_replanning.shortages,
            skipped=general_skipping.skipped,
            without_transfers=lambda problem: replace(problem, max_transfers=0),
            types=_vehicle_types,
            rank=lambda problem, plan: (len(plan.routes) * problem.fewest_vehicles, plan.cost or 0.0),
        ),
        Kind(
            name="echelon",
            problem=EchelonProblem,
            size=lambda p: len(p.requests) * (bool(p.satellites) and 0 not in (p.trucks.vehicles, p.vans.vehicles)),
            operations=echelon_verify.operations,
            screen=echelon_screen,
            verify_routes=echelon_verify.verify,
            search=_later("echelon.search.operators", "EchelonSearch"),
            facts=echelon_summary.facts,
            itineraries=echelon_summary.itineraries,
            reusable=echelon_replanning.reusable,
            shortages=echelon_replanning.shortages,
            types=lambda _: list(LEVELS),
            schedules_rules=False,
            rank=echelon_summary.rank,
        ),
        Kind(
            name="equipment",
            problem=EquipmentProblem,
            size=lambda problem: len(problem.requests),
            operations=equipment_verify.operations,
            screen=equipment_screen,
            verify_routes=equipment_verify.verify,
            search=_later("equipment.search.operators", "EquipmentSearch"),
            facts=equipment_summary.facts,
            itineraries=equipment_summary.itineraries,
            reusable=equipment_replanning.reusable,
            shortages=equipment_replanning.shortages,
            usage=equipment_summary.usage,
            has_floors=False,
            schedules_rules=False,
        ),
        Kind(
            name="longhaul",
            problem=LongHaulProblem,
            size=_as_general(_orders),
            operations=_as_general(general_operations.operations),
            screen=_as_general(general_screening.screen),
            verify_routes=_as_general(general_verify.verify),
            search=_later("longhaul.search", "LongHaulSearch"),
            facts=longhaul.facts,
            itineraries=_as_general(general_summary.itineraries),
            required=_as_general(general_replanning.required),
            without=longhaul.without,
            reusable=_as_general(general_replanning.reusable),
            shortages=_as_general(general_replanning.shortages),
            skipped=_as_general(general_skipping.skipped),
            types=_as_general(_vehicle_types),
        ),
        Kind(
            name="location",
            problem=LocationProblem,
            size=lambda problem: len(problem.customers) * bool(problem.platforms and problem.satellites),
            operations=location_verify.operations,
            screen=location_screen,
            verify_routes=location_verify.verify,
            search=_later("location.search.operators", "LocationSearch"),
            facts=location_summary.facts,
            itineraries=location_summary.itineraries,
            required=location_replanning.required,
            without=location_replanning.without,
            reusable=location_replanning.reusable,
            shortages=location_replanning.shortages,
            types=lambda _: list(LEVELS),
            schedules_rules=False,
        ),
        Kind(
            name="swapbody",
            problem=SwapBodyProblem,
            size=lambda problem: len(problem.requests) * bool(problem.bodies),
            operations=swapbody_operations.operations,
            screen=swapbody_screening.screen,
            verify_routes=swapbody_verify.verify,
            search=_later("swapbody.search.operators", "SwapBodySearch"),
            facts=swapbody_summary.facts,
            itineraries=swapbody_summary.itineraries,
            required=swapbody_replanning.required,
            reusable=swapbody_replanning.reusable,
            shortages=swapbody_replanning.shortages,
            skipped=swapbody_screening.skipped,
            without_transfers=lambda problem: replace(problem, transfers=False),
            journeys=swapbody_summary.journeys,
            types=lambda problem: [body.id for body in problem.bodies],
            holds=swapbody_summary.holds,
            prover=_later("swapbody.exact.proof", "prover"),
            rank=lambda problem, plan: (round(plan.cost or 0.0, 6), operating_time(problem, plan)),
        ),
    ]
}


def kind_of(problem: Problem) -> Kind:
    for kind in KINDS.values():
        if isinstance(problem, kind.problem):
            return kind
    raise TypeError(f"expected a problem, not {type(problem).__name__}")

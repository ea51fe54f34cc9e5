"""What a kind of problem declares, and what follows from that for every kind."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from routing.model.itinerary import Account, Itinerary, JourneyPart, Usage
from routing.model.load import Load
from routing.model.network import Network
from routing.model.plan import Plan, PlanForm
from routing.model.replanning import InitialPlan, required_requests, without_requests
from routing.model.sheet import SheetLayout
from routing.model.situation import Situation
from routing.model.vehicle import Vehicle
from routing.rules.builtin import BuiltIn
from routing.rules.floor_packer import FloorPacker
from routing.rules.hooks import MissingDetail
from routing.rules.operations import Operations
from routing.rules.primitives import Primitive, RouteSum
from routing.rules.rulebook import Rulebook, RuleLike
from routing.search.exact import Bounder, Prover
from routing.verify.loading import VehicleLoad, vehicle_loads, with_loading
from routing.verify.rounded import is_rounded, verify_rounded
from scheduling.check import Question
from scheduling.model.verdict import Finding, Verdict

if TYPE_CHECKING:
    from routing.search.lns.candidate import Search
    from routing.search.lns.lazy_rules import LazyRules


class Problem(Protocol):
    """A problem of any kind: a record with at least these fields."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    def name(self) -> str: ...
    @property
    def clock(self) -> str | None: ...
    @property
    def network(self) -> Network: ...
    @property
    def rules(self) -> Sequence[BuiltIn]: ...


class Remainder(Protocol):
    """The rest of a day that is under way, as a problem for the search alone."""

    @property
    def problem(self) -> Any: ...
    @property
    def start(self) -> Plan:
        """What is left of the initial plan."""

    @property
    def stand_ins(self) -> Collection[str]:
        """The operations of the problem that stand for something else."""

    @property
    def proofs(self) -> Sequence[Finding]:
        """For the orders that can no longer be served, which the problem lacks."""

    def rules(self, operations: Operations) -> Iterable[Primitive]:
        """Of its own, for the search."""

    def search(self, rules: "LazyRules", start: InitialPlan) -> "Search[Any]": ...

    def without_routes(self) -> Plan:
        """The plan for a problem that has nothing to route."""

    def whole(self, plan: Plan) -> Plan | None:
        """The whole day's plan, from one for the rest."""

    def door_name(self, door: int) -> object: ...


@dataclass(frozen=True)
class Kind:
    """All that shared code knows of a kind. Each function takes a problem of that kind first."""

    name: str
    problem: type[Problem]
    form: PlanForm
    sheet: SheetLayout

    # Verification
    verify_routes: Callable[[Any, Plan, Rulebook, Question], Verdict]  # all but rounded times and loading
    operations: Callable[[Any, Plan | None], Operations]  # for rules to select
    itineraries: Callable[[Any, Plan], list[Itinerary]]
    key_figures: Callable[[Any, Plan], dict[str, str]]  # the key figures of a timed plan, by label

    # Search
    size: Callable[[Any], int]  # in requests; 0 if there is nothing to search for
    screen: Callable[[Any], list[Finding]]  # proofs that no plan exists
    search: Callable[[Any, "LazyRules", InitialPlan | None], "Search[Any]"]
    reusable: Callable[[Any, Plan], Plan]  # the part of a warm start that still fits the problem
    shortages: Callable[[Any, Plan, Collection[str]], Mapping[str, str | None]]  # why requests found no place

    # Optional: for verification, which sets rounded times aside. The plan with all that only its times could tell.
    spelled_out: Callable[[Any, Plan], Plan] = lambda _, plan: plan

    # Optional: for verification. The vehicles of a plan for which it passes a `Duty`.
    on_duty: Callable[[Any, Plan], Collection[str]] = lambda *_: ()

    # Optional: for the search
    rank: Callable[[Any, Plan], tuple[float, ...]] = lambda _, plan: (plan.cost or 0.0,)  # lower is better
    schedules_rules: bool = True  # whether its kernel times the primitives of users' rules
    times_events: Callable[[Any], bool] = lambda _: False  # and those on vehicles' events, waits and driving
    prover: Callable[[Any], Prover] | None = None  # for the exact mode
    bounder: Callable[[Any], Bounder] | None = None  # for a lower bound

    # Optional: for partial plans and locks
    required: Callable[[Any], dict[str, bool]] = required_requests
    without: Callable[[Any, Collection[str]], Problem] = without_requests
    skipped: Callable[[Any, Plan], dict[str, str]] = lambda *_: {}  # why optional requests are left out
    locked_part: Callable[[Any, Plan], tuple[Problem, Plan]] = lambda *both: both  # without what is not locked

    # Optional: for replanning from a moment on
    vehicle_types: Callable[[Any], Sequence[Vehicle]] | None = None
    remainder: Callable[[Any, Situation], Remainder] | None = None

    # Optional: for the loading rule
    has_floors: bool = True
    types: Callable[[Any], list[str]] = lambda _: []  # the names that may each have a floor of their own
    floor_itineraries: Callable[[Any, Plan], list[Itinerary]] | None = None  # if not vehicles have the floors

    # Optional: for reports and for variants of a problem
    accounts: Callable[[Any, Plan], dict[str, Account]] = lambda *_: {}  # by vehicle
    quantities: Callable[[Any], Mapping[str, Load]] = lambda _: {}  # by order, where the `sheet` has no `orders`
    journeys: Callable[[Any, Plan], dict[str, list[JourneyPart]]] = lambda *_: {}  # by body
    usage: Callable[[Any, Plan], list[Usage]] = lambda *_: []  # where a plan goes by days, not by the clock
    without_transfers: Callable[[Any], Problem] | None = None
    with_doors: Callable[[Any, Any], Problem] | None = None

    def rulebook(self, problem: Problem, rules: Iterable[RuleLike], plan: Plan | None = None) -> Rulebook:
        """The problem's own rules and these, for checking `plan` or else for a search."""
        if not (rules := [*problem.rules, *rules]):
            return Rulebook()
        new_packer = partial(FloorPacker, requests=list(self.required(problem)), types=self.types(problem))
        return Rulebook(rules, self.operations(problem, plan), new_packer if self.has_floors else None)

    def verify(self, problem: Problem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
        while True:
            with suppress(MissingDetail):
                return self._verify(problem, plan, rulebook, question)

    def in_kernel(self, problem: Problem, rulebook: Rulebook, primitive: Primitive) -> bool:
        """Whether the kernel obeys a primitive by itself."""
        drives = isinstance(primitive, RouteSum) and primitive.travel > 0
        return self.schedules_rules and (self.times_events(problem) or not (drives or rulebook.names_events(primitive)))

    def _verify(self, problem: Problem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
        def verify_exact(exact: Plan, asked: Question) -> Verdict:
            def verify_routes(routes: Plan) -> Verdict:
                return self.verify_routes(problem, routes, rulebook, asked)

            if rulebook.packer is None:
                return verify_routes(exact)
            loads = partial(self.vehicle_loads, problem, exact, rulebook.packer)
            return with_loading(verify_routes, exact, loads, rulebook.packer, asked)

        with_events = "events" in rulebook.details and "departs" in self.form.route_times
        if not is_rounded(plan, self.on_duty(problem, plan), with_events):
            return verify_exact(plan, question)
        plan = self.spelled_out(problem, plan)
        return verify_rounded(plan, self.itineraries(problem, plan), verify_exact, question)

    def vehicle_loads(self, problem: Problem, plan: Plan, packer: FloorPacker) -> list[VehicleLoad]:
        return list(vehicle_loads(packer, (self.floor_itineraries or self.itineraries)(problem, plan)))

    def as_far_as_served(self, problem: Problem, plan: Plan) -> Problem:
        """The problem without the required requests that `plan` does not mention."""
        activities = (activity for route in self.itineraries(problem, plan) for activity in route.activities)
        done = {order for activity in activities for order in activity.orders}
        missing = {name for name, required in self.required(problem).items() if required and name not in done}
        return self.without(problem, missing) if missing else problem


def imported_on_use(module: str, name: str) -> Any:
    """A stand-in for a class or function of a search, so that checking a plan does not wait for its import."""
    return lambda *arguments: getattr(import_module(module), name)(*arguments)

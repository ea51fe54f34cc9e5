"""Hand a plan's legs to the CP-SAT matching-and-scheduling model."""

from dataclasses import replace
from itertools import product

from routing.kinds.crossdock.search.tables import Route, Solution
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.search.lns.candidate import Candidate
from scheduling.cpsat import Effort
from scheduling.cpsat.door_matching import HandlingTime, Leg, MatchingProblem, Pair, match

_ALL_PAIRS_UP_TO = 12  # vehicles; beyond, legs that share nothing pair up only if they did before


def match_doors(
    workspace: DockWorkspace, solution: Solution, effort: Effort, least: bool = False
) -> Candidate[Solution] | None:
    """The legs of `solution`, paired and timed so that they work; with `least`, transferring the least."""
    tables, params = workspace.tables, workspace.tables.params
    solution = tuple(route for route in solution if any(route))
    workspace.load(solution)
    legs = workspace.legs[: 2 * len(solution)]
    if not solution or not params.transfers_allowed or len(solution) > tables.vehicles or not legs.on_time.all():
        return None
    if (legs.room < 0).any():
        return None

    def loads(stops: tuple[int, ...]) -> dict[int, float]:
        return {stop % tables.requests: tables.loads[stop % tables.requests] for stop in stops}

    # One more leg on each side, an empty one, lets a vehicle only collect or only deliver.
    arrivals, departures = legs.finish[::2].tolist(), legs.latest[1::2].tolist()
    inbound = [*map(Leg, (loads(route.pickups) for route in solution), arrivals), Leg({}, tables.first_arrival)]
    outbound = [*map(Leg, (loads(route.deliveries) for route in solution), departures), Leg({}, tables.last_departure)]
    free_vehicles = params.idle_cost == 0 and not least
    yard = MatchingProblem(
        inbound,
        outbound,
        _pairs(inbound, outbound),
        HandlingTime(params.unload_preparation, params.unload_per_unit),
        HandlingTime(params.reload_preparation, params.reload_per_unit),
        tables.doors,
        most_vehicles=tables.vehicles if free_vehicles else len(solution),
    )
    matches = match(yard, effort, hint=[(vehicle, vehicle) for vehicle in range(len(solution))], least=least)
    if matches is None:
        return None
    padded = (*solution, Route((), ()))
    matched = tuple(Route(padded[m.inbound].pickups, padded[m.outbound].deliveries) for m in matches)
    if not workspace.load(matched):
        return None
    if workspace.totals.lateness == 0:
        return workspace.candidate(matched)
    if tables.primitives:  # the model knows nothing of them, so its times prove nothing
        return None
    plan = workspace.plan(matched, [start for m in matches for start in (m.unload_start, m.reload_start)])
    return replace(workspace.candidate(matched), plan=plan)


def _pairs(inbound: list[Leg], outbound: list[Leg]) -> list[Pair]:
    empty = len(inbound) - 1
    giver = {request: index for index, leg in enumerate(inbound) for request in leg.loads}
    pairs = {(giver[request], taker) for taker, leg in enumerate(outbound) for request in leg.loads}
    for vehicle in range(empty):
        pairs |= {(vehicle, vehicle), (vehicle, empty), (empty, vehicle)}
    if empty <= _ALL_PAIRS_UP_TO:
        pairs |= set(product(range(empty), range(empty)))
    return sorted((i, j) for i, j in pairs if inbound[i].loads or outbound[j].loads)

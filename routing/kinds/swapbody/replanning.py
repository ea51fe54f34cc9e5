"""What replanning and partial plans need to know of a swap-body problem."""

from dataclasses import replace

from routing.kinds.swapbody.calls import Calls
from routing.kinds.swapbody.journeys import Journeys
from routing.kinds.swapbody.loads import BodyLoads
from routing.kinds.swapbody.problem import SwapBodyProblem, carriers_of
from routing.kinds.swapbody.timing import stop_for
from routing.model.plan import Plan, PlanRoute
from routing.model.replanning import LockError, at_their_visits, only


def reusable(problem: SwapBodyProblem, plan: Plan) -> Plan:
    """The stops of the bodies and requests whose journeys are whole, with every name and place spelled out."""
    routes = Calls(problem, at_their_visits(plan)).by_route
    journeys = Journeys(problem, routes)
    names, kept = carriers_of(problem), []
    for route in plan.routes:
        calls = [call for call in routes.get(route.vehicle, ()) if call.body not in journeys.broken]
        wanted = [stop for stop in route.stops if route.locked or stop.locked]
        if (wanted or route.locked) and route.vehicle not in names:
            raise LockError(f"the initial plan locks stops of {route.vehicle!r}, which is not in the fleet")
        for stop in (s for s in wanted if s.request is None and s not in [call.stop for call in calls]):
            raise LockError(f"{stop.op} {stop.body} is locked, but the initial plan has no valid journey for that body")
        stops = list(map(stop_for, calls))
        kept += [PlanRoute(route.vehicle, stops, locked=route.locked)] * bool(stops or route.locked)
    return only(replace(plan, routes=kept), {r.id for r in problem.requests} - BodyLoads(problem, journeys).broken)

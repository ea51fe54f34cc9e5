"""A swap-body plan as routes and locks."""

from routing.kinds.swapbody.calls import Call, Calls
from routing.kinds.swapbody.journeys import Journeys, Stay
from routing.kinds.swapbody.operations import MOST_STAYS
from routing.kinds.swapbody.search.kernel.arrays import BEGIN, END
from routing.kinds.swapbody.search.tables import Route, Solution, Step, Tables
from routing.model.plan import Plan
from routing.model.replanning import LockError
from routing.search.lns.warm_start import Lock, WarmStart


def warm_start_from(tables: Tables, plan: Plan) -> WarmStart[Solution]:
    """Locking a coupling locks the earlier ones of its body, so that its stay keeps its number."""
    routes, whole = Calls(tables.problem, plan).by_route, {route.vehicle for route in plan.routes if route.locked}
    journeys = Journeys(tables.problem, routes)
    locked = {call for name, calls in routes.items() for call in calls if name in whole or call.stop.locked}
    start = WarmStart(tables.idle, [Lock((), True, tables.leg_of[name]) for name in sorted(whole - routes.keys())])
    if any(call.task not in tables.stop_of or call.stay > MOST_STAYS for calls in routes.values() for call in calls):
        if locked:
            raise LockError(f"the initial plan has locks, but the search cannot follow more than {MOST_STAYS} stays")
        return start

    def step(call: Call) -> Step:
        body = tables.leg_of[call.body] - tables.vessels
        return Step(tables.stop_of[call.task], body, tables.place_of[call.visit.place])

    steps = {tables.leg_of[name]: list(map(step, calls)) for name, calls in routes.items() if calls[0].vessel}
    for body, parts in enumerate(journeys.parts.values()):
        stays = [part for part in parts if isinstance(part, Stay)]
        for number, stay in enumerate(stays):
            begin, end = (Step(tables.stay(body, number) + k, body, tables.place_of[stay.place]) for k in (BEGIN, END))
            steps.setdefault(tables.vessels + body, []).extend([begin, *map(step, stay.services), end])
        couplings = [call for stay in stays for call in (stay.detach, stay.attach) if call]
        locked.update(couplings[: max((n for n, call in enumerate(couplings) if call in locked), default=0)])
    for name, calls in routes.items():
        held = [tables.stop_of[call.task] for call in calls if call in locked]
        start.add_lock(held, name in whole, tables.leg_of[name])
    start.solution = tuple(Route(leg, tuple(steps[leg])) for leg in sorted(steps))
    return start

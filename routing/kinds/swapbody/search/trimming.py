"""A solution for some of its requests, with the transfers that those still need."""

from collections import defaultdict
from collections.abc import Collection

from routing.kinds.swapbody.search.kernel.arrays import ATTACH, BEGIN, DETACH, END, IF_SERVED, SERVICE
from routing.kinds.swapbody.search.tables import Route, Solution, Tables


def trimmed(tables: Tables, solution: Solution, requests: Collection[int], locked: Collection[int]) -> Solution:
    """A request is also kept if a stay that others need would not be allowed without its service."""
    needs, services = _prerequisites(tables, solution), defaultdict(list)
    for step in (step for route in solution for step in route.steps if step.stop < tables.services):
        services[tables.visits[step.stop][0]].append(step.stop)
    wanted = [*locked, *(stop for request in requests for stop in services.get(request, ()))]
    wanted += [step.stop for route in tables.idle for step in route.steps]
    kept: set[int] = set()
    while wanted:
        while wanted:
            if (stop := wanted.pop()) not in kept:
                kept.add(stop)
                wanted += needs[stop] + (services[tables.visits[stop][0]] if stop < tables.services else [])
        required = _required_services(tables, solution)
        wanted = [own[0] for stay, own in required.items() if stay in kept and own and kept.isdisjoint(own)]
    routes = (Route(route.vehicle, tuple(step for step in route.steps if step.stop in kept)) for route in solution)
    return tuple(route for route in routes if route.steps)


def _prerequisites(tables: Tables, solution: Solution) -> dict[int, list[int]]:
    """By stop: what brought its body there and, for an `ATTACH`, the detachings that made room for it."""
    needs, kinds = defaultdict(list), tables.kinds
    planned = {step.stop for route in solution for step in route.steps}
    for route in solution:
        since, detachings = dict[int, int](), list[int]()
        for stop, body, _ in route.steps:
            if kinds[stop] in (SERVICE, DETACH, END) and body in since:
                needs[stop].append(since[body])
            if kinds[stop] in (ATTACH, BEGIN):
                since[body] = stop
            if kinds[stop] == DETACH:
                detachings.append(stop)
            if kinds[stop] in (DETACH, BEGIN):
                needs[stop].append(stop + 1)
            if kinds[stop] in (BEGIN, ATTACH) and stop - 1 in planned:
                needs[stop] += [stop - 1, *detachings]
    return needs


def _required_services(tables: Tables, solution: Solution) -> dict[int, list[int]]:
    """The services of each stay that must have one."""
    free = {stop for route in solution for stop in tables.first_detachings(*route)}
    required, own = dict[int, list[int]](), list[int]()
    for step in (step for route in solution if route.vehicle >= tables.vessels for step in route.steps):
        if step.stop < tables.services:
            own.append(step.stop)
            continue
        own = []
        if tables.kinds[step.stop] == BEGIN and tables.parking[step.place] == IF_SERVED:
            required |= {} if step.stop - BEGIN in free else {step.stop - BEGIN: own}
    return required

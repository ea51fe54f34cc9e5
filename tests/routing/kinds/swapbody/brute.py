"""Swap-body plans by simulation, one operation at a time. It shares no code with cpsched's own."""

import heapq
import math
from itertools import combinations, count
from random import Random
from typing import NamedTuple

from cpsched import Body, Consignment, Network, Place, Plan, PlanRoute, Stop, SwapBodyProblem, Vessel, Visit

PLACES = "abcde"


def tiny_problem(seed, requests=2):
    """Some have a crowded vessel, a one-way shortcut, instant work, or a ban on parking."""
    random = Random(seed)
    points = [(random.randint(0, 30), random.randint(0, 30)) for _ in PLACES]
    roads = [[abs(x - u) + abs(y - v) for u, v in points] for x, y in points]
    for _ in range(4 * (seed % 3 == 0)):
        one, other = random.sample(range(len(PLACES)), 2)
        roads[one][other] = (
            random.choice([1, 3 * roads[one][other], None if seed % 2 else 5]) if roads[one][other] else 2
        )
    pace = random.choice([0, 1, 1, 3])

    def visit(opens):
        return Visit(random.choice(PLACES), earliest=opens, latest=opens + random.randint(20, 90), service=pace * 9)

    def request(name):
        opens, draw = random.randint(0, 50), random.random()
        ends = {"body": random.choice("XY")} if draw < 0.25 else {"pickup": visit(opens)}
        delivery = visit(opens + random.randint(0, 50)) if draw < 0.9 else None
        load = 3 if "body" in ends else random.randint(3, 9)
        return Consignment(name, load, delivery=delivery, penalty=random.choice([None, 60, 200]), **ends)

    return SwapBodyProblem(
        vessels=[
            Vessel(name, random.choice(PLACES), random.choice([1, 2]), earliest=random.randint(0, 20)) for name in "VW"
        ],
        bodies=[
            Body("X", 10, vessel="V"),
            Body("Y", 12, **random.choice([{"vessel": "W"}, {"place": random.choice(PLACES)}])),
        ],
        requests=[request(str(number)) for number in range(requests)],
        attach_time=2 * pace,
        detach_time=pace,
        transfer_points=["e"],
        no_parking=["a"] * (seed % 4 == 0),
        network=Network([Place(name) for name in PLACES], distances=roads),
    )


class Boat(NamedTuple):
    place: str
    time: float
    fresh: bool = True


class Barge(NamedTuple):
    vessel: str | None
    place: str | None
    stay: int
    time: float = 0.0
    owes: bool = False  # a service, for the right to lie here


class World(NamedTuple):
    cost: float
    boats: tuple
    barges: tuple
    cargo: tuple  # by request: "waiting", "done" or a body


def beginning(problem, outsourced):
    return World(
        sum(request.penalty for request in problem.requests if request.id in outsourced),
        tuple(Boat(vessel.start, vessel.earliest) for vessel in problem.vessels),
        tuple(Barge(body.vessel, body.place, int(bool(body.place))) for body in problem.bodies),
        tuple("done" if r.id in outsourced else r.body or "waiting" for r in problem.requests),
    )


def finished(problem, world):
    served = (
        state == "done" or (state != "waiting" and not r.delivery)
        for r, state in zip(problem.requests, world.cargo, strict=True)
    )
    return all(served) and not any(barge.owes for barge in world.barges)


def after(problem, world, vehicle, op, body, what):
    """The world after one operation on a request or at a place, or None if it cannot be done now."""
    vessels, b = [vessel.id for vessel in problem.vessels], [one.id for one in problem.bodies].index(body)
    cost, boats, barges, cargo = world.cost, *map(list, world[1:])
    barge, place, start, visit = barges[b], what, barges[b].time, None
    if op in ("pickup", "deliver"):
        r = [request.id for request in problem.requests].index(what)
        visit = problem.requests[r].pickup if op == "pickup" else problem.requests[r].delivery
        if not visit or cargo[r] != ("waiting" if op == "pickup" else body):
            return None
        place, cargo[r] = visit.place, body if op == "pickup" else "done"
        if (
            sum(q.load for q, state in zip(problem.requests, cargo, strict=True) if state == body)
            > problem.bodies[b].capacity
        ):
            return None
    if (barge.place != place) if vehicle == body or op == "attach" else (barge.vessel != vehicle):
        return None
    if vehicle != body:
        boat, names = boats[v := vessels.index(vehicle)], [one.id for one in problem.network.places]
        road = 0 if boat.place == place else problem.network.distances[names.index(boat.place)][names.index(place)]
        if road is None:
            return None
        cost, start = cost + road, max(start, boat.time + road)
    if visit:
        if (start := max(start, visit.earliest)) > (math.inf if visit.latest is None else visit.latest):
            return None
        barges[b] = barge._replace(time=start + visit.service, owes=False)
    elif not problem.transfers or (op == "detach" and place in problem.no_parking):
        return None
    elif op == "detach":
        free = place in problem.transfer_points or (boat.fresh and boat.place == place)
        barges[b] = Barge(None, place, barge.stay + 1, start + problem.detach_time, not free)
    elif barge.owes or sum(other.vessel == vehicle for other in barges) == problem.vessels[v].max_bodies:
        return None
    else:
        barges[b] = Barge(vehicle, None, barge.stay, start + problem.attach_time)
    if vehicle != body:
        boats[v] = Boat(place, barges[b].time, boat.fresh and op == "detach" and place == boat.place)
    return World(cost, tuple(boats), tuple(barges), tuple(cargo))


def operations(problem):
    served = {visit.place for r in problem.requests for visit in (r.pickup, r.delivery) if visit}
    places = served | {
        *problem.transfer_points,
        *(v.start for v in problem.vessels),
        *(b.place for b in problem.bodies),
    }
    for body in (body.id for body in problem.bodies):
        for vehicle in (body, *(vessel.id for vessel in problem.vessels)):
            yield from ((vehicle, op, body, request.id) for op in ("pickup", "deliver") for request in problem.requests)
            for place in sorted(places - {None}) if vehicle != body else ():
                yield from ((vehicle, op, body, place) for op in ("detach", "attach"))


def optimum(problem, couplings):
    """The least cost, and with it the least operating time, of the plans with up to so many couplings."""
    optional, moves, tie = [r.id for r in problem.requests if r.penalty is not None], [*operations(problem)], count()
    worlds = [beginning(problem, out) for size in range(len(optional) + 1) for out in combinations(optional, size)]
    heap, seen = sorted((world.cost, 0, next(tie), 0, world) for world in worlds), set()
    while heap:
        cost, operating, _, used, world = heapq.heappop(heap)
        if finished(problem, world):
            return cost, operating
        for move in moves:
            now = used + (move[1] in ("attach", "detach"))
            if now <= couplings and (new := after(problem, world, *move)) and (now, new) not in seen:
                seen.add((now, new))
                time = sum(boat.time - vessel.earliest for boat, vessel in zip(new.boats, problem.vessels, strict=True))
                heapq.heappush(heap, (new.cost, time, next(tie), now, new))
    return None


def cost_of(problem, plan):
    """None unless the plan can be carried out. A body's own services come before it is taken."""
    served = {stop.request for route in plan.routes for stop in route.stops}
    if any(r.penalty is None and r.id not in served for r in problem.requests):
        return None
    world = beginning(problem, {r.id for r in problem.requests} - served)
    bodies, todo = [body.id for body in problem.bodies], {route.vehicle: list(route.stops) for route in plan.routes}

    def step(vehicle, stop):
        stay = world.barges[bodies.index(stop.body)].stay + (stop.op == "detach")
        if (vehicle == stop.body or not stop.request) and stay != (stop.stay or 1):
            return None
        if stop.op == "attach" and any((own.stay or 1) == stay for own in todo.get(stop.body, ())):
            return None
        return after(problem, world, vehicle, stop.op, stop.body, stop.request or stop.place)

    while any(todo.values()):
        steps = ((stops, step(vehicle, stops[0])) for vehicle, stops in todo.items() if stops)
        stops, new = next((pair for pair in steps if pair[1]), (None, None))
        if new is None:
            return None
        world, stops[:] = new, stops[1:]
    return world.cost if finished(problem, world) else None


def as_plan(**routes):
    """Each route is a text such as "pickup 1 X, detach X b, attach Y b 2", where the last word counts the stay."""

    def stop(op, first, second, stay=None):
        stay = stay and int(stay)
        return (
            Stop(op, body=first, place=second, stay=stay) if "tach" in op else Stop(op, first, body=second, stay=stay)
        )

    routes = [PlanRoute(name, [stop(*part.split()) for part in text.split(",")]) for name, text in routes.items()]
    return Plan(kind="swapbody", routes=routes)


def on_a_line(**xs):
    return Network([Place(name) for name in xs], distances=[[abs(x - u) for u in xs.values()] for x in xs.values()])

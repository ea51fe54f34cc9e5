"""Cross-dock problems solved by trying everything. Shares only the data classes with the product."""

import math
from functools import cache
from itertools import permutations
from random import Random

from cpsched import (
    CrossDockProblem,
    Dock,
    Doors,
    Fleet,
    Handling,
    Network,
    Place,
    Plan,
    PlanRoute,
    Request,
    Stop,
    Visit,
)

EPS = 1e-7
DOORS = [Doors(), Doors(0), Doors(1), Doors(2), Doors(inbound=1, outbound=1)]


def tiny_problem(seed, requests=4, doors=None):
    """Suppliers and customers cluster differently, so transfers pay; windows are tight, so doors matter."""
    random = Random(seed)
    places = [Place("dock", 0, 0), Place("depot", random.randint(-9, 9), random.randint(-9, 9))]
    unload, reload = (Handling(random.randint(0, 6), random.choice([2, 3])) for _ in range(2))
    exchange = 5 * (unload.per_unit + reload.per_unit)  # two vehicles swap loads in about this, or twice at one door
    orders = []
    for number in range(requests):
        for name, x, y in (("from", -30, 30 * (-1) ** number), ("to", 30, 30 * (-1) ** (number // 2))):
            places.append(Place(f"{name} {number}", x + random.randint(-8, 8), y + random.randint(-8, 8)))
        pickup = Visit(f"from {number}", earliest=random.randint(50, 58), latest=90, service=random.randint(0, 3))
        opens = random.randint(100, 160)
        delivery = Visit(
            f"to {number}",
            earliest=opens,
            latest=round(175 + exchange * random.uniform(0.7, 1.7)),
            service=random.randint(0, 3),
        )
        orders.append(Request(str(number), random.randint(4, 5), pickup, delivery))
    network = Network(places)
    if seed % 3 == 0:  # asymmetric, and far from the triangle inequality
        distances, times = (
            [[math.dist((a.x, a.y), (b.x, b.y)) * random.uniform(0.4, 1.3) for b in places] for a in places]
            for _ in range(2)
        )
        network = Network(places, distances=distances, times=times)
    fleet = Fleet(
        10,
        vehicles=random.choice([None, 2, 3]),
        fixed_cost=random.choice([0, 0, 25]),
        depot=random.choice([None, "depot"]),
        latest=320,
    )
    dock = Dock("dock", doors=doors or Doors(), unload=unload, reload=reload)
    return CrossDockProblem(fleet=fleet, dock=dock, requests=orders, network=network)


def road(problem, a, b):
    network = problem.network
    i, j = ([place.id for place in network.places].index(name) for name in (a, b))
    if network.distances:
        return network.distances[i][j], network.times[i][j]
    distance = math.dist(*((network.places[k].x, network.places[k].y) for k in (i, j)))
    return distance, distance / network.speed


def drive(problem, leg, side, time):
    """The distance of a leg, and when it ends if it starts at `time`; infinite if it cannot be driven."""
    ends = [problem.fleet.depot or "dock", "dock"][:: 1 if side == "pickup" else -1]
    here, distance = ends[0], 0
    if sum(problem.requests[r].load for r in leg) > problem.fleet.capacity:
        time = math.inf
    for visit in [*(getattr(problem.requests[r], side) for r in leg), Visit(ends[1], latest=problem.fleet.latest)]:
        length, duration = road(problem, here, visit.place)
        time = max(time + duration, visit.earliest)
        time = math.inf if time > visit.latest + EPS else time + visit.service
        here, distance = visit.place, distance + length
    return distance, time


def cost(problem, routes):
    legs = [
        drive(problem, leg, side, 0)[0]
        for route in routes
        for leg, side in zip(route, ("pickup", "delivery"), strict=True)
    ]
    return sum(legs) + problem.fleet.fixed_cost * len(routes)


def feasible(problem, routes):
    """Tries every order in which the vehicles could get to the doors."""
    doors = problem.dock.doors
    moved = {(v, side): set(route[side]) - set(route[1 - side]) for v, route in enumerate(routes) for side in (0, 1)}
    jobs = [job for job in moved if moved[job]]
    counts = [doors.inbound, doors.outbound] if doors.inbound is not None else [doors.shared]
    if jobs and 0 in counts:
        return False
    arrivals = [drive(problem, route[0], "pickup", problem.fleet.earliest)[1] for route in routes]

    def works(order, counts):
        free = [[0.0] * (len(jobs) if count is None else count) for count in counts]
        clock, on_floor, done = list(arrivals), {}, set()
        for vehicle, side in order:
            if side and (not moved[vehicle, 1] <= on_floor.keys() or (moved[vehicle, 0] and (vehicle, 0) not in done)):
                return False
            handling, pool = (problem.dock.unload, problem.dock.reload)[side], free[side % len(free)]
            start = max(
                clock[vehicle] + handling.preparation, min(pool), *(on_floor.get(r, 0) for r in moved[vehicle, side])
            )
            clock[vehicle] = start + handling.per_unit * sum(problem.requests[r].load for r in moved[vehicle, side])
            pool[pool.index(min(pool))] = clock[vehicle]
            on_floor |= {} if side else dict.fromkeys(moved[vehicle, 0], clock[vehicle])
            done.add((vehicle, side))
        return all(drive(problem, route[1], "delivery", clock[v])[1] < math.inf for v, route in enumerate(routes))

    return works(sorted(jobs, key=lambda job: job[1]), [None]) and any(
        works(order, counts) for order in permutations(jobs)
    )


def splits(items):
    """Every way to arrange `items` into ordered legs."""
    if not items:
        yield []
        return
    for legs in splits(items[1:]):
        yield [*legs, (items[0],)]
        for index, leg in enumerate(legs):
            for position in range(len(leg) + 1):
                yield [*legs[:index], (*leg[:position], items[0], *leg[position:]), *legs[index + 1 :]]


def pairings(pickups, deliveries):
    """Every way to make vehicles of these legs; a vehicle may lack one of the two."""
    if not pickups:
        yield [((), leg) for leg in deliveries]
        return
    for partner in [*deliveries, ()]:
        for rest in pairings(pickups[1:], [leg for leg in deliveries if leg != partner]):
            yield [(pickups[0], partner), *rest]


def all_plans(problem):
    """The sets of routes whose legs can each be driven, within the fleet."""
    requests = list(range(len(problem.requests)))
    pickups, deliveries = (
        [legs for legs in splits(requests) if all(drive(problem, leg, side, 0)[1] < math.inf for leg in legs)]
        for side in ("pickup", "delivery")
    )
    plans = (routes for one in pickups for other in deliveries for routes in pairings(one, other))
    return [routes for routes in plans if len(routes) <= (problem.fleet.vehicles or 99)]


def optimum(problem):
    route_cost = cache(lambda route: cost(problem, [route]))
    ranked = sorted(all_plans(problem), key=lambda routes: sum(map(route_cost, routes)))
    return next((cost(problem, routes) for routes in ranked if feasible(problem, routes)), None)


def as_plan(routes):
    return Plan(
        routes=[
            PlanRoute(
                str(v + 1), [*(Stop("pickup", str(r)) for r in route[0]), *(Stop("deliver", str(r)) for r in route[1])]
            )
            for v, route in enumerate(routes)
        ]
    )

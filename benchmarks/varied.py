"""Problems that differ from each other as much as real ones might: what the shipped estimates are fitted on."""

import math
from collections.abc import Callable
from dataclasses import replace
from random import Random

from cpsched.generators import longhaul
from routing.kinds.crossdock.dock import Dock, Doors, Handling
from routing.kinds.crossdock.problem import CrossDockProblem, Request
from routing.kinds.general.problem import GeneralProblem, Order
from routing.kinds.longhaul.problem import LongHaulProblem
from routing.kinds.table import Problem
from routing.model.fleet import Fleet
from routing.model.network import Network, Place
from routing.model.site import Site
from routing.model.vehicle import Vehicle
from routing.model.visit import Visit

Point = tuple[float, float]


def _between(random: Random, low: float, high: float) -> float:
    return low * (high / low) ** random.random()


def _scatter(random: Random, count: int, width: float = 100.0, left: float = 0.0) -> list[Point]:
    """Even, in clusters or both, on a map that may be long and narrow."""
    height, clustered = width / _between(random, 1, random.choice([1.3, 6])), random.choice([0, 0, 0.5, 0.8, 1, 1])
    reach = width * _between(random, 0.015, 0.12)

    def anywhere() -> Point:
        return left + random.uniform(0, width), random.uniform(-height, height) / 2

    centres = [anywhere() for _ in range(random.randint(2, 12))]
    spots = (random.choice(centres) if random.random() < clustered else None for _ in range(count))
    return [(random.gauss(at[0], reach), random.gauss(at[1], reach)) if at else anywhere() for at in spots]


def _places(names: list[str], points: list[Point]) -> list[Place]:
    return [Place(name, round(x, 2), round(y, 2)) for name, (x, y) in zip(names, points, strict=True)]


def tsp(seed: int) -> GeneralProblem:
    random = Random(seed)
    names = [str(number) for number in range(round(_between(random, 15, 300)))]
    network = Network(_places(names, _scatter(random, len(names))))
    orders = [Order(name, delivery=[Site(name)]) for name in names[1:]]
    return GeneralProblem(name=f"tsp-{seed}", vehicles=[Vehicle("vehicle", "0")], orders=orders, network=network)


def vrptw(seed: int) -> GeneralProblem:
    """In the manner of Solomon's: each window lies around a time at which a vehicle of its own could serve it.

    In every fourth problem, those times follow rounds from neighbour to neighbour.
    """
    random = Random(seed)
    points = _scatter(random, round(_between(random, 20, 220)))
    depot = (50.0, 0.0) if random.random() < 0.6 else (random.uniform(0, 100), random.uniform(-30, 30))
    service, timed = random.choice([0, 5, 10, 10, 30, 90]), random.choice([0, 0.25, 0.5, 0.75, 1, 1, 1])
    farthest = max(math.dist(depot, point) for point in points)
    day = 2 * farthest + service + _between(random, 50, 900) * (1 + service / 30)
    width, heaviest = day * _between(random, 0.03, 0.5), random.choice([1, 10, 30, 50])

    planned = _rounds(depot, points, service, day) if seed % 4 == 3 else {}

    def order(name: str, away: float) -> Order:
        middle, half = random.uniform(away, day - away - service), width * random.uniform(0.35, 0.65)
        middle = max(away, planned.get(int(name) - 1, middle))
        window = (max(0, math.floor(middle - half)), math.ceil(middle + half)) if random.random() < timed else (0, None)
        site = Site(name, earliest=window[0], latest=window[1], service=service)
        return Order(name, random.randint(1, heaviest), delivery=[site])

    names, capacity = [str(n) for n in range(len(points) + 1)], math.ceil(_between(random, 3, 60) * (1 + heaviest) / 2)
    return GeneralProblem(
        name=f"vrptw-{seed}",
        vehicles=[Vehicle("vehicle", "0", count=None, capacity=capacity, latest=math.ceil(day) + 1)],
        orders=[order(name, math.dist(depot, at) + 1) for name, at in zip(names[1:], points, strict=True)],
        network=Network(_places(names, [depot, *points])),
    )


def _rounds(depot: Point, points: list[Point], service: float, day: float) -> dict[int, float]:
    """When each point is reached, if vehicles always go on to the nearest while the day lasts."""
    times, here, time = dict[int, float](), depot, 0.0
    while len(times) < len(points):
        drive, nearest = min((math.dist(here, at), n) for n, at in enumerate(points) if n not in times)
        if time and time + drive + service + math.dist(points[nearest], depot) + 1 > day:
            here, time = depot, 0.0
        else:
            times[nearest], here, time = time + drive, points[nearest], time + drive + service
    return times


def two_regions(seed: int) -> LongHaulProblem:
    random = Random(seed)
    every, windows = random.choice([15, 30, 60, 120]), random.random() < 0.6
    problem = longhaul.generate(round(_between(random, 15, 120)), 2, every, windows, seed)
    capacity = random.choice([12, 20, 40])
    regions = [
        replace(r, vehicles=[replace(v, capacity=capacity, count=None) for v in r.vehicles]) for r in problem.regions
    ]
    return replace(problem, regions=regions)


def crossdock(seed: int) -> CrossDockProblem:
    random = Random(seed)
    count, widths = round(_between(random, 15, 220)), [_between(random, 40, 130), _between(random, 60, 350)]
    origins, destinations = (_scatter(random, count, width, -width * random.uniform(-0.2, 0.9)) for width in widths)
    window, spread, slack = random.choice([60, 120, 120, 240]), random.uniform(30, 200), random.uniform(30, 200)
    start = max(math.hypot(*origin) for origin in origins)
    heaviest, requests = random.choice([8, 14, 20, 26]), []
    for number, (origin, destination) in enumerate(zip(origins, destinations, strict=True), start=1):
        ready = max(random.uniform(0, spread), math.hypot(*origin) - window + 1)
        opens = max(start, spread) + start + math.hypot(*destination) + random.uniform(0.2, 1) * slack
        ends = ((f"from {number}", math.ceil(ready)), (f"to {number}", math.ceil(opens)))
        visits = (Visit(name, earliest=time, latest=time + window) for name, time in ends)
        requests.append(Request(str(number), random.randint(1, heaviest), *visits))
    names = ["dock", *(r.pickup.place for r in requests), *(r.delivery.place for r in requests)]
    doors, handling = Doors(random.choice([None, None, None, 0, 1, 2, 4, 8])), Handling(10, 1)
    return CrossDockProblem(
        name=f"crossdock-{seed}",
        fleet=Fleet(33),
        dock=Dock("dock", doors=doors, unload=handling, reload=handling),
        requests=requests,
        network=Network(_places(names, [(0.0, 0.0), *origins, *destinations])),
    )


FAMILIES: dict[str, Callable[[int], Problem]] = {
    "tsp": tsp,
    "vrptw": vrptw,
    "longhaul": two_regions,
    "crossdock": crossdock,
}

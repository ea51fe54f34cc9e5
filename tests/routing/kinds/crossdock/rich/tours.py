"""What one vehicle can do on a tiny day, read from the day's JSON. Shares no code with the product."""

from itertools import pairwise, permutations, product
from math import inf
from typing import NamedTuple

END = 2000  # no tiny day lasts this long


class Task(NamedTuple):
    op: str  # that of a plan's stop, or "leave", "prepare" or "end"
    requests: tuple[str, ...]
    driven: int  # the time at the wheel since leaving
    length: int = 0
    earliest: int = 0
    latest: int = END


class Tour(NamedTuple):
    type: int  # its place in the day's vehicles
    pickups: tuple[tuple[str, int], ...]  # each a request, and which of its sites, from 0
    deliveries: tuple[tuple[str, int], ...]
    tasks: tuple[Task, ...]
    price: float  # without what its time costs


def requests_of(day):
    return {request["id"]: request for request in day.get("requests", ())}


def sites_of(request, end):
    sites = request.get(end, [])
    return sites if isinstance(sites, list) else [sites]


def by_measure(load):
    return load if isinstance(load, dict) else {"": load}


def amount(day, names, measure):
    return sum(by_measure(r["load"]).get(measure, 0) for r in day["requests"] if r["id"] in names)


def whole(value):
    assert value == int(value), "the brute force is exact only where all times are whole"
    return int(value)


def road(day, vehicle, origin, target):
    """The distance and the time."""
    network = day["network"]
    roads = network["profiles"][vehicle["profile"]] if "profile" in vehicle else network
    i, j = ([place["id"] for place in network["places"]].index(name) for name in (origin, target))
    time = roads.get("times", roads["distances"])[i][j]
    return roads["distances"][i][j], whole(time / vehicle.get("speed_factor", 1))


def may_carry(day, vehicle, leg):
    names = [name for name, _ in leg]
    needs = {skill for name in names for skill in requests_of(day)[name].get("skills", ())}
    fits = all(amount(day, names, measure) <= most for measure, most in by_measure(vehicle["capacity"]).items())
    return fits and needs <= set(vehicle.get("skills", ()))


def calls(day, leg, end):
    """The place and the task of each stop of a leg."""
    here = None
    for name, choice in leg:
        site = sites_of(requests_of(day)[name], end)[choice]
        length = site.get("service", 0) + (0 if site["place"] == here else site.get("setup", 0))
        here, op = site["place"], "pickup" if end == "pickup" else "deliver"
        yield here, Task(op, (name,), 0, length, site.get("earliest", 0), site.get("latest", END))


def dock_work(day, pickups, deliveries):
    dock, brought, taken = day["dock"], {name for name, _ in pickups}, {name for name, _ in deliveries}
    aboard = set() if dock.get("unload_all") else brought & taken
    yield dock["place"], None
    for op, names in (("unload", brought - aboard), ("reload", taken - aboard)):
        if names:
            length = sum(rate * amount(day, names, m) for m, rate in by_measure(dock[op]["per_unit"]).items())
            yield dock["place"], Task("prepare", (), 0, dock[op]["preparation"])
            yield dock["place"], Task(op, tuple(sorted(names)), 0, whole(length))


def tour(day, number, pickups, deliveries):
    """None if the vehicle may not drive it, whatever the times."""
    vehicle = day["vehicles"][number]
    home, shift = vehicle.get("start", day["dock"]["place"]), (vehicle.get("earliest", 0), vehicle.get("latest", END))
    steps = [
        (home, Task("leave", (), 0, 0, *shift)),
        *calls(day, pickups, "pickup"),
        *dock_work(day, pickups, deliveries),
        *calls(day, deliveries, "delivery"),
        (vehicle.get("end", home), Task("end", (), 0, 0, *shift)),
    ]
    tasks, distance, driven = [steps[0][1]], 0, 0
    for (origin, _), (target, task) in pairwise(steps):
        length, time = road(day, vehicle, origin, target)
        distance, driven = distance + length, driven + time
        tasks += [task._replace(driven=driven)] if task else []
    if distance > vehicle.get("max_distance", inf) or len(pickups + deliveries) > vehicle.get("max_stops", inf):
        return None
    if not (may_carry(day, vehicle, pickups) and may_carry(day, vehicle, deliveries)):
        return None
    price = vehicle.get("fixed_cost", 0) + vehicle.get("distance_cost", 1) * distance
    return Tour(number, pickups, deliveries, tuple(tasks), price)


def all_legs(day, end):
    """Every order of every set of pickups or of deliveries, at every choice of sites."""
    sites = {name: range(len(sites_of(request, end))) for name, request in requests_of(day).items()}
    for size in range(len(sites) + 1):
        for names in permutations(sites, size):
            for choices in product(*(sites[name] for name in names)):
                yield tuple(zip(names, choices, strict=True))


def all_tours(day):
    for number, vehicle in enumerate(day.get("vehicles", ())):
        legs = ([leg for leg in all_legs(day, end) if may_carry(day, vehicle, leg)] for end in ("pickup", "delivery"))
        tours = (tour(day, number, *pair) for pair in product(*legs) if any(pair))
        yield from filter(None, tours)

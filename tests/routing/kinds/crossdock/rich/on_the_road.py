"""The features of vehicles and stops. Each function adds one to a tiny day."""

import math
from copy import deepcopy

from tests.routing.kinds.crossdock.rich.tours import sites_of


def bent(matrix, random, least, most):
    return [[2 * math.ceil(value * random.uniform(least, most) / 2) for value in row] for row in matrix]


def _some(items, random):
    """At least one, if there are any."""
    return random.sample(items, random.randint(1, len(items))) if items else []


def _second_type(day):
    if len(day["vehicles"]) == 1:
        truck = day["vehicles"][0]
        day["vehicles"].append(deepcopy(truck) | {"id": "van", "fixed_cost": truck["fixed_cost"] + 7})
    return day["vehicles"][1]


def types(day, random):
    van = _second_type(day)
    van |= {"count": random.randint(1, 2), "capacity": random.choice([5, 8, 14]), "fixed_cost": random.randint(0, 9)}
    van |= {"distance_cost": random.choice([0.5, 1, 1.5]), "earliest": random.choice([0, 20])}
    van |= random.choice([{"start": "yard"}, {"end": "home"}, {"start": "yard", "end": "home"}])
    day["vehicles"][0]["count"] = random.choice([1, 2, None])


def counts(day, random):
    _second_type(day)["count"] = random.randint(1, 2)
    day["vehicles"][0]["count"] = 1


def skills(day, random):
    _second_type(day)["skills"] = ["cold"]
    for request in _some(day["requests"], random)[:2]:
        request["skills"] = ["cold"]


def speed_factor(day, random):
    van = _second_type(day)
    van |= random.choice([{"speed_factor": 2, "capacity": 20}, {"speed_factor": 0.5, "distance_cost": 0.5}])


def profile(day, random):
    network, keys = day["network"], random.choice([["distances"], ["distances", "times"]])
    network["profiles"] = {"lanes": {key: bent(network["distances"], random, 0.5, 1.3) for key in keys}}
    _second_type(day)["profile"] = "lanes"


def time_cost(day, random):
    for vehicle in day["vehicles"]:
        vehicle["time_cost"] = random.choice([0.25, 0.5, 1, 2])


def max_distance(day, random):
    for vehicle in _some(day["vehicles"], random):
        vehicle["max_distance"] = 2 * random.randint(25, 45)


def max_stops(day, random):
    for vehicle in _some(day["vehicles"], random):
        vehicle["max_stops"] = random.randint(1, 3)


def max_duration(day, random):
    for vehicle in _some(day["vehicles"], random):
        vehicle["max_duration"] = random.randint(70, 125)


def breaks(day, random):
    for vehicle in _some(day["vehicles"], random):
        opens, vehicle["breaks"] = random.randint(25, 85), []
        for _ in range(random.choice([1, 1, 2])):
            closes = opens + random.randint(0, 25)
            vehicle["breaks"].append({"duration": random.randint(10, 35), "earliest": opens, "latest": closes})
            opens = closes + random.randint(10, 45)


def rest(day, random):
    for vehicle in _some(day["vehicles"], random):
        vehicle["rest"] = {"after": random.randint(28, 60), "duration": random.randint(12, 40)}


def setup(day, random):
    for end in ("pickup", "delivery"):
        one, other = random.sample(day["requests"], 2)
        other[end]["place"] = one[end]["place"]
        for request in day["requests"]:
            request[end]["setup"] = random.randint(4, 18)


def windows(day, random):
    """Two short windows in place of one; the second may be at another place."""
    ends = [(request, end) for request in day["requests"] for end in ("pickup", "delivery")]
    for request, end in random.sample(ends, random.randint(1, 3)):
        site, place = request[end], random.choice(day["requests"])
        early = site | {"earliest": site["earliest"] - 15, "latest": site["earliest"] - random.randint(0, 10)}
        late = site | {"earliest": site["latest"] - random.randint(0, 10), "latest": site["latest"] + 10}
        late["place"] = random.choice([site, site, sites_of(place, end)[0]])["place"]
        request[end] = random.sample([early, late], 2)


def penalty(day, random):
    for request in _some(day["requests"], random):
        request["penalty"] = random.randint(5, 90)


def measures(day, random):
    for request in day["requests"]:
        request["load"] = {"pallets": request["load"]} | (
            {"kg": 4 * random.randint(1, 4)} if random.random() < 0.9 else {}
        )
    for vehicle in day.get("vehicles", ()):
        vehicle["capacity"] = {"pallets": vehicle["capacity"], "kg": random.randint(16, 24)}
    for handling in (day["dock"]["unload"], day["dock"]["reload"]):
        handling["per_unit"] = {"pallets": handling["per_unit"]} | random.choice([{}, {"kg": 0.25}])

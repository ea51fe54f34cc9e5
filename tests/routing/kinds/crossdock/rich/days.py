"""Seeded tiny days as JSON: a plain one, and features that can be added to it alone or together.

All times are whole, and all drives even, so that they stay whole at twice the speed.
"""

import math
from copy import deepcopy
from random import Random

from tests.routing.kinds.crossdock.rich.tours import sites_of

FEATURES = {}  # by name, in the order in which they are added: the function, and the keys that make the difference


def tiny_day(seed, features=()):
    assert set(features) <= FEATURES.keys()
    day = _plain(Random(seed))
    for name, (add, _) in FEATURES.items():
        if name in features:
            add(day, Random(f"{name} {seed}"))
    return day


def mix(seed):
    """The names of some features."""
    random = Random(f"mix {seed}")
    names = [name for name in FEATURES if name != "no_vehicles"]
    return sorted(random.sample(names, random.randint(2, 7)), key=names.index)


def control(seed, name):
    """The day of one feature, as a program would see it that overlooks the feature."""
    keys = FEATURES[name][1]
    return _without(tiny_day(seed, [name]), keys) if keys else tiny_day(seed)


def _without(value, keys):
    if isinstance(value, dict):
        return {key: _without(inner, keys) for key, inner in value.items() if key not in keys}
    return [_without(inner, keys) for inner in value] if isinstance(value, list) else value


def _plain(random):
    """Suppliers and shops cluster differently, so transfers pay; windows are tight, so lost time matters."""
    points, requests = {"dock": (0, 0), "yard": (random.randint(-9, 0), random.randint(-9, 9)), "home": (12, 0)}, []
    for n in range(random.choice([2, 3, 3, 4, 4])):
        for name, x, y in ((f"from {n}", -5, 8 * (-1) ** n), (f"to {n}", 5, 8 * (-1) ** (n // 2))):
            points[name] = x + random.randint(-2, 2), y + random.randint(-2, 2)
        ready, closes = random.randint(20, 40), random.randint(115, 165)
        pickup = {"place": f"from {n}", "earliest": ready, "latest": ready + random.randint(10, 35)}
        delivery = {"place": f"to {n}", "earliest": closes - random.randint(15, 60), "latest": closes}
        for site in (pickup, delivery):
            site["service"] = random.randint(1, 4)
        requests.append({"id": "abcd"[n], "load": random.randint(3, 5), "pickup": pickup, "delivery": delivery})
    network = {"places": [{"id": name} for name in points]}
    network["distances"] = [[2 * math.ceil(math.dist(a, b)) for b in points.values()] for a in points.values()]
    if random.random() < 0.25:  # asymmetric, and far from the triangle inequality
        network |= {key: _bent(network["distances"], random, 0.4, 1.3) for key in ("distances", "times")}
    truck = {"id": "truck", "count": None, "capacity": 10, "fixed_cost": random.choice([0, 10, 30]), "latest": 260}
    dock = {op: {"preparation": random.randint(0, 4), "per_unit": random.randint(1, 2)} for op in ("unload", "reload")}
    parts = {"vehicles": [truck], "dock": {"place": "dock", **dock}, "requests": requests, "network": network}
    return {"format": "cpsched-problem/1", "kind": "crossdock", **parts}


def _bent(matrix, random, least, most):
    return [[2 * math.ceil(value * random.uniform(least, most) / 2) for value in row] for row in matrix]


def _some(items, random):
    """At least one, if there are any."""
    return random.sample(items, random.randint(1, len(items))) if items else []


def _second_type(day):
    if len(day["vehicles"]) == 1:
        truck = day["vehicles"][0]
        day["vehicles"].append(deepcopy(truck) | {"id": "van", "fixed_cost": truck["fixed_cost"] + 7})
    return day["vehicles"][1]


def _open_doors(day, random, doors):
    """The first doors come with a rush: slow handling, and requests that all need a door at about the same time."""
    if "doors" not in day["dock"]:
        for op in ("unload", "reload"):
            day["dock"][op]["per_unit"] = 3
        transfers = len(day["requests"]) == 4 and random.random() < 0.6  # fewer cannot keep a door busy with them
        outbound = random.choice([0.1, 0.9])
        for request in (r for r in day["requests"] if "pickup" in r and "delivery" in r):
            sites_of(request, "pickup")[0].update(earliest=30, latest=55)
            closes = random.randint(135, 165) if transfers else random.randint(115, 140)
            sites_of(request, "delivery")[0].update(earliest=100, latest=closes)
            if not transfers and random.random() < outbound:
                del request["pickup"]
                request["ready"] = random.randint(60, 72)
            elif not transfers:
                del request["delivery"]
                request["due"] = random.randint(78, 105)
    day["dock"]["doors"] = doors


def _named_doors(day, random):
    if not isinstance(day["dock"].get("doors"), list):
        _open_doors(day, random, [{"id": f"D{n + 1}"} for n in range(random.choice([1, 1, 2]))])
    return day["dock"]["doors"]


def _cut(day, random, end):
    """A request that lacks this end, and has the other. None if each has lost the other already."""
    other = "delivery" if end == "pickup" else "pickup"
    request = random.choice([request for request in day["requests"] if other in request] or [None])
    if request:
        request.pop(end, None)
    return request


def feature(*keys):
    def register(add):
        FEATURES[add.__name__] = add, keys

    return register


@feature("start", "end")
def types(day, random):
    van = _second_type(day)
    van |= {"count": random.randint(1, 2), "capacity": random.choice([5, 8, 14]), "fixed_cost": random.randint(0, 9)}
    van |= {"distance_cost": random.choice([0.5, 1, 1.5]), "earliest": random.choice([0, 20])}
    van |= random.choice([{"start": "yard"}, {"end": "home"}, {"start": "yard", "end": "home"}])
    day["vehicles"][0]["count"] = random.choice([1, 2, None])


@feature()
def counts(day, random):
    _second_type(day)["count"] = random.randint(1, 2)
    day["vehicles"][0]["count"] = 1


@feature("skills")
def skills(day, random):
    _second_type(day)["skills"] = ["cold"]
    for request in _some(day["requests"], random)[:2]:
        request["skills"] = ["cold"]


@feature("speed_factor")
def speed_factor(day, random):
    van = _second_type(day)
    van |= random.choice([{"speed_factor": 2, "capacity": 20}, {"speed_factor": 0.5, "distance_cost": 0.5}])


@feature("profile")
def profile(day, random):
    network, keys = day["network"], random.choice([["distances"], ["distances", "times"]])
    network["profiles"] = {"lanes": {key: _bent(network["distances"], random, 0.5, 1.3) for key in keys}}
    _second_type(day)["profile"] = "lanes"


@feature("time_cost")
def time_cost(day, random):
    for vehicle in day["vehicles"]:
        vehicle["time_cost"] = random.choice([0.25, 0.5, 1, 2])


@feature("max_distance")
def max_distance(day, random):
    for vehicle in _some(day["vehicles"], random):
        vehicle["max_distance"] = 2 * random.randint(25, 45)


@feature("max_stops")
def max_stops(day, random):
    for vehicle in _some(day["vehicles"], random):
        vehicle["max_stops"] = random.randint(1, 3)


@feature("max_duration")
def max_duration(day, random):
    for vehicle in _some(day["vehicles"], random):
        vehicle["max_duration"] = random.randint(70, 125)


@feature("breaks")
def breaks(day, random):
    for vehicle in _some(day["vehicles"], random):
        opens, vehicle["breaks"] = random.randint(25, 85), []
        for _ in range(random.choice([1, 1, 2])):
            closes = opens + random.randint(0, 25)
            vehicle["breaks"].append({"duration": random.randint(10, 35), "earliest": opens, "latest": closes})
            opens = closes + random.randint(10, 45)


@feature("rest")
def rest(day, random):
    for vehicle in _some(day["vehicles"], random):
        vehicle["rest"] = {"after": random.randint(28, 60), "duration": random.randint(12, 40)}


@feature("setup")
def setup(day, random):
    for end in ("pickup", "delivery"):
        one, other = random.sample(day["requests"], 2)
        other[end]["place"] = one[end]["place"]
        for request in day["requests"]:
            request[end]["setup"] = random.randint(4, 18)


@feature()
def windows(day, random):
    """Two short windows in place of one; the second may be at another place."""
    ends = [(request, end) for request in day["requests"] for end in ("pickup", "delivery")]
    for request, end in random.sample(ends, random.randint(1, 3)):
        site, place = request[end], random.choice(day["requests"])
        early = site | {"earliest": site["earliest"] - 15, "latest": site["earliest"] - random.randint(0, 10)}
        late = site | {"earliest": site["latest"] - random.randint(0, 10), "latest": site["latest"] + 10}
        late["place"] = random.choice([site, site, sites_of(place, end)[0]])["place"]
        request[end] = random.sample([early, late], 2)


@feature("penalty")
def penalty(day, random):
    for request in _some(day["requests"], random):
        request["penalty"] = random.randint(5, 90)


@feature("ready")
def dock_origin(day, random):
    for request in filter(None, [_cut(day, random, "pickup") for _ in range(2)]):
        request["ready"] = random.choice([0, random.randint(70, 115), random.randint(90, 125)])


@feature("due")
def dock_end(day, random):
    for request in filter(None, [_cut(day, random, "delivery") for _ in range(2)]):
        request["due"] = random.randint(60, 95)


@feature("unload_all")
def unload_all(day, random):
    day["dock"]["unload_all"] = True


@feature("doors")
def counted_doors(day, random):
    _open_doors(day, random, random.choice([{"shared": 1}, {"shared": 1}, {"inbound": 1, "outbound": 1}]))


@feature("ops")
def door_ops(day, random):
    _open_doors(day, random, [{"id": "D1", "ops": ["unload"]}, {"id": "D2", "ops": ["reload"]}])
    if random.random() < 0.3:
        del random.choice(day["dock"]["doors"])["ops"]


@feature("door_skills")
def door_skills(day, random):
    doors = _named_doors(day, random)
    doors += [{"id": "D2"}] * (len(doors) == 1)
    for door, skill in zip(random.sample(doors, 2), ("cold", "ramp"), strict=True):
        door["skills"] = [skill]
    for request in (request for request in day["requests"] if random.random() < 0.85):
        request["door_skills"] = [random.choice(["cold", "ramp"])]


@feature("open")
def hours(day, random):
    for door in _named_doors(day, random):
        closes = random.randint(55, 105)
        door["open"] = [[random.randint(0, 50), closes], [closes + random.randint(0, 15), 200]][
            : random.choice([1, 2, 2, 2])
        ]


@feature("changeover")
def changeover(day, random):
    for door in _named_doors(day, random):
        door["changeover"] = random.randint(3, 20)


def _book(day, random):
    """One to three other carriers, which bring a request, take one, or only hold a door."""
    if "appointments" in day["dock"]:
        return
    doors, booked = day["dock"]["doors"], []
    for op in random.sample(["unload", "reload", None], random.randint(1, 3)):
        opens = random.randint(75, 105) if op == "reload" else random.randint(45, 85)
        wanted = {"id": f"carrier {len(booked) + 1}", "op": op or random.choice(["unload", "reload"])}
        wanted |= {"duration": random.randint(8, 25), "earliest": opens, "latest": opens + random.randint(0, 30)}
        if op and (request := _cut(day, random, "pickup" if op == "unload" else "delivery")):
            wanted["requests"] = [request["id"]]
        if isinstance(doors, list):
            door = random.choice([door for door in doors if wanted["op"] in door.get("ops", [wanted["op"]])])
            wanted |= random.choice([{}, {"door": door["id"]}, {"door_skills": door.get("skills", [])}])
        booked.append(wanted)
    day["dock"]["appointments"] = booked


@feature("appointments")
def appointments(day, random):
    _named_doors(day, random)
    _book(day, random)


@feature("appointments")
def counted_appointments(day, random):
    if "doors" not in day["dock"]:
        _open_doors(day, random, random.choice([{"shared": 1}, {"shared": 2}, {"inbound": 1, "outbound": 1}]))
    _book(day, random)


@feature("doors")
def no_vehicles(day, random):
    """Plain door scheduling: each request comes with one carrier and leaves with another."""
    del day["vehicles"]
    named = [{"id": "D1", "changeover": random.randint(0, 6)}, {"id": "D2", "open": [[0, 40], [50, 200]]}]
    day["dock"] |= {"doors": random.choice([named, named, {"shared": 2}, {"inbound": 1, "outbound": 1}])}
    day["requests"], booked = [{"id": r["id"], "load": r["load"]} for r in day["requests"]], []
    for name in (request["id"] for request in day["requests"]):
        for op, opens in (("unload", random.randint(0, 25)), ("reload", random.randint(15, 50))):
            window = {"earliest": opens, "latest": opens + random.randint(20, 50)}
            booked.append(
                {"id": f"{op} {name}", "op": op, "duration": random.randint(10, 25), "requests": [name]} | window
            )
    day["dock"]["appointments"] = booked


@feature("kg")
def measures(day, random):
    for request in day["requests"]:
        request["load"] = {"pallets": request["load"]} | (
            {"kg": 4 * random.randint(1, 4)} if random.random() < 0.9 else {}
        )
    for vehicle in day.get("vehicles", ()):
        vehicle["capacity"] = {"pallets": vehicle["capacity"], "kg": random.randint(16, 24)}
    for handling in (day["dock"]["unload"], day["dock"]["reload"]):
        handling["per_unit"] = {"pallets": handling["per_unit"]} | random.choice([{}, {"kg": 0.25}])

"""Seeded tiny days as JSON: a plain one, and features that can be added to it alone or together.

All times are whole, and all drives even, so that they stay whole at twice the speed.
"""

import math
from random import Random

from tests.routing.kinds.crossdock.rich import at_the_dock, on_the_road

_KEYS = {  # in the order in which features are added, the keys that make the difference
    on_the_road.types: ["start", "end"],
    on_the_road.counts: [],
    on_the_road.skills: ["skills"],
    on_the_road.speed_factor: ["speed_factor"],
    on_the_road.profile: ["profile"],
    on_the_road.time_cost: ["time_cost"],
    on_the_road.max_distance: ["max_distance"],
    on_the_road.max_stops: ["max_stops"],
    on_the_road.max_duration: ["max_duration"],
    on_the_road.breaks: ["breaks"],
    on_the_road.rest: ["rest"],
    on_the_road.setup: ["setup"],
    on_the_road.windows: [],
    on_the_road.penalty: ["penalty"],
    at_the_dock.dock_origin: ["ready"],
    at_the_dock.dock_end: ["due"],
    at_the_dock.unload_all: ["unload_all"],
    at_the_dock.counted_doors: ["doors"],
    at_the_dock.door_ops: ["ops"],
    at_the_dock.door_skills: ["door_skills"],
    at_the_dock.hours: ["open"],
    at_the_dock.changeover: ["changeover"],
    at_the_dock.appointments: ["appointments"],
    at_the_dock.counted_appointments: ["appointments"],
    at_the_dock.no_vehicles: ["doors"],
    on_the_road.measures: ["kg"],
}
FEATURES = {add.__name__: add for add in _KEYS}


def tiny_day(seed, features=()):
    assert set(features) <= FEATURES.keys()
    day = _plain(Random(seed))
    for name, add in FEATURES.items():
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
    keys = _KEYS[FEATURES[name]]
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
        network |= {key: on_the_road.bent(network["distances"], random, 0.4, 1.3) for key in ("distances", "times")}
    truck = {"id": "truck", "count": None, "capacity": 10, "fixed_cost": random.choice([0, 10, 30]), "latest": 260}
    dock = {op: {"preparation": random.randint(0, 4), "per_unit": random.randint(1, 2)} for op in ("unload", "reload")}
    parts = {"vehicles": [truck], "dock": {"place": "dock", **dock}, "requests": requests, "network": network}
    return {"format": "cpsched-problem/1", "kind": "crossdock", **parts}

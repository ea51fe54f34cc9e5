"""Tiny general problems with measures, limits, profiles, setups and drivers' hours. All times are whole minutes."""

from dataclasses import replace
from random import Random

from cpsched import Break, GeneralProblem, Network, Order, Place, Rest, RoadProfile, Site, TransferPoint, Vehicle

FIELDS = ["measures", "max_distance", "max_stops", "speed_factor", "profile", "setup", "time_cost", "breaks", "rest"]
OTHERS = ["shipments", "windows", "soft", "optional", "duration", "ends", "restock", "crew", "transfer"]
_PLACES = ["a", "b", "hub", "p", "q", "r"]


def mix(seed):
    """Some of the `FIELDS`, and some of the `OTHERS`."""
    random = Random(f"mix {seed}")
    chosen = {*random.sample(FIELDS, random.randint(2, 6)), *random.sample(OTHERS, random.randint(1, 4))}
    return sorted(chosen - {"transfer"} if chosen & {"crew", "restock"} else chosen)


def tiny_day(features, seed):
    """Two vehicles and a few orders, of which only the first may have a crew or change vehicle."""
    random = Random(f"{' '.join(features)} {seed}")
    count = 4 if len(features) == 1 else 3
    return GeneralProblem(
        vehicles=[_vehicle(random, features, depot) for depot in "ab"],
        orders=[_order(random, features, number) for number in range(count)],
        transfer_points=[TransferPoint("hub", service=1, revisit=False)] * ("transfer" in features),
        network=_network(random, features),
    )


def without(problem, field):
    """The problem without one of the `FIELDS`."""
    if field == "setup":
        orders = [replace(o, delivery=[replace(site, setup=0) for site in o.delivery]) for o in problem.orders]
        return replace(problem, orders=orders)
    usual = {"capacity": {}} if field == "measures" else {field: getattr(Vehicle("usual"), field)}
    return replace(problem, vehicles=[replace(vehicle, **usual) for vehicle in problem.vehicles])


def _network(random, features):
    points = [(0, 0), (3, 2), *random.sample([(x, y) for x in range(4) for y in range(3)][1:-1], 4)]
    blocks = [[2 * (abs(x - u) + abs(y - v)) for u, v in points] for x, y in points]

    def longer(missing):
        return [[None if random.random() < missing else d + random.choice([0, 0, 2, 4]) for d in row] for row in blocks]

    own = [RoadProfile(distances=longer(0.1)), RoadProfile(times=longer(0.1)), RoadProfile(speed=0.5)]
    profiles = {"heavy": random.choice(own)} if "profile" in features else {}
    times = longer(0) if profiles and random.random() < 0.3 else None
    return Network([Place(name) for name in _PLACES], distances=blocks, times=times, profiles=profiles)


def _site(random, features):
    opens = random.randint(0, 22)
    fields = {"earliest": opens, "latest": opens + random.randint(5, 28), "service": random.randint(0, 4)}
    fields |= {"setup": random.choice([0, 5, 9])} if "setup" in features else {}
    fields |= {"due": opens + 4, "late_price": random.choice([0.5, 2])} if "soft" in features else {}
    return Site(random.choice(_PLACES[4:] if "setup" in features else _PLACES[3:]), **fields)


def _sites(random, features):
    first = _site(random, features)
    if "windows" not in features or random.random() < 0.5:
        return [first]
    later = first.latest + 8
    return [first, Site(first.place, earliest=later, latest=later + 6, service=first.service, setup=first.setup)]


def _order(random, features, number):
    penalty = random.randint(3, 25) if "optional" in features and random.random() < 0.6 else None
    if number == 0 and "crew" in features:
        return Order("0", delivery=[_site(random, features)], crew=2, penalty=penalty)
    shape = random.choice(["pickup", "delivery", "both"]) if "shipments" in features else "delivery"
    if "transfer" in features:
        shape = "both" if number == 0 else shape.replace("both", "pickup")
    load = random.randint(2, 5)
    if "measures" in features:
        load = {"pallets": load, "kg": random.randint(1, 5) * 100} if number else {"kg": 400}
    ends = {end: _sites(random, features) for end in ("pickup", "delivery") if shape in (end, "both")}
    return Order(str(number), load, penalty=penalty, **ends)


def _vehicle(random, features, depot):
    def has(name):
        return name in features and (depot == "a" or random.random() < 0.7)

    room = 6 if "restock" in features else 12
    fields = {"capacity": room, "earliest": random.choice([0, 3]), "latest": 64, "fixed_cost": random.choice([0, 6])}
    if "measures" in features:
        fields["capacity"] = random.choice([{"pallets": room - 1, "kg": 700}, {"kg": 800}, {"pallets": 7}])
    opens = random.randint(4, 16)
    lunch = Break(random.randint(3, 8), earliest=opens, latest=opens + random.randint(0, 6))
    options = {
        "max_distance": random.randint(10, 20),
        "max_stops": random.randint(2, 3),
        "speed_factor": random.choice([0.5, 2]),
        "profile": "heavy",
        "time_cost": random.choice([0.5, 1, 2]),
        "breaks": [lunch, Break(4, earliest=opens + 16, latest=opens + 20)][: random.randint(1, 2)],
        "rest": Rest(random.randint(4, 10), random.randint(3, 7)),
    }
    fields |= {name: value for name, value in options.items() if has(name)}
    fields |= {"max_duration": random.randint(25, 45)} if has("duration") else {}
    if has("ends"):
        fields |= random.choice([{"open": True}, {"end": "hub"}, {"end": "hub", "always_drives": True}])
    if has("restock") and not fields.get("always_drives"):
        fields |= {"restock": [Site("hub", service=2)], "max_restocks": 1}
    return Vehicle(f"from {depot}", depot, **fields)

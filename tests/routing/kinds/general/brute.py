"""General problems solved by trying everything. Shares only the data classes with the product.

A plan is a list of (name, vehicle, calls), and a call is (op, order, site).
"""

import math
from itertools import combinations, product
from random import Random

from cpsched import GeneralProblem, Network, Order, Place, Plan, PlanRoute, Site, Stop, TransferPoint, Vehicle

EPS = 1e-7
FEATURES = [
    "fleet",
    "mixed loads",
    "alternatives",
    "soft",
    "optional",
    "crew",
    "restock",
    "duration",
    "transfer",
    "all",
]


def tiny_problem(feature, seed):
    random, places = Random(f"{feature} {seed}"), [Place("a", -15, 0), Place("b", 15, 0), Place("hub", 0, 2)]

    def has(name):
        return feature == name or (feature == "all" and random.random() < 0.4)

    def site(x=None):
        places.append(Place(f"p{len(places)}", random.randint(-25, 25) if x is None else x, random.randint(-12, 12)))
        opens, service = random.randint(0, 70), random.randint(0, 5)
        if has("soft"):
            return Site(
                places[-1].id, earliest=opens, due=opens + 5, late_price=random.choice([0.5, 2]), service=service
            )
        return Site(places[-1].id, earliest=opens, latest=opens + random.randint(45, 110), service=service)

    def sites():
        return [site() for _ in range(1 + has("alternatives"))]

    def order(name):
        common = {"penalty": random.randint(5, 45) if has("optional") else None}
        if feature == "transfer":
            side = 20 * (-1) ** int(name)
            return Order(
                name, 1, pickup=[Site(site(side).place, latest=40)], delivery=[Site(site(-side).place, latest=130)]
            )
        if name == "0" and has("crew"):
            return Order(name, delivery=[site()], crew=2, **common)
        shape = random.choice(["pickup", "delivery", "both"]) if has("mixed loads") else "delivery"
        ends = {end: sites() for end in ("pickup", "delivery") if shape in (end, "both")}
        return Order(name, random.randint(2, 5), skills=["lift"] * (has("fleet") and name == "1"), **ends, **common)

    def vehicle(depot):
        fields = {"capacity": 9, "latest": 260, "skills": ["lift"]}
        if has("fleet"):
            fields |= {"fixed_cost": random.choice([0, 20]), "distance_cost": random.choice([1, 1.5]), "earliest": 10}
            fields |= random.choice([{"open": True}, {"end": "hub"}, {"end": "hub", "always_drives": True}])
            fields |= {"skills": [], "capacity": 12} if depot == "a" else {}
        if has("restock"):
            fields |= {"capacity": 5, "restock": [Site("hub", service=4)], "max_restocks": 1}
        return Vehicle(
            f"from {depot}", depot, max_duration=random.randint(80, 110) if has("duration") else None, **fields
        )

    orders = [order(str(number)) for number in range(3 if feature in ("transfer", "all") else 4)]
    network = Network(places)
    if seed % 3 == 2 and feature != "transfer":  # asymmetric, and far from the triangle inequality
        rows = [[math.dist((a.x, a.y), (b.x, b.y)) * random.uniform(0.5, 1.2) for b in places] for a in places]
        network = Network(places, distances=rows)
    return GeneralProblem(
        vehicles=[vehicle("a"), vehicle("b")],
        orders=orders,
        transfer_points=[TransferPoint("hub", service=seed % 2, revisit=False)] * (feature == "transfer"),
        worst_late_price=float(has("soft")),
        network=network,
    )


def rugged_problem(seed, transfers=False):
    """On a random matrix with roads missing, and with tight windows. It has either restocks or a transfer point."""
    random, names = Random(f"rugged {seed}"), ["a", "b", "hub", "p", "q", "r"]

    def sites():
        opens = [random.choice([0, random.randint(0, 60)]) for _ in range(random.choice([1, 1, 2]))]
        return [
            Site(place, earliest=time, latest=time + random.randint(15, 110), service=random.choice([0, 4]))
            for place, time in zip(random.sample(names, 2), opens, strict=False)
        ]

    def order(name):
        shape = "both" if transfers else random.choice(["pickup", "delivery", "both"])
        ends = {end: sites() for end in ("pickup", "delivery") if shape in (end, "both")}
        return Order(name, random.randint(1, 5), penalty=random.choice([None, None, 0, 40]), **ends)

    def vehicle(depot):
        fields = {} if transfers else {"restock": [Site("hub", service=random.choice([0, 3]))], "max_restocks": 1}
        fields |= random.choice([{}, {"end": random.choice(names)}, {"open": True}])
        longest = random.choice([None, random.randint(30, 90)])
        return Vehicle(f"from {depot}", depot, capacity=8, latest=170, max_duration=longest, **fields)

    rows = [[None if random.random() < 0.25 else random.randint(1, 45) for _ in names] for _ in names]
    return GeneralProblem(
        vehicles=[vehicle("a"), vehicle("b")],
        orders=[order(str(number)) for number in range(2 if transfers else 3)],
        transfer_points=[TransferPoint("hub", service=seed % 4, revisit=False)] * transfers,
        network=Network([Place(name) for name in names], distances=rows),
    )


def road(problem, a, b):
    if b in (None, a):
        return 0.0
    network = problem.network
    i, j = ([place.id for place in network.places].index(name) for name in (a, b))
    if network.distances:
        return math.inf if network.distances[i][j] is None else network.distances[i][j]
    return math.dist(*((network.places[k].x, network.places[k].y) for k in (i, j)))


def path(vehicle, calls):
    return [vehicle.start, *(site.place for *_, site in calls), None if vehicle.open else vehicle.end or vehicle.start]


def carries(vehicle, calls, size=lambda load: load):
    """Whether the skills and the capacity do, by listing for each drive what is aboard."""
    for drive in range(len(calls) + 1):
        aboard = 0
        for at, (op, order, _) in enumerate(calls):
            between = calls[min(at, drive) : max(at, drive)]
            if order and not order.pickup:
                aboard += size(order.load) * (drive <= at and all(other for _, other, _ in between))
            elif order and not order.delivery:
                aboard += size(order.load) * (drive > at and all(other for _, other, _ in between))
            elif order and drive > at:
                aboard += size(order.load) * (1 if op in ("pickup", "reload") else -1)
        if aboard > size(vehicle.capacity):
            return False
    return all(set(order.skills) <= set(vehicle.skills) for _, order, _ in calls if order)


def earliest_times(problem, plan, lags=()):
    """By (op, order id), or None. `lags` are (source, target, least time from start to start)."""
    times, latest, arcs, services = {}, {}, list(lags), {}
    for name, vehicle, calls in (route for route in plan if route[2]):
        nodes = [(name, 0), *((op, order.id if order else name) for op, order, _ in calls), (name, 1)]
        shift = Site(vehicle.start, earliest=vehicle.earliest, latest=vehicle.latest)
        sites, places = [shift, *(site for *_, site in calls), shift], path(vehicle, calls)
        for at, (node, site) in enumerate(zip(nodes, sites, strict=True)):
            times[node], latest[node], services[node] = site.earliest, site.latest, site.service
            if at:
                arcs.append((nodes[at - 1], node, sites[at - 1].service + road(problem, places[at - 1], places[at])))
        arcs += [(nodes[-1], nodes[0], -vehicle.max_duration)] if vehicle.max_duration else []
    arcs += [(node, ("reload", node[1]), services[node]) for node in times if node[0] == "unload"]
    for _ in range(len(times) + 2):
        before = dict(times)
        for source, target, gap in (arc for arc in arcs if arc[0] in times and arc[1] in times):
            times[target] = (
                max(times[target], times[source] + gap) if times[source] + gap > times[target] + EPS else times[target]
            )
        if times == before:
            return None if any(latest[n] is not None and times[n] > latest[n] + EPS for n in times) else times
    return None


def driving_cost(problem, plan):
    cost = sum(o.penalty for o in problem.orders if not any(order is o for *_, calls in plan for _, order, _ in calls))
    for _, vehicle, calls in plan:
        places = path(vehicle, calls)
        length = sum(map(road, [problem] * len(places), places, places[1:]))
        cost += vehicle.fixed_cost + vehicle.distance_cost * length if calls or vehicle.always_drives else 0
    return cost


def cost(problem, plan, lags=()):
    """None if the plan is infeasible."""
    for _, vehicle, calls in plan:
        at_hub = [at for at, (op, *_) in enumerate(calls) if op in ("unload", "reload")]
        if not carries(vehicle, calls) or (at_hub and at_hub[-1] - at_hub[0] >= len(at_hub)):
            return None
    times = earliest_times(problem, plan, lags)
    if times is None:
        return None
    sites = {(op, order.id): site for *_, calls in plan for op, order, site in calls if order and site.due is not None}
    lates = {node: max(0, times[node] - site.due) for node, site in sites.items()}
    lateness = sum(sites[node].late_price * late for node, late in lates.items())
    return driving_cost(problem, plan) + lateness + problem.worst_late_price * max(lates.values(), default=0)


def with_calls(plan, vehicle, new):
    """Every way to put the calls `new` on one vehicle, in their order."""
    name, kind, calls = plan[vehicle]
    for slots in combinations(range(len(calls) + len(new)), len(new)):
        old, added = iter(calls), iter(new)
        merged = [next(added if slot in slots else old) for slot in range(len(calls) + len(new))]
        yield [*plan[:vehicle], (name, kind, merged), *plan[vehicle + 1 :]]


def with_order(problem, plan, order):
    yield from [plan] * (order.penalty is not None)
    ends = [
        [(op, order, site) for site in sites] for op, sites in (("pickup", order.pickup), ("deliver", order.delivery))
    ]
    for calls in product(*filter(None, ends)):
        if order.crew == 2:
            yield from (both for one in with_calls(plan, 0, calls) for both in with_calls(one, 1, calls))
            continue
        for vehicle in (0, 1):
            yield from with_calls(plan, vehicle, calls)
            for point in problem.transfer_points if len(calls) == 2 else ():
                hub = Site(point.place, service=point.service)
                for first in with_calls(plan, vehicle, [calls[0], ("unload", order, hub)]):
                    yield from with_calls(first, 1 - vehicle, [("reload", order, hub), calls[1]])


def all_plans(problem):
    plans = [[(vehicle.id, vehicle, []) for vehicle in problem.vehicles]]
    for order in problem.orders:
        plans = [longer for plan in plans for longer in with_order(problem, plan, order)]
    for index, vehicle in enumerate(problem.vehicles):
        for site in vehicle.restock:
            plans += [p for plan in plans if plan[index][2] for p in with_calls(plan, index, [("restock", None, site)])]
    return plans


def optimum(problem, judge=None):
    """`judge` gives the cost of a plan, or None."""
    best = None
    for bound, _, plan in sorted((driving_cost(problem, plan), n, plan) for n, plan in enumerate(all_plans(problem))):
        if not bound < (math.inf if best is None else best):
            break
        found = judge(plan) if judge else cost(problem, plan)
        best = found if found is not None and (best is None or found < best) else best
    return best


def as_plan(plan):
    def stop(op, order, site):
        if op in ("unload", "reload"):
            return Stop(op, requests=[order.id], place=site.place)
        return Stop(op, order and order.id, place=site.place)

    return Plan(kind="general", routes=[PlanRoute(name, [stop(*call) for call in calls]) for name, _, calls in plan])

"""Every plan of a tiny two-echelon problem, timed by relaxing its constraints until nothing changes."""

import math
from itertools import groupby, pairwise, permutations, product
from random import Random

from cpsched import EchelonProblem, Fleet, Network, Parcel, Place, Plan, PlanRoute, Satellite, Stop, Visit

OPTIONS = {
    "meeting": {},
    "transfer time": {"transfer_time": 6},
    "storage": {"storage": True, "transfer_time": 3},
    "short stay": {"transfer_time": 2, "max_stay": 12},
    "short storage": {"storage": True, "max_stay": 10},
}


def tiny_problem(option, seed):
    random = Random(seed)

    def parcel(name):
        opens = random.randint(40, 110)
        return Parcel(
            name, random.randint(2, 6), Visit(name, earliest=opens, latest=opens + random.randint(25, 60), service=5)
        )

    return EchelonProblem(
        trucks=Fleet(random.choice([8, 20]), depot="T", latest=260),
        vans=Fleet(random.choice([6, 9]), depot="V", latest=260, fixed_cost=seed % 2),
        satellites=[Satellite(name, **OPTIONS[option]) for name in "PQ"],
        requests=[parcel(name) for name in "abc"],
        network=Network(
            [Place(name, random.randint(0, 30), random.randint(0, 30)) for name in "TVPQabc"], rounding="up"
        ),
    )


def groupings(things):
    """Each way to put them into ordered lists."""
    for order, cuts in product(permutations(things), product((0, 1), repeat=len(things) - 1)):
        groups = [[order[0]]]
        for thing, cut in zip(order[1:], cuts, strict=True):
            groups[-1:] = [groups[-1], [thing]] if cut else [[*groups[-1], thing]]
        if groups == sorted(groups):
            yield groups


def all_plans(problem):
    """Trucks and vans as lists of trips, each a satellite and its requests."""
    for runs in groupings("abc"):
        for homes in product("PQ", repeat=len(runs)):
            trips = [(home, tuple(run)) for home, run in zip(homes, runs, strict=True)]
            yield from product(groupings(trips), groupings(trips))


def rank(problem, plan):
    """The trucks, the vans and the cost; None if it is not feasible."""
    at, requests = {p.id: (p.x, p.y) for p in problem.network.places}, {r.id: r for r in problem.requests}
    about, arcs, windows, cost = problem.satellites[0], [], {}, 0
    for level, (fleet, routes) in enumerate(zip((problem.trucks, problem.vans), plan, strict=True)):
        for number, trips in enumerate(routes):
            loads = [sum(requests[name].load for name in run) for _, run in trips]
            if (max(loads) if level else sum(loads)) > fleet.capacity:
                return None
            steps = [((level, number, "start"), fleet.depot, 0)]
            for trip in trips:
                steps += [((level, trip), trip[0], about.transfer_time), *((name, name, 5) for name in trip[1] * level)]
            steps.append(((level, number, "end"), fleet.depot, 0))
            windows[steps[-1][0]] = 0, fleet.latest
            for (one, here, service), (other, there, _) in pairwise(steps):
                arcs.append((one, other, service + math.ceil(math.dist(at[here], at[there]) - 1e-9)))
                cost += arcs[-1][2] - service
            cost += fleet.fixed_cost
    for trips in plan[0]:
        for trip in trips:
            stay = math.inf if about.max_stay is None else about.max_stay
            least, most = (about.transfer_time, about.transfer_time + stay) if about.storage else (0, 0)
            arcs += [((0, trip), (1, trip), least), ((1, trip), (0, trip), -most)]
        for own in (list(own) for _, own in groupby(trips, lambda trip: trip[0])) if not about.storage else ():
            arcs.append(((0, own[-1]), (0, own[0]), about.transfer_time - stay))
    windows |= {name: (r.delivery.earliest, r.delivery.latest) for name, r in requests.items()}
    times = {node: windows.get(node, [0])[0] for arc in arcs for node in arc[:2]}
    for _ in range(len(times) + 1):
        late = [(other, times[one] + gap) for one, other, gap in arcs if times[one] + gap > times[other]]
        times |= dict(sorted(late, key=lambda pair: pair[1]))
    return None if late or any(times[node] > window[1] for node, window in windows.items()) else (*map(len, plan), cost)


def as_plan(plan):
    trucks = [[Stop("unload", requests=run, place=home) for home, run in trips] for trips in plan[0]]
    vans = [
        [
            s
            for home, run in trips
            for s in (Stop("reload", requests=run, place=home), *(Stop("deliver", r) for r in run))
        ]
        for trips in plan[1]
    ]
    named = (("truck", trucks), ("van", vans))
    return Plan(
        kind="echelon",
        routes=[PlanRoute(f"{kind} {n}", stops) for kind, own in named for n, stops in enumerate(own, 1)],
    )

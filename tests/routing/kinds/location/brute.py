"""Every plan of a tiny location problem."""

import math
from functools import cache
from itertools import pairwise, permutations, product
from random import Random

from cpsched import Customer, Facility, Level, LocationProblem, Network, Place


def tiny_problem(seed, split=False):
    """Every other one has one-way shortcuts."""
    random, names = Random(seed), [*"PQ", *"STU", *"abcd"]
    places = [Place(name, random.randint(0, 40), random.randint(0, 40)) for name in names]
    roads = [[math.dist((a.x, a.y), (b.x, b.y)) * random.choice([1, 1, 0.3]) for b in places] for a in places]
    return LocationProblem(
        platforms=[Facility(name, cost=random.randint(5, 40), capacity=random.randint(12, 26)) for name in "PQ"],
        satellites=[Facility(name, cost=random.randint(0, 30), capacity=random.randint(9, 20)) for name in "STU"],
        customers=[Customer(name, name, random.randint(2, 7)) for name in "abcd"],
        trucks=Level(random.choice([9, 14, 30]), fixed_cost=random.choice([0, 15]), distance_cost=2),
        vans=Level(random.randint(7, 14), fixed_cost=random.choice([0, 6])),
        split=split,
        network=Network(places, distances=roads if seed % 2 else None),
    )


def partitions(things):
    if not things:
        yield []
    for rest in partitions(things[1:]) if things else ():
        yield [(things[0],), *rest]
        yield from ([*rest[:n], (things[0], *part), *rest[n + 1 :]] for n, part in enumerate(rest))


def costs_by_satellites(problem):
    """The least cost for each set of satellites that can serve all."""
    places, network = {place.id: (n, place) for n, place in enumerate(problem.network.places)}, problem.network

    def road(one, other):
        (i, a), (j, b) = places[one], places[other]
        return network.distances[i][j] if network.distances else math.dist((a.x, a.y), (b.x, b.y))

    @cache
    def tour(level, base, stops, load):
        drives = min(sum(road(*step) for step in pairwise([base, *order, base])) for order in permutations(stops))
        return level.fixed_cost + level.distance_cost * drives if load <= level.capacity else math.inf

    def opening(groups, bases):
        loads = {
            base: sum(c.load for group, own in zip(groups, bases, strict=True) if own == base for c in group)
            for base in bases
        }
        return sum(base.cost if load <= base.capacity else math.inf for base, load in loads.items())

    @cache
    def first_level(homes):
        best, home = math.inf, dict(homes)
        for trucks in partitions(list(problem.customers)):
            calls = [frozenset(home[c].place for c in truck) for truck in trucks]
            if problem.split or sum(map(len, calls)) == len(set(home.values())):
                for bases in product(problem.platforms, repeat=len(trucks)):
                    each = zip(bases, calls, trucks, strict=True)
                    drives = sum(
                        tour(problem.trucks, base.place, own, sum(c.load for c in truck)) for base, own, truck in each
                    )
                    best = min(best, opening(trucks, bases) + drives)
        return best

    found = {}
    for vans in partitions(list(problem.customers)):
        for bases in product(problem.satellites, repeat=len(vans)):
            each = list(zip(bases, vans, strict=True))
            cost = opening(vans, bases) + first_level(frozenset((c, base) for base, van in each for c in van))
            cost += sum(
                tour(problem.vans, base.place, frozenset(c.place for c in van), sum(c.load for c in van))
                for base, van in each
            )
            key = frozenset(map(problem.satellites.index, bases))
            found[key] = min(cost, found.get(key, math.inf))
    return found

"""The OR-Tools routing layer by itself, against brute force on tiny groups."""

import math
import time
from itertools import pairwise, permutations, product

import numpy as np
import pytest

from routing.search.lns.reoptimisation import node_transit
from routing.search.ortools.group import END, FIRST_STOP, START, Choice, Dimension, Group
from routing.search.ortools.layer import optimise
from scheduling.cpsat import Effort
from scheduling.model.breaks import Break

NODES, VEHICLES, DAY, PENALTY = 6, 2, 60, 150.0
STOPS = range(FIRST_STOP, NODES)


def tiny_group(seed):
    """Two vehicles that differ in roads, speed, capacity, price of time and breaks. All times are whole."""
    random = np.random.default_rng(seed)
    services = np.pad(random.integers(0, 7, len(STOPS)), (FIRST_STOP, 0)).astype(float)
    opens = np.pad(random.integers(0, 35, len(STOPS)), (FIRST_STOP, 0)).astype(float)
    closes = np.concatenate([[DAY, DAY], opens[FIRST_STOP:] + random.integers(0, 15, len(STOPS))])
    pauses = random.integers((3, 5, 0), (10, 35, 6), (VEHICLES, 3)).tolist()
    times = Dimension(
        random.integers(1, 9, (VEHICLES, NODES, NODES)) + services[:, None],
        opens,
        closes,
        waits=True,
        price=random.choice([0.0, 0.5, 2.0], VEHICLES),
        spans=random.integers(25, DAY, VEHICLES).tolist(),
        breaks=[[Break(length, earliest=opening, latest=opening + width)] for length, opening, width in pauses],
        services=services,
    )
    loads = node_transit(np.pad(np.ones(len(STOPS)), (FIRST_STOP, 0)))
    dimensions = {"time": times, "load": Dimension(loads, from_zero=True, capacities=[2.0, 4.0])}
    costs = random.uniform(1, 9, (VEHICLES, NODES, NODES))
    return Group(costs, [[], []], dimensions, [3.0, 8.0], choices=[Choice([stop], PENALTY) for stop in STOPS])


def ending(times, vehicle, path, leaves, pause):
    """When a route ends whose driver is away during `pause`, or infinity."""
    now, (begin, end) = leaves, pause
    for here, there in pairwise(path):
        if now < end and begin < now + times.services[here]:
            now = end
        if now > times.highest[here]:
            return math.inf
        arrival = now + times.transit[vehicle, here, there]
        now = max(arrival + (end - begin) * (now <= begin < arrival and now < end), times.lowest[there])
    return now if now <= DAY else math.inf


def route_cost(group, vehicle, stops):
    times, path = group.dimensions["time"], [START, *stops, END]
    if not stops or len(stops) > group.dimensions["load"].capacities[vehicle]:
        return math.inf if stops else 0.0
    (owed,) = times.breaks[vehicle]
    pauses = [(begin, begin + owed.duration) for begin in range(int(owed.earliest), int(owed.latest) + 1)]
    span = min(ending(times, vehicle, path, leaves, pause) - leaves for leaves in range(DAY) for pause in pauses)
    driving = group.fixed_costs[vehicle] + group.costs[vehicle, path[:-1], path[1:]].sum()
    return driving + times.price[vehicle] * span if span <= times.spans[vehicle] else math.inf


def costs_of_all(group):
    orders = [order for size in range(len(STOPS) + 1) for order in permutations(STOPS, size)]
    first, second = ({order: route_cost(group, vehicle, order) for order in orders} for vehicle in range(VEHICLES))
    apart = ((a, b) for a, b in product(orders, orders) if not set(a) & set(b))
    return {(a, b): first[a] + second[b] + PENALTY * (len(STOPS) - len(a + b)) for a, b in apart}


@pytest.mark.parametrize("seed", [0, 1, 3, 5, 27, 41, 49, 59])
def test_unlike_vehicles_with_breaks_and_a_price_on_time_match_brute_force(seed):
    group = tiny_group(seed)
    costs = costs_of_all(group)
    found = [
        costs[tuple(map(tuple, routes))]
        for routes in optimise(group, Effort(time.monotonic() + 30, counted_seconds=1.0))
    ]
    assert max(found) < math.inf
    assert min(found) == pytest.approx(min(costs.values()))


def test_breaks_that_only_just_fit_do_not_stall_a_search_without_a_clock():
    """Cheapest insertion builds a route that passes the solver's filters, but has no room for its breaks."""
    xy = np.array([(0, 0), (0, 0), (6, 4), (6, 4), (4, 2), (4, 4), (2, 2), (4, 4)], float)
    roads, services = np.abs(xy[:, None] - xy).sum(axis=2), np.array([0.0, 0, 0, 0, 3, 2, 0, 4])
    owed = [[(5, 13, 13), (4, 29, 33)], [(3, 15, 15), (4, 31, 35)]]
    times = Dimension(
        roads + services[:, None],
        [0.0, 0, 3, 3, 15, 1, 13, 11],
        [64.0, 64, 64, 64, 31, 15, 33, 21],
        waits=True,
        breaks=[[Break(length, earliest=a, latest=b) for length, a, b in own] for own in owed],
        services=services,
    )
    load = Dimension(node_transit(np.array([0.0, 0, 0, 0, 3, 3, 5, 5])), from_zero=True, capacities=[12.0, 12.0])
    choices = [Choice([node]) for node in range(4, 8)]
    group = Group(roads, [[], []], {"load": load, "time": times}, [6.0, 6.0], choices=choices, own_ends=True)
    began = time.process_time()
    optimise(group, Effort(time.monotonic() + 30, counted_seconds=1.0))
    assert time.process_time() - began < 1

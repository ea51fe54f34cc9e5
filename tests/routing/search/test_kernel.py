"""The shared kernel pieces against naive twins."""

import math
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from routing.search.kernel.insertion import POSITION, SEARCH, cheapest_position
from routing.search.kernel.journal import new_journal, roll_back, touch
from routing.search.kernel.legs import STOP, link, new_roads, new_routes, refresh, relink, unlink
from scheduling.compiled.jit import compiled, native, single, table
from scheduling.compiled.rng import new_rng

STOPS = 6


def random_routes(random):
    """One leg over the first five stops, on matrices that are neither symmetric nor metric."""
    visits, ends = table(STOPS, STOP), table(2, STOP)
    visits.place, ends.place, ends.latest = range(STOPS), STOPS, 200
    visits.service, visits.earliest = random.integers(0, 5, STOPS), np.sort(random.integers(0, 60, STOPS))
    visits.earliest[-1] = random.integers(0, 60)
    visits.latest = visits.earliest + random.integers(20, 90, STOPS)
    routes = new_routes(visits, ends, new_roads(*random.uniform(0, 20, (2, STOPS + 1, STOPS + 1))), [])
    relink(routes, {0: tuple(range(STOPS - 1))}, capacity=1)
    refresh(routes, routes.legs[0])
    return routes


def drive(routes, stops, time=0.0):
    distance, here = 0.0, STOPS
    for stop in (*(routes.stops[index] for index in stops), routes.stops[-1]):
        distance += routes.roads[here, stop.place].distance
        time = max(time + routes.roads[here, stop.place].time, stop.earliest)
        time, here = math.inf if time > stop.latest + 1e-7 else time + stop.service, stop.place
    return distance, time


@given(st.integers(0, 10**6))
def test_the_constant_time_insertion_test_agrees_with_driving_the_leg(seed):
    random = np.random.default_rng(seed)
    routes, planned = random_routes(random), list(range(STOPS - 1))
    leg, best = routes.legs[0], single(POSITION)
    assert leg.on_time == (drive(routes, planned)[1] < math.inf)
    if not leg.on_time:
        return
    legs = [[*planned[:position], STOPS - 1, *planned[position:]] for position in range(STOPS)]
    possible = [stops for stops in legs if drive(routes, stops)[1] < math.inf]
    search = single(SEARCH, bound=math.inf, finish_by=math.inf, start_from=-math.inf)
    with np.errstate(over="ignore"):  # the random stream wraps around by design
        found = cheapest_position(routes, leg, routes.stops[STOPS - 1], search, new_rng(random), best)
    assert found == bool(possible)
    if found:
        stops = min(possible, key=lambda stops: drive(routes, stops))
        assert (leg.distance + best.cost, best.finish) == pytest.approx(drive(routes, stops))
        assert drive(routes, stops, best.latest)[1] < math.inf == drive(routes, stops, best.latest + 0.01)[1]


def test_rolling_back_restores_every_field():
    routes = random_routes(np.random.default_rng(0))
    journal, before = new_journal(routes), (routes.stops.tolist(), routes.legs.tolist())
    leg = touch(routes, journal, 0)
    unlink(routes, 1)
    link(routes, 1, 3)
    refresh(routes, leg)
    assert routes.stops.tolist() != before[0]
    roll_back(routes, journal)
    assert (routes.stops.tolist(), routes.legs.tolist()) == before


class Inner(NamedTuple):
    grid: np.ndarray
    rows: np.ndarray


class Outer(NamedTuple):
    total: np.void
    inner: Inner


@compiled
def shuffle(data):
    grid, rows = data.inner.grid, data.inner.rows
    for row in range(len(grid)):
        for column in range(grid.shape[1]):
            data.total.value += grid[row, column] * (column + 1)
            grid[row, column] = row
    rows[0] = rows[1]
    rows[1].flag = False
    return len(rows)


def test_compiled_code_sees_pinned_arrays_as_python_does():
    def fresh():
        rows = table(2, [("flag", "?"), ("size", "i8")])
        rows[1] = True, 7
        return Outer(single([("value", "f8")]), Inner(np.arange(6, dtype=np.float32).reshape(2, 3), rows))

    plain, machine = fresh(), fresh()
    assert shuffle(plain) == native(shuffle, machine)() == 2
    assert plain.total.value == machine.total.value == 34
    assert [array.tolist() for array in plain.inner] == [array.tolist() for array in machine.inner]

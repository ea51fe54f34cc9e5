"""Types of vehicle as arrays: their rates and limits, their roads, and loads in several measures."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from routing.model.load import MOST_MEASURES, Load, Measures
from routing.model.network import Matrix, Network, Roads
from routing.model.remaining_fleet import Underway
from routing.model.vehicle import Vehicle, breaks_in_order
from routing.search.kernel.legs import SLACK
from scheduling.compiled.jit import Table, filled
from scheduling.heuristic.breaks import Driver

VEHICLE_TYPE = [
    ("fixed_cost", "f8"),
    ("distance_cost", "f8"),
    ("time_cost", "f8"),
    ("max_distance", "f8"),
    ("max_stops", "f8"),
    ("pace", "f8"),  # the factor on its travel times
    ("first_row", "i8"),  # its road from place `i` to place `j` is roads[first_row + i, j]
]
AMOUNTS: Any = ("f8", (MOST_MEASURES,))  # the type of a field with a number for each measure


def profiles_of(vehicles: Sequence[Vehicle]) -> list[str | None]:
    return list(dict.fromkeys(vehicle.profile for vehicle in vehicles)) or [None]


def stacked_matrices(network: Network, vehicles: Sequence[Vehicle], places: list[str]) -> tuple[Matrix, Matrix]:
    """The distances and the times of each profile that the `vehicles` use, one below the other."""
    distances, times = zip(
        *(Roads(network, profile=own).matrices(places) for own in profiles_of(vehicles)), strict=True
    )
    return np.vstack(distances), np.vstack(times)


def type_table(vehicles: Sequence[Vehicle], places: int) -> Table:
    """For the `stacked_matrices` of that many `places`."""
    profiles = profiles_of(vehicles)
    rows = [
        (
            *(v.fixed_cost, v.distance_cost, v.time_cost),
            *(math.inf if most is None else most + SLACK for most in (v.max_distance, v.max_stops)),
            *(1 / v.speed_factor, places * profiles.index(v.profile)),
        )
        for v in vehicles
    ]
    return filled(VEHICLE_TYPE, rows)


def drivers_of(vehicles: Sequence[Vehicle]) -> list[Driver]:
    return [
        Driver(breaks_in_order(v), v.rest, v.max_duration, v.driven if isinstance(v, Underway) else 0.0)
        for v in vehicles
    ]


def load_table(measures: Measures, loads: Sequence[Load]) -> NDArray[np.float64]:
    """(loads, measures)"""
    return np.array([measures.amounts(load) for load in loads], float).reshape(-1, len(measures.names))


def capacity_table(measures: Measures, vehicles: Sequence[Vehicle]) -> NDArray[np.float64]:
    """(types, measures), with room for float noise."""
    limits = np.array([measures.limits(vehicle.capacity) for vehicle in vehicles], float)
    return limits.reshape(-1, len(measures.names)) * (1 + 1e-13) + SLACK

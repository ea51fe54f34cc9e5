"""The roads of a general problem as the search drives them: finite, and with one matrix for each profile."""

import numpy as np

from routing.kinds.general.problem import GeneralProblem, departures_of
from routing.kinds.general.queries import site_at
from routing.kinds.general.search.shortcuts import orders_cut_short, restocks_cut_short
from routing.model.network import Matrix, Roads, close_missing_roads
from routing.model.vehicle import Vehicle
from routing.search.kernel.legs import new_roads
from routing.search.kernel.removal import shortcut
from routing.search.kernel.vehicles import profiles_of, stacked_matrices


class RoadStack:
    """The profiles' matrices, one below the other. Each has one more place, at no distance from any.

    Times are those of a vehicle whose `speed_factor` is 1.
    """

    def __init__(self, problem: GeneralProblem, places: list[str]) -> None:
        network, vehicles, size = problem.network, problem.vehicles, len(places)
        profiles = profiles_of(vehicles)
        self._straight = all(Roads(network, profile=profile).straight for profile in profiles)
        stacks = (matrix.reshape(len(profiles), size, size) for matrix in stacked_matrices(network, vehicles, places))
        distances, times = (np.pad(stack, ((0, 0), (0, 1), (0, 1))) for stack in stacks)
        self._distances, self._times = distances[:, :-1, :-1], times[:, :-1, :-1]
        self.least_pace = min((1 / vehicle.speed_factor for vehicle in vehicles), default=1.0)
        self._most_pace = max((1 / vehicle.speed_factor for vehicle in vehicles), default=1.0)
        real = list(zip(self._distances, self._times * self._most_pace, strict=True))
        self.by_depots = any(restocks_cut_short(problem, places, *matrices) for matrices in real)
        self.waypoints = self.by_depots or any(orders_cut_short(problem, places, slowest) for _, slowest in real)

        distances, times = distances.reshape(-1, size + 1), times.reshape(-1, size + 1)
        self.missing = np.isinf(times)
        self._times = np.where(np.isinf(self._times), 0.0, self._times)
        slowest = times * max(map(_pace_with_rests, vehicles), default=1.0)
        self.longest_drive = float(slowest[~self.missing].max())
        self.horizon = close_missing_roads(distances, slowest, *_extent(problem))
        times[self.missing] = slowest[self.missing] / min(1.0, self.least_pace)
        self.roads = new_roads(distances, times)

    @property
    def longest_distance(self) -> float:
        return float(self._distances.max())

    def shortcut(self, distance_cost: float, time_cost: float) -> float:
        """The most that one more stop can save."""
        return self._saving(self._distances, distance_cost) + self._saving(self._times, time_cost * self._most_pace)

    def _saving(self, stack: Matrix, rate: float) -> float:
        return 0.0 if self._straight or not rate else max(map(shortcut, stack)) * rate


def _pace_with_rests(vehicle: Vehicle) -> float:
    return (1 + (vehicle.rest.duration / vehicle.rest.after if vehicle.rest else 0)) / vehicle.speed_factor


def _extent(problem: GeneralProblem) -> tuple[float, float]:
    """The last time at which anything opens, and more than all the work that a plan can hold."""
    sites = [site for order in problem.orders for site in (*order.pickup, *order.delivery)]
    repeated = [*map(site_at, problem.transfer_points), *(site for v in problem.vehicles for site in v.restock)]
    repeated += [site for departure in departures_of(problem) for site in (departure.origin, departure.destination)]
    breaks = [owed for vehicle in problem.vehicles for owed in vehicle.breaks]
    work = sum(site.service + site.setup for site in sites) + sum(owed.duration for owed in breaks)
    work += 2 * len(problem.orders) * sum(site.service for site in repeated)
    openings = [site.earliest for site in (*sites, *repeated)] + [owed.earliest for owed in breaks]
    return max(openings + [vehicle.earliest for vehicle in problem.vehicles]), work

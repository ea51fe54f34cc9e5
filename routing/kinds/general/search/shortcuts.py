"""Whether a problem has stops that could be worth making only for the road through them."""

import numpy as np

from routing.kinds.general.problem import GeneralProblem
from routing.model.network import Matrix
from routing.model.site import Site
from routing.search.kernel.legs import SLACK

_SAMPLE = 200  # places between which an optional order is tried, and orders that are


def restocks_cut_short(problem: GeneralProblem, places: list[str], distances: Matrix, times: Matrix) -> bool:
    """Whether the way through some depot is shorter or quicker than a direct road."""
    depots = {site for vehicle in problem.vehicles if vehicle.max_restocks != 0 for site in vehicle.restock}
    stays = {Site(site.place) for site in depots}
    return _has_matrix(problem) and (_beats(stays, places, distances, 1) or _beats(depots, places, times, 1))


def orders_cut_short(problem: GeneralProblem, places: list[str], times: Matrix) -> bool:
    """Whether the way through some optional order is quicker. Any insertion finds one that is only shorter."""
    sites = [site for o in problem.orders if o.penalty is not None for site in (*o.pickup, *o.delivery)]
    sample = set(sites[:: len(sites) // _SAMPLE + 1])
    return _has_matrix(problem) and _beats(sample, places, times, len(places) // _SAMPLE + 1)


def _has_matrix(problem: GeneralProblem) -> bool:
    network = problem.network
    own = (profile.distances or profile.times for profile in network.profiles.values())
    return network.distances is not None or network.times is not None or any(own)


def _beats(sites: set[Site], places: list[str], matrix: Matrix, step: int) -> bool:
    vias = ((places.index(site.place), site.service) for site in sites)
    return any(
        (np.add.outer(matrix[::step, via], matrix[via, ::step]) + service < matrix[::step, ::step] - SLACK).any()
        for via, service in vias
    )

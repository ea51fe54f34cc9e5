"""PyVRP and plain OR-Tools routing on a Solomon file, each with its documented settings for such a problem.

Both use one core, so each runs once per core, with its own seed or start, and the best plan counts.
"""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import vrplib

Routes = list[list[int]]


def on_every_core(peer: str, path: Path, seconds: float, cores: int) -> list[Routes]:
    with ProcessPoolExecutor(cores, mp_context=get_context("spawn")) as pool:
        return list(pool.map(PEERS[peer], [path] * cores, [seconds] * cores, range(cores)))


def tenths(path: Path) -> dict:
    """The instance in whole tenths, with distances truncated."""
    data = vrplib.read_instance(path, instance_format="solomon")
    return data | {
        key: (10 * data[key] + 1e-9).astype(np.int64) for key in ("edge_weight", "time_window", "service_time")
    }


def pyvrp_routes(path: Path, seconds: float, seed: int) -> Routes:
    from pyvrp import Model
    from pyvrp.stop import MaxRuntime

    data, model = tenths(path), Model()
    places, (opens, closes) = [model.add_location(*point) for point in data["node_coord"]], data["time_window"][0]
    model.add_depot(places[0], tw_early=opens, tw_late=closes)
    model.add_vehicle_type(data["vehicles"], capacity=data["capacity"], tw_early=opens, tw_late=closes)
    for place, load, service, window in list(
        zip(places, *(data[k] for k in ("demand", "service_time", "time_window")), strict=True)
    )[1:]:
        model.add_client(place, delivery=int(load), service_duration=service, tw_early=window[0], tw_late=window[1])
    for origin, row in zip(places, data["edge_weight"], strict=True):
        for destination, length in zip(places, row, strict=True):
            model.add_edge(origin, destination, length, length)
    best = model.solve(MaxRuntime(seconds), seed=seed, display=False).best
    return [[activity.idx + 1 for activity in route if activity.is_client()] for route in best.routes()]


def ortools_routes(path: Path, seconds: float, seed: int) -> Routes:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    data = tenths(path)
    manager = pywrapcp.RoutingIndexManager(len(data["demand"]), data["vehicles"], 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(data["edge_weight"].tolist()))
    model.AddDimension(model.RegisterUnaryTransitVector(data["demand"].tolist()), 0, data["capacity"], True, "load")
    transit, horizon = data["edge_weight"] + data["service_time"][:, None], int(data["time_window"][0, 1])
    model.AddDimension(model.RegisterTransitMatrix(transit.tolist()), horizon, horizon, False, "time")
    for node, window in enumerate(data["time_window"][1:].tolist(), start=1):
        model.GetDimensionOrDie("time").CumulVar(manager.NodeToIndex(node)).SetRange(*window)
    parameters, first = pywrapcp.DefaultRoutingSearchParameters(), routing_enums_pb2.FirstSolutionStrategy
    parameters.first_solution_strategy = (first.PARALLEL_CHEAPEST_INSERTION, first.PATH_CHEAPEST_ARC)[seed % 2]
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(int(1000 * seconds))
    solution, routes = model.SolveWithParameters(parameters), []
    for vehicle in range(data["vehicles"] if solution else 0):
        routes.append([model.Start(vehicle)])
        while not model.IsEnd(index := solution.Value(model.NextVar(routes[-1][-1]))):
            routes[-1].append(index)
    return [list(map(manager.IndexToNode, route[1:])) for route in routes]


PEERS = {"PyVRP": pyvrp_routes, "OR-Tools": ortools_routes}

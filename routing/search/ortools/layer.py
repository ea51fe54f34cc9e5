"""The OR-Tools routing layer: re-optimise a group of routes under custom dimensions.

Rounding is in the routes' favour, so the caller tests whatever comes back.
"""

from typing import Any

import numpy as np

from routing.search.ortools.builder import Builder
from routing.search.ortools.group import END, START, Group, Routes
from scheduling.cpsat import Effort
from scheduling.runtime import interrupts, ortools_import

# Where a route passes the solver's filters but its breaks do not fit, it tries every tick of every time. No clock stops
# that in a run that is paced by counts.
_MOST_FAILURES = 20_000


def optimise(group: Group, effort: Effort, first_only: bool = False) -> list[Routes]:
    """Every solution that the search found, cheapest first."""
    ortools_import.load("ortools.constraint_solver.pywrapcp")
    with interrupts.deferred():  # OR-Tools drops an exception that is raised in its callback
        return _solutions(group, effort, first_only)


def _solutions(group: Group, effort: Effort, first_only: bool) -> list[Routes]:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    vehicles = len(group.routes)
    starts, ends = ([node + 2 * v * group.own_ends for v in range(vehicles)] for node in (START, END))
    manager = pywrapcp.RoutingIndexManager(group.nodes, vehicles, starts, ends)
    model = pywrapcp.RoutingModel(manager)
    if not Builder(group, manager, model).build():
        return []
    found: list[tuple[int, Routes]] = []
    model.AddAtSolutionCallback(lambda: found.append((model.CostVar().Min(), _read(model, manager))))

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    _limit_time(parameters, effort)
    parameters.sat_parameters.catch_sigint_signal = False  # a small group may fall back on CP-SAT
    if first_only:
        parameters.solution_limit = 1
    elif effort.counted_seconds is None:  # plain descent ends by itself, at the same point in every run
        parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    if any(d.waits and (any(d.breaks) or np.any(d.price)) for d in group.dimensions.values()):
        model.AddSearchMonitor(model.solver().FailuresLimit(_MOST_FAILURES))
        parameters.fallback_to_cp_sat_size_threshold = 0
    model.CloseModelWithParameters(parameters)
    start = None
    if group.has_start:
        start = model.ReadAssignmentFromRoutes([list(map(manager.NodeToIndex, r)) for r in group.routes], True)
    _limit_time(parameters, effort)  # each call starts the solver's clock anew
    if start is None:
        model.SolveWithParameters(parameters)
    else:
        model.SolveFromAssignmentWithParameters(start, parameters)
    solutions = [routes for _, routes in sorted(found)]
    model = None  # the callback refers to the model, and Python cannot see that cycle through C++
    return solutions


def _limit_time(parameters: Any, effort: Effort) -> None:
    parameters.time_limit.FromMilliseconds(max(1, int(1000 * min(effort.left, 1e6))))


def _read(model: Any, manager: Any) -> Routes:
    routes: Routes = []
    for vehicle in range(model.vehicles()):
        routes.append([])
        index = model.NextVar(model.Start(vehicle)).Value()
        while not model.IsEnd(index):
            routes[-1].append(manager.IndexToNode(index))
            index = model.NextVar(index).Value()
    return routes

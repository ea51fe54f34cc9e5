"""The OR-Tools routing layer: re-optimise a group of routes under custom dimensions.

A problem kind describes the group in real numbers; what stays fixed around it appears as windows.
Rounding is in the routes' favour, so the caller tests whatever comes back.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from routing.network import Matrix
from scheduling.cpsat import Effort
from scheduling.scale import factor

START, END, FIRST_STOP = 0, 1, 2  # node numbers
Routes = list[list[int]]

_FAR = 10**11  # stands for "no limit" on a scaled dimension
_LINK_PRECISION = 10**4


@dataclass(frozen=True)
class Dimension:
    """A quantity that accumulates along a route, such as time or load."""

    transit: Matrix  # (nodes, nodes) by arc or, with `by_vehicle`, (vehicles, nodes) by the node left
    lowest: ArrayLike = 0.0  # per node, on arrival
    highest: ArrayLike = np.inf
    by_vehicle: bool = False
    waits: bool = False  # may rise by more than the transit, as time does
    from_zero: bool = False
    price: float = 0.0  # per unit accumulated


class Term(NamedTuple):
    weight: float
    dimension: str
    at: int  # START or END


class Link(NamedTuple):
    """For one vehicle, if it has stops, the terms add up to at most `most`."""

    vehicle: int
    terms: list[Term]
    most: float


@dataclass(frozen=True)
class Group:
    costs: Matrix  # (nodes, nodes); infinite for an arc that may not be used
    routes: Routes  # one per vehicle, to start from; may be empty or incomplete
    dimensions: dict[str, Dimension]
    fixed_costs: Sequence[float] = ()  # by vehicle, paid if it has stops
    links: list[Link] = field(default_factory=list)
    pairs: Sequence[tuple[int, int]] = ()  # on one vehicle, in this order; left out only if they must be


def optimise(group: Group, effort: Effort, first_only: bool = False) -> list[Routes]:
    """The solutions that the search met, cheapest first."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    vehicles = len(group.routes)
    manager = pywrapcp.RoutingIndexManager(len(group.costs), vehicles, [START] * vehicles, [END] * vehicles)
    model = pywrapcp.RoutingModel(manager)
    if not _Builder(group, manager, model).build():
        return []
    found: list[tuple[int, Routes]] = []
    model.AddAtSolutionCallback(lambda: found.append((model.CostVar().Min(), _read(model, manager))))

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    parameters.time_limit.FromMilliseconds(max(1, int(1000 * min(effort.left, 1e6))))
    if first_only:
        parameters.solution_limit = 1
    elif effort.counted_seconds is None:  # plain descent ends by itself, at the same point in every run
        parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    model.CloseModelWithParameters(parameters)
    start = None
    if sum(map(len, group.routes)) == len(group.costs) - FIRST_STOP:
        start = model.ReadAssignmentFromRoutes([list(map(manager.NodeToIndex, r)) for r in group.routes], True)
    if start is None:
        model.SolveWithParameters(parameters)
    else:
        model.SolveFromAssignmentWithParameters(start, parameters)
    solutions = [routes for _, routes in sorted(found)]
    model = None  # the callback refers to the model, and Python cannot see that cycle through C++
    return solutions


def _read(model: Any, manager: Any) -> Routes:
    routes: Routes = []
    for vehicle in range(model.vehicles()):
        routes.append([])
        index = model.NextVar(model.Start(vehicle)).Value()
        while not model.IsEnd(index):
            routes[-1].append(manager.IndexToNode(index))
            index = model.NextVar(index).Value()
    return routes


def _largest(*arrays: ArrayLike) -> float:
    values = np.abs(np.concatenate([np.ravel(array) for array in arrays]))
    return float(values[np.isfinite(values)].max(initial=0))


def _whole(values: NDArray[np.float64]) -> Any:
    return values.clip(0, _FAR).astype(np.int64).tolist()


class _Builder:
    def __init__(self, group: Group, manager: Any, model: Any) -> None:
        self.group, self.manager, self.model = group, manager, model
        self.vehicles = range(len(group.routes))
        self.per_cost = factor(_largest(group.costs, group.fixed_costs), 10**10)
        self.scales: dict[str, tuple[float, float]] = {}  # origin, and whole units per real one

    def build(self) -> bool:
        """Whether the group may have a solution."""
        group, model = self.group, self.model
        costs = _whole(np.rint(group.costs * self.per_cost))
        model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(costs))
        for vehicle, cost in enumerate(group.fixed_costs):
            model.SetFixedCostOfVehicle(round(cost * self.per_cost), vehicle)
        for node in range(FIRST_STOP, len(costs)):
            banned = [to for to in np.flatnonzero(np.isinf(group.costs[node])).tolist() if to >= FIRST_STOP]
            model.NextVar(self.manager.NodeToIndex(node)).RemoveValues(list(map(self.manager.NodeToIndex, banned)))
        if not all(self._dimension(name, dimension) for name, dimension in group.dimensions.items()):
            return False
        for link in group.links:
            self._link(link)
        for pair in group.pairs:
            first, then = map(self.manager.NodeToIndex, pair)
            model.AddPickupAndDelivery(first, then)
            model.solver().Add(model.VehicleVar(first) == model.VehicleVar(then))
            for index in (first, then):
                model.AddDisjunction([index], 10 * _FAR)
        return True

    def _indices(self, node: int) -> list[int]:
        if node >= FIRST_STOP:
            return [self.manager.NodeToIndex(node)]
        return [(self.model.Start if node == START else self.model.End)(vehicle) for vehicle in self.vehicles]

    def _dimension(self, name: str, dimension: Dimension) -> bool:
        model, nodes = self.model, len(self.group.costs)
        lowest, highest = (np.broadcast_to(bound, nodes) for bound in (dimension.lowest, dimension.highest))
        origin = float(lowest.min())
        resolution = 10**4 if dimension.price else 10**7  # a price is a whole number per unit
        per_unit = factor(_largest(dimension.transit, lowest - origin, highest - origin), resolution)
        self.scales[name] = origin, per_unit
        transit = _whole(np.floor(dimension.transit * per_unit + 1e-6))
        slack = _FAR if dimension.waits else 0
        if dimension.by_vehicle:
            evaluators = [model.RegisterUnaryTransitVector(row) for row in transit]
            model.AddDimensionWithVehicleTransits(evaluators, slack, _FAR, dimension.from_zero, name)
        else:
            model.AddDimension(model.RegisterTransitMatrix(transit), slack, _FAR, dimension.from_zero, name)
        built = model.GetDimensionOrDie(name)
        built.SetSpanCostCoefficientForAllVehicles(round(min(dimension.price * self.per_cost / per_unit, 1e7)))
        lows, highs = (_whole(np.floor((lowest - origin) * per_unit)), _whole(np.ceil((highest - origin) * per_unit)))
        for node, (low, high) in enumerate(zip(lows, highs, strict=True)):
            for variable in map(built.CumulVar, self._indices(node)):
                if max(low, variable.Min()) > min(high, variable.Max()):
                    return False
                variable.SetRange(low, high)
        return True

    def _link(self, link: Link) -> None:
        model = self.model
        per_unit = _LINK_PRECISION * max(self.scales[term.dimension][1] for term in link.terms)
        most, variables, weights = link.most, [], []
        for term in link.terms:
            origin, own = self.scales[term.dimension]
            most -= term.weight * origin
            variables.append(model.GetDimensionOrDie(term.dimension).CumulVar(self._indices(term.at)[link.vehicle]))
            weights.append(round(term.weight * per_unit / own))
        if abs(most) * per_unit < 2**60 and max(map(abs, weights)) < 2**60:
            holds = model.solver().ScalProd(variables, weights) <= int(most * per_unit) + sum(map(abs, weights))
            model.solver().Add(holds.Var() >= model.ActiveVehicleVar(link.vehicle))

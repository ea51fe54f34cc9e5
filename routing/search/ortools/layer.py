"""The OR-Tools routing layer: re-optimise a group of routes under custom dimensions.

A problem kind describes the group in real numbers; what stays fixed around it appears as windows.
Rounding is in the routes' favour, so the caller tests whatever comes back.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from routing.model.network import Matrix
from scheduling.cpsat import Effort
from scheduling.model.scale import Scaler
from scheduling.runtime import interrupts, ortools_import

START, END, FIRST_STOP = 0, 1, 2  # node numbers, unless each vehicle has its own ends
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
    capacities: Sequence[float] = ()  # by vehicle, the most at any node
    spans: Sequence[float] = ()  # by vehicle, the most from its start to its end
    dues: Sequence[tuple[int, float, float]] = ()  # a node, a soft limit there, and the price per unit beyond


class Term(NamedTuple):
    """`weight` times a dimension's value at one end of a route."""

    weight: float
    dimension: str
    at: int  # START or END


class Link(NamedTuple):
    """For one vehicle, if it has stops, the terms add up to at most `most`."""

    vehicle: int
    terms: list[Term]
    most: float


class Choice(NamedTuple):
    """One of `nodes` is visited, or else `penalty` is paid. At an infinite one, only if none can be."""

    nodes: Sequence[int]
    penalty: float = np.inf


@dataclass(frozen=True)
class RuleConstraints:
    """What users' rules ask of the nodes. Times are those of the dimension "time"."""

    barred: dict[int, set[int]] = field(default_factory=dict)  # vehicles, by node
    vehicle_pairs: list[tuple[int, int, bool]] = field(default_factory=list)  # two nodes; on one vehicle, or on two
    lags: list[tuple[int, int, float]] = field(default_factory=list)  # the second at least this long after the first
    starts: list[tuple[int, list[tuple[float, float]]]] = field(default_factory=list)  # a node, and when it may start


@dataclass(frozen=True)
class Group:
    """Some routes to reoptimise, as a small routing problem of its own."""

    costs: Matrix  # (nodes, nodes); infinite for an arc that may not be used
    routes: Routes  # one per vehicle, to start from; may be empty or incomplete
    dimensions: dict[str, Dimension]
    fixed_costs: Sequence[float] = ()  # by vehicle, paid if it has stops
    links: list[Link] = field(default_factory=list)
    pairs: Sequence[tuple[int, int]] = ()  # on one vehicle, in this order
    choices: Sequence[Choice] = ()  # a node in none of them must be visited
    rule_constraints: RuleConstraints = field(default_factory=RuleConstraints)
    own_ends: bool = False  # vehicle `v` drives from node `2 * v` to node `2 * v + 1`
    rates: Sequence[float] = ()  # by vehicle, a factor on the costs of arcs
    always_driving: Sequence[int] = ()  # vehicles that are paid for even without stops

    @property
    def first_stop(self) -> int:
        return 2 * len(self.routes) if self.own_ends else FIRST_STOP

    @property
    def has_start(self) -> bool:
        """Whether `routes` visits all that it should."""
        missing = set(range(self.first_stop, len(self.costs))).difference(*self.routes)
        excused = (c.nodes for c in self.choices if c.penalty < np.inf or not missing.issuperset(c.nodes))
        return not missing.difference(*excused)


def optimise(group: Group, effort: Effort, first_only: bool = False) -> list[Routes]:
    """Every solution that the search found, cheapest first."""
    ortools_import.load("ortools.constraint_solver.pywrapcp")
    with interrupts.deferred():  # OR-Tools drops an exception that is raised in its callback
        return _solutions(group, effort, first_only)


def _solutions(group: Group, effort: Effort, first_only: bool) -> list[Routes]:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    vehicles = len(group.routes)
    starts, ends = ([node + 2 * v * group.own_ends for v in range(vehicles)] for node in (START, END))
    manager = pywrapcp.RoutingIndexManager(len(group.costs), vehicles, starts, ends)
    model = pywrapcp.RoutingModel(manager)
    if not _Builder(group, manager, model).build():
        return []
    found: list[tuple[int, Routes]] = []
    model.AddAtSolutionCallback(lambda: found.append((model.CostVar().Min(), _read(model, manager))))

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    parameters.time_limit.FromMilliseconds(max(1, int(1000 * min(effort.left, 1e6))))
    parameters.sat_parameters.catch_sigint_signal = False  # a small group may fall back on CP-SAT
    if first_only:
        parameters.solution_limit = 1
    elif effort.counted_seconds is None:  # plain descent ends by itself, at the same point in every run
        parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    model.CloseModelWithParameters(parameters)
    start = None
    if group.has_start:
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


class _Builder:
    """States a `Group` in an OR-Tools routing model."""

    def __init__(self, group: Group, manager: Any, model: Any) -> None:
        self.group, self.manager, self.model = group, manager, model
        self.vehicles = range(len(group.routes))
        self.cost = Scaler.fitting(_largest(group.costs * max(group.rates or [1.0]), group.fixed_costs), 10**10, _FAR)
        self.scales: dict[str, tuple[float, Scaler]] = {}  # by dimension: the value that becomes 0, and the scaler

    def build(self) -> bool:
        """Post the constraints. Return False if they plainly have no solution."""
        group, model = self.group, self.model
        rates, first_stop = group.rates or [1.0] * len(self.vehicles), group.first_stop
        arcs = {rate: model.RegisterTransitMatrix(self.cost.nearest(group.costs * rate)) for rate in set(rates)}
        for vehicle, rate in enumerate(rates):
            model.SetArcCostEvaluatorOfVehicle(arcs[rate], vehicle)
            model.SetVehicleUsedWhenEmpty(vehicle in group.always_driving, vehicle)
        for vehicle, cost in enumerate(group.fixed_costs):
            model.SetFixedCostOfVehicle(self.cost.nearest(cost), vehicle)
        for node in range(first_stop, len(group.costs)):
            banned = [to for to in np.flatnonzero(np.isinf(group.costs[node])).tolist() if to >= first_stop]
            model.NextVar(self.manager.NodeToIndex(node)).RemoveValues(list(map(self.manager.NodeToIndex, banned)))
        if not all(self._dimension(name, dimension) for name, dimension in group.dimensions.items()):
            return False
        for link in group.links:
            self._link(link)
        for pair in group.pairs:
            first, then = map(self.manager.NodeToIndex, pair)
            model.AddPickupAndDelivery(first, then)
            model.solver().Add(model.VehicleVar(first) == model.VehicleVar(then))
        for nodes, penalty in group.choices:
            whole_penalty = replace(self.cost, limit=10 * _FAR).down(penalty)
            model.AddDisjunction(list(map(self.manager.NodeToIndex, nodes)), whole_penalty)
        return self._post_rules(group.rule_constraints)

    def _post_rules(self, rule_constraints: RuleConstraints) -> bool:
        model, solver, index = self.model, self.model.solver(), self.manager.NodeToIndex
        for node, vehicles in rule_constraints.barred.items():
            variable = model.VehicleVar(index(node))
            if len(vehicles) == len(self.vehicles) and not variable.Contains(-1):
                return False
            variable.RemoveValues(sorted(vehicles))
        for one, other, same in rule_constraints.vehicle_pairs:
            first, second = (model.VehicleVar(index(node)) for node in (one, other))
            self._if_visited((first == second) if same else (first != second), one, other)
        for source, target, gap in rule_constraints.lags:
            first, second = (model.GetDimensionOrDie("time").CumulVar(index(node)) for node in (source, target))
            self._if_visited(second - first >= self.scales["time"][1].down(gap) - 1, source, target)
        for node, periods in rule_constraints.starts:
            (origin, scaler), time = self.scales["time"], model.GetDimensionOrDie("time").CumulVar(index(node))
            rounded = (scaler.nearest(np.array(period) - origin) for period in periods)
            spans = [(max(opens - 1, -_FAR), min(closes + 1, _FAR)) for opens, closes in rounded]
            inside = [solver.IsBetweenVar(time, *span) for span in spans if span[0] <= span[1]]
            solver.Add(solver.Sum([solver.IntConst(0), *inside]) >= model.ActiveVar(index(node)))
        return True

    def _if_visited(self, constraint: Any, *nodes: int) -> None:
        one, other = (self.model.ActiveVar(self.manager.NodeToIndex(node)) for node in nodes)
        self.model.solver().Add(constraint.Var() >= one + other - 1)

    def _indices(self, node: int) -> list[int]:
        if node >= self.group.first_stop:
            return [self.manager.NodeToIndex(node)]
        end = self.model.End if node % 2 else self.model.Start
        return [end(node // 2)] if self.group.own_ends else list(map(end, self.vehicles))

    def _dimension(self, name: str, dimension: Dimension) -> bool:
        model, nodes = self.model, len(self.group.costs)
        lowest, highest = (np.broadcast_to(bound, nodes) for bound in (dimension.lowest, dimension.highest))
        origin = float(lowest.min())
        largest = _largest(dimension.transit, lowest - origin, highest - origin, dimension.capacities)
        scaler = Scaler.fitting(largest, 10**4 if dimension.price else 10**7, _FAR)  # a price must be whole per unit
        prices = replace(self.cost, limit=10**7)
        self.scales[name] = origin, scaler
        transit = scaler.down(dimension.transit, noise=1e-6)
        slack = _FAR if dimension.waits else 0
        if dimension.by_vehicle:
            evaluators = [model.RegisterUnaryTransitVector(row) for row in transit]
            model.AddDimensionWithVehicleTransits(evaluators, slack, _FAR, dimension.from_zero, name)
        else:
            most = scaler.up(np.array(dimension.capacities or [np.inf] * len(self.vehicles)) - origin)
            evaluator = model.RegisterTransitMatrix(transit)
            model.AddDimensionWithVehicleCapacity(evaluator, slack, most, dimension.from_zero, name)
        built = model.GetDimensionOrDie(name)
        built.SetSpanCostCoefficientForAllVehicles(prices.nearest(dimension.price, per=scaler.per_unit))
        for vehicle, span in enumerate(dimension.spans):
            if span < np.inf:
                built.SetSpanUpperBoundForVehicle(scaler.up(span), vehicle)
        for node, due, price in dimension.dues:
            limit, whole_price = max(0, scaler.up(due - origin)), prices.nearest(price, per=scaler.per_unit)
            built.SetCumulVarSoftUpperBound(self.manager.NodeToIndex(node), limit, whole_price)
        lows, highs = scaler.down(lowest - origin), scaler.up(highest - origin)
        for node, (low, high) in enumerate(zip(lows, highs, strict=True)):
            for variable in map(built.CumulVar, self._indices(node)):
                if max(low, variable.Min()) > min(high, variable.Max()):
                    return False
                variable.SetRange(low, high)
        return True

    def _link(self, link: Link) -> None:
        model = self.model
        scaler = Scaler(_LINK_PRECISION * max(self.scales[term.dimension][1].per_unit for term in link.terms))
        most, variables, weights = link.most, [], []
        for term in link.terms:
            origin, own = self.scales[term.dimension]
            most -= term.weight * origin
            end = model.Start if term.at == START else model.End
            variables.append(model.GetDimensionOrDie(term.dimension).CumulVar(end(link.vehicle)))
            weights.append(scaler.nearest(term.weight, per=own.per_unit))
        if abs(most) * scaler.per_unit < 2**60 and max(map(abs, weights)) < 2**60:
            limit = scaler.up(most) if most < 0 else scaler.down(most)
            holds = model.solver().ScalProd(variables, weights) <= limit + sum(map(abs, weights))
            model.solver().Add(holds.Var() >= model.ActiveVehicleVar(link.vehicle))

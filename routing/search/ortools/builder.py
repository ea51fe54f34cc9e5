"""A group of routes as an OR-Tools routing model, in whole numbers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from routing.model.network import Matrix
from routing.search.ortools.group import START, Dimension, Group, Link, RuleConstraints
from scheduling.model.breaks import Break
from scheduling.model.scale import Scaler

_FAR = 10**11  # stands for "no limit" on a scaled dimension
_LINK_PRECISION = 10**4


def _largest(*arrays: ArrayLike) -> float:
    values = np.abs(np.concatenate([np.ravel(array) for array in arrays]))
    return float(values[np.isfinite(values)].max(initial=0))


class Builder:
    """States a `Group` in an OR-Tools routing model."""

    def __init__(self, group: Group, manager: Any, model: Any) -> None:
        self.group, self.manager, self.model = group, manager, model
        self.vehicles = range(len(group.routes))
        timed = (_largest(d.price) * _largest(d.transit) for d in group.dimensions.values() if d.waits)
        dearest = _largest(group.costs * max(group.rates or [1.0]), group.fixed_costs, *timed)
        self.cost = Scaler.fitting(dearest, 10**10, _FAR)
        self.scales: dict[str, tuple[float, Scaler]] = {}  # by dimension: the value that becomes 0, and the scaler

    def build(self) -> bool:
        """Post the constraints. Return False if they plainly have no solution."""
        group, model = self.group, self.model
        rates, first_stop = group.rates or [1.0] * len(self.vehicles), group.first_stop
        costs = group.costs * np.reshape(rates, (-1, 1, 1))
        for vehicle, arcs in enumerate(self._evaluators(costs, self.cost.nearest)):
            model.SetArcCostEvaluatorOfVehicle(arcs, vehicle)
            model.SetVehicleUsedWhenEmpty(vehicle in group.always_driving, vehicle)
        for vehicle, cost in enumerate(group.fixed_costs):
            model.SetFixedCostOfVehicle(self.cost.nearest(cost), vehicle)
        for node, closed in enumerate(np.isinf(costs).all(axis=0)[first_stop:], first_stop):
            banned = [to for to in np.flatnonzero(closed).tolist() if to >= first_stop]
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

    def _evaluators(self, matrices: Matrix, rounded: Callable[[Matrix], Any]) -> list[int]:
        """One for each vehicle. Equal matrices share one, by which the solver knows vehicles to be alike."""
        own = [matrices] * len(self.vehicles) if matrices.ndim == 2 else list(matrices)
        keys = [matrix.tobytes() for matrix in own]
        distinct = dict(zip(keys, own, strict=True))
        registered = {key: self.model.RegisterTransitMatrix(rounded(matrix)) for key, matrix in distinct.items()}
        return [registered[key] for key in keys]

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
        model, nodes = self.model, self.group.nodes
        lowest, highest = (np.broadcast_to(bound, nodes) for bound in (dimension.lowest, dimension.highest))
        origin = float(lowest.min())
        largest = _largest(dimension.transit, lowest - origin, highest - origin, dimension.capacities)
        coarse = np.any(dimension.price) and not dimension.waits  # a price must be whole per unit
        scaler = Scaler.fitting(largest, 10**4 if coarse else 10**7, _FAR)
        prices = replace(self.cost, limit=10**7)
        self.scales[name] = origin, scaler
        rounded, slack = partial(scaler.down, noise=1e-6), _FAR if dimension.waits else 0
        if dimension.by_vehicle:
            evaluators = list(map(model.RegisterUnaryTransitVector, rounded(dimension.transit)))
        else:
            evaluators = self._evaluators(dimension.transit, rounded)
        most = scaler.up(np.array(dimension.capacities or [np.inf] * len(self.vehicles)) - origin)
        model.AddDimensionWithVehicleTransitAndCapacity(evaluators, slack, most, dimension.from_zero, name)
        built = model.GetDimensionOrDie(name)
        for vehicle, price in enumerate(np.broadcast_to(dimension.price, len(self.vehicles)).tolist()):
            built.SetSpanCostCoefficientForVehicle(prices.nearest(price, per=scaler.per_unit), vehicle)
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
        owed = [
            [b for b in own if origin < b.earliest + b.duration and b.latest < highest.max()]
            for own in dimension.breaks
        ]
        if any(owed):
            self._breaks(name, owed, dimension.services)
        return True

    def _breaks(self, name: str, breaks: list[list[Break]], at_nodes: ArrayLike) -> None:
        """The solver may put a break before a route or after it, which is just when a driver is not owed it."""
        (origin, scaler), solver = self.scales[name], self.model.solver()
        by_node = scaler.down(np.broadcast_to(at_nodes, self.group.nodes))
        services = [by_node[self.manager.IndexToNode(index)] for index in range(self.manager.GetNumberOfIndices())]
        for vehicle, owed in enumerate(breaks):
            windows = ((scaler.down(b.earliest - origin), scaler.up(b.latest - origin), b.duration) for b in owed)
            intervals = [solver.FixedDurationIntervalVar(a, b, scaler.down(d), False, "break") for a, b, d in windows]
            self.model.GetDimensionOrDie(name).SetBreakIntervalsOfVehicle(intervals, vehicle, services)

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

"""Solve the model for the cost and then for the operating time, and say what is proven."""

import math
from collections.abc import Callable

from routing.exact import ExactError, Proof
from routing.network import Matrix
from routing.plan import Plan
from routing.swapbody.exact.model import TowingModel, most_operations
from routing.swapbody.exact.units import clockworks, closure, is_closed, matrices, per_cost
from routing.swapbody.problem import SwapBodyProblem, places_of
from scheduling import cpsat
from scheduling.cpsat import Effort

_TIE_BREAK_SECONDS = 3.0
_MOST_OPERATIONS = 250  # the model grows with their square
Verify = Callable[[Plan], Plan | None]


def prove(problem: SwapBodyProblem, verify: Verify, effort: Effort, seed: int) -> Proof:
    if most_operations(problem) > _MOST_OPERATIONS:
        raise ExactError("the problem is too large for the exact mode, which suits about 5 requests and 2 bodies")
    distances, times = matrices(problem)
    points = [places_of(problem).index(point) for point in problem.transfer_points if problem.transfers]
    if is_closed(distances, points) and is_closed(times, points):
        return _solve(problem, distances, times, verify, effort, seed)
    # The way through a transfer point is a shortcut, so a coupling that the model leaves out might pay.
    plan = _solve(problem, distances, times, verify, effort.share(0.5), seed).plan
    return Proof(plan, _solve(problem, closure(distances, points), closure(times, points), None, effort, seed).bound)


def _solve(
    problem: SwapBodyProblem, distances: Matrix, times: Matrix, verify: Verify | None, effort: Effort, seed: int
) -> Proof:
    """With finer and finer ticks, until a plan holds on the real numbers too."""
    operations, bound = most_operations(problem), 0.0
    unit = per_cost(problem, distances, operations)
    for clock in clockworks(problem, times, operations):
        towing = TowingModel(problem, distances, times, clock, unit)
        towing.model.minimize(towing.cost)
        status, solver, optimal = cpsat.solve(towing.model, effort, random_seed=seed % 2**31)
        if status != "feasible":
            return Proof(None, math.inf if status == "infeasible" else bound)
        bound = max(bound, solver.best_objective_bound / unit)
        if verify is None:
            break
        if plan := verify(towing.plan(solver)):
            sooner = optimal and _soonest(towing, solver, effort.within(_TIE_BREAK_SECONDS))
            return Proof((sooner and verify(sooner)) or plan, bound)
    return Proof(None, bound)


def _soonest(towing: TowingModel, solver: "cpsat.CpSolver", effort: Effort) -> Plan | None:
    model = towing.model
    for index, value in enumerate(solver.response_proto.solution):
        model.add_hint(model.get_int_var_from_proto_index(index), value)
    model.add(towing.cost <= solver.value(towing.cost))
    model.minimize(towing.operating_time())
    status, solver, _ = cpsat.solve(model, effort)
    return towing.plan(solver) if status == "feasible" else None

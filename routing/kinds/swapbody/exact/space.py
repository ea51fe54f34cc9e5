"""A swap-body problem as the exact mode's arrays, and a label as a plan."""

from collections.abc import Collection

import numpy as np

from routing.kinds.swapbody.assembly import Action, assembled
from routing.kinds.swapbody.exact.kernel import arrays
from routing.kinds.swapbody.exact.kernel.arrays import ABOARD, ATTACH, DONE, NONE, SERVE, WAITING, StateSpace
from routing.kinds.swapbody.problem import SwapBodyProblem, places_of
from routing.model.network import Matrix, Roads
from routing.model.plan import Plan
from routing.model.visit import Visit
from routing.search.kernel.legs import new_roads
from scheduling.compiled.jit import filled, single, table

_MOST_BYTES = 2e9  # only those that come to be used take up memory
_BUCKETS = 8_388_593  # a prime


def places(problem: SwapBodyProblem) -> list[str]:
    """A copy of each vessel's starting place, and then the places themselves."""
    return [*(vessel.start for vessel in problem.vessels), *places_of(problem)]


def new_space(problem: SwapBodyProblem) -> StateSpace:
    names, vessels, zero = places(problem), len(problem.vessels), _time_zero(problem)
    distances, times = Roads(problem.network).matrices(names)
    same = np.equal.outer(names, names)
    distances[same] = times[same] = 0.0
    carriers = vessels + len(problem.bodies)
    columns = carriers + len(problem.requests)
    rows = int(_MOST_BYTES / (48 + 8 * carriers + 2 * columns))

    def visit(info: Visit | None) -> tuple[float, ...]:
        if info is None:
            return NONE, 0.0, 0.0, 0.0
        latest = np.inf if info.latest is None else info.latest - zero
        return names.index(info.place, vessels), info.earliest - zero, latest, info.service

    def place(number: int, name: str) -> tuple[float, ...]:
        point = number >= vessels and name in problem.transfer_points
        return names.index(name, vessels), name not in problem.no_parking, point, 0.0

    visits = [visit(end) for request in problem.requests for end in (request.pickup, request.delivery)]
    times_of = {"attach_time": problem.attach_time, "detach_time": problem.detach_time}
    return StateSpace(
        progress=single(arrays.PROGRESS, transfers=problem.transfers, **times_of),
        labels=table(rows, arrays.LABEL),
        states=np.zeros((rows, columns), np.int16),
        free=np.zeros((rows, carriers)),
        buckets=np.zeros(_BUCKETS, np.int32),
        heap=table(rows + 1, arrays.ENTRY),
        limits=np.array([vessel.max_bodies for vessel in problem.vessels], np.int64),
        capacities=np.array([body.capacity for body in problem.bodies], float),
        loads=np.array([request.load for request in problem.requests], float),
        visits=filled(arrays.VISIT, visits).reshape(-1, 2),
        places=filled(arrays.PLACE, [place(number, name) for number, name in enumerate(names)]),
        roads=new_roads(distances, times),
        shortest=new_roads(_shortest_paths(distances), _shortest_paths(times)),
    )


def draft_root(space: StateSpace, problem: SwapBodyProblem, outsourced: Collection[str]) -> None:
    names, new, zero = places(problem), space.progress.labels, _time_zero(problem)
    vessels, bodies = [vessel.id for vessel in problem.vessels], [body.id for body in problem.bodies]
    body_states = [
        len(names) + vessels.index(b.vessel) if b.vessel else names.index(b.place or "", len(vessels))
        for b in problem.bodies
    ]
    request_states = [
        DONE if r.id in outsourced else ABOARD + bodies.index(r.body) if r.body else WAITING for r in problem.requests
    ]
    space.states[new] = [*range(len(vessels)), *body_states, *request_states]
    space.free[new] = [*(vessel.earliest - zero for vessel in problem.vessels), *(0.0 for _ in bodies)]
    draft = space.labels[new]
    draft.cost, draft.parent = sum(r.penalty or 0.0 for r in problem.requests if r.id in outsourced), NONE


def plan_of(space: StateSpace, problem: SwapBodyProblem, label: int) -> Plan:
    names, voyages = places(problem), [list[Action]() for _ in problem.vessels]
    journeys = {body.id: list[Action]() for body in problem.bodies}
    while (step := space.labels[label]).parent != NONE:
        place = names[space.states[label, len(voyages) + step.body if step.vessel == NONE else step.vessel]]
        actions = [Action("attach" if step.move == ATTACH else "detach", place)] * int(step.move != SERVE)
        if step.request != NONE:
            delivered = space.states[label, space.free.shape[1] + step.request] == DONE
            actions.append(Action("deliver" if delivered else "pickup", place, problem.requests[step.request].id))
        journeys[problem.bodies[step.body].id][:0] = actions
        if step.vessel != NONE:
            voyages[step.vessel].insert(0, actions[0])
        label = step.parent
    return assembled(problem, voyages, journeys)


def _time_zero(problem: SwapBodyProblem) -> float:
    visits = (visit for request in problem.requests for visit in (request.pickup, request.delivery) if visit)
    return min([*(vessel.earliest for vessel in problem.vessels), *(visit.earliest for visit in visits)])


def _shortest_paths(matrix: Matrix) -> Matrix:
    for place in range(len(matrix)):
        matrix = np.minimum(matrix, matrix[:, [place]] + matrix[place])
    return matrix

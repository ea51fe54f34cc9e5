"""Best-first search: extend the most promising label by each operation that may come next."""

from routing.kinds.swapbody.exact.kernel import arrays
from routing.kinds.swapbody.exact.kernel.arrays import NONE, StateSpace
from routing.kinds.swapbody.exact.kernel.frontier import pop, submit
from routing.search.kernel.legs import SLACK
from scheduling.compiled.jit import compiled


@compiled
def explore(space: StateSpace) -> None:
    """Extend `progress.steps` labels or, with none, submit the draft. Once solved, the heap begins with the answer."""
    progress = space.progress
    if progress.steps == 0:
        _submit(space)
    for _ in range(progress.steps):
        if progress.status == arrays.RUNNING and progress.entries == 0:
            progress.status = arrays.EXHAUSTED
        if progress.status != arrays.RUNNING:
            return
        label = int(space.heap[0].label)
        if _is_complete(space, label):
            progress.status = arrays.SOLVED
            return
        pop(space)
        for body in range(0 if space.labels[label].dominated else len(space.capacities)):
            _services(space, label, body)
            if progress.transfers:
                _couplings(space, label, body)


@compiled
def _submit(space: StateSpace) -> None:
    for column in range(len(space.limits), space.free.shape[1]):  # to be free before the clock is no advantage
        draft = space.progress.labels
        space.free[draft, column] = max(space.free[draft, column], space.labels[draft].clock)
    submit(space)


@compiled
def _is_complete(space: StateSpace, label: int) -> bool:
    complete = True
    for request in range(len(space.loads)):
        state = space.states[label, space.free.shape[1] + request]
        complete &= state == arrays.DONE or (state >= arrays.ABOARD and space.visits[request, 1].place == NONE)
    return complete


@compiled
def _services(space: StateSpace, label: int, body: int) -> None:
    first, room = space.free.shape[1], space.capacities[body] + SLACK
    where = space.states[label, len(space.limits) + body]
    for request in range(len(space.loads)):
        room -= space.loads[request] * (space.states[label, first + request] == arrays.ABOARD + body)
    for request in range(len(space.loads)):
        state = space.states[label, first + request]
        place = space.visits[request, int(state != arrays.WAITING)].place
        if place == NONE or not (
            space.loads[request] <= room if state == arrays.WAITING else state == arrays.ABOARD + body
        ):
            continue
        vessel = where - len(space.places) if where >= len(space.places) else NONE
        if vessel != NONE or where == place:
            _extend(space, label, arrays.SERVE, vessel, body, place, request)
        if vessel != NONE and space.progress.transfers and space.places[place].parking:
            _extend(space, label, arrays.DETACH_AND_SERVE, vessel, body, place, request)


@compiled
def _couplings(space: StateSpace, label: int, body: int) -> None:
    where, places = int(space.states[label, len(space.limits) + body]), len(space.places)
    for vessel in range(len(space.limits) if where < places else 0):
        towed = 0
        for other in range(len(space.capacities)):
            towed += space.states[label, len(space.limits) + other] == places + vessel
        if towed < space.limits[vessel]:
            _extend(space, label, arrays.ATTACH, vessel, body, where, NONE)
    for place in range(places if where >= places else 0):
        at_start = place == space.states[label, where - places] == where - places
        if space.places[place].transfer_point or (at_start and space.places[place].parking):
            _extend(space, label, arrays.DETACH, where - places, body, place, NONE)


@compiled
def _extend(space: StateSpace, label: int, move: int, vessel: int, body: int, place: int, request: int) -> None:
    new, column, states, free = space.progress.labels, len(space.limits) + body, space.states, space.free
    draft, start = space.labels[new], space.labels[label].clock
    draft.cost, draft.parent, draft.dominated = space.labels[label].cost, label, False
    draft.move, draft.vessel, draft.body, draft.request = move, vessel, body, request
    for other in range(states.shape[1]):
        states[new, other] = states[label, other]
    for other in range(free.shape[1]):
        free[new, other] = free[label, other]
    start = max(start, free[label, column])
    if vessel != NONE:
        road = space.roads[states[label, vessel], place]
        draft.cost += road.distance
        start, states[new, vessel] = max(start, free[label, vessel] + road.time), place
    if move != arrays.SERVE:
        draft.clock = start
        start += space.progress.attach_time if move == arrays.ATTACH else space.progress.detach_time
        free[new, vessel] = free[new, column] = start
        states[new, column] = len(space.places) + vessel if move == arrays.ATTACH else space.places[place].original
    if request != NONE:
        state = states[label, free.shape[1] + request]
        visit = space.visits[request, int(state != arrays.WAITING)]
        start = max(start, visit.earliest)
        if start > visit.latest + SLACK:
            return
        free[new, column] = start + visit.service
        states[new, free.shape[1] + request] = arrays.ABOARD + body if state == arrays.WAITING else arrays.DONE
    if move == arrays.SERVE:
        draft.clock = start
    if move == arrays.SERVE and vessel != NONE:
        free[new, vessel] = free[new, column]
    if space.states[new, column] >= len(space.places):  # its vessel's time stands for it
        free[new, column] = 0.0
    _submit(space)

"""The labels that no other dominates, and the heap of those that are still to be extended."""

import numpy as np

from routing.kinds.swapbody.exact.kernel.arrays import FULL, NONE, StateSpace
from routing.kinds.swapbody.exact.kernel.bound import cost_to_go
from routing.search.kernel.legs import SLACK
from scheduling.compiled.jit import Record, compiled

_MIXER = 1_000_003


@compiled
def submit(space: StateSpace) -> None:
    """Keep the draft, unless a label in the same state is as cheap and as soon, or it cannot be completed."""
    progress, new, bucket = space.progress, space.progress.labels, 0
    for column in range(space.states.shape[1]):
        bucket = (bucket * _MIXER + int(space.states[new, column])) % len(space.buckets)
    other = space.buckets[bucket] - 1
    while other != NONE:
        if _dominates(space, other, new):
            return
        other = space.labels[other].next
    bound = space.labels[new].cost + cost_to_go(space, new)
    if bound == np.inf:
        return
    if new + 1 == len(space.labels):
        progress.status = FULL
        return
    last, other = new, space.buckets[bucket] - 1
    while other != NONE:
        space.labels[other].dominated = _dominates(space, new, other)
        if not space.labels[other].dominated:
            space.labels[last].next, last = other, other
        other = space.labels[other].next
    space.labels[last].next, space.buckets[bucket], progress.labels = NONE, new + 1, new + 1
    _push(space, new, bound)


@compiled
def pop(space: StateSpace) -> None:
    """Remove the first entry of the heap."""
    heap, slot, size = space.heap, 0, space.progress.entries - 1
    while 2 * slot + 1 < size:
        child = 2 * slot + 1 + int(2 * slot + 2 < size and _precedes(heap[2 * slot + 2], heap[2 * slot + 1]))
        if not _precedes(heap[child], heap[size]):
            break
        heap[slot], slot = heap[child], child
    heap[slot], space.progress.entries = heap[size], size


@compiled
def _push(space: StateSpace, label: int, bound: float) -> None:
    heap, slot, entry = space.heap, space.progress.entries, space.heap[len(space.heap) - 1]
    entry.bound, entry.label, entry.operating = bound, label, 0.0
    for vessel in range(len(space.limits)):
        entry.operating += space.free[label, vessel]
    while slot > 0 and _precedes(entry, heap[(slot - 1) // 2]):
        heap[slot], slot = heap[(slot - 1) // 2], (slot - 1) // 2
    heap[slot], space.progress.entries = entry, space.progress.entries + 1


@compiled
def _precedes(one: Record, other: Record) -> bool:
    return one.operating < other.operating if abs(one.bound - other.bound) <= SLACK else one.bound < other.bound


@compiled
def _dominates(space: StateSpace, one: int, other: int) -> bool:
    if space.labels[one].cost > space.labels[other].cost + SLACK or space.labels[one].clock > space.labels[other].clock:
        return False
    for column in range(space.free.shape[1]):
        if space.free[one, column] > space.free[other, column]:
            return False
    for column in range(space.states.shape[1]):  # noqa: SIM110, as compiled code has no generators
        if space.states[one, column] != space.states[other, column]:
            return False
    return True

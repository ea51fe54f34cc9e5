"""Vehicle compatibility: the `Together` and `Apart` rules, as a filter on the vehicles that an insertion tries."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.rules.primitives import Apart, Primitive, Together
from routing.search.kernel.legs import NOWHERE, Routes
from routing.search.kernel.removal import Ruin
from scheduling.compiled.jit import Record, Table, compiled, filled, single

RESTRICTION = [("first", "i8"), ("end", "i8"), ("same", "?")]  # `same` vehicle as members[first:end], or another
FILTER = [  # the vehicles that the stop being inserted may join
    ("number", "i8"),  # counts the uses of the filter, so that `barred` needs no clearing
    ("only", "i8"),  # the one vehicle that is left, or ANY
    ("legs", "i8"),  # per vehicle
]
ANY, NO_VEHICLE = -1, -2


class Compatibility(NamedTuple):
    first: NDArray[np.int64]  # (stops + 1,): a stop's restrictions are the rows first[stop]:first[stop + 1]
    restrictions: Table  # of RESTRICTION
    members: NDArray[np.int64]  # stops
    barred: NDArray[np.int64]  # (vehicles,): the `number` of the last filter that barred it
    filter: Record


def vehicle_restrictions(primitives: Iterable[Primitive]) -> Iterator[tuple[Sequence[str], Sequence[str], bool]]:
    """Each restriction as some operations, the operations that restrict them, and whether they must share a vehicle."""
    for primitive in primitives:
        if isinstance(primitive, Together):
            yield primitive.tasks, primitive.tasks, True
        elif isinstance(primitive, Apart):
            yield primitive.first, primitive.second, False
            yield primitive.second, primitive.first, False


def new_compatibility(
    routes: Routes, legs: int, primitives: Iterable[Primitive], stop_of: Mapping[str, int]
) -> Compatibility:
    """The arrays for vehicles with that many `legs` each. Operations that are no stop of their own are skipped."""
    members: list[int] = []
    rows = []
    for own, others, same in vehicle_restrictions(primitives):
        first = len(members)
        members += [stop_of[other] for other in others if other in stop_of]
        rows += [(stop_of[operation], first, len(members), same) for operation in own if operation in stop_of]
    rows.sort()
    restrictions = filled(RESTRICTION, [row[1:] for row in rows])
    starts = np.searchsorted([row[0] for row in rows], np.arange(len(routes.stops) + 1)).astype(np.int64)
    barred = np.zeros(len(routes.legs) // legs, np.int64)
    return Compatibility(starts, restrictions, np.array(members, np.int64), barred, single(FILTER, legs=legs))


def vehicle_filter(
    name: str, carrier: Callable[[Record, Record], int]
) -> Callable[[Routes, Compatibility, int, bool], None]:
    """A compiled function that sets the filter. `carrier(stop, filter)` is the vehicle of a planned stop."""

    def apply(routes: Routes, compatibility: Compatibility, stop: int, afresh: bool) -> None:
        """Find the vehicles that `stop` may join. Unless `afresh`, they must also suit the stop of the last call."""
        state = compatibility.filter
        if afresh:
            state.number, state.only = state.number + 1, ANY
        for index in range(compatibility.first[stop], compatibility.first[stop + 1]):
            restriction = compatibility.restrictions[index]
            for member in range(restriction.first, restriction.end):
                other = routes.stops[compatibility.members[member]]
                if other.leg == NOWHERE or compatibility.members[member] == stop:
                    continue
                vehicle = carrier(other, state)
                if restriction.same:
                    state.only = vehicle if state.only in (ANY, vehicle) else NO_VEHICLE
                else:
                    compatibility.barred[vehicle] = state.number

    apply.__qualname__ = name  # machine code is linked by name
    return compiled(apply)


@compiled
def _owner_of_leg(stop: Record, state: Record) -> int:
    return stop.leg // state.legs


filter_vehicles = vehicle_filter("filter_vehicles", _owner_of_leg)


@compiled
def allows(compatibility: Compatibility, vehicle: int) -> bool:
    return compatibility.barred[vehicle] != compatibility.filter.number and compatibility.filter.only in (ANY, vehicle)


@compiled
def pairing(compatibility: Compatibility, stop: int, other: int) -> int:
    """1 if the two must share a vehicle, -1 if they must not, otherwise 0."""
    for index in range(compatibility.first[stop], compatibility.first[stop + 1]):
        restriction = compatibility.restrictions[index]
        for member in range(restriction.first, restriction.end):
            if compatibility.members[member] == other:
                return 1 if restriction.same else -1
    return 0


@compiled
def choose_paired(compatibility: Compatibility, ruin: Ruin, count: int) -> int:
    """Add to the `count` stops chosen for removal those that must share their vehicles; return the new count."""
    for entry in range(count):  # none of them could move alone
        stop = ruin.chosen[entry]
        for index in range(compatibility.first[stop], compatibility.first[stop + 1]):
            restriction = compatibility.restrictions[index]
            for member in range(restriction.first, restriction.end if restriction.same else restriction.first):
                if count < len(ruin.chosen) and compatibility.members[member] != stop:
                    ruin.chosen[count] = compatibility.members[member]
                    count += 1
    return count

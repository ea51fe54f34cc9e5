"""Rules on which vehicle may do a stop, as a filter on insertions."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.rules.primitives import Apart, Primitive, Together
from routing.search.kernel.legs import NOWHERE, Routes
from routing.search.kernel.removal import Ruin
from scheduling.compiled.jit import Record, Table, compiled, filled, single

BOND = [("first", "i8"), ("end", "i8"), ("same", "?")]  # a stop keeps to, or away from, members[first:end]
SURVEY = [
    ("number", "i8"),  # counts the surveys, so that `barred` needs no clearing
    ("only", "i8"),  # the one vehicle that is left, or ANY
    ("legs", "i8"),  # of a vehicle
]
ANY, NO_VEHICLE = -1, -2


class Compatibility(NamedTuple):
    first: NDArray[np.int64]  # (stops + 1,): a stop's bonds are bonds[first[stop]:first[stop + 1]]
    compatibility: Table
    members: NDArray[np.int64]  # stops
    barred: NDArray[np.int64]  # (vehicles,): the last survey that barred it
    survey: Record


def sides(primitives: Iterable[Primitive]) -> Iterator[tuple[Sequence[str], Sequence[str], bool]]:
    """Operations, those that they are bound to, and whether on the same vehicle."""
    for primitive in primitives:
        if isinstance(primitive, Together):
            yield primitive.tasks, primitive.tasks, True
        elif isinstance(primitive, Apart):
            yield primitive.first, primitive.second, False
            yield primitive.second, primitive.first, False


def new_compatibility(
    routes: Routes, legs: int, primitives: Iterable[Primitive], stop_of: Mapping[str, int]
) -> Compatibility:
    """For vehicles with that many `legs` each. Operations that are no stop of their own are passed over."""
    members: list[int] = []
    rows = []
    for own, others, same in sides(primitives):
        first = len(members)
        members += [stop_of[other] for other in others if other in stop_of]
        rows += [(stop_of[operation], first, len(members), same) for operation in own if operation in stop_of]
    rows.sort()
    compatibility = filled(BOND, [row[1:] for row in rows])
    starts = np.searchsorted([row[0] for row in rows], np.arange(len(routes.stops) + 1)).astype(np.int64)
    barred = np.zeros(len(routes.legs) // legs, np.int64)
    return Compatibility(starts, compatibility, np.array(members, np.int64), barred, single(SURVEY, legs=legs))


def vehicle_filter(
    name: str, carrier: Callable[[Record, Record], int]
) -> Callable[[Routes, Compatibility, int, bool], None]:
    """`carrier(stop, survey)` is what counts as the vehicle of a planned stop."""

    def survey(routes: Routes, compatibility: Compatibility, stop: int, afresh: bool) -> None:
        """Find the vehicles that `stop` may join; unless `afresh`, together with the stop surveyed before."""
        state = compatibility.survey
        if afresh:
            state.number, state.only = state.number + 1, ANY
        for index in range(compatibility.first[stop], compatibility.first[stop + 1]):
            bond = compatibility.compatibility[index]
            for member in range(bond.first, bond.end):
                other = routes.stops[compatibility.members[member]]
                if other.leg == NOWHERE or compatibility.members[member] == stop:
                    continue
                vehicle = carrier(other, state)
                if bond.same:
                    state.only = vehicle if state.only in (ANY, vehicle) else NO_VEHICLE
                else:
                    compatibility.barred[vehicle] = state.number

    survey.__qualname__ = name  # machine code is linked by name
    return compiled(survey)


@compiled
def _owner_of_leg(stop: Record, survey: Record) -> int:
    return stop.leg // survey.legs


survey = vehicle_filter("survey_vehicles", _owner_of_leg)


@compiled
def allows(compatibility: Compatibility, vehicle: int) -> bool:
    return compatibility.barred[vehicle] != compatibility.survey.number and compatibility.survey.only in (ANY, vehicle)


@compiled
def pairing(compatibility: Compatibility, stop: int, other: int) -> int:
    """1 if the two must share a vehicle, -1 if they must not, otherwise 0."""
    for index in range(compatibility.first[stop], compatibility.first[stop + 1]):
        bond = compatibility.compatibility[index]
        for member in range(bond.first, bond.end):
            if compatibility.members[member] == other:
                return 1 if bond.same else -1
    return 0


@compiled
def choose_paired(compatibility: Compatibility, ruin: Ruin, count: int) -> int:
    """Add the stops that must share a vehicle with the chosen ones: none of them can move alone."""
    for entry in range(count):
        stop = ruin.chosen[entry]
        for index in range(compatibility.first[stop], compatibility.first[stop + 1]):
            bond = compatibility.compatibility[index]
            for member in range(bond.first, bond.end if bond.same else bond.first):
                if count < len(ruin.chosen) and compatibility.members[member] != stop:
                    ruin.chosen[count] = compatibility.members[member]
                    count += 1
    return count

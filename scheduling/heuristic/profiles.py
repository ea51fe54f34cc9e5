"""Resource profiles: the level of each cumulative resource or stock over time, as jobs are scheduled.

A job fits once there is room for it from its start on, for good. Gaps further back are never filled,
so a test reads only the last few changes. Opening hours, and all else that varies over time, belong here.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scheduling.compiled.jit import Record, Table, compiled, single, table

NONE = -1
DURING, AT_START, AT_END = range(3)  # when a claim counts: while the job runs, or from that moment on

PROFILE = [("most", "f8"), ("level", "f8"), ("first", "i8"), ("end", "i8")]  # its changes, in order of time
CHANGE = [("time", "f8"), ("amount", "f8")]
PERIOD = [("opens", "f8"), ("closes", "f8")]
CLAIM = [
    ("profile", "i8"),  # that the job adds `amount` to
    ("needs", "i8"),  # the profile that must have room for `amount`: the same one, or a rival group's
    ("amount", "f8"),
    ("moment", "i8"),
    ("first_period", "i8"),  # the job lies inside one of periods[first_period:end_period], unless NONE
    ("end_period", "i8"),
    ("next", "i8"),  # of the same job
]
NOISE = 1e-9


class Profiles(NamedTuple):
    levels: Table
    changes: Table
    periods: Table  # each claim's in order of opening
    claims: Table
    totals: Record


def new_profiles(limits: Sequence[float], claims: Sequence[int], periods: Sequence[tuple[float, float]]) -> Profiles:
    """Profiles with these `limits`, each for at most that many `claims`."""
    levels, hours = table(len(limits), PROFILE), table(len(periods), PERIOD)
    levels.most, levels.first = limits, 2 * (np.cumsum(claims) - claims)
    hours.opens, hours.closes = np.reshape(periods, (-1, 2)).T
    changes = table(2 * sum(claims), CHANGE)
    return Profiles(levels, changes, hours, table(sum(claims), CLAIM), single([("claims", "i8")]))


@compiled
def add_claim(profiles: Profiles, job: Record, wanted: Record) -> bool:
    """Return whether the job is now its own rival.

    Of several claims of one job, a resource must meet the largest and a stock their sum.
    """
    index, own_rival = job.claim, False
    while index != NONE:
        claim = profiles.claims[index]
        if claim.profile == wanted.profile and claim.moment == wanted.moment:
            claim.amount = max(claim.amount, wanted.amount) if claim.moment == DURING else claim.amount + wanted.amount
            return False
        own_rival |= wanted.needs != wanted.profile and claim.profile == wanted.needs and job.duration > 0
        index = claim.next
    index = profiles.totals.claims
    profiles.claims[index] = wanted
    profiles.claims[index].next, job.claim = job.claim, index
    profiles.totals.claims += 1
    return own_rival


@compiled
def reset(profiles: Profiles | None) -> None:
    if profiles is not None:
        for index in range(len(profiles.levels)):
            profile = profiles.levels[index]
            profile.level, profile.end = 0.0, profile.first


@compiled
def earliest_fit(profiles: Profiles, first_claim: int, ready: float, duration: float) -> float:
    """The first start from `ready` on that suits all of a job's claims; infinite if there is none yet."""
    start, index = ready, first_claim
    while index != NONE and start < np.inf:
        claim, before = profiles.claims[index], start
        if claim.amount > 0 and (duration > 0 or claim.moment != DURING):
            offset = duration if claim.moment == AT_END else 0.0
            start = max(start, _room_from(profiles, claim, start + offset) - offset)
        if claim.first_period != NONE:
            start = _open_from(profiles, claim, start, duration)
        index = first_claim if start > before and index != first_claim else claim.next
    return start


@compiled
def occupy(profiles: Profiles, index: int, start: float, duration: float) -> None:
    while index != NONE:
        claim = profiles.claims[index]
        profile = profiles.levels[claim.profile]
        _change(profiles.changes, profile, start + duration if claim.moment == AT_END else start, claim.amount)
        if claim.moment == DURING:
            _change(profiles.changes, profile, start + duration, -claim.amount)
        index = claim.next


@compiled
def _room_from(profiles: Profiles, claim: Record, time: float) -> float:
    profile = profiles.levels[claim.needs]
    level, limit, index = profile.level, profile.most - claim.amount + NOISE, profile.end
    if level > limit:
        return np.inf
    while index > profile.first and profiles.changes[index - 1].time > time + NOISE:
        index -= 1
        level -= profiles.changes[index].amount
        if level > limit:
            return profiles.changes[index].time
    return -np.inf


@compiled
def _open_from(profiles: Profiles, claim: Record, time: float, duration: float) -> float:
    for index in range(claim.first_period, claim.end_period):
        period = profiles.periods[index]
        if max(time, period.opens) + duration <= period.closes + NOISE:
            return max(time, period.opens)
    return np.inf


@compiled
def _change(changes: Table, profile: Record, time: float, amount: float) -> None:
    """Of changes at the same moment, those that ease the level come first."""
    slot = profile.end
    while slot > profile.first and (
        changes[slot - 1].time > time or (changes[slot - 1].time == time and changes[slot - 1].amount > amount)
    ):
        changes[slot] = changes[slot - 1]
        slot -= 1
    changes[slot].time, changes[slot].amount = time, amount
    profile.end += 1
    profile.level += amount

"""Resource profiles: the level of each cumulative resource or stock over time, as jobs are scheduled.

Jobs come roughly in order of time, so a test reads only the last few changes. Opening hours, and all else that varies
over time, belong here. What has a price is avoided like what is forbidden, unless the test is *lenient*.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from scheduling.compiled.jit import Record, Table, compiled, filled, single, table

NONE = -1
DURING, EVEN_BRIEFLY = 0, 1  # when a claim counts: while the job runs; and so even if that takes no time
AT_START, AT_END = 2, 3  # or from that moment on

PROFILE = [
    ("most", "f8"),
    ("price", "f8"),  # of each unit of `excess`; 0 where none is allowed
    ("first", "i8"),  # changes[first:end] are its own, in order of time
    ("end", "i8"),
    ("first_step", "i8"),  # steps[first_step:end_step] are those that no job makes
    ("end_step", "i8"),
    ("level", "f8"),  # after the last change
    ("excess", "f8"),  # of the highest level so far over `most`
]
CHANGE = [("time", "f8"), ("amount", "f8")]
PERIOD = [("opens", "f8"), ("closes", "f8")]
CLAIM = [
    ("profile", "i8"),  # that the job adds `amount` to
    ("needs", "i8"),  # the profile that must have room for `amount`: the same one, or a rival group's
    ("amount", "f8"),
    ("moment", "i8"),
    ("changeover", "f8"),  # it counts for this much longer than the job runs
    ("first_period", "i8"),  # the job lies inside one of periods[first_period:end_period], unless NONE
    ("end_period", "i8"),
    ("price", "f8"),  # of each unit of time outside them; 0 where none is allowed
    ("next", "i8"),  # of the same job
]
TOTALS = [("claims", "i8"), ("penalty", "f8"), ("priced", "?"), ("lenient", "?")]
NOISE = 1e-9


class ProfileSpec(NamedTuple):
    most: float
    claims: int  # at most
    extra: Sequence[tuple[float, float, float]] = ()  # capacity from when to when, and how much
    price: float = 0.0


class Profiles(NamedTuple):
    levels: Table
    changes: Table
    steps: Table
    periods: Table  # each claim's in order of opening
    claims: Table
    totals: Record


def new_profiles(
    specs: Sequence[ProfileSpec], periods: Sequence[tuple[float, float]], priced: bool = False
) -> Profiles:
    """They are `priced` if any profile or any claim has a price."""
    steps = [sorted(step for a, b, amount in spec.extra for step in ((a, -amount), (b, amount))) for spec in specs]
    firsts = list(accumulate((2 * spec.claims + len(own) for spec, own in zip(specs, steps, strict=True)), initial=0))
    ends = list(accumulate(map(len, steps), initial=0))
    rows = [(spec.most, spec.price, firsts[n], 0, ends[n], ends[n + 1], 0.0, 0.0) for n, spec in enumerate(specs)]
    return Profiles(
        filled(PROFILE, rows),
        table(firsts[-1], CHANGE),
        filled(CHANGE, [step for own in steps for step in own]),
        filled(PERIOD, [tuple(period) for period in periods]),
        table(sum(spec.claims for spec in specs), CLAIM),
        single(TOTALS, priced=priced),
    )


@compiled
def add_claim(profiles: Profiles, job: Record, wanted: Record) -> bool:
    """Return whether the job is now its own rival.

    Of several claims of one job, a resource must meet the largest and a stock their sum.
    """
    index, own_rival = job.claim, False
    while index != NONE:
        claim = profiles.claims[index]
        if claim.profile == wanted.profile and claim.moment == wanted.moment:
            claim.amount = max(claim.amount, wanted.amount) if claim.moment < AT_START else claim.amount + wanted.amount
            return False
        own_rival |= wanted.needs != wanted.profile and claim.profile == wanted.needs
        index = claim.next
    index = profiles.totals.claims
    profiles.claims[index] = wanted
    profiles.claims[index].next, job.claim = job.claim, index
    profiles.totals.claims += 1
    return own_rival and wanted.moment == DURING and job.duration > 0


@compiled
def reset(profiles: Profiles | None) -> None:
    if profiles is not None:
        profiles.totals.penalty = 0.0
        for index in range(len(profiles.levels)):
            profile = profiles.levels[index]
            profile.level, profile.excess, profile.end = 0.0, 0.0, profile.first
            for step in range(profile.first_step, profile.end_step):
                profiles.changes[profile.end] = profiles.steps[step]
                profile.end += 1


@compiled
def earliest_fit(profiles: Profiles, first_claim: int, ready: float, duration: float, lenient: bool) -> float:
    """The first start from `ready` on that suits all of a job's claims; infinite if there is none yet."""
    start, index = ready, first_claim
    while index != NONE and start < np.inf:
        claim, before = profiles.claims[index], start
        profile, length = profiles.levels[claim.needs], _length(claim, duration)
        if claim.amount > 0 and (length > 0 or claim.moment != DURING) and not (lenient and profile.price):
            offset = duration if claim.moment == AT_END else 0.0
            start = max(start, _room_from(profiles.changes, profile, claim.amount, start + offset, length) - offset)
        if claim.first_period != NONE and not (lenient and claim.price):
            start = _open_from(profiles, claim, start, duration)
        index = first_claim if start > before and (index != first_claim or claim.first_period != NONE) else claim.next
    return start


@compiled
def occupy(profiles: Profiles, index: int, start: float, duration: float) -> None:
    while index != NONE:
        claim = profiles.claims[index]
        profile, length = profiles.levels[claim.profile], _length(claim, duration)
        begins = start + duration if claim.moment == AT_END else start
        if claim.amount and (length > 0 or claim.moment != DURING):
            _change(profiles.changes, profile, begins if length > 0 else begins - 4 * NOISE, claim.amount)
            if length < np.inf:
                _change(profiles.changes, profile, begins + length, -claim.amount)
        if profile.price:
            excess = max(profile.excess, _peak_from(profiles.changes, profile, begins) - profile.most)
            profiles.totals.penalty += profile.price * (excess - profile.excess) * (excess > profile.excess + NOISE)
            profile.excess = excess
        if claim.price:
            profiles.totals.penalty += claim.price * _time_closed(profiles, claim, start, duration)
        index = claim.next


@compiled
def _length(claim: Record, duration: float) -> float:
    return duration + claim.changeover if claim.moment < AT_START else np.inf


@compiled
def _room_from(changes: Table, profile: Record, amount: float, time: float, length: float) -> float:
    """The first moment from `time` on at which there is room for so long; minus infinity for `time` itself."""
    level, limit, index = profile.level, profile.most + profile.excess - amount + NOISE, profile.end
    while index > profile.first and changes[index - 1].time > time + NOISE:
        index -= 1
        level -= changes[index].amount
    start = -np.inf
    while index < profile.end:
        if level > limit:
            start = changes[index].time
        elif changes[index].time >= max(start, time) + length - NOISE and changes[index].time > start:
            return start
        level, index = level + changes[index].amount, index + 1
    return np.inf if level > limit else start


@compiled
def _peak_from(changes: Table, profile: Record, time: float) -> float:
    """A level that holds only within the noise does not count."""
    peak, level, index = profile.level, profile.level, profile.end - 1
    while index > profile.first and changes[index].time > time + NOISE:
        level -= changes[index].amount
        peak = max(peak, level) if changes[index].time > changes[index - 1].time + NOISE else peak
        index -= 1
    return peak


@compiled
def _open_from(profiles: Profiles, claim: Record, time: float, duration: float) -> float:
    for index in range(claim.first_period, claim.end_period):
        period = profiles.periods[index]
        if max(time, period.opens) + duration <= period.closes + NOISE:
            return max(time, period.opens)
    return np.inf


@compiled
def _time_closed(profiles: Profiles, claim: Record, start: float, duration: float) -> float:
    closed = duration
    for index in range(claim.first_period, claim.end_period):
        period = profiles.periods[index]
        closed -= max(0.0, min(start + duration, period.closes) - max(start, period.opens))
    return closed if closed > NOISE else 0.0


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

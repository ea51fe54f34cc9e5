"""A conflict at named doors in one sentence, and the change that only such doors allow."""

import math
from collections.abc import Sequence

from scheduling.explain.changes import Change, edited
from scheduling.model.door_pool import DoorPool
from scheduling.model.schedule import Schedule
from scheduling.model.words import listed, moment, number


def door_conflict(pools: Sequence[DoorPool], tasks: Sequence[str], opens: float, closes: float, closed: bool) -> str:
    """These `tasks` find no room at the `pools` in a period, perhaps as some are `closed` for a part of it."""
    doors = [door for pool in pools for door in pool.doors]
    one, wanted = len(doors) == 1, {pool.wanted[task] for pool in pools for task in tasks if task in pool.wanted}
    when = f"between {moment(opens)} and {moment(closes)}" if closes < math.inf else f"from {moment(opens)} on"
    need = f"{listed(tasks)} need{'s' * (len(tasks) == 1)}"
    hours = f", but {'it is' if one else 'not all are'} {'not ' * one}open for long enough then" * closed
    if len(wanted) > 1 or not (sort := wanted.pop()):
        return f"{need} door{'s' * (not one)} {listed(doors)} {when}{hours}."
    if one:
        return f"{doors[0]} is the only {sort}, and {need} it {when}{hours}."
    head, _, tail = sort.rpartition("door")
    return f"{listed(doors)} are the only {head}doors{tail}, and {need} them {when}{hours}."


def add_doors(schedule: Schedule, index: int, amount: float) -> Change:
    pool = schedule.rules[index]
    assert isinstance(pool, DoorPool)
    text = f"{'one more door' if amount == 1 else f'{number(amount)} more doors'} like {pool.doors[0]}"
    return Change(text, edited(schedule, "rules", index, capacity=pool.capacity + amount))

"""Tiny shifts with whole numbers, decided by trying what the driver could do in every minute."""

from functools import cache
from itertools import combinations, product
from math import inf
from random import Random

from scheduling.model.breaks import Break, Rest
from scheduling.model.schedule import Lag, Resource, Route, Schedule, Shift, Task

HORIZON = 45


def random_schedule(seed, vehicles=1):
    """With several vehicles, the second task of each is at the one door, and one may wait for another there."""
    random, tasks, routes, rules = Random(seed), [], [], []
    for name in "abc"[:vehicles]:
        own, travel, time = [Task(f"{name} leaves", earliest=random.randint(0, 3), latest=HORIZON)], [], 0
        for number in range(random.randint(1, 3)):
            travel.append(random.randint(0, 6))
            time += travel[-1] + random.randint(0, 6)
            earliest = random.choice([0, time])
            latest = random.choice([HORIZON, HORIZON, time + random.randint(2, 12)])
            start = time + random.randint(1, 4) if random.random() < 0.1 else None
            own.append(Task(f"{name}{number}", random.randint(1, 4), earliest=earliest, latest=latest, start=start))
        travel.append(random.randint(0, 6))
        own.append(Task(f"{name} ends", latest=random.randint(30, HORIZON)))
        breaks, opens = [], random.randint(2, 10)
        for _ in range(random.randint(0, 2)):
            breaks.append(Break(random.randint(1, 4), earliest=opens, latest=(closes := opens + random.randint(0, 5))))
            opens = closes + random.choice([0, 1, 4, 7])
        moment = random.randint(3, 20)
        shift = Shift(
            name,
            breaks=breaks,
            rest=random.choice([None, Rest(random.randint(3, 8), random.randint(1, 4))]),
            taken=[Break(random.randint(1, 4), earliest=moment, latest=moment)] * (random.random() < 0.25),
            preparations={task.id: random.randint(1, 3) for task in own[1:-1] if random.random() < 0.35},
            max_duration=random.choice([None, None, random.randint(15, 32)]),
            time_cost=random.randint(1, 3),
        )
        tasks, routes, rules = [*tasks, *own], [*routes, Route(name, [t.id for t in own], travel)], [*rules, shift]
    if vehicles > 1:
        rules.append(Resource("door", 1, [route.tasks[1] for route in routes]))
        rules += [Lag("a0", "b0", min=0, anchor="end")] * random.randint(0, 1)
    return Schedule(tasks, routes, rules)


def least_cost(schedule):
    """Infinite if there is no timetable."""
    tasks = {task.id: task for task in schedule.tasks}
    shifts = [rule for rule in schedule.rules if isinstance(rule, Shift)]
    if len(shifts) == 1:
        return shifts[0].time_cost * shortest(tasks, schedule.routes[0], shifts[0], {})
    options = []
    for route, shift in zip(schedule.routes, shifts, strict=True):
        door = tasks[route.tasks[1]]
        costs = ((start, shortest(tasks, route, shift, {door.id: start})) for start in range(HORIZON))
        options.append([(start, start + door.duration, shift.time_cost * time) for start, time in costs if time < inf])
    ordered = any(isinstance(rule, Lag) for rule in schedule.rules)
    apart = (uses for uses in product(*options) if all(a[1] <= b[0] or b[1] <= a[0] for a, b in combinations(uses, 2)))
    return min((sum(use[2] for use in uses) for uses in apart if not ordered or uses[0][1] <= uses[1][0]), default=inf)


def shortest(tasks, route, shift, starts, pauses=None):
    """The least time on duty with these `starts` and, if they are given, with just these `pauses`."""
    given = {p.earliest: p.duration for p in shift.taken} if pauses is None else {a: b - a for a, b in pauses}
    lengths = {owed.duration for owed in (*shift.breaks, shift.rest) if owed} if pauses is None else ()
    most, restful = (shift.rest.after, shift.rest.duration) if shift.rest else (inf, 0)

    def may_start(name, now):
        task = tasks[name]
        return task.earliest <= now <= task.latest and task.start in (None, now) and starts.get(name, now) == now

    def free(now, length):
        return not any(now <= start < now + length for start in given)

    @cache
    def end(now, position, left, prepared, driven, owed):
        """The earliest end from `now`, with that much `left` of the drive to the task at `position`."""
        if now > HORIZON or any(now > one.latest for one in owed):
            return inf
        name, ends = route.tasks[position], [inf]
        for length in [given[now]] if now in given else lengths:
            if free(now + 1, length - 1):
                rest = frozenset(b for b in owed if not (b.earliest <= now <= b.latest and length >= b.duration))
                ends.append(end(now + length, position, left, prepared, driven * (length < restful), rest))
        if now in given:
            return min(ends)
        ends.append(end(now + 1, position, left, prepared, driven, owed))
        preparation, duration = 0 if prepared else shift.preparations.get(name, 0), tasks[name].duration
        if left and driven < most:
            ends.append(end(now + 1, position, left - 1, False, driven + bool(shift.rest), owed))
        elif not left and preparation and free(now, preparation):
            ends.append(end(now + preparation, position, 0, True, driven, owed))
        elif not left and not preparation and may_start(name, now) and free(now, duration):
            if name != route.tasks[-1]:
                ends.append(end(now + duration, position + 1, route.travel[position], False, driven, owed))
            elif free(now, inf):
                ends.append(now)
        return min(ends)

    times = [inf]
    for leaves in (now for now in range(HORIZON) if may_start(route.tasks[0], now) and free(0, now)):
        owed = frozenset(one for one in shift.breaks if leaves < one.earliest + one.duration)
        times.append(end(leaves, 1, route.travel[0], False, 0, owed) - leaves)
    return min(times) if shift.max_duration is None or min(times) <= shift.max_duration else inf

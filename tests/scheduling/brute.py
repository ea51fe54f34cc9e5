"""Small schedules with whole times, made at random and decided by trying every start."""

from dataclasses import replace
from itertools import combinations, pairwise
from random import Random

from cpsched import Lag, Mode, Resource, Route, SameStart, Schedule, Stock, Task

HORIZON = 9  # every task is due by then, so that the search below is complete


def random_schedule(seed, resources=True, choices=False):
    random = Random(seed)
    ids = list("abcde")[: random.randint(3, 5)]

    def hours():
        return random.choice([None, None, [(random.randint(0, 2), random.randint(3, 5)), (random.randint(5, 7), 12)]])

    tasks = [
        Task(name, random.randint(0, 3), earliest=random.choice([0, 0, 1, 3]), latest=random.randint(3, HORIZON))
        for name in ids
    ]
    stops = [random.sample(ids, random.randint(2, 3)) for _ in range(random.randint(0, 2))]
    routes = [
        Route(f"van {n}", tasks, [random.choice([0, 0, 1, 2]) for _ in tasks[1:]]) for n, tasks in enumerate(stops)
    ]
    rules = []
    for number in range(random.randint(0, 2)):
        least, most = (random.choice([None, random.randint(-3, 2)]), random.choice([None, random.randint(-1, 4)]))
        rules.append(
            Lag(
                *random.sample(ids, 2),
                min=least,
                max=most,
                anchor=random.choice(["start", "end"]),
                name=f"lag {number}",
            )
        )
    if random.random() < 0.3:
        rules.append(SameStart(random.sample(ids, random.randint(2, 3)), name="meeting"))
    for number in range(random.randint(1, 2) if resources else 0):
        users = random.sample(ids, random.randint(2, len(ids)))
        demands = {task: 2 for task in users if random.random() < 0.15}
        extra = [(random.randint(0, 3), random.randint(3, 6), 1)] if random.random() < 0.2 else []
        rules.append(
            Resource(f"door {number}", random.choice([1, 1, 2]), users, demands=demands, open=hours(), extra=extra)
        )
    if resources and random.random() < 0.4:
        fills, empties = ({task: random.randint(1, 3) for task in random.sample(ids, 2)} for _ in range(2))
        fill_at, empty_at = random.choices(["start", "end"], k=2)
        stock = Stock(
            "floor", capacity=random.choice([None, 3, 4]), initial=random.randint(0, 3), fills=fills, empties=empties
        )
        rules.append(replace(stock, fill_at=fill_at, empty_at=empty_at))
    for index, task in enumerate(tasks if choices else ()):
        modes = [
            Mode("left", duration=random.randint(1, 3), uses={"door 0": 1}),
            Mode("right", duration=random.randint(0, 4), open=hours()),
        ]
        tasks[index] = replace(
            task,
            optional=random.random() < 0.25 and sum(task.id in route for route in stops) < 2,
            modes=modes if random.random() < 0.35 else (),
        )
    return Schedule(tasks, routes, rules)


def scaled(schedule, unit, origin=0):
    """The same schedule in another unit of time, and starting later."""

    def length(value):
        return None if value is None else value * unit

    def periods(spans):
        return spans and [(origin + a * unit, origin + b * unit, *rest) for a, b, *rest in spans]

    def rule(old):
        if isinstance(old, Lag):
            return replace(old, min=length(old.min), max=length(old.max))
        return replace(old, open=periods(old.open), extra=periods(old.extra)) if isinstance(old, Resource) else old

    tasks = [
        replace(
            task,
            duration=task.duration * unit,
            earliest=origin + task.earliest * unit,
            latest=origin + task.latest * unit,
            modes=[replace(mode, duration=length(mode.duration), open=periods(mode.open)) for mode in task.modes],
        )
        for task in schedule.tasks
    ]
    routes = [replace(route, travel=list(map(length, route.travel))) for route in schedule.routes]
    return Schedule(tasks, routes, list(map(rule, schedule.rules)))


def holds(schedule, done):
    """Whether the tasks in `done` (id: start, end and mode; None if skipped) break nothing so far."""
    run = {task: spell for task, spell in done.items() if spell}

    def inside(task, periods):
        return periods is None or any(a <= run[task][0] and run[task][1] <= b for a, b in periods)

    for route in schedule.routes:
        for i, j in combinations(range(len(route.tasks)), 2):
            first, then = route.tasks[i], route.tasks[j]
            if first in run and then in run and run[then][0] < run[first][1] + sum(route.travel[i:j]):
                return False
        if any(task in run and run[task][0] < sum(route.travel[:i]) for i, task in enumerate(route.tasks)):
            return False
    for rule in schedule.rules:
        present = [task for task in rule.tasks if task in run]
        if isinstance(rule, Lag) and len(present) == 2:
            gap = run[rule.then][0] - run[rule.first][rule.anchor == "end"]
            if (rule.min is not None and gap < rule.min) or (rule.max is not None and gap > rule.max):
                return False
        if isinstance(rule, SameStart) and any(run[a][0] != run[b][0] for a, b in pairwise(present)):
            return False
        if isinstance(rule, Resource):
            demands = {task: rule.demands.get(task, 1) for task in present}
            demands |= {
                task: mode.uses[rule.name] for task, (*_, mode) in run.items() if mode and rule.name in mode.uses
            }
            if not all(inside(task, rule.open) for task in demands):
                return False
            for now in {*(run[task][0] for task in demands), *(closes for _, closes, _ in rule.extra)}:
                capacity = rule.capacity + sum(amount for a, b, amount in rule.extra if a <= now < b)
                if sum(demand for task, demand in demands.items() if run[task][0] <= now < run[task][1]) > capacity:
                    return False
        if isinstance(rule, Stock) and all(task in done for task in rule.tasks):
            changes = [(run[t][rule.fill_at == "end"], amount) for t, amount in rule.fills.items() if t in run]
            changes += [(run[t][rule.empty_at == "end"], -amount) for t, amount in rule.empties.items() if t in run]
            levels = [rule.initial + sum(amount for time, amount in changes if time <= now) for now, _ in changes]
            if any(level < rule.minimum or (rule.capacity is not None and level > rule.capacity) for level in levels):
                return False
    return all(inside(task, mode.open) for task, (*_, mode) in run.items() if mode)


def spells(task, horizon):
    last = int(horizon if task.latest is None else task.latest)
    for mode in task.modes or [None]:
        duration = task.duration if mode is None else mode.duration
        starts = range(int(task.earliest), last + 1)
        yield from ((start, start + duration, mode) for start in starts if task.start in (None, start))


def timetables(schedule, skipped=(), horizon=HORIZON, done=None):
    done = dict.fromkeys(skipped) if done is None else done
    if not holds(schedule, done):
        return
    task = next((task for task in schedule.tasks if task.id not in done), None)
    if task is None:
        yield done
        return
    for spell in spells(task, horizon):
        yield from timetables(schedule, skipped, horizon, done | {task.id: spell})


def fewest_skipped(schedule):
    """None if the schedule is infeasible."""
    optional = [task.id for task in schedule.tasks if task.optional]
    choices = (skipped for count in range(len(optional) + 1) for skipped in combinations(optional, count))
    return next((len(skipped) for skipped in choices if next(timetables(schedule, skipped), None)), None)

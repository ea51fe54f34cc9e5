"""Gaps, orders, door lags, changeovers, prices and resumable work in schedules, against trying every whole start."""

from itertools import combinations, permutations, product
from random import Random

import pytest

import cpsched
from cpsched import AtDoor, DoorLag, Gap, Mode, Resource, Route, SameOrder, Schedule, Tariff, Task

NAMES, LAST = "abcd", 8
TIMES = {"1": {"1": 1, "2": 3}, "2": {"1": 2}}
HOURS = [(0, 3), (5, 7), (8, 20)]


def apart(s, e, one, other, forth, back):
    return s[other] >= e[one] + forth or s[one] >= e[other] + back


def level(s, e, time, changeover=0):
    return sum(s[task] <= time < e[task] + changeover for task in NAMES)


def when(holds):
    return 0 if holds else None


def end_of_resumed(start, work):
    open_units = [time for a, b in HOURS for time in range(a, b) if time >= start]
    return open_units[work - 1] + 1 if any(a <= start <= b for a, b in HOURS) else None


CASES = {  # a rule, and what these starts, ends and doors cost under it
    "gap": (Gap(list("abc"), min=1), lambda s, e, _: when(all(apart(s, e, *p, 1, 1) for p in combinations("abc", 2)))),
    "gap by sequence": (
        Gap(list("ab"), list("bcd"), min=2, back=0),
        lambda s, e, _: when(all(apart(s, e, x, y, 2, 0) for x in "ab" for y in "bcd" if x != y)),
    ),
    "gap at a door": (
        Gap(list("abc"), min=3, same_door=True),
        lambda s, e, d: when(all(apart(s, e, x, y, 3, 3) for x, y in combinations("abc", 2) if d[x] == d[y])),
    ),
    "same order": (
        SameOrder([("a", "c"), ("b", "d")]),
        lambda s, *_: when((s["a"] - s["b"]) * (s["c"] - s["d"]) >= 0),
    ),
    "door lag": (
        DoorLag([("a", "b"), ("c", "b")], TIMES),
        lambda s, e, d: when(all(s["b"] >= e[x] + TIMES[d[x]].get(d["b"], 0) for x in "ac")),
    ),
    "at door": (AtDoor(list("abc"), ["2"]), lambda s, e, d: when(d["a"] == d["b"] == d["c"] == "2")),
    "changeover": (
        Resource(None, 2, list(NAMES), changeover=2),
        lambda s, e, _: when(all(level(s, e, time, 2) <= 2 for time in s.values())),
    ),
    "excess": (
        Resource(None, 1, list(NAMES), extra=[(2, 5, 1)], price=7),
        lambda s, e, _: 7 * max(0, *(level(s, e, time) - 1 - (2 <= time < 5) for time in range(2 * LAST))),
    ),
    "tariff": (
        Tariff(list(NAMES), [(2, 4), (3, 5), (7, 9)], 1.5),
        lambda s, e, _: 1.5 * sum(level(s, e, time) for time in (2, 3, 4, 7, 8)),
    ),
    "resumable": (
        Resource(None, 2, list(NAMES), open=HOURS, resumable=True),
        lambda s, e, _: when(all(level(s, e, time) <= 2 for time in s.values())),
    ),
}
AT_DOORS = ("gap at a door", "door lag", "at door")


def random_schedule(name, seed):
    random, tasks = Random(seed), []
    modes = [Mode(door, uses={f"door {door}": 1}) for door in "12"] * (name in AT_DOORS)
    for task in NAMES:
        earliest = random.randint(0, 5)
        latest = min(LAST, earliest + random.randint(0, 4))
        tasks.append(Task(task, random.randint(1, 3), earliest=earliest, latest=latest, modes=modes * (task != "d")))
    rules = [CASES[name][0], *(Resource(f"door {mode.name}") for mode in modes)]
    return Schedule(tasks, [Route("truck", ["a", "d"])], rules)


def cost_of(name, schedule, starts, doors):
    end = end_of_resumed if name == "resumable" else int.__add__
    ends = {task.id: end(int(starts[task.id]), int(task.duration)) for task in schedule.tasks}
    if None in ends.values() or starts["d"] < ends["a"]:
        return None
    if any(doors[x] == doors[y] and not apart(starts, ends, x, y, 0, 0) for x, y in permutations(doors, 2)):
        return None
    return CASES[name][1](starts, ends, doors)


def least_cost(name, schedule):
    starts = product(*(range(int(task.earliest), int(task.latest) + 1) for task in schedule.tasks))
    ways = product(starts, product("12", repeat=3) if name in AT_DOORS else [()])
    costs = (
        cost_of(name, schedule, dict(zip(NAMES, s, strict=True)), dict(zip("abc", d, strict=False))) for s, d in ways
    )
    return min((cost for cost in costs if cost is not None), default=None)


@pytest.mark.parametrize("name", CASES)
def test_verdicts_and_costs_match_brute_force(name):
    outcomes = set()
    for seed in range(40):
        least = least_cost(name, schedule := random_schedule(name, seed))
        verdict = cpsched.check(schedule, explain=seed < 10)
        assert verdict.status == ("infeasible" if least is None else "feasible"), seed
        if verdict:
            assert (verdict.cost or 0) == pytest.approx(least) == cost_of(name, schedule, verdict.times, verdict.modes)
            assert cpsched.check(verdict.timed).status == "feasible"
        outcomes.add(least)
    assert len(outcomes) > 1


@pytest.mark.parametrize("name", CASES)
def test_given_times_are_judged_as_they_stand(name):
    for seed in range(60):
        schedule, random = random_schedule(name, seed), Random(seed)
        starts = {task.id: random.randint(int(task.earliest), int(task.latest)) for task in schedule.tasks}
        doors = {task.id: random.choice("12") for task in schedule.tasks if task.modes}
        tasks = [
            Task(t.id, t.duration, start=starts[t.id], modes=t.modes, mode=doors.get(t.id)) for t in schedule.tasks
        ]
        verdict = cpsched.check(Schedule(tasks, schedule.routes, schedule.rules), explain=False)
        assert ((verdict.cost or 0) if verdict else None) == cost_of(name, schedule, starts, doors), seed


@pytest.mark.parametrize("name", CASES)
def test_it_survives_a_file(name, tmp_path):
    cpsched.write(schedule := random_schedule(name, 0), tmp_path / "schedule.json")
    assert cpsched.read(tmp_path / "schedule.json") == schedule


def test_a_gap_is_named_and_repaired():
    tasks = [Task("roof", 10, latest=20), Task("wall", 10, latest=30)]
    verdict = cpsched.check(Schedule(tasks, rules=[Gap(["roof", "wall"], min=25, name="crane")]))
    assert any(finding.message.startswith("crane: ") for finding in verdict.conflict)
    assert "let wall start 5 minutes later, at 35" in [repair.message for repair in verdict.repairs]

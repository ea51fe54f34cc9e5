"""A repair works when its sentence is carried out to the letter, whatever was rounded to print it."""

import re
from dataclasses import replace
from random import Random

import pytest

import cpsched
from cpsched import Lag, Resource, Route, Schedule, Task
from scheduling.model.clock import time_of_day
from tests.scheduling import brute


def shown(message):
    """Every number and clock time in a sentence."""
    return [time_of_day(word) or float(word.replace(":", "")) for word in re.findall(r"-?\d[\d:.]*\d|-?\d", message)]


def new_times(before, after):
    """The values that an edit sets outright, as opposed to changing them by an amount."""
    for old, new in zip(before.tasks, after.tasks, strict=True):
        yield from (getattr(new, f) for f in ("earliest", "start") if getattr(new, f) != getattr(old, f))
        if new.latest != old.latest and not float(f"{100 * (new.latest - old.latest):.4f}").is_integer():
            yield new.latest
    for old, new in zip(before.rules, after.rules, strict=False):
        if isinstance(new, Lag):
            yield from {new.min, new.max} - {old.min, old.max}
        if isinstance(new, Resource):
            periods = {*(new.open or ()), *new.extra} - {*(old.open or ()), *old.extra}
            yield from {time for period in periods for time in period[:2]} - {t for p in old.open or () for t in p}


def with_starts(schedule, seed):
    random = Random(seed)
    tasks = [replace(t, start=random.choice([None, None, t.earliest, t.latest])) for t in schedule.tasks]
    return replace(schedule, tasks=tasks)


@pytest.mark.parametrize(("unit", "clock"), [(1 / 3, None), (2**0.5, None), (1 / 7, "24h")])
@pytest.mark.parametrize("given", [False, True])
def test_a_repair_holds_the_numbers_that_it_shows(unit, clock, given):
    offered = 0
    for seed in range(25):
        schedule = replace(brute.scaled(brute.random_schedule(seed), unit), clock=clock)
        schedule = with_starts(schedule, seed) if given else schedule
        for repair in cpsched.check(schedule, time_limit=100).repairs:
            offered += 1
            assert cpsched.check(repair.schedule).status == "feasible", (seed, repair.message)
            if "afresh" not in repair.message and "; and" not in repair.message:
                for time in new_times(schedule, repair.schedule):
                    assert pytest.approx(time, abs=1e-6) in shown(repair.message), (seed, repair.message)
    assert offered > 10


def test_more_capacity_lasts_until_other_extra_capacity_begins():
    tasks = [Task("long", 5 / 3, earliest=4 / 3, latest=4 / 3), Task("short", 2 / 3, earliest=7 / 3, latest=7 / 3)]
    schedule = Schedule(tasks, rules=[Resource("door", 1, ["long", "short"], extra=[(3, 5, 1)])])
    assert "one more door from 2.33 to 3" in [repair.message for repair in cpsched.check(schedule).repairs]


def test_more_capacity_is_not_rounded_down():
    door = Resource("power", 1, ["a", "b"], demands={"a": 2 / 3, "b": 2 / 3})
    verdict = cpsched.check(Schedule([Task("a", 5, latest=0), Task("b", 5, latest=0)], rules=[door]))
    assert "raise the capacity of power by 0.34 from 0 to 5" in [repair.message for repair in verdict.repairs]


@pytest.mark.parametrize(("latest", "time"), [(None, "1.34"), (4 / 3, "1.3333333")])
def test_a_moved_start_has_as_many_digits_as_it_needs(latest, time):
    tasks = [Task("a", 4 / 3, latest=0, start=0), Task("b", latest=latest, start=1)]
    (repair,) = cpsched.check(Schedule(tasks, [Route("van", ["a", "b"])])).repairs
    assert (repair.message, repair.schedule.tasks[1].start) == (f"move b from 1 to {time}", float(time))


def test_a_given_start_takes_its_deadline_along():
    schedule = Schedule([Task("load", 7), Task("drop", latest=4, start=3)], [Route("van", ["load", "drop"], [3])])
    repair = cpsched.check(schedule).repairs[0]
    assert repair.message == "move drop 7 minutes later, to 10, and its latest start to 10 too"
    assert cpsched.check(repair.schedule).times == {"load": 0, "drop": 10}


def test_a_given_start_takes_its_earliest_start_along():
    tasks = [Task("load", 5, earliest=8, start=9), Task("drop", latest=10)]
    repairs = cpsched.check(Schedule(tasks, [Route("van", ["load", "drop"])])).repairs
    assert "move load 4 minutes sooner, to 5, and its earliest start to 5 too" in [r.message for r in repairs]


def test_schedules_with_given_starts_get_a_repair():
    for seed in range(60):
        schedule = with_starts(brute.random_schedule(seed, resources=seed % 2), seed)
        routes_alone = Schedule([Task(task.id, 1) for task in schedule.tasks], schedule.routes)
        if cpsched.check(routes_alone, explain=False):
            verdict = cpsched.check(schedule, time_limit=100)
            assert bool(verdict.repairs) == (verdict.status == "infeasible"), seed

"""Breaks, rests and the price of time, against trying every minute."""

import math
from dataclasses import replace

import pytest

import cpsched
from scheduling import decide
from scheduling.check import check_schedule
from scheduling.cpsat import Effort
from scheduling.model.breaks import Break, Rest
from scheduling.model.extras import Deadline, Extras
from scheduling.model.schedule import Route, Schedule, Shift, Task
from scheduling.model.shifts import as_break
from scheduling.model.violations import violations
from tests.scheduling.brute_shifts import least_cost, random_schedule, shortest


def verdict_on(schedule, explain=False, **options):
    return check_schedule(schedule, Effort.of(30), explain, **options)


def assert_cost(verdict, cost):
    assert verdict.status == ("infeasible" if cost == math.inf else "feasible")
    assert not verdict or verdict.cost == pytest.approx(cost, abs=1e-4)


def stretched(schedule, factor, origin):
    """The same schedule on another scale of time, at the same costs."""

    def at(time):
        return None if time is None else origin + factor * time

    def pauses(own):
        return [Break(factor * p.duration, earliest=at(p.earliest), latest=at(p.latest)) for p in own]

    def rule(old):
        if not isinstance(old, Shift):
            return old
        return Shift(
            old.vehicle,
            breaks=pauses(old.breaks),
            taken=pauses(old.taken),
            rest=old.rest and Rest(factor * old.rest.after, factor * old.rest.duration),
            preparations={task: factor * time for task, time in old.preparations.items()},
            max_duration=old.max_duration and factor * old.max_duration,
            time_cost=old.time_cost / factor,
        )

    tasks = [
        Task(t.id, factor * t.duration, earliest=at(t.earliest), latest=at(t.latest), start=at(t.start))
        for t in schedule.tasks
    ]
    routes = [replace(route, travel=[factor * time for time in route.travel]) for route in schedule.routes]
    return Schedule(tasks, routes, list(map(rule, schedule.rules)))


def fully_timed(schedule, verdict):
    tasks = [replace(task, start=verdict.times[task.id]) for task in schedule.tasks]
    taken = {vehicle: [as_break(*pause) for pause in pauses] for vehicle, pauses in verdict.breaks.items()}
    rules = [replace(r, taken=taken[r.vehicle]) if isinstance(r, Shift) else r for r in schedule.rules]
    return replace(schedule, tasks=tasks, rules=rules)


@pytest.mark.parametrize(("seed", "vehicles"), [*((seed, 1) for seed in range(40)), *((seed, 2) for seed in range(3))])
def test_finds_the_cheapest_times_or_proves_that_there_are_none(seed, vehicles):
    schedule = random_schedule(seed, vehicles)
    verdict, tasks = verdict_on(schedule, planned=seed % 2 == 0), {task.id: task for task in schedule.tasks}
    assert_cost(verdict, least_cost(schedule))
    for route, shift in zip(schedule.routes, schedule.rules, strict=False) if verdict else ():
        assert shortest(tasks, route, shift, verdict.times, verdict.breaks[route.vehicle]) < math.inf


@pytest.mark.parametrize("seed", range(60, 80))
def test_cp_sat_is_complete_without_any_draft(seed, monkeypatch):
    monkeypatch.setattr(decide, "dispatch_shifts", lambda *_: iter([None]))
    schedule = random_schedule(seed)
    assert_cost(verdict_on(schedule), least_cost(schedule))


@pytest.mark.parametrize(("factor", "origin"), [(math.pi, 0), (0.25, 1.7e9)])
@pytest.mark.parametrize("seed", range(103, 113))
def test_the_scale_of_time_does_not_matter_and_found_times_need_no_search(seed, factor, origin, monkeypatch):
    whole = random_schedule(seed)
    verdict = verdict_on(schedule := stretched(whole, factor, origin))
    assert_cost(verdict, least_cost(whole))
    if verdict:
        monkeypatch.setattr("scheduling.check.decide", None)
        again = verdict_on(fully_timed(schedule, verdict), planned=True)
        assert (again.cost, again.breaks.keys()) == (verdict.cost, verdict.breaks.keys())
        assert "adds" not in again.summary


def test_given_times_and_pauses_are_judged_as_by_trying_every_minute():
    outcomes = set()
    for seed in range(200, 240):
        schedule = random_schedule(seed)
        shift = replace(schedule.rules[0], taken=())
        schedule, tasks = replace(schedule, rules=[shift]), {task.id: task for task in schedule.tasks}
        found = verdict_on(schedule, shorten=False)
        for index, (start, end) in enumerate(pauses := found.breaks.get("a", ())):
            for edit in (
                [],
                [(start - 1, end - 1)],
                [(start + 1, end + 1)],
                [(start + 2, end + 2)],
                [(start, end + 1)],
            ):
                edited = [*pauses[:index], *edit, *pauses[index + 1 :]]
                distinct = len(dict(edited)) == len(edited)
                works = distinct and shortest(tasks, schedule.routes[0], shift, found.times, edited) < math.inf
                assert works == (not violations(schedule, found.times, breaks={"a": edited})), (seed, edited)
                outcomes.add(works)
    assert outcomes == {True, False}


def test_every_repair_works():
    repairs = [r for seed in range(9, 26) for r in verdict_on(random_schedule(seed), explain=True).repairs]
    assert len(repairs) > 5
    assert all(verdict_on(repair.schedule) for repair in repairs)


def one_stop(shift, travel=(10, 10), **stop):
    tasks = [Task("leave"), Task("stop", 5, **stop), Task("end")]
    return Schedule(tasks, [Route("van", [task.id for task in tasks], travel)], [shift])


@pytest.mark.parametrize(("late_price", "leaves", "cost"), [(0.5, 35, 25 + 0.5 * 25), (3, 0, 25 + 30)])
def test_lateness_is_weighed_against_time_on_duty(late_price, leaves, cost):
    tasks = [Task("leave"), Task("early"), Task("stop", 5, earliest=50), Task("end")]
    schedule = Schedule(tasks, [Route("van", [t.id for t in tasks], [10, 5, 5])], [Shift("van", time_cost=1)])
    verdict = verdict_on(schedule, extras=Extras([Deadline("early", 20 if late_price < 1 else 10, late_price)]))
    assert (verdict.times["leave"], verdict.cost) == (leaves, cost + 5 * (late_price > 1))


def test_a_long_haul_leaves_after_its_last_night_and_rests_no_more_than_it_must():
    nights = [Break(540, earliest=1200 + 1440 * day, latest=1320 + 1440 * day) for day in range(5)]
    schedule = one_stop(Shift("van", breaks=nights, rest=Rest(270, 45), time_cost=1), travel=(2000.5, 2100.25))
    assert check_schedule(schedule, Effort.of(0.5)).cost == 4100.75 + 5 + 15 * 45


def test_a_shift_is_part_of_a_schedule_file(tmp_path):
    schedule = one_stop(Shift("van", breaks=[Break(5, earliest=8, latest=12)], time_cost=2), latest=12)
    cpsched.write(schedule, tmp_path / "shift.json")
    assert cpsched.read(tmp_path / "shift.json") == schedule
    assert cpsched.check(one_stop(schedule.rules[0], latest=20)).cost == 60


def test_a_shift_needs_its_route():
    with pytest.raises(ValueError, match="needs a route of at least two tasks"):
        one_stop(Shift("vans"))
    with pytest.raises(ValueError, match="preparation for 'leave'"):
        one_stop(Shift("van", preparations={"leave": 1}))


def test_more_rests_than_can_be_modelled_leave_the_answer_unknown():
    assert verdict_on(one_stop(Shift("van", rest=Rest(0.01, 1)))).status == "unknown"

"""Days of appointments alone: doors with directions, skills, hours and changeovers."""

from dataclasses import replace
from itertools import pairwise, product
from random import Random

import pytest

import cpsched
from routing.kinds.crossdock.dock import Appointment, Dock, Door, Doors
from routing.kinds.crossdock.problem import CrossDockProblem, Request
from routing.model.network import Network, Place
from routing.model.plan import DoorSlot, Plan

NOTHING = Plan(routes=[])


def day(doors, *appointments, requests=(), **fields):
    dock = Dock("dock", doors=doors, appointments=appointments)
    return CrossDockProblem(dock=dock, requests=requests, network=Network([Place("dock", 0, 0)]), **fields)


def slots(**given):
    return Plan(routes=[], appointments=[DoorSlot(name, start=at, door=door) for name, (at, door) in given.items()])


def chilled_rush():
    doors = [Door("D1", skills=["chilled"], changeover=5), Door("D2")]
    trucks = (Appointment(name, "unload", 10, earliest=490, latest=510, door_skills=["chilled"]) for name in "abc")
    return day(doors, *trucks, clock="24h")


def test_a_conflict_names_the_door_and_each_repair_works():
    verdict = cpsched.check(chilled_rush(), NOTHING)
    trucks = "appointment a, appointment b and appointment c"
    assert verdict.summary == f"D1 is the only chilled door, and {trucks} need it between 08:10 and 08:40."
    assert [repair.message for repair in verdict.repairs][:3] == [
        "let appointment a start 10 minutes later, at 08:40",
        "one more door like D1",
        "shorten the changeover at door D1 by 5 minutes, to 0",
    ]
    assert all(cpsched.check(repair.schedule) for repair in verdict.repairs)


def test_a_door_that_is_asked_for_by_its_name_is_not_called_the_only_one_of_that_name():
    trucks = (Appointment(name, "unload", 10, latest=5, door_skills=["D1"]) for name in "ab")
    verdict = cpsched.check(day([Door("D1", skills=["D1"]), Door("D2")], *trucks), NOTHING)
    assert verdict.summary == "appointment a and appointment b need door D1 between 0 and 15."


def test_no_partial_plan_is_suggested_where_there_are_no_orders(cli, tmp_path):
    cpsched.write(chilled_rush(), tmp_path / "day.json")
    status, out, errors = cli("solve", tmp_path / "day.json")
    assert status == 1
    assert "one more door like D1" in out
    assert "--partial" not in out + errors


def test_solve_explains_why_there_are_no_slots():
    result = cpsched.solve(chilled_rush(), time_limit=5)
    assert result.status == "infeasible"
    assert result.reasons[0].message.startswith("D1 is the only chilled door")
    assert "a way out: one more door like D1" in [reason.message for reason in result.reasons]


def test_longer_hours_are_a_repair():
    problem = day([Door("D1", open=[(0, 15)])], *(Appointment(name, "reload", 10) for name in "ab"))
    assert "keep door D1 open 5 minutes longer, until 20" in [
        r.message for r in cpsched.check(problem, NOTHING).repairs
    ]


@pytest.mark.parametrize("doors", [Doors(), Doors(2), Doors(inbound=2, outbound=0), [Door("A"), Door("B")]])
def test_solve_gives_slots_at_any_sort_of_doors(doors):
    problem = day(doors, *(Appointment(name, "unload", 10, latest=0) for name in "ab"))
    plan = cpsched.solve(problem, time_limit=5).plan
    assert sorted((slot.start, slot.door) for slot in plan.appointments) == [(0, 1), (0, 2)]
    assert cpsched.check(problem, plan)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (slots(a=(0, 3)), "appointment a is at door 3, but the doors are numbered 1 to 2"),
        (slots(a=(0, 2)), "appointment a is at door out, which is only for reloading"),
        (slots(a=(0, 2)), "appointment a is at door out, which lacks cold"),
        (slots(b=(0, 2)), "appointment b is at door out, but is booked at door both"),
        (slots(a=(0, 1), b=(5, 1)), "door both: appointment b starts at 5, but must wait for appointment a until 10"),
        (slots(a=(0, 1), b=(12, 1)), "2 minutes after appointment a ends, but the changeover takes 5"),
        (slots(a=(95, 1)), "5 minutes outside the hours of door both"),
        (slots(c=(0, 1)), "appointment c is not in the problem"),
    ],
)
def test_faults_name_the_door(plan, message):
    doors = [Door("both", skills=["cold"], changeover=5, open=[(0, 100)]), Door("out", ops=["reload"])]
    problem = day(
        doors, Appointment("a", "unload", 10, door_skills=["cold"]), Appointment("b", "reload", 0, door="both")
    )
    assert any(message in fault.message for fault in cpsched.check(problem, plan, explain=False).violations)


def test_other_doors_are_offered_where_the_given_ones_clash():
    problem = day([Door("A"), Door("B")], *(Appointment(name, "unload", 10, latest=0) for name in "ab"))
    verdict = cpsched.check(problem, slots(a=(0, 1), b=(0, 1)))
    assert verdict.repairs[0].message == "keep the routes, and choose times and doors afresh"


def test_a_load_goes_from_one_appointment_to_another():
    brings = Appointment("in", "unload", 10, earliest=5, requests=["r"])
    takes = Appointment("out", "reload", 10, latest=20, requests=["r"])
    problem = day(Doors(), brings, takes, requests=[Request("r", 1)])
    assert [slot.start for slot in cpsched.solve(problem, partial=True).plan.appointments] == [5, 15]
    for fields, message in [
        ({"ready": 21}, "appointment out must start by 20, but request r is ready at 21"),
        ({"due": 14}, "appointment in cannot end before 15, but request r is due on the floor at 14"),
        ({"ready": 18, "due": 16}, "request r is ready at 18, but is due at 16"),
    ]:
        result = cpsched.solve(replace(problem, requests=[Request("r", 1, **fields)]))
        assert (result.status, result.reasons[0].message) == ("infeasible", message)


def random_day(random):
    def door(name):
        ops = random.choice([("unload",), ("reload",), *[("unload", "reload")] * 6])
        hours = random.choice([None, None, [(0, 4), (5, 9)], [(2, 7)]])
        return Door(name, ops=ops, skills=["cold"] * (name == "A"), open=hours, changeover=random.choice([0, 0, 1]))

    def appointment(name):
        earliest, op = random.randrange(5), random.choice(["unload", "reload"])
        needs = random.choice([{}, {}, {}, {}, {"door": "B"}, {"door_skills": ["cold"]}])
        window = {"earliest": earliest, "latest": earliest + random.randrange(3)}
        return Appointment(name, op, random.choice([0, 2, 3, 4]), **window, **needs)

    doors = [door("A"), second := door("B"), replace(second, id="C")]
    return day(doors[: random.choice([2, 3])], *map(appointment, "abcde"))


def ways(appointment, doors):
    for start, (number, door) in product(range(int(appointment.earliest), int(appointment.latest) + 1), doors.items()):
        is_open = any(a <= start <= b - appointment.duration for a, b in door.open or [(0, 99)])
        suits = appointment.op in door.ops and set(appointment.door_skills) <= set(door.skills)
        if is_open and suits and appointment.door in (None, door.id):
            yield number, start, start + appointment.duration


def apart(uses, doors):
    return all(a[0] != b[0] or a[2] + doors[a[0]].changeover <= b[1] for a, b in pairwise(sorted(uses)))


@pytest.mark.parametrize("with_draft", [True, False])
def test_verdicts_match_trying_every_door_and_minute(with_draft, monkeypatch):
    if not with_draft:
        monkeypatch.setattr("scheduling.decide.dispatch_shifts", lambda *_: iter([None]))
    outcomes = []
    for problem in (random_day(Random(seed)) for seed in range(120)):
        doors = dict(enumerate(problem.dock.doors, 1))
        options = [list(ways(appointment, doors)) for appointment in problem.dock.appointments]
        verdict = cpsched.check(problem, NOTHING, explain=False)
        outcomes.append(any(apart(uses, doors) for uses in product(*options)))
        assert verdict.status == ("feasible" if outcomes[-1] else "infeasible")
        if verdict:
            pairs = zip(verdict.timed.appointments, problem.dock.appointments, strict=True)
            uses = [(slot.door, slot.start, slot.start + one.duration) for slot, one in pairs]
            assert apart(uses, doors) and all(use in own for use, own in zip(uses, options, strict=True))
        if all(options):
            uses = [Random(len(outcomes)).choice(own) for own in options]
            given = slots(**{name: (start, door) for name, (door, start, _) in zip("abcde", uses, strict=True)})
            assert bool(cpsched.check(problem, given, explain=False)) == apart(uses, doors)
    assert 20 < sum(outcomes) < 100

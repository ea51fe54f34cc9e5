"""Rules on a schedule that a user wrote, whose tasks are its operations."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from routing.rules.operations import Operations, OperationSpec, Placement, RuleError
from routing.rules.predicates import with_predicates
from routing.rules.primitives import AlongRoute
from routing.rules.rulebook import Rulebook, RuleLike
from routing.verify.plans import TimingInput, timing_verdict
from scheduling.check import Question, answer, with_times
from scheduling.model.schedule import Schedule
from scheduling.model.shifts import shifts_of
from scheduling.model.verdict import Verdict


def check_with_rules(schedule: Schedule, rules: Sequence[RuleLike], question: Question) -> Verdict:
    if not rules:
        verdict = answer(schedule, question)
        return replace(verdict, _schedule=verdict._schedule or schedule)
    vehicles = defaultdict(list)
    for route in schedule.routes:
        for task in route.tasks:
            vehicles[task].append(route.vehicle)
    specs = [OperationSpec(t.id, tags=t.tags, vehicles=vehicles[t.id], at_door=bool(t.modes)) for t in schedule.tasks]
    names = {route.vehicle: [route.vehicle] for route in schedule.routes}
    doors = list(dict.fromkeys(mode.name for task in schedule.tasks for mode in task.modes))
    rulebook = Rulebook(rules, Operations(specs, names, doors, along_routes=True))
    for primitive in (primitive for primitive in rulebook.primitives if isinstance(primitive, AlongRoute)):
        for task in (rulebook.conditions[task].spec.id for task in primitive.tasks):
            if len(vehicles[task]) > 1:
                raise RuleError(f"rule {primitive.name!r}: it is about the route of {task!r}, which is on several")
    preparations = {task: time for shift, _ in shifts_of(schedule) for task, time in shift.preparations.items()}
    placements = {t.id: Placement(t.id, vehicles[t.id], None, preparations.get(t.id, 0.0)) for t in schedule.tasks}
    planned = all(task.start is not None or task.optional for task in schedule.tasks)
    verdict = timing_verdict(TimingInput(schedule, placements, planned=planned), rulebook, question)
    if verdict.times is not None:
        verdict = replace(verdict, _fill_in=partial(with_times, schedule, verdict.times, verdict.modes))
    return with_predicates(verdict, rulebook, None, planned)

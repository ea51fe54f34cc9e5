"""Rules on a schedule that a user wrote, whose tasks are its operations."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from routing.rules.operations import Operations, OperationSpec, Placement
from routing.rules.predicates import with_predicates
from routing.rules.rulebook import Rulebook, RuleLike
from routing.verify.plans import TimingInput, timing_verdict
from scheduling.check import Question, answer, with_times
from scheduling.model.schedule import Schedule
from scheduling.model.verdict import Verdict


def check_with_rules(schedule: Schedule, rules: Sequence[RuleLike], question: Question) -> Verdict:
    if not rules:
        return replace(answer(schedule, question), _schedule=schedule)
    vehicles = defaultdict(list)
    for route in schedule.routes:
        for task in route.tasks:
            vehicles[task].append(route.vehicle)
    specs = [OperationSpec(task.id, tags=task.tags, vehicles=vehicles[task.id]) for task in schedule.tasks]
    rulebook = Rulebook(rules, Operations(specs, {route.vehicle: [route.vehicle] for route in schedule.routes}))
    placements = {task.id: Placement(task.id, vehicles[task.id]) for task in schedule.tasks}
    planned = all(task.start is not None or task.optional for task in schedule.tasks)
    verdict = timing_verdict(TimingInput(schedule, placements, planned=planned), rulebook, question)
    if verdict.times is not None:
        verdict = replace(verdict, _fill_in=partial(with_times, schedule, verdict.times, verdict.modes))
    return with_predicates(verdict, rulebook, None, planned)

"""The primitives that tell doors apart, as setups of the list schedule."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from routing.rules.primitives import Primitive
from scheduling.compiled.jit import Table, compiled, filled
from scheduling.heuristic.doors import DoorTable
from scheduling.heuristic.jobs import ListSchedule, follow
from scheduling.heuristic.profiles import NONE
from scheduling.heuristic.setups import Matrix, Setups, add_setup, new_setups
from scheduling.model.sequencing import AtDoor, DoorLag, Gap, time_between

DOOR_RULE = [
    ("operation", "i8"),
    ("then", "i8"),  # an operation that follows it, or NONE
    ("waits", "i8"),  # these three are those of a setup
    ("sets", "i8"),
    ("times", "i8"),
]


def door_rules(
    primitives: Iterable[Primitive], number: Mapping[str, int], doors: Sequence[str]
) -> tuple[Table, Setups]:
    """For operations with this `number`, and the ids of the `doors` in their order."""
    rows: list[tuple[int, ...]] = []
    initial, times, unbound = list[Matrix](), list[Matrix](), np.full(len(doors), -np.inf)
    for rule in primitives:
        if isinstance(rule, AtDoor):
            rows += [(number[task], NONE, len(initial), NONE, NONE) for task in rule.tasks]
            initial.append(np.array([-np.inf if door in rule.doors else np.inf for door in doors]))
        elif isinstance(rule, DoorLag):
            for first, then in ((number[first], number[then]) for first, then in rule.pairs):
                rows += [(first, then, NONE, len(initial), len(times)), (then, NONE, len(initial), NONE, NONE)]
                initial.append(unbound)
            times.append(np.array([[time_between(rule, one, other) for other in doors] for one in doors]))
        elif isinstance(rule, Gap) and rule.same_door:
            sides = [(rule.first, rule.min), (rule.second or (), rule.min if rule.back is None else rule.back)]
            for side, (tasks, gap) in enumerate(sides):
                rivals = len(initial) + (side if rule.second is None else 1 - side)
                rows += [(number[task], NONE, len(initial) + side, rivals, len(times)) for task in tasks]
                times.append(np.where(np.eye(len(doors), dtype=bool), gap, -np.inf))
            initial += [unbound, unbound]
    return filled(DOOR_RULE, rows), new_setups(len(doors), len(rows), initial, times)


@compiled
def post_door_rules(schedule: ListSchedule, doors: DoorTable | None, rules: Table, operations: Table) -> int:
    """Return the number of faults."""
    if doors is None:
        return 0
    faults = doors.setups.totals.entries = 0
    for index in range(len(rules)):
        rule = rules[index]
        job, then = operations[rule.operation].job, NONE if rule.then == NONE else operations[rule.then].job
        if job == NONE or (rule.then != NONE and then == NONE):
            continue
        add_setup(doors.setups, schedule.jobs[job], rule.waits, rule.sets, rule.times)
        if then == job:
            faults += 1
        elif then != NONE:
            follow(schedule, job, then, 0.0)
    return faults

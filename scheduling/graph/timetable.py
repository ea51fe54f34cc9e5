"""From an exact timing to the verdict that a user reads."""

import math

from scheduling.graph.constraints import ConstraintSystem
from scheduling.graph.ordering import Timing
from scheduling.graph.pauses import Placing, nodes_of
from scheduling.model.periods import Period
from scheduling.model.scale import TOLERANCE
from scheduling.model.schedule import Shift, duration_in, rule_name
from scheduling.model.usage import WorkingHours
from scheduling.model.verdict import Verdict
from scheduling.model.violations import violations
from scheduling.model.words import counted, listed, moment


def timetable(system: ConstraintSystem, timing: Timing, given: dict[str, float], fullest: bool = True) -> Verdict:
    """A feasible verdict, once the times have been verified on the real numbers."""
    schedule, graph, hours = system.schedule, timing.graph, WorkingHours(system.schedule)
    times, ends, slack, modes, skipped = {}, {}, {}, {}, []
    for node, task in enumerate(schedule.tasks):
        option = timing.option(node)
        if option.skip:
            skipped.append(task.id)
            continue
        if option.mode:
            modes[task.id] = option.mode.name
        earliest, latest = timing.start(node), graph.latest.get(node, math.inf)
        times[task.id] = given[task.id] if task.id in given else system.scale.real(earliest)
        end = hours.end(task, option.mode, times[task.id])
        ends[task.id] = times[task.id] + duration_in(task, option.mode) if end is None else end
        slack[task.id] = None if latest == math.inf else system.scale.room(int(latest) - earliest)
    breaks = _breaks(system, timing)
    if violations(schedule, times, modes, skipped, breaks):
        return Verdict(status="unknown", summary="These numbers are too far apart in size to be timed exactly.")

    order: dict[str, list[list[str]]] = {}
    for rule, units in sorted(timing.order.items()):
        name = rule_name(schedule, rule)
        name += f" (rule {rule + 1})" * (name in order)
        order[name] = [[schedule.tasks[node].id for node in unit] for unit in units]
    summary = f"Everything fits, and the last task ends at {moment(max(ends.values()))}." if ends else "Nothing to do."
    if skipped:
        summary += f" It skips {counted(len(skipped), 'optional task')}: {listed(skipped)}."
        summary += "" if fullest else " Time ran out while trying to skip fewer."
    return Verdict(
        status="feasible",
        summary=summary,
        times=times,
        ends=ends,
        modes=modes,
        skipped=tuple(skipped),
        breaks=breaks,
        order=order,
        slack=slack,
        critical_chain=_critical_chain(system, timing, ends),
    )


def _breaks(system: ConstraintSystem, timing: Timing) -> dict[str, list[Period]]:
    found: dict[str, list[Period]] = {}
    for rule in system.courses:
        shift = system.schedule.rules[rule]
        assert isinstance(shift, Shift)
        found[shift.vehicle] = []
        for pause, idle, position in nodes_of(system, rule, timing.placings.get(rule, Placing())):
            start = system.scale.real(timing.graph.earliest[idle] - timing.graph.earliest[position])
            duration = system.scale.real(pause.duration)
            for taken in (shift.taken[owed.number] for owed in pause.meets if owed.kind == "taken"):
                start, duration = min(max(start, taken.earliest), taken.latest), taken.duration
            found[shift.vehicle].append((start, start + duration))
    return found


def _critical_chain(system: ConstraintSystem, timing: Timing, ends: dict[str, float]) -> tuple[str, ...]:
    graph, tasks = timing.graph, system.schedule.tasks
    margins = {
        task.id: task.latest - system.scale.real(graph.earliest[node])
        for node, task in enumerate(tasks)
        if task.latest is not None and task.id in ends
    }
    if not ends:
        return ()
    last = min(margins, key=lambda task: (margins[task], -ends[task])) if margins else max(ends, key=ends.__getitem__)
    nodes = graph.tight_chain_to(system.index[last], system.scale.down(TOLERANCE))
    return tuple(tasks[node].id for node in nodes if node < len(tasks) and tasks[node].id in ends)

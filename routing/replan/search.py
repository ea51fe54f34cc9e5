"""Replan from a moment on: search the rest of the day as a problem of its own, and verify the whole day."""

import time
from collections.abc import Iterator
from dataclasses import replace

from routing.kinds.inputs import Inputs
from routing.kinds.kind import Remainder
from routing.model.plan import Plan, served
from routing.model.replanning import InitialPlan
from routing.model.situation import Replanning, ReplanningError, Situation
from routing.model.vehicle import type_named
from routing.replan.changes import Entry, changes, entries, moved_orders
from routing.replan.cut import cut
from routing.replan.record import EVENTS, DayRecord, day_record
from routing.replan.rules import WholeDayRules, on_the_rest
from routing.rules.operations import specs_of
from routing.rules.rulebook import Rulebook
from routing.search.lns import loop
from routing.search.lns.result import Progress, Result, Stats, result_with
from routing.solve import with_reasons
from scheduling.model.records import suggestion
from scheduling.model.scale import TOLERANCE
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, moment

CHANGES = "changes"  # among a plan's penalties
_PATIENCE = 0.4  # the share of what is left of the limit after which a stage without a plan gives way to the next
_SMALL = 30  # requests


def replan(inputs: Inputs, initial: Plan, asked: Replanning, options: loop.Options) -> Result:
    began, kind = time.monotonic(), inputs.kind
    if kind.remainder is None or kind.vehicle_types is None:
        raise ReplanningError(f"a {kind.name} problem cannot be replanned from a moment on; use locks instead")
    if options.engine != "auto":
        raise ReplanningError("replanning takes the engine auto")
    record = day_record(inputs, initial, types := kind.vehicle_types(inputs.problem), asked.now, asked.delays)
    names = [track.route.vehicle for track in record.tracks]
    for name in (name for name in asked.take_out if name not in names and not type_named(name, types)):
        raise ReplanningError(f"there is no vehicle {name!r} to take out{suggestion(name, names)}")
    day = _Day(inputs, record, cut(record, inputs.problem.network, replace(asked, allow_late=False)))
    options = replace(options, known=day.unchanged(), partial=False)
    if options.known:
        options.on_progress(Progress(cost=options.known.cost, plan=options.known))
    result, stages = (
        Result("unknown", stats=Stats(time.monotonic() - began)),
        _stages(day.situation, asked, kind.size(inputs.problem)),
    )
    for situation in stages:
        day = day if situation is day.situation else _Day(inputs, record, situation)
        result = day.search(replace(options, patience=1.0 if situation is stages[-1] else _PATIENCE), result.stats)
        if result.plan or result.stats.interrupted:
            break
    return day.explained(result) if result.plan else replace(result, reasons=day.obstacles())


def _stages(punctual: Situation, asked: Replanning, size: int) -> list[Situation]:
    """What to try in turn. On a large day, a search in which every stop may be late does worse."""
    if not asked.allow_late:
        return [punctual]
    lenient = replace(punctual, asked=asked)
    if asked.partial:  # or else orders would be left out for the sake of their windows
        return [lenient]
    contained = [replace(lenient, punctual=lenient.undisturbed)] * (size > _SMALL and lenient.lateness > 0)
    return [punctual, *contained, lenient]


class _Day:
    def __init__(self, inputs: Inputs, record: DayRecord, situation: Situation) -> None:
        assert inputs.kind.remainder
        self._inputs, self._record, self.situation, self._asked = inputs, record, situation, situation.asked
        self._rest: Remainder = inputs.kind.remainder(inputs.problem, situation)
        self._before = self._entries(record.plan)
        fixed = ((standing.vehicle, stop) for standing in situation.standings for stop in standing.fixed)
        self._fixed = {(vehicle, stop.op, stop.start) for vehicle, stop in fixed}

    def unchanged(self) -> Plan | None:
        """The initial plan, if it still serves everything."""
        disturbed = self._asked.delays or self._asked.take_out or self._asked.close_doors
        plan = self._verified(self._record.plan) if self._record.holds and not disturbed else None
        return None if plan is None or plan.left_out else plan

    def search(self, options: loop.Options, before: Stats) -> Result:
        rest, kind, known = self._rest, self._inputs.kind, options.known
        if not self._asked.allow_late and ((rest.proofs and not self._asked.partial) or any(self._bound_to_be_late())):
            return Result("infeasible" if rest.proofs else "unknown", stats=before)
        if kind.size(rest.problem) == 0:
            return result_with(known or self._whole_day(rest.without_routes()), before)
        rules, start = self._rules(), InitialPlan(kind.reusable(rest.problem, rest.start), None)
        result = loop.run(lambda: rest.search(rules, start), self._whole_day, options, before)
        found = result.plan
        if known and found and (found.left_out or (known.cost or 0.0) <= (found.cost or 0.0) + TOLERANCE):
            return result_with(known, result.stats)
        return result

    def explained(self, result: Result) -> Result:
        """With what changed, and with what is late."""
        result = with_reasons(self._inputs, result, self._rest.proofs)
        assert result.plan
        strict = self._inputs.verdict(result.plan)
        missed = [replace(finding, kind="missed") for finding in strict.late]
        late = [replace(finding, kind="late") for finding in strict.violations]
        found = tuple(changes(self._before, self._entries(result.plan), self._rest.door_name))
        status = "unknown" if late and result.status == "feasible" else result.status
        return replace(result, status=status, reasons=(*result.reasons, *late, *missed), changes=found)

    def obstacles(self) -> tuple[Finding, ...]:
        """What is certain to stand in the way of a plan; or else what the initial plan does not see to."""
        if certain := (*self._rest.proofs, *self._bound_to_be_late()):
            return certain
        required, planned = self._inputs.kind.required(self._inputs.problem), served(self._record.plan)
        new = (name for name, needed in required.items() if needed and name not in planned)
        found = [Finding("left_out", name, (), f"{name} is not in the initial plan, and needs a place") for name in new]
        for task in (task for task in self._record.schedule.tasks if task.id not in self.situation.past):
            if task.latest is not None and (late := self.situation.expected[task.id] - task.latest) > TOLERANCE:
                message = f"if the routes stay, {task.id} is {counted(late, 'minute')} late"
                found.append(Finding("window", None, (task.id,), message, late))
        return tuple(found)

    def _rules(self) -> WholeDayRules:
        rest, kind, rulebook = self._rest, self._inputs.kind, self._inputs.rulebook
        operations = kind.operations(rest.problem, None)
        own = Rulebook(rest.rules(operations), operations)
        users = on_the_rest(rulebook, [spec.id for spec in specs_of(operations)], rest.stand_ins)
        obeyed = [primitive for primitive in users if kind.in_kernel(rest.problem, rulebook, primitive)]
        return WholeDayRules(own.with_primitives([*own.primitives, *obeyed]), bool(rulebook), self._whole_day)

    def _whole_day(self, rest: Plan) -> Plan | None:
        """The verified plan of the whole day, unless something new would start in its past."""
        if (plan := self._rest.whole(rest)) is None:
            return None
        new = {(route.vehicle, stop.op, stop.start) for route in plan.routes for stop in route.stops} - self._fixed
        return None if any((start or 0.0) < self._asked.now - TOLERANCE for *_, start in new) else self._verified(plan)

    def _verified(self, plan: Plan) -> Plan | None:
        """With all of its times, and with the cost of its changes."""
        on_duty = self._inputs.kind.on_duty(self._inputs.problem, plan)
        routes = [r if r.vehicle in on_duty else replace(r, leaves=None, ends=None) for r in plan.routes]
        plan = replace(plan, routes=routes, now=self._asked.now, cost=None)
        if (timed := self._inputs.verify(plan, lenient=self._asked.allow_late)) is None:
            return None
        if cost := self._asked.change_cost * len(moved_orders(self._before, self._entries(timed))):
            return replace(timed, cost=(timed.cost or 0.0) + cost, penalties={**timed.penalties, CHANGES: cost})
        return timed

    def _entries(self, plan: Plan) -> dict[str, Entry]:
        return entries(plan, self._inputs.kind.itineraries(self._inputs.problem, plan))

    def _bound_to_be_late(self) -> Iterator[Finding]:
        """The stops that vehicles are on their way to, and cannot reach in time."""
        latest = {task.id: task.latest for task in self._record.schedule.tasks if task.id not in self.situation.past}
        for standing in self.situation.standings:
            tasks = (activity.task for activity in standing.done if activity.op not in EVENTS)
            starts = (stop.start or 0.0 for stop in standing.fixed if stop.op != "break")
            for task, start in zip(tasks, starts, strict=True):
                if (due := latest.get(task)) is not None and start > due + TOLERANCE:
                    message = f"{task} is next for {standing.vehicle}, and cannot start before {moment(start)}, "
                    message += f"{counted(start - due, 'minute')} late"
                    yield Finding("window", standing.vehicle, (task,), message, start - due)

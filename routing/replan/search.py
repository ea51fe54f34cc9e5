"""Replan from a moment on: search the rest of the day as a problem of its own, and verify the whole day."""

import time
from collections.abc import Iterator
from dataclasses import replace

from routing.kinds.inputs import Inputs
from routing.kinds.kind import Remainder
from routing.model.plan import Plan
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
_PUNCTUAL_SHARE = 0.5  # of the limit, before stops may be late


def replan(inputs: Inputs, initial: Plan, asked: Replanning, options: loop.Options) -> Result:
    began, kind = time.monotonic(), inputs.kind
    if kind.remainder is None or kind.vehicle_types is None:
        raise ReplanningError(
            f"only cross-dock and general problems can be replanned from a moment on, not {kind.name}"
        )
    if options.engine != "auto":
        raise ReplanningError("replanning takes the engine auto")
    record = day_record(inputs, initial, types := kind.vehicle_types(inputs.problem), asked.now, asked.delays)
    names = [track.route.vehicle for track in record.tracks]
    for name in (name for name in asked.take_out if name not in names and not type_named(name, types)):
        raise ReplanningError(f"there is no vehicle {name!r} to take out{suggestion(name, names)}")
    day = _Day(inputs, record, cut(record, inputs.problem.network, replace(asked, allow_late=False)))
    known = (
        day.verified(record.plan)
        if record.holds and not (asked.delays or asked.take_out or asked.close_doors)
        else None
    )
    options = replace(options, known=None if known is None or known.left_out else known, partial=False)
    if options.known:
        options.on_progress(Progress(cost=options.known.cost, plan=options.known))
    may_be_late = asked.allow_late and options.known is None
    result = day.search(options, Stats(time.monotonic() - began), _PUNCTUAL_SHARE if may_be_late else 1.0)
    if may_be_late and not (result or result.stats.interrupted):
        day = _Day(inputs, record, replace(day.situation, asked=asked))
        result = day.search(options, result.stats, 1.0)
    return day.explained(result)


class _Day:
    def __init__(self, inputs: Inputs, record: DayRecord, situation: Situation) -> None:
        assert inputs.kind.remainder
        self._inputs, self._record, self.situation, self._asked = inputs, record, situation, situation.asked
        self._rest: Remainder = inputs.kind.remainder(inputs.problem, situation)
        self._before = self._entries(record.plan)
        fixed = ((standing.vehicle, stop) for standing in situation.standings for stop in standing.fixed)
        self._fixed = {(vehicle, stop.op, stop.start) for vehicle, stop in fixed}

    def search(self, options: loop.Options, before: Stats, share: float) -> Result:
        rest, kind = self._rest, self._inputs.kind
        if not self._asked.allow_late and ((rest.proofs and not self._asked.partial) or any(self._bound_to_be_late())):
            return Result("infeasible" if rest.proofs else "unknown", stats=before)
        if kind.size(rest.problem) == 0:
            return result_with(self._whole_day(rest.without_routes()) or options.known, before)
        rulebook, operations = self._inputs.rulebook, kind.operations(rest.problem, None)
        primitives = [
            own
            for own in on_the_rest(rulebook, [spec.id for spec in specs_of(operations)], rest.stand_ins)
            if kind.in_kernel(rest.problem, rulebook, own)
        ]
        kernel = Rulebook(rest.rules(operations), operations)
        rules = WholeDayRules(
            kernel.with_primitives([*kernel.primitives, *primitives]), bool(rulebook), self._whole_day
        )
        start = InitialPlan(kind.reusable(rest.problem, rest.start), None)
        result = loop.run(lambda: rest.search(rules, start), self._whole_day, options, before, share)
        known, found = options.known, result.plan
        if known and found and (found.left_out or (known.cost or 0.0) <= (found.cost or 0.0) + TOLERANCE):
            return result_with(known, result.stats)
        return result

    def verified(self, plan: Plan) -> Plan | None:
        """The whole day's plan with all of its times, and with the cost of its changes."""
        on_duty = self._inputs.kind.on_duty(self._inputs.problem, plan)
        routes = [
            route if route.vehicle in on_duty else replace(route, leaves=None, ends=None) for route in plan.routes
        ]
        plan = replace(plan, routes=routes, now=self._asked.now, cost=None)
        timed = self._inputs.verify(plan, lenient=self._asked.allow_late)
        if timed is None or not (
            cost := self._asked.change_cost * len(moved_orders(self._before, self._entries(timed)))
        ):
            return timed
        return replace(timed, cost=(timed.cost or 0.0) + cost, penalties={**timed.penalties, CHANGES: cost})

    def explained(self, result: Result) -> Result:
        """With what changed and what is late; or without a plan, with what stands in the way."""
        if result.plan is None:
            return replace(result, reasons=(*self._rest.proofs, *self._bound_to_be_late()))
        result = with_reasons(self._inputs, result, self._rest.proofs)
        assert result.plan
        strict = self._inputs.verdict(result.plan)
        missed = [replace(finding, kind="missed") for finding in strict.late]
        late = [replace(finding, kind="late") for finding in strict.violations]
        found = tuple(changes(self._before, self._entries(result.plan), self._rest.door_name))
        status = "unknown" if late and result.status == "feasible" else result.status
        return replace(result, status=status, reasons=(*result.reasons, *late, *missed), changes=found)

    def _whole_day(self, rest: Plan) -> Plan | None:
        plan = self._rest.whole(rest)
        stops = (
            (route.vehicle, stop.op, stop.start) for route in (plan.routes if plan else ()) for stop in route.stops
        )
        if plan is None or any(
            (stop[2] or 0.0) < self._asked.now - TOLERANCE and stop not in self._fixed for stop in stops
        ):
            return None
        return self.verified(plan)

    def _entries(self, plan: Plan) -> dict[str, Entry]:
        return entries(plan, self._inputs.kind.itineraries(self._inputs.problem, plan))

    def _bound_to_be_late(self) -> Iterator[Finding]:
        """The stops that vehicles are on their way to, and cannot reach in time."""
        latest = {task.id: task.latest for task in self._record.schedule.tasks if task.id not in self.situation.past}
        for standing in self.situation.standings:
            tasks = (activity.task for activity in standing.done if activity.op not in EVENTS)
            for task, stop in zip(tasks, (stop for stop in standing.fixed if stop.op != "break"), strict=True):
                if (due := latest.get(task)) is not None and (late := (stop.start or 0.0) - due) > TOLERANCE:
                    cause = f"cannot start before {moment(stop.start or 0.0)}, {counted(late, 'minute')} late"
                    yield Finding(
                        "late", standing.vehicle, (task,), f"{task} is next for {standing.vehicle}, and {cause}", late
                    )

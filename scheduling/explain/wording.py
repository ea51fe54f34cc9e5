"""A conflict in the user's own words."""

import math
from collections.abc import Iterator
from functools import cached_property

from scheduling.explain.choices import choice_finding
from scheduling.explain.conflict import Conflict
from scheduling.explain.doors import door_conflict
from scheduling.explain.shifts import of_a_shift, shift_finding, shift_summary, too_long
from scheduling.graph.choices import Choice
from scheduling.graph.constraints import NO_RULE, Arc, Bound, Claim, Constraint, ConstraintSystem, Owed, tasks_of
from scheduling.graph.precedence import Deadlock, LateChain, PrecedenceGraph
from scheduling.graph.selection import Selection
from scheduling.model.door_pool import DoorPool
from scheduling.model.schedule import Delay, Lag, Resource, Stock, rule_name
from scheduling.model.verdict import Finding
from scheduling.model.words import arrows, counted, listed, moment, number, opening_hours


class Wording:
    def __init__(self, system: ConstraintSystem, conflict: Conflict) -> None:
        self.system, self.schedule, self.conflict = system, system.schedule, conflict

    def findings(self) -> tuple[Finding, ...]:
        """A finding for each member. The members that one rule contributes of one kind share theirs."""
        groups: dict[object, list[Constraint]] = {}
        for member in self._in_reading_order():
            together = member.kind == "same_start" or (isinstance(member, Claim) and member.rule != NO_RULE)
            groups.setdefault((member.kind, member.rule) if together else member, []).append(member)
        return tuple(map(self._finding, groups.values()))

    def summary(self) -> str:
        reason = self.conflict.reason
        if isinstance(reason, Deadlock):
            return self._deadlock(reason)
        if isinstance(reason, LateChain):
            return self._lateness(reason)
        claims = [member for member in self.conflict.members if isinstance(member, Claim | Choice)]
        if not claims and any(isinstance(member, Owed) for member in self.conflict.members):
            return shift_summary(self.system, self.conflict.members)
        if not claims:
            return "No choice of modes meets these constraints."
        nodes = sorted({node for claim in claims for node in tasks_of(claim)})
        tasks = self._ids(nodes)
        rules = [self.schedule.rules[rule] for rule in sorted({claim.rule for claim in claims} - {NO_RULE})]
        if rules and len(pools := [rule for rule in rules if isinstance(rule, DoorPool)]) == len(rules):
            opens, closes = zip(*map(self._period, nodes), strict=True)
            return door_conflict(pools, tasks, min(opens), max(closes), any(c.kind == "hours" for c in claims))
        fit = {1: "fit", 2: "both fit"}.get(len(tasks), "all fit")
        return f"{listed(tasks)} cannot {fit} within {listed(list(dict.fromkeys(map(self._limit, claims))))}."

    def _deadlock(self, deadlock: Deadlock) -> str:
        if len(limits := [edge.cause for edge in deadlock.edges if edge.cause.kind == "shift"]) == 1:
            return too_long(self.system, limits[0], deadlock.excess)
        path = self._ids([edge.source for edge in deadlock.edges])
        paradox = f"{path[0]} would have to start {self._ticks(deadlock.excess)} after itself"
        return f"A deadlock, in which {paradox}: {arrows([*path, path[0]])}."

    def _lateness(self, chain: LateChain) -> str:
        task = self.schedule.tasks[chain.node]
        limit, due = ("latest", task.latest) if chain.high.cause.kind == "latest" else ("given", task.start)
        text = f"{task.id} cannot start before {moment(self.system.scale.real(chain.high.time + chain.excess))}"
        text += f", {self._ticks(chain.excess)} after its {limit} start of {moment(due or 0)}"
        path = self._ids([*(edge.source for edge in chain.edges), chain.node])
        limits = [shift_finding(self.system, edge.cause).message for edge in chain.edges if edge.cause.kind == "shift"]
        text += f", as {listed(limits)}" * bool(limits)
        return f"{text}: {arrows(path)}." if chain.edges else f"{text}."

    def _in_reading_order(self) -> list[Constraint]:
        if self.conflict.reason is not None:
            return self.conflict.members

        def place(member: Constraint) -> tuple[int, int, int]:
            if isinstance(member, Claim | Choice):
                return 0, member.rule, min(tasks_of(member))
            if isinstance(member, Owed):
                return 0, member.rule, member.number
            if isinstance(member, Bound):
                return 1, member.task, 0 if member.high is None else 1
            return 1, member.target if member.kind == "max_lag" else member.source, 2

        return sorted(self.conflict.members, key=place)

    def _ids(self, nodes: list[int]) -> list[str]:
        return [self.schedule.tasks[node].id for node in nodes if node < len(self.schedule.tasks)]

    def _span(self, amount: float) -> str:
        return counted(amount, self.schedule.unit)

    def _ticks(self, ticks: int) -> str:
        return self._span(self.system.scale.real(ticks))

    def _duration(self, node: int) -> str:
        durations = sorted({option.duration for option in self.system.options[node]})
        return ("at least " if len(durations) > 1 else "") + self._ticks(durations[0])

    def _limit(self, claim: Claim | Choice) -> str:
        if isinstance(claim, Choice):
            return rule_name(self.schedule, claim.rule)
        if claim.rule == NO_RULE:
            return f"the hours of {self.schedule.tasks[claim.task].id}"
        aspect = {"hours": "hours", "shortage": "supply"}.get(claim.kind, "capacity")
        return f"the {aspect} of {rule_name(self.schedule, claim.rule)}"

    def _finding(self, members: list[Constraint]) -> Finding:
        first = members[0]
        if isinstance(first, Bound):
            return self._bound(first)
        if isinstance(first, Choice):
            return choice_finding(self.system, first, self._ticks)
        if isinstance(first, Owed) or (isinstance(first, Arc) and of_a_shift(first)):
            return shift_finding(self.system, first)
        if isinstance(first, Arc) and first.kind != "same_start":
            return self._travel(first) if first.kind == "travel" else self._lag(first)
        nodes = [m.source if isinstance(m, Arc) else m.task for m in members if isinstance(m, Arc | Claim)]
        tasks = tuple(self._ids(nodes))
        if first.rule == NO_RULE:
            return Finding("hours", None, tasks, f"{tasks[0]} {self._mode_hours(nodes[0])}")
        rule = self.schedule.rules[first.rule]
        if isinstance(rule, Resource):
            kind, text = first.kind, " ".join(self._resource(rule, first, nodes))
        elif isinstance(rule, Stock):
            kind, text = "stock", _stock(rule, first.kind, tasks)
        else:
            kind, text = first.kind, f"{listed(tasks)} must start together"
        return Finding(kind, rule.name, tasks, f"{rule_name(self.schedule, first.rule)}: {text}")

    def _mode_hours(self, node: int) -> str:
        modes = [option.mode for option in self.system.options[node] if option.mode]
        hours = [f"{m.name} (open {'always' if m.open is None else opening_hours(m.open)})" for m in modes]
        return f"takes {self._duration(node)} at {listed(hours, 'or')}"

    def _bound(self, bound: Bound) -> Finding:
        task = self.schedule.tasks[bound.task]
        if bound.kind == "delay":
            rule = self.schedule.rules[bound.rule]
            assert isinstance(rule, Delay)
            return Finding("delay", rule.name, (task.id,), f"{task.id} is held up until {moment(rule.until)}")
        kind, text, time = {
            "earliest": ("window", "cannot start before", task.earliest),
            "latest": ("window", "must start by", task.latest),
            "start": ("start", "is fixed to start at", task.start),
        }[bound.kind]
        return Finding(kind, None, (task.id,), f"{task.id} {text} {moment(time or 0)}")

    def _travel(self, arc: Arc) -> Finding:
        vehicle, (first, then) = self.schedule.routes[arc.rule].vehicle, self._ids([arc.source, arc.target])
        lasts = f" ({self._duration(arc.source)})" * any(option.duration for option in self.system.options[arc.source])
        drive = f" and {self._ticks(arc.gap)} of travel" if arc.gap else ""
        return Finding("travel", vehicle, (first, then), f"{vehicle}: {then} comes after {first}{lasts}{drive}")

    def _lag(self, arc: Arc) -> Finding:
        lag = self.schedule.rules[arc.rule]
        assert isinstance(lag, Lag)
        least = arc.kind == "min_lag"
        amount = (lag.min if least else lag.max) or 0
        event = f"{lag.first} {lag.anchor}s"
        if lag.anchor == "end":
            event = f"{lag.first} ({self._duration(self.system.index[lag.first])}) ends"
        if amount == 0:
            text = f"cannot start {'before' if least else 'after'} {event}"
        else:
            bound = "least" if least == (amount > 0) else "most"
            side = "after" if amount > 0 else "before"
            text = f"must start at {bound} {self._span(abs(amount))} {side} {event}"
        return Finding("lag", lag.name, lag.tasks, f"{rule_name(self.schedule, arc.rule)}: {lag.then} {text}")

    @cached_property
    def _graph(self) -> PrecedenceGraph:
        graph = Selection(self.system, self.conflict.members).graph()
        graph.propagate()
        return graph

    def _resource(self, resource: Resource, first: Constraint, nodes: list[int]) -> Iterator[str]:
        if first.kind == "hours":
            needs = [f"{self.schedule.tasks[node].id} ({self._duration(node)})" for node in nodes]
            yield f"it is open {opening_hours(resource.open or ())}, for {listed(needs)}"
            return
        between = f"with {self._span(resource.changeover)} between two uses, " * bool(resource.changeover)
        if not isinstance(resource, DoorPool):
            yield f"{between}a capacity of {number(resource.capacity)}"
        else:
            yield between + ("it" if resource.capacity == 1 else "they")
        yield from (f"(and {number(more)} from {moment(a)} to {moment(b)})" for a, b, more in resource.extra)
        yield f"must serve {listed([self._need(first.rule, node) for node in nodes])}"

    def _need(self, rule: int, node: int) -> str:
        """A task's demand, duration and the window that the conflict leaves it."""
        pool = self.system.resources[rule]
        demands = {demand for demand in pool.demands[node] if demand > 0}
        text = self._duration(node)
        if demands != {pool.unit} and demands:
            text = f"{number(min(demands) / pool.unit)} for {text}"
        opens, closes = self._period(node)
        text += f" between {moment(opens)} and {moment(closes)}" if closes < math.inf else ""
        return f"{self.schedule.tasks[node].id} ({text})"

    def _period(self, node: int) -> tuple[float, float]:
        """From the earliest start to the latest end that the conflict leaves a task."""
        scale, latest = self.system.scale, self._graph.latest[node]
        longest = max(option.duration for option in self.system.options[node])
        return scale.real(self._graph.earliest[node]), scale.real(
            int(latest) + longest
        ) if latest < math.inf else latest


def _stock(stock: Stock, kind: str, tasks: tuple[str, ...]) -> str:
    def amounts(by_task: dict[str, float]) -> str:
        return listed([f"{task} ({number(amount)})" for task, amount in by_task.items()]) or "nothing"

    fills, empties = dict(stock.fills), dict(stock.empties)
    if kind == "overflow":
        limit, fills = f"holds at most {number(stock.capacity or 0)}", {task: fills[task] for task in tasks}
    else:
        limit, empties = f"cannot fall under {number(stock.minimum)}", {task: empties[task] for task in tasks}
    flows = f"filled by {amounts(fills)} and emptied by {amounts(empties)}"
    return f"it starts at {number(stock.initial)} and {limit}, {flows}"

"""Run rules that are plain Python, and notice whether their answer rests on times that nobody gave."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple, TypeVar

import numpy as np

from routing.model.plan import DoorSlot, Plan, PlanRoute, Stop
from routing.rules.operations import RuleError
from routing.rules.rule import attributed_to
from routing.rules.rulebook import Callback, Rulebook
from scheduling.model.schedule import Schedule, Task
from scheduling.model.verdict import Finding, TrueIfFeasible, Verdict
from scheduling.model.words import listed

T = TypeVar("T")

_CHOSEN_BY_TIMING = ("start", "end", "door", "mode", "leaves", "arrives", "departs", "ends")


class Answer(NamedTuple):
    holds: bool
    read_times: bool


def ask(predicate: Callback, plan: Plan | Schedule, problem: Any, untimed: bool = False) -> Answer:
    """Run a predicate. On an `untimed` plan, an exception after it has read a time counts as a refusal."""
    reads: list[str] = []
    try:
        with attributed_to(predicate.name):
            holds = truth_of(predicate.run(_watched(plan, reads.append), problem))
            return Answer(holds, bool(reads))
    except RuleError:
        if untimed and reads:
            return Answer(False, True)
        raise


def truth_of(returned: object) -> bool:
    """What a predicate returned, as a bool. A text or a list of faults, true when the rule is broken, is refused."""
    empty = isinstance(returned, list | tuple | set | dict) and not returned  # as `stops and ...` may give
    if not (empty or isinstance(returned, Real | np.bool_ | TrueIfFeasible)):
        raise RuleError(f"it returned {returned!r:.60} instead of True or False")
    return bool(returned)


def with_predicates(verdict: Verdict, rulebook: Rulebook, problem: Any, times_given: bool) -> Verdict:
    """A feasible verdict, unless a predicate refuses its timetable."""
    if verdict.status != "feasible" or not rulebook.predicates:
        return verdict
    answers = [(rule.name, ask(rule, verdict.timed, problem)) for rule in rulebook.predicates]  # names may repeat
    refused = [name for name, answer in answers if not answer.holds]
    if broken := [name for name, answer in answers if not answer.holds and (times_given or not answer.read_times)]:
        findings = tuple(Finding("predicate", name, (), f"{name}: does not hold") for name in broken)
        summary = f"As given, it breaks {listed(broken)}."
        return Verdict(status="infeasible", summary=summary, violations=findings, _schedule=verdict._schedule)
    if refused:
        summary = f"The times that were found break {listed(refused)}. Other times may not: give them to check."
        return Verdict(status="unknown", summary=summary, _schedule=verdict._schedule)
    return verdict


def with_repair_caveats(verdict: Verdict, rulebook: Rulebook) -> Verdict:
    """Add to each repair the hooks and predicates that it may still break: it is tested on primitives alone."""
    names = list(dict.fromkeys(rule.name for rule in (*rulebook.hooks, *rulebook.predicates)))
    if not (names and verdict.repairs):
        return verdict
    caveat = f" (not tested against {listed(names)})"
    return replace(verdict, repairs=tuple(replace(r, message=r.message + caveat) for r in verdict.repairs))


class _Watching:
    _on_read: Callable[[str], None]

    def __getattribute__(self, name: str) -> Any:
        value = object.__getattribute__(self, name)
        if name in _CHOSEN_BY_TIMING or name == "__dict__" or (name == "op" and value == "break"):
            object.__getattribute__(self, "_on_read")(name)
        return value


_WATCHED = {cls: type(cls.__name__, (_Watching, cls), {}) for cls in (Stop, PlanRoute, DoorSlot, Task)}


def _watched(plan: Plan | Schedule, on_read: Callable[[str], None]) -> Plan | Schedule:
    def watch(item: Stop | PlanRoute | DoorSlot | Task) -> Any:
        twin: object = object.__new__(_WATCHED[type(item)])
        object.__setattr__(twin, "__dict__", vars(item) | {"_on_read": on_read})
        return twin

    if isinstance(plan, Schedule):
        return _with(plan, {"tasks": tuple(map(watch, plan.tasks))})
    routes = (_with(route, {"stops": tuple(map(watch, route.stops))}) for route in plan.routes)
    on_duty = tuple(route if route.leaves is None else watch(route) for route in routes)
    return _with(plan, {"routes": on_duty, "appointments": tuple(map(watch, plan.appointments))})


def _with(record: T, fields: Mapping[str, Any]) -> T:
    """Like `dataclasses.replace`, without validating all over again."""
    twin = copy(record)
    vars(twin).update(fields)
    return twin

"""`check`: does a schedule or a plan work, and if not, why?"""

from collections.abc import Mapping
from dataclasses import replace
from numbers import Real

from cpsched.arguments import Rules, as_input_errors, as_list, cores, require_kind, require_seconds
from cpsched.doors import DoorsLike, at_their_doors, with_doors
from cpsched.errors import InputError
from routing.kinds.crossdock.problem import CrossDockProblem, routed
from routing.kinds.table import Problem, kind_of
from routing.model.plan import Plan, on_clock
from routing.verify.schedules import check_with_rules
from scheduling.check import Question
from scheduling.cpsat import Effort
from scheduling.loading.bestfit import preload
from scheduling.model.clock import telling_time
from scheduling.model.schedule import Schedule
from scheduling.model.verdict import Verdict

_LONGEST_DELAY = 1e12


def check(
    subject: Problem | Schedule,
    plan: Plan | None = None,
    /,
    *,
    doors: DoorsLike | None = None,
    rules: Rules = (),
    partial: bool = False,
    delays: Mapping[str, float] | None = None,
    time_limit: float = 10.0,
    explain: bool = True,
) -> Verdict:
    """Decide whether a schedule works, as ``check(schedule)``, or a plan, as ``check(problem, plan)``.

    Given times are verified as they stand, and missing ones are searched for. A cross-dock's day of
    appointments alone needs no plan.

    Parameters
    ----------
    doors
        Instead of the problem's, as in `solve`.
    rules
        As in `solve`. In a schedule they select tasks by id, tag or vehicle.
    partial
        Do not count it a fault that a request is not in the plan at all.
    delays
        By task id: how much later the task starts than it otherwise would. The verdict is then about
        the day with these delays.
    time_limit
        Seconds for CP-SAT and for the explanation.
    explain
        False leaves out the conflict and the repairs, which can take much longer than the answer.
    """
    require_seconds(time_limit)
    for task, delay in (delays or {}).items():
        if not (isinstance(delay, Real) and 0 <= float(delay) <= _LONGEST_DELAY):
            raise InputError(f"the delay of {task!r} must be a number from 0 to {_LONGEST_DELAY:g}, not {delay!r}")
    question = Question(Effort.of(time_limit, cores()), explain, delays or {})
    if isinstance(subject, Schedule):
        if plan is not None or doors is not None:
            raise InputError("a schedule is checked by itself: it takes no plan, and its doors are its resources")
        with as_input_errors(), telling_time(subject.clock):
            return replace(check_with_rules(subject, as_list(rules), question), clock=subject.clock)
    kind, problem = kind_of(subject), with_doors(subject, doors)
    plan = implied_plan(problem) if plan is None else plan
    if not isinstance(plan, Plan):
        raise InputError("a problem is checked together with a plan")
    require_kind(plan, kind.name)
    plan = at_their_doors(problem, plan)
    with as_input_errors(), telling_time(problem.clock):
        rulebook = kind.rulebook(problem, as_list(rules), plan)
        if rulebook.packer and not plan.loads:
            preload()
            question = replace(question, effort=Effort.of(time_limit, cores()))
        served = kind.as_far_as_served(problem, plan) if partial else problem
        return replace(kind.verify(served, on_clock(plan, problem.clock), rulebook, question), clock=problem.clock)


def implied_plan(problem: Problem) -> Plan | None:
    """The plan without routes, for a day of appointments alone. Any other problem needs one of its own."""
    alone = isinstance(problem, CrossDockProblem) and problem.dock.appointments and not routed(problem)
    return Plan(routes=[]) if alone else None

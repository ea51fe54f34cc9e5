"""`check`: does a schedule or a plan work, and if not, why?"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from numbers import Real

from cpsched.arguments import Rules, as_input_errors, as_list, cores, require_delays, require_kind, require_seconds
from cpsched.doors import DoorsLike, at_their_doors, with_doors
from cpsched.errors import InputError
from routing.kinds.crossdock.problem import CrossDockProblem, routed
from routing.kinds.table import Problem, kind_of
from routing.model.plan import Plan, on_clock
from routing.verify.schedules import check_with_rules
from scheduling import simulate as simulation
from scheduling.check import Question
from scheduling.cpsat import Effort
from scheduling.loading.bestfit import preload
from scheduling.model.clock import telling_time
from scheduling.model.schedule import Schedule
from scheduling.model.verdict import Verdict

_WIDEST_SPREAD = 2.0
_LENIENT_SECONDS = 60.0


def check(
    subject: Problem | Schedule,
    plan: Plan | None = None,
    /,
    *,
    doors: DoorsLike | None = None,
    rules: Rules = (),
    partial: bool = False,
    delays: Mapping[str, float] | None = None,
    simulate: float | None = None,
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
    simulate
        A spread, such as 0.2. A feasible verdict then has a `simulation` of many days on which each drive and each
        task takes its planned time on average, with that share of it as the standard deviation.
    time_limit
        Seconds for CP-SAT and for the explanation.
    explain
        False leaves out the conflict and the repairs, which can take much longer than the answer.
    """
    require_seconds(time_limit)
    require_delays(delays or {})
    if simulate is not None and not (isinstance(simulate, Real) and 0 <= float(simulate) <= _WIDEST_SPREAD):
        raise InputError(f"the spread must be a share from 0 to {_WIDEST_SPREAD:g}, such as 0.2, not {simulate!r}")
    question = Question(Effort.of(time_limit, cores()), explain, delays or {})
    if isinstance(subject, Schedule):
        if plan is not None or doors is not None:
            raise InputError("a schedule is checked by itself: it takes no plan, and its doors are its resources")
        with as_input_errors(), telling_time(subject.clock):
            verdict = check_with_rules(subject, as_list(rules), question)
            return _simulated(replace(verdict, clock=subject.clock), simulate)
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
        verdict = replace(kind.verify(served, on_clock(plan, problem.clock), rulebook, question), clock=problem.clock)
        if simulate is None or not verdict:
            return verdict
        routes = kind.itineraries(served, verdict.timed)
        stops = {one.task for route in routes for one in route.activities if one.op in ("pickup", "deliver")}
        return _simulated(verdict, simulate, stops)


def apart_from_lateness(problem: Problem, plan: Plan, rules: Rules) -> Verdict:
    """For a plan with a `now`, in which stops may be late. Those are then among the verdict's `late`."""
    kind, question = kind_of(problem), Question(Effort.of(_LENIENT_SECONDS), explain=False, lenient=True)
    with as_input_errors(), telling_time(problem.clock):
        rulebook = kind.rulebook(problem, as_list(rules), plan)
        return replace(kind.verify(kind.as_far_as_served(problem, plan), plan, rulebook, question), clock=problem.clock)


def _simulated(verdict: Verdict, spread: float | None, stops: Collection[str] | None = None) -> Verdict:
    if spread is None or not verdict or verdict._schedule is None:
        return verdict
    return replace(verdict, simulation=simulation.simulate(verdict._schedule, verdict, float(spread), stops))


def implied_plan(problem: Problem) -> Plan | None:
    """The plan without routes, for a day of appointments alone. Any other problem needs one of its own."""
    alone = isinstance(problem, CrossDockProblem) and problem.dock.appointments and not routed(problem)
    return Plan(routes=[]) if alone else None

"""What a search reports, while it runs and at its end."""

from dataclasses import dataclass, field, replace

from routing.model.plan import Plan
from routing.search.lns.operator_selection import OperatorStats
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding, Status, TrueIfFeasible


@dataclass(frozen=True)
class Progress:
    """A report from a running search.

    Attributes
    ----------
    compiling
        True for the one report that announces the first run's compilation, which is not timed.
    done
        The part of the limit used so far, from 0 to 1.
    cost, plan
        The best verified plan and its cost, if there is one yet.
    """

    compiling: bool = False
    seconds: float = 0.0
    done: float = 0.0
    iterations: int = 0
    cost: float | None = None
    plan: Plan | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Stats:
    """How a search went.

    Attributes
    ----------
    history
        ``(seconds, cost)`` of each verified improvement.
    operators
        By name. In a run paced by iterations their seconds are nominal.
    rejected
        Plans that the search proposed and verification refused. Anything but 0 is a defect.
    """

    seconds: float = 0.0
    iterations: int = 0
    history: tuple[tuple[float, float], ...] = ()
    operators: dict[str, OperatorStats] = field(default_factory=dict)
    interrupted: bool = False
    rejected: int = 0


@dataclass(frozen=True)
class Result(TrueIfFeasible):
    """The result of `solve`. It is true only if feasible.

    Attributes
    ----------
    status
        ``"feasible"`` with a verified `plan` and its `cost`; ``"infeasible"`` with the `reasons` that
        prove it; or ``"unknown"`` when no plan was found within the limit. If a partial plan was asked
        for, those two come with one, and `reasons` also has an entry for each request that it leaves out.
        Whatever the status, it has one of the kind ``"optional"`` for each optional request that is left out.
    bound
        A proven lower bound on the cost, or None if none was computed. If it equals the cost, the plan is optimal.
    changes
        After replanning from a moment on: what differs from the initial plan, by the kinds ``"vehicle"``, ``"door"``,
        ``"time"``, ``"loads"``, ``"added"`` and ``"dropped"``. `reasons` then has what the day so far has ``"missed"``.
        A plan in which something will be ``"late"`` comes with the status ``"unknown"``.
    """

    status: Status
    cost: float | None = None
    plan: Plan | None = field(default=None, repr=False)
    bound: float | None = None
    reasons: tuple[Finding, ...] = ()
    stats: Stats = field(default_factory=Stats, repr=False)
    changes: tuple[Finding, ...] = field(default=(), repr=False)


def result_with(plan: Plan | None, stats: Stats) -> Result:
    """The result for the best verified plan, if there is one."""
    whole = plan is not None and not plan.left_out
    return Result("feasible" if whole else "unknown", plan.cost if plan else None, plan, stats=stats)


def with_bound(result: Result, bound: float | None) -> Result:
    """The result with a lower `bound` on plans that serve everything. A bound above the cost counts as a defect."""
    if bound is None or (result.plan and result.plan.left_out):
        return result
    if result.cost is not None and bound > result.cost + 10 * tolerance(bound):
        return replace(result, stats=replace(result.stats, rejected=result.stats.rejected + 1))
    reached = result.cost is not None and bound >= result.cost - tolerance(bound)
    return replace(result, bound=result.cost if reached else bound)

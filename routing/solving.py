"""From a commission to a result: proofs first, then the search, then reasons for what it left out."""

import math
import time
from dataclasses import replace

from routing.commission import Commission
from routing.exact import ExactError
from routing.lns import loop
from routing.lns.referee import Referee
from routing.lns.result import Progress, Result, Stats, result_with
from routing.plan import Plan
from routing.replanning import LockError
from scheduling.cpsat import Effort
from scheduling.scale import TOLERANCE
from scheduling.verdict import Finding


def carry_out(commission: Commission, options: loop.Options) -> Result:
    proofs = tuple(commission.kind.screen(commission.problem))
    if proofs and not commission.partial:
        return Result("infeasible", reasons=proofs)
    result = _search(commission, options)
    if result.plan is None or not result.plan.left_out:
        return replace(result, status="infeasible", reasons=proofs) if proofs else result
    plan = commission.with_reasons(result.plan, proofs)
    reasons = [proof for proof in proofs if proof.name not in plan.left_out]
    reasons += [Finding("left_out", name, (), f"{name} is left out: {why}") for name, why in plan.left_out.items()]
    return replace(result, status="infeasible" if proofs else "unknown", plan=plan, reasons=tuple(reasons))


def prove(commission: Commission, options: loop.Options) -> Result:
    """The exact mode. A plan is optimal if the bound equals its cost."""
    problem, kind, began = commission.problem, commission.kind, time.monotonic()
    if kind.prove is None:
        raise ExactError(f"there is no exact mode for {kind.name} problems")
    if commission.rulebook or commission.partial or commission.start() or options.time_limit is None:
        raise ExactError("the exact mode takes a time limit, but no rules, iterations, initial plan or partial plan")
    if kind.size(problem) == 0 or kind.screen(problem):
        result = carry_out(commission, options)
        return replace(result, bound=result.cost)
    plan, bound = kind.prove(problem, commission.verify, Effort.of(options.time_limit, options.workers), options.seed)
    result = result_with(plan, Stats(time.monotonic() - began))
    if bound == math.inf:
        reason = Finding("fleet", None, (), "the exact mode has ruled out every way to serve the required requests")
        return replace(result, status="infeasible", reasons=(reason,))
    closed = result.cost is not None and result.cost - bound <= TOLERANCE + 1e-9 * result.cost
    return replace(result, bound=result.cost if closed else bound)


def _search(commission: Commission, options: loop.Options) -> Result:
    problem, kind = commission.problem, commission.kind
    if kind.size(problem) == 0:
        nothing = Plan(kind=kind.name, routes=[])
        if plan := commission.verify(nothing):
            return result_with(plan, Stats())
        return Result("infeasible", reasons=commission.verdict(nothing).violations)
    start = commission.start()
    if start and start.verified:
        options = replace(options, known=start.verified)
        options.on_progress(Progress(cost=start.verified.cost, plan=start.verified))
    referee = Referee(problem, commission.rulebook, commission.verify, commission.partial)
    try:
        result = loop.run(lambda: kind.search(problem, referee, start), commission.verify, options)
    except LockError as error:
        raise commission.explained(error) from None
    # Verification allows a hair more than the search does, so the search may not have been able to hold the start.
    known, found = options.known, result.plan
    if known and found and (found.left_out or kind.rank(problem, known) < kind.rank(problem, found)):
        return result_with(known, result.stats)
    return result

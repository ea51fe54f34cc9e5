"""From the inputs to a result: proofs first, then the search, then reasons for what it left out."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from routing.kinds.inputs import Inputs
from routing.model.plan import Plan
from routing.model.replanning import InitialPlan, LockError, UnplacedError
from routing.model.variants import VariantError
from routing.rules.slow_paths import Division, divide
from routing.search.exact import ExactError
from routing.search.lns import loop
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.result import Progress, Result, Stats, result_with, with_bound
from routing.verify.obstacles import reasons_of
from scheduling.check import Question
from scheduling.compiled.jit import announcing
from scheduling.cpsat import Effort
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding, Status
from scheduling.runtime.notices import collecting, notify

_PROVING_SHARE = 0.9
_BOUNDING_SHARE, _BOUNDING_SECONDS = 0.5, 60.0  # at most; the second where there is no time limit
_TIMING_SECONDS, _LEAST_TIMING_SECONDS = 60.0, 2.0  # for appointments; the first where there is no time limit
_LEARNING_SHARE, _SHORTEST_LEARNING, _LONGEST_LEARNING = 0.3, 2.0, 60.0  # for the guides of hooks; at most
_OPENING_SHARE = 0.08  # for a plan without transfers
_LONGEST_FALLBACK = 10.0  # seconds: the problem is tiny


def search_for_plan(inputs: Inputs, options: loop.Options) -> Result:
    proofs = inputs.proofs()
    if proofs and not inputs.partial:
        return Result("infeasible", reasons=proofs)
    return with_reasons(inputs, _search(inputs, options), proofs)


def with_reasons(inputs: Inputs, result: Result, proofs: Sequence[Finding]) -> Result:
    """Say why orders are left out."""
    if result.plan is None or not result.plan.left_out:
        return _with_skipped(inputs, replace(result, status="infeasible", reasons=tuple(proofs)) if proofs else result)
    plan = inputs.with_reasons(result.plan, proofs)
    reasons = [proof for proof in proofs if proof.name not in plan.left_out]
    reasons += [Finding("left_out", name, (), f"{name} is left out: {why}") for name, why in plan.left_out.items()]
    result = replace(result, status="infeasible" if proofs else "unknown", plan=plan, reasons=tuple(reasons))
    return _with_skipped(inputs, result)


def prove(inputs: Inputs, options: loop.Options) -> Result:
    """The exact mode. If the proof does not finish, the search gets the rest of the time."""
    problem, kind = inputs.problem, inputs.kind
    if kind.prover is None:
        raise ExactError(f"there is no exact mode for {kind.name} problems")
    if inputs.rulebook or inputs.partial or inputs.warm_start() or options.time_limit is None:
        raise ExactError("the exact mode needs a time limit, and takes no rules, initial plan or partial plan")
    if kind.size(problem) == 0 or kind.screen(problem):
        result = search_for_plan(inputs, options)
        return replace(result, bound=result.cost)
    with announcing(lambda: options.on_progress(Progress(compiling=True))):
        prover = kind.prover(problem)
    whole = Effort.of(options.time_limit)

    def report() -> None:
        seconds = (options.time_limit or 0.0) - whole.left
        options.on_progress(Progress(seconds=seconds, done=min(1.0, seconds / (options.time_limit or 1.0))))

    try:
        plan, bound = prover(whole.share(_PROVING_SHARE), report)
    except KeyboardInterrupt:
        return Result("unknown", stats=Stats(options.time_limit - whole.left, interrupted=True))
    stats = Stats(options.time_limit - whole.left)
    if bound == math.inf:
        reason = Finding("fleet", None, (), "the exact mode has ruled out every way to serve the required requests")
        return Result("infeasible", reasons=(reason,), stats=stats)
    if timed := plan and inputs.verify(replace(plan, cost=bound)):
        return _with_skipped(inputs, replace(result_with(timed, stats), bound=timed.cost))
    result = _search(inputs, replace(options, time_limit=min(max(0.0, whole.left), _LONGEST_FALLBACK)))
    seconds, rejected = stats.seconds + result.stats.seconds, result.stats.rejected + bool(plan)
    stats = replace(result.stats, seconds=seconds, rejected=rejected)
    reached = result.cost is not None and abs(result.cost - bound) <= tolerance(bound)
    return _with_skipped(inputs, replace(result, bound=result.cost if reached else bound, stats=stats))


def search_with_bound(inputs: Inputs, options: loop.Options) -> Result:
    """Prove a lower bound, and then search in the time that is left."""
    problem, kind = inputs.problem, inputs.kind
    if kind.bounder is None:
        raise ExactError(f"there is no bound for {kind.name} problems")
    if kind.size(problem) == 0 or kind.screen(problem):
        return with_bound(search_for_plan(inputs, options), 0.0 if kind.size(problem) == 0 else None)
    with announcing(lambda: options.on_progress(Progress(compiling=True))):
        bounder = kind.bounder(problem)
    limit, began = options.time_limit, time.monotonic()
    try:
        effort = Effort.of(_BOUNDING_SECONDS if limit is None else _BOUNDING_SHARE * limit)
        bound = bounder(effort, lambda: options.on_progress(Progress(seconds=time.monotonic() - began)))
    except KeyboardInterrupt:
        return Result("unknown", stats=Stats(time.monotonic() - began, interrupted=True))
    seconds = time.monotonic() - began
    result = search_for_plan(inputs, replace(options, time_limit=limit and max(limit - seconds, limit / 4)))
    result = replace(result, stats=replace(result.stats, seconds=result.stats.seconds + seconds))
    return with_bound(result, bound if bound < math.inf else None)


def _with_skipped(inputs: Inputs, result: Result) -> Result:
    return replace(result, reasons=(*result.reasons, *inputs.skipped(result.plan))) if result.plan else result


def _without_routes(inputs: Inputs, options: loop.Options) -> Result:
    """There is nothing to route, which leaves at most a dock's appointments to time."""
    nothing, began = Plan(kind=inputs.kind.name, routes=[]), time.monotonic()
    seconds = max(options.time_limit or _TIMING_SECONDS, _LEAST_TIMING_SECONDS)
    if plan := inputs.verify(nothing, effort := Effort.of(seconds)):
        return result_with(plan, Stats(time.monotonic() - began))
    if inputs.kind.form.has_appointments:
        problem = inputs.kind.as_far_as_served(inputs.problem, nothing) if inputs.partial else inputs.problem
        again = Effort.of(seconds) if effort.left > 0 else effort  # the time to explain a proof
        verdict = inputs.kind.verify(problem, nothing, inputs.rulebook, Question(again))
        status: Status = "infeasible" if verdict.status == "infeasible" else "unknown"
        return Result(status, reasons=tuple(reasons_of(verdict)), stats=Stats(time.monotonic() - began))
    faults = inputs.verdict(nothing).violations  # an idle vehicle that lacks its direct road may have another way
    return Result("unknown" if all(fault.kind == "road" for fault in faults) else "infeasible", reasons=faults)


def _search(inputs: Inputs, options: loop.Options) -> Result:
    problem, kind = inputs.problem, inputs.kind
    if kind.size(problem) == 0:
        return _without_routes(inputs, options)
    start, began = inputs.warm_start(), time.monotonic()
    if start and start.verified:
        options = replace(options, known=start.verified)
        options.on_progress(Progress(cost=start.verified.cost, plan=start.verified))
    rules = _divided_rules(inputs, options)
    before = Result("unknown", stats=Stats(time.monotonic() - began if inputs.rulebook.hooks else 0.0))
    if start is None and rules.about_transfers:
        before = _without_transfers(inputs, rules, options, before.stats)
        if before.stats.interrupted:
            return before
        if before.plan and not before.plan.left_out:
            start, options = (
                InitialPlan(kind.reusable(problem, before.plan), before.plan),
                replace(options, known=before.plan),
            )
    lazy_rules = LazyRules(problem, rules, inputs.verify, inputs.partial)
    try:
        result = loop.run(lambda: kind.search(problem, lazy_rules, start), inputs.verify, options, before.stats)
    except UnplacedError:
        raise
    except LockError as error:
        raise inputs.explained(error) from None
    # Verification has a wider tolerance than the search, which may therefore have lost the warm start.
    known, found = options.known, result.plan
    if known and found and (found.left_out or kind.rank(problem, known) < kind.rank(problem, found)):
        return result_with(known, result.stats)
    return result


def _divided_rules(inputs: Inputs, options: loop.Options) -> Division:
    """A search that is paced by counts does not let the clock decide what it learns."""
    kind, counted = inputs.kind, options.iterations is not None or options.time_limit is None
    seconds = _LONGEST_LEARNING if counted else max(_LEARNING_SHARE * (options.time_limit or 0.0), _SHORTEST_LEARNING)
    in_kernel = partial(kind.in_kernel, inputs.problem, inputs.rulebook)
    rules = divide(inputs.rulebook, in_kernel, Effort.of(seconds) if kind.schedules_rules else None)
    for notice in rules.notices:
        notify(notice)
    return rules


def _without_transfers(inputs: Inputs, rules: Division, options: loop.Options, before: Stats) -> Result:
    """A short search at full speed. Its plans tend to obey any rule on transfers, and count only if they do."""
    kind = inputs.kind
    try:
        problem = kind.without_transfers and kind.without_transfers(inputs.problem)
    except VariantError:
        problem = None
    if problem is None or kind.screen(problem):
        return Result("unknown", stats=before)

    def verify(plan: Plan, effort: Effort | None = None) -> Plan | None:
        return inputs.verify(replace(plan, cost=None), effort or Effort.of(_LEAST_TIMING_SECONDS))

    lazy_rules = LazyRules(problem, rules._replace(needs_model=False), verify, inputs.partial)
    with collecting():  # it is meant to be short
        result = loop.run(lambda: kind.search(problem, lazy_rules, None), verify, options, before, _OPENING_SHARE)
    return replace(result, stats=replace(result.stats, rejected=0))

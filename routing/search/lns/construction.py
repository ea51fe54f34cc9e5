"""Build a feasible candidate from as much as possible of a solution that may not fit as a whole."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np

from routing.model.plan import Plan
from routing.model.replanning import LockError
from routing.search.lns.candidate import UNUSABLE, Candidate, S
from routing.search.lns.workspace import W, Workspace
from scheduling.cpsat import Effort

T = TypeVar("T")

_MOST_RETRIES = 400  # steps of a depth-first search, beyond one for each part


def extended(
    best: Candidate[S], parts: Sequence[T], extend: Callable[[Candidate[S], Sequence[T]], Candidate[S] | None]
) -> Candidate[S]:
    """Extend `best` by as many `parts` as fit: all at once if they do, and otherwise each half in turn."""
    found = extend(best, parts) if parts else best
    if found or len(parts) == 1:
        return found or best
    return extended(extended(best, parts[: len(parts) // 2], extend), parts[len(parts) // 2 :], extend)


def depth_first(start: T, parts: Sequence[int], options: Callable[[T, int], Iterable[T]]) -> T | None:
    """`start` with each of the `parts` added in one of its `options`; None if a short search finds no such choice."""
    stack = [iter([start])]
    for _ in range(len(parts) + _MOST_RETRIES):
        if (so_far := next(stack[-1], None)) is None:
            stack.pop()
        elif len(stack) > len(parts):
            return so_far
        else:
            stack.append(iter(options(so_far, parts[len(stack) - 1])))
        if not stack:
            break
    return None


def resupply(workspace: W, supplies: Callable[[W, S, int], Iterable[S]]) -> None:
    """If the locked deliveries no longer fit as they were supplied, start from these alone, with other `supplies`."""
    start, locked = workspace.warm_start, [stop for lock in workspace.locks for stop in lock.stops]
    if locked and not workspace.assess(start.solution) and not workspace.assess(workspace.only(start.solution, locked)):
        fits = type(workspace)(workspace.tables, np.random.default_rng(0)).assess  # without locks, so any may be absent
        found = depth_first(cast(S, ()), locked, lambda so_far, stop: filter(fits, supplies(workspace, so_far, stop)))
        start.solution = found or start.solution


def from_routes(workspace: Workspace[S], routes: Sequence[Any]) -> Candidate[S]:
    """As many of `routes` as fit. The OR-Tools layer rounds in their favour, and does not know every rule."""
    return extended(workspace.empty(), routes, lambda best, more: workspace.assess(cast(S, (*best.solution, *more))))


def with_requests(
    workspace: Workspace[S], best: Candidate[S], solution: S, requests: Sequence[int], effort: Effort | None = None
) -> Candidate[S]:
    """`best`, which is a part of `solution`, with as many of that solution's `requests` as fit."""

    def extend(so_far: Candidate[S], more: Sequence[int]) -> Candidate[S] | None:
        wanted = {*workspace.requests_in(so_far.solution), *more}
        return workspace.assess(workspace.only(solution, wanted)) if effort is None or effort.left > 0 else None

    return extended(best, requests, extend)


def from_warm_start(workspace: Workspace[S], verified: Plan | None, effort: Effort) -> Candidate[S]:
    """All of the warm start if it still fits; otherwise what is locked, and as much of the rest as fits beside it."""
    solution = workspace.warm_start.solution
    if workspace.load(solution) and verified and verified.cost is not None:
        return Candidate(solution, verified.cost + workspace.surcharge(solution), plan=verified, admitted=True)
    if found := workspace.assess(solution):
        return found
    kept = set(map(workspace.request_of, workspace.locked_stops))
    locked = workspace.only(solution, kept)
    if best := workspace.assess(locked):
        others = [request for request in workspace.requests_in(solution) if request not in kept]
        return with_requests(workspace, best, solution, others, effort)
    if not workspace.load(locked):
        raise LockError("the locked stops no longer fit, even with nothing else on their vehicles")
    # Only the list schedule is late, which other stops or CP-SAT may yet put right.
    return replace(workspace.candidate(locked), unserved=UNUSABLE)

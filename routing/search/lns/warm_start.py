"""An earlier plan in a kind's own terms, and the first candidate that the search makes of it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from routing.model.plan import Plan
from routing.model.replanning import LockError, Start
from routing.search.lns.candidate import UNFIT, Candidate, S
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.workspace import Workspace, grown
from scheduling.cpsat import Effort


def opening(
    workspace: Workspace[S],
    lazy_rules: LazyRules,
    start: Start | None,
    seed: S,
    build: Callable[[], Candidate[S]],
    effort: Effort,
) -> Candidate[S]:
    """The first candidate: from the `seed` of an earlier plan, or else a new one."""
    first = _seeded(workspace, seed, start.verified, effort) if start else build()
    return lazy_rules.admit(first, workspace, effort) or replace(first, unserved=UNFIT)


def _seeded(workspace: Workspace[S], solution: S, verified: Plan | None, effort: Effort) -> Candidate[S]:
    """All of `solution` if it still fits; otherwise what is locked, and as much of the rest as fits beside it."""
    requests = workspace.requests_in(solution)
    if workspace.load(solution) and verified and verified.cost is not None:
        return Candidate(solution, verified.cost + workspace.surcharge(solution), plan=verified, admitted=True)
    if found := workspace.assess(solution):
        return found
    kept = {workspace.request_of(stop) for route in workspace.locks for stop in route.stops}
    best = workspace.assess(core := workspace.only(solution, kept))
    if best is None and not workspace.load(core):
        raise LockError("the locked stops no longer fit, even with nothing else on their vehicles")
    if best is None:  # only the quick timetable objects, which other stops or CP-SAT may yet mend
        return replace(workspace.candidate(core), unserved=UNFIT)

    def extend(so_far: Candidate[S], more: Sequence[int]) -> Candidate[S] | None:
        wanted = {*workspace.requests_in(so_far.solution), *more}
        return workspace.assess(workspace.only(solution, wanted)) if effort.left > 0 else None

    return grown(best, [request for request in requests if request not in kept], extend)

"""Run the best-first search within a time limit, and say what it has proven."""

import math
from collections.abc import Callable
from itertools import compress, product

from routing.kinds.swapbody.exact.kernel.arrays import EXHAUSTED, RUNNING, SOLVED
from routing.kinds.swapbody.exact.kernel.moves import explore
from routing.kinds.swapbody.exact.space import draft_root, new_space, places, plan_of
from routing.kinds.swapbody.problem import SwapBodyProblem
from routing.search.exact import ExactError, Proof, Prover
from scheduling.compiled.jit import native
from scheduling.cpsat import Effort

_MOST = 12  # of requests, of vessels and of bodies
_MOST_PLACES = 200
_STEPS = 10_000


def prover(problem: SwapBodyProblem) -> Prover:
    """Compile the search for this problem, and return the function that runs it."""
    largest = max(map(len, (problem.requests, problem.vessels, problem.bodies)))
    if largest > _MOST or len(places(problem)) > _MOST_PLACES:
        sizes = f"at most {_MOST} each of requests, vessels and bodies"
        raise ExactError(f"the exact mode takes {sizes}, and suits about 5")
    space = new_space(problem)
    run, progress = native(explore, space), space.progress

    def prove(effort: Effort, report: Callable[[], None]) -> Proof:
        optional = [request.id for request in problem.requests if request.penalty is not None]
        for chosen in product((False, True), repeat=len(optional)):
            draft_root(space, problem, set(compress(optional, chosen)))
            run()
        progress.steps, bound = _STEPS, 0.0
        while progress.status == RUNNING and effort.left > 0:
            bound = max(bound, float(space.heap[0].bound))
            run()
            report()
        if progress.status == SOLVED:
            return Proof(plan_of(space, problem, int(space.heap[0].label)), float(space.heap[0].bound))
        return Proof(None, math.inf if progress.status == EXHAUSTED else bound)

    return prove

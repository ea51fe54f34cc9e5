"""Where roads are missing, some stops fit only together with others, and so can never be inserted one by one."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from routing.search.lns.annealing import Annealing, Cooling
from routing.search.lns.candidate import Operator, Outcome, S, Turn
from routing.search.lns.chain import KernelChain
from routing.search.lns.workspace import Workspace

_TOLL = 3.0  # in longest roads: dearer than any detour, but cheaper than leaving a request out


def over_missing_arcs(
    chain: KernelChain[S], scratch: Workspace[S], missing: NDArray[np.bool_], cooling: Cooling
) -> Operator[S]:
    """While requests are left out, a walk that may drive the `missing` roads at a toll. It needs roads of its own."""
    roads = chain.workspace.kernel.state.routes.roads
    roads.time[missing], roads.distance[missing] = 0.0, _TOLL * roads.distance.max()
    annealing = Annealing(chain, cooling)

    def run(turn: Turn[S]) -> Outcome[S] | None:
        if not turn.best.unserved:
            return None
        outcome = annealing.run(turn)
        return replace(outcome, found=outcome.found and scratch.assess(outcome.found.solution))

    return Operator("bridging missing roads", run, seconds=0.05, least_share=0.3, most_share=0.3)

"""Relax missing arcs: some stops fit only together with others, and so can never be inserted one by one."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from routing.search.lns.annealing import Annealing, Cooling
from routing.search.lns.candidate import Operator, Outcome, S, Turn
from routing.search.lns.chain import KernelChain
from routing.search.lns.workspace import Workspace
from scheduling.compiled.jit import Table

_PENALTY = 3.0  # in longest arcs: dearer than any detour, but cheaper than leaving a request out


def relax(roads: Table, missing: NDArray[np.bool_], lateness: float = 0.0) -> None:
    """Let the `missing` arcs take no time, at a penalty that outweighs the `lateness` this saves, as a distance."""
    roads.time[missing], roads.distance[missing] = 0.0, _PENALTY * roads.distance.max() + lateness


def relaxed_missing_arcs(
    chain: KernelChain[S], scratch: Workspace[S], cooling: Cooling, lateness: float = 0.0
) -> Operator[S]:
    """While requests are left out, a chain may drive the missing arcs at a penalty. It needs its own roads."""
    relax(chain.workspace.kernel.state.routes.roads, scratch.tables.missing, lateness)
    annealing = Annealing(chain, cooling)

    def run(turn: Turn[S]) -> Outcome[S] | None:
        if not turn.best.unserved:
            return None
        outcome = annealing.run(turn)
        return replace(outcome, found=outcome.found and scratch.assess(outcome.found.solution))

    return Operator("bridging missing roads", run, seconds=0.05, least_share=0.3, most_share=0.3)

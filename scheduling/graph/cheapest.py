"""The cheapest times that a precedence graph allows: a linear program, solved exactly as its dual, a flow."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import networkx as nx

from scheduling.graph.precedence import PrecedenceGraph

ZERO = -1  # a node that starts at time 0


class Difference(NamedTuple):
    """`target` starts at least `gap` after `source`, or else each tick short of that costs `price`."""

    source: int
    target: int
    gap: int
    price: int | None = None


def cheapest_times(differences: Iterable[Difference], prices: Mapping[int, int]) -> dict[int, int]:
    """The earliest of the times at which the `prices` of nodes' starts and of missed differences add up to least.

    Some times must exist, every node must have a lower bound, and the prices of starts must add up to zero.
    """
    differences, network = list(differences), nx.MultiDiGraph()
    network.add_nodes_from((node, {"demand": price}) for node, price in prices.items())
    for key, (source, target, gap, price) in enumerate(differences):
        network.add_edge(source, target, key, weight=-gap, **({} if price is None else {"capacity": price}))
    flows = nx.network_simplex(network)[1]
    arcs = []
    for key, (source, target, gap, price) in enumerate(differences):
        flow = flows[source][target][key]
        arcs += [(source, target, gap)] * (flow != price) + [(target, source, -gap)] * (flow > 0)
    floor = -sum(abs(gap) for *_, gap in arcs)
    graph = PrecedenceGraph(dict.fromkeys((node for node in network if node != ZERO), floor))
    for source, target, gap in arcs:
        if source == ZERO:
            graph.restrict(target, gap, None, None)
    graph.connect((*arc, None) for arc in arcs if ZERO not in arc[:2])
    graph.propagate()
    return graph.earliest

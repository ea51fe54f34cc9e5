"""The precedence graph: earliest and latest times, and the cycle or chain that makes them impossible."""

import heapq
import math
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx

Adjacency = dict[int, dict[int, dict[str, Any]]]


class Edge(NamedTuple):
    """An arc of the graph: `target` starts at least `weight` after `source`, because of the constraint `cause`."""

    source: int
    target: int
    weight: int
    cause: Any


class TimeBound(NamedTuple):
    """The earliest or the latest start of a node, and the constraint that sets it."""

    time: int
    cause: Any  # None for the floor that every node has


class Deadlock(NamedTuple):
    """A cycle of positive length."""

    edges: list[Edge]

    @property
    def excess(self) -> int:
        return sum(edge.weight for edge in self.edges)


class LateChain(NamedTuple):
    """A path from a lower bound that overshoots the upper bound of its last `node`."""

    low: TimeBound
    edges: list[Edge]
    node: int
    high: TimeBound
    excess: int  # by how much the node is late in the whole graph; the path alone may explain less


class PrecedenceGraph:
    """Add bounds and arcs first, then ask. Times are integers, so a cycle of length zero is exactly that."""

    def __init__(self, floors: dict[int, int]) -> None:
        self._floors = floors
        self.lows = {node: TimeBound(floor, None) for node, floor in floors.items()}
        self.highs: dict[int, TimeBound] = {}
        # Arcs that push forward in time are kept apart from maximum lags: their order drives the sweeps.
        self._ahead, self._behind = nx.DiGraph(), nx.DiGraph()
        self._ahead.add_nodes_from(floors)
        self._pushed_by: dict[int, int] = {}
        self._pulled_by: dict[int, int] = {}
        self.earliest: dict[int, int] = {}

    def add_node(self, node: int, floor: int) -> None:
        self._floors[node], self.lows[node] = floor, TimeBound(floor, None)
        self._ahead.add_node(node)

    def restrict(self, node: int, low: int | None, high: int | None, cause: Any) -> None:
        if low is not None and low > self.lows[node].time:
            self.lows[node] = TimeBound(low, cause)
        if high is not None and (node not in self.highs or high < self.highs[node].time):
            self.highs[node] = TimeBound(high, cause)

    def connect(self, arcs: Iterable[tuple[int, int, int, Any]]) -> None:
        """Add `(source, target, weight, cause)` arcs; of two parallel ones the longer counts."""
        for source, target, weight, cause in arcs:
            graph = self._ahead if weight >= 0 else self._behind
            known = graph.get_edge_data(source, target)
            if known is None or weight > known["weight"]:
                graph.add_edge(source, target, weight=weight, cause=cause)

    def disconnect(self, source: int, target: int) -> None:
        for graph in (self._ahead, self._behind):
            graph.remove_edges_from([(source, target)])

    def edges(self) -> Iterable[Edge]:
        both = (edge for graph in (self._ahead, self._behind) for edge in graph.edges(data=True))
        return (Edge(source, target, edge["weight"], edge["cause"]) for source, target, edge in both)

    @property
    def ranks(self) -> dict[int, int]:
        """The place of each node in an order along the forward arcs. There must be no deadlock."""
        assert not isinstance(self._ranks, Deadlock)
        return self._ranks

    def successors(self, node: int) -> Iterable[tuple[int, int]]:
        """The targets and weights of the forward arcs from `node`."""
        return ((target, edge["weight"]) for target, edge in self._ahead[node].items())

    def between(self, nodes: set[int]) -> set[int]:
        """`nodes`, and those on a forward path from one of them to another."""
        after, before = (
            set().union(*nx.bfs_layers(graph, list(nodes))) for graph in (self._ahead, self._ahead.reverse(copy=False))
        )
        return after & before

    def propagate(self) -> Deadlock | LateChain | None:
        """Fill `earliest`; return the reason if no timetable exists."""
        if isinstance(self._ranks, Deadlock):
            return self._ranks
        self.earliest = {node: low.time for node, low in self.lows.items()}
        adjacency = [dict(graph.adjacency()) for graph in (self._ahead, self._behind)]
        if cycle := _longest_paths(adjacency, self._ranks, self.earliest, self._pushed_by):
            return Deadlock(self._path(cycle))
        late = [node for node, high in self.highs.items() if self.earliest[node] > high.time]
        return self._late_chain(min(late, key=lambda node: (self.earliest[node], node))) if late else None

    @cached_property
    def latest(self) -> dict[int, float]:
        """The latest start of each node, infinite if nothing bounds it. There must be no deadlock."""
        negated: dict[int, Any] = dict.fromkeys(self.lows, -math.inf)
        negated.update((node, -high.time) for node, high in self.highs.items())
        adjacency = [dict(graph.reverse(copy=False).adjacency()) for graph in (self._ahead, self._behind)]
        _longest_paths(adjacency, {node: -rank for node, rank in self.ranks.items()}, negated, self._pulled_by)
        return {node: -time for node, time in negated.items()}

    def _chain_to(self, node: int) -> list[int]:
        """The nodes that set the earliest start of `node`, ending with itself."""
        return _follow(self._pushed_by, node)[::-1]

    def tight_chain_to(self, node: int, tolerance: int) -> list[int]:
        """The nodes that lead to `node` without a pause, even where a lower bound coincides with an arc."""
        chain = {node: None}
        while True:
            arcs = self._ahead.pred.get(node, {}).items()
            tight = [s for s, arc in arcs if self.earliest[s] + arc["weight"] + tolerance >= self.earliest[node]]
            options = [s for s in (self._pushed_by.get(node), *tight) if s is not None and s not in chain]
            if not options:
                return list(chain)[::-1]
            chain[node := options[0]] = None

    def causes_around(self, node: int) -> list[Any]:
        """The bounds and arcs that set the earliest and the latest start of `node`."""
        before = self._chain_to(node)
        causes = [self.lows[before[0]].cause, *(edge.cause for edge in self._path(before))]
        if self.latest[node] < math.inf:
            after = _follow(self._pulled_by, node)
            causes += [*(edge.cause for edge in self._path(after)), self.highs[after[-1]].cause]
        return causes

    @cached_property
    def _ranks(self) -> dict[int, int] | Deadlock:
        """A topological order of the forward arcs, with nodes that must start together side by side."""
        try:
            return {node: rank for rank, node in enumerate(nx.topological_sort(self._ahead))}
        except nx.NetworkXUnfeasible:
            # Tarjan's algorithm finishes the groups last to first. Only speed depends on that.
            groups = list(nx.strongly_connected_components(self._ahead))[::-1]
        group_of = {node: number for number, group in enumerate(groups) for node in group}
        for source, target, weight in self._ahead.edges(data="weight"):
            if weight > 0 and group_of[source] == group_of[target]:
                return Deadlock(self._path([source, *nx.shortest_path(self._ahead, target, source)]))
        return {node: rank for rank, node in enumerate(group_of)}

    def _path(self, nodes: list[int]) -> list[Edge]:
        found = ((pair, self._ahead.get_edge_data(*pair) or self._behind.edges[pair]) for pair in pairwise(nodes))
        return [Edge(*pair, edge["weight"], edge["cause"]) for pair, edge in found]

    def _late_chain(self, node: int) -> LateChain:
        """The chain that makes `node` late, cut where it would be late even from the floor."""
        high, nodes = self.highs[node], self._chain_to(node)
        edges, length = self._path(nodes), 0
        excess = self.earliest[node] - high.time
        for first in range(len(edges), -1, -1):
            if self._floors[nodes[first]] + length > high.time:
                return LateChain(TimeBound(self._floors[nodes[first]], None), edges[first:], node, high, excess)
            length += edges[first - 1].weight if first else 0
        return LateChain(self.lows[nodes[0]], edges, node, high, excess)


def _longest_paths(
    adjacency: list[Adjacency], ranks: dict[int, int], times: dict[int, Any], parents: dict[int, int]
) -> list[int] | None:
    """Raise `times` until every arc holds, or return a positive cycle.

    Bellman-Ford in sweeps that go up and down the ranks in turn, over the changed nodes only: an acyclic
    graph takes one sweep, and so does a long run of maximum lags.
    """
    changed, direction, scans = set(times), 1, 0
    while changed:
        heap = sorted((direction * ranks[node], node) for node in changed)
        while heap:
            position, node = heapq.heappop(heap)
            changed.discard(node)
            scans += 1
            for arcs in adjacency:
                for target, edge in arcs.get(node, {}).items():
                    if times[node] + edge["weight"] > times[target]:
                        times[target], parents[target] = times[node] + edge["weight"], node
                        if target not in changed and direction * ranks[target] > position:
                            heapq.heappush(heap, (direction * ranks[target], target))
                        changed.add(target)
        direction = -direction
        if changed and scans > 2 * len(times):
            scans = 0
            if cycle := _cycle_in(parents):
                return cycle
    return None


def _cycle_in(parents: dict[int, int]) -> list[int] | None:
    """A cycle among the arcs that last raised each node. Any such cycle has positive length."""
    tree = nx.DiGraph((parent, node) for node, parent in parents.items())
    group = next((group for group in nx.strongly_connected_components(tree) if len(group) > 1), None)
    if group is None:
        return None
    cycle = [min(group)]
    for _ in group:
        cycle.append(parents[cycle[-1]])
    return cycle[::-1]


def _follow(parents: dict[int, int], node: int) -> list[int]:
    nodes = [node]
    while nodes[-1] in parents:
        nodes.append(parents[nodes[-1]])
    return nodes

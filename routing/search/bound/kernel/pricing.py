"""The legs of least reduced cost, by labelling in order of load.

A label remembers only the nearby stops that it has served (ng-routes: Baldacci, Mingozzi and Roberti, 2011). So the
paths include every leg that serves no stop twice, and a few that do, which can only lower a bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.search.kernel.legs import NOWHERE
from scheduling.compiled.jit import Record, Table, compiled

NODE = [
    ("load", "f8"),
    ("light", "i8"),  # 1 if its load is next to nothing; counting these ends their cycles
    ("service", "f8"),
    ("earliest", "f8"),
    ("latest", "f8"),
    ("back", "f8"),  # the cost of ending the leg here
    ("back_by", "f8"),  # the latest start from which it may
    ("prize", "f8"),  # its dual value
    ("labels", "i8"),  # how many of its slots are in use
    ("cheapest", "f8"),  # of the legs that end here, and its last step
    ("step", "i8"),
]
LABEL = [
    ("cost", "f8"),
    ("time", "f8"),
    ("load", "f8"),
    ("memory", "i4"),  # the remembered stops, as bits
    ("light", "i4"),
    ("step", "i4"),
    ("done", "?"),  # it has been extended
]
STEP = [("node", "i4"), ("before", "i4")]
PASS = [
    ("capacity", "f8"),
    ("lights", "i8"),  # how many light stops there are
    ("arcs", "i8"),  # tried from each node
    ("heuristic", "?"),  # labels are compared without their memories, which may lose the cheapest
    ("level", "i8"),  # labels up to `level / LEVELS` of the capacity are being extended
    ("node", "i8"),
    ("busy", "?"),  # this sweep over the nodes has extended a label
    ("steps", "i8"),  # how many of `trail` are in use
    ("work", "i8"),
    ("full", "?"),  # a label found no room, so the pass proves nothing
]
LEVELS = 50
_WORK = 20_000_000  # comparisons, before returning to Python


class Pricing(NamedTuple):
    nodes: Table  # the stops, and last the origin
    roads: Table  # (nodes, stops)
    order: NDArray[np.int64]  # (nodes, stops): successors, the most promising first
    near: NDArray[np.int64]  # (nodes, memory): the stop that each bit stands for; the first is the node itself
    bit: NDArray[np.int32]  # (nodes, nodes): the reverse; 0 for a stop that is not remembered
    labels: Table  # (nodes, slots)
    trail: Table  # of STEP: the paths of all labels, each step pointing to the one before
    state: Record


@compiled
def price(pricing: Pricing) -> bool:
    """Go on with the pass for a bounded amount of work; return whether it is complete."""
    state, pricing.state.work = pricing.state, 0
    while state.level <= LEVELS and state.work < _WORK and not state.full:
        heaviest = state.capacity * state.level / LEVELS if state.level < LEVELS else np.inf
        for slot in range(pricing.nodes[state.node].labels):
            label = pricing.labels[state.node, slot]
            if not label.done and label.load <= heaviest:
                label.done = state.busy = True
                _extend(pricing, state.node, label)
        state.node = (state.node + 1) % len(pricing.nodes)
        if state.node == 0:
            state.level, state.busy = state.level + int(not state.busy), False
    return state.level > LEVELS or state.full


@compiled
def _extend(pricing: Pricing, here: int, label: Record) -> None:
    state, node = pricing.state, pricing.nodes[here]
    if label.step != NOWHERE and label.time <= node.back_by and label.cost + node.back < node.cheapest:
        node.cheapest, node.step = label.cost + node.back, label.step
    for rank in range(state.arcs if label.step != NOWHERE else pricing.order.shape[1]):
        there = pricing.order[here, rank]
        target, road = pricing.nodes[there], pricing.roads[here, there]
        time, load = max(label.time + node.service + road.time, target.earliest), label.load + target.load
        if load > state.capacity or time > target.latest or road.distance == np.inf:
            continue
        if label.memory & pricing.bit[here, there] or label.light + target.light > state.lights:
            continue
        memory, left, index = 1, label.memory, 0
        while left:
            memory |= pricing.bit[there, pricing.near[here, index]] if left & 1 else 0
            left, index = left >> 1, index + 1
        _add(pricing, there, label, label.cost + road.distance - target.prize, time, memory)


@compiled
def _add(pricing: Pricing, there: int, before: Record, cost: float, time: float, memory: int) -> None:
    """Add a label unless another dominates it, and drop those that it dominates."""
    state, node = pricing.state, pricing.nodes[there]
    load, light, compared = before.load + node.load, before.light + node.light, 0 if state.heuristic else -1
    for slot in range(node.labels - 1, -1, -1):
        other = pricing.labels[there, slot]
        state.work += 1
        sooner, later = other.load <= load and other.time <= time, load <= other.load and time <= other.time
        if other.cost <= cost and sooner and other.light <= light and not other.memory & ~memory & compared:
            return
        if cost <= other.cost and later and light <= other.light and not memory & ~other.memory & compared:
            node.labels -= 1
            pricing.labels[there, slot] = pricing.labels[there, node.labels]
    state.full |= node.labels == pricing.labels.shape[1] or state.steps == len(pricing.trail)
    if not state.full:
        label, step = pricing.labels[there, node.labels], pricing.trail[state.steps]
        label.cost, label.time, label.load, label.memory, label.light = cost, time, load, memory, light
        label.step, label.done, step.node, step.before = state.steps, False, there, before.step
        node.labels, state.steps = node.labels + 1, state.steps + 1

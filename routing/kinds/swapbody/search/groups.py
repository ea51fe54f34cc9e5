"""Parts of a swap-body plan with its transfers fixed, stated for the OR-Tools routing layer.

Each vehicle of a group is a segment: a run of one vessel's services with no coupling between them. There is a
load dimension for each body, and a request that may change its body has a copy of its nodes for each.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing.kinds.swapbody.search.kernel.arrays import ATTACH, DETACH
from routing.kinds.swapbody.search.tables import Solution, Step, Tables
from routing.kinds.swapbody.search.workspace import SwapBodyWorkspace
from routing.search.kernel.legs import NOWHERE
from routing.search.lns.reoptimisation import node_transit
from routing.search.ortools.group import Choice, Dimension, Group, RuleConstraints

_OTHER_BODIES = 3  # that a request is offered


class Segment(NamedTuple):
    vessel: int
    steps: tuple[Step, ...]  # of the whole vessel
    first: int
    end: int

    @property
    def inside(self) -> tuple[Step, ...]:
        return self.steps[self.first : self.end]


def in_tow(tables: Tables, vessel: int, steps: Sequence[Step]) -> list[int]:
    """The bodies that a vessel tows after these first `steps`."""
    bodies = set(np.flatnonzero(tables.bodies.vessel == vessel).tolist())
    for step in steps:
        bodies ^= {step.body} if tables.kinds[step.stop] in (DETACH, ATTACH) else set()
    return sorted(bodies)


def group_for(
    workspace: SwapBodyWorkspace,
    solution: Solution,
    segments: Sequence[Segment],
    absent: list[int],
    random: np.random.Generator,
) -> tuple[Group, list[Step]]:
    """The `segments` of the loaded plan `solution` with the `absent` requests; and the step of each later node."""
    tables, stops, first_stop = workspace.tables, workspace.stops, 2 * len(segments)
    owner = {body: v for v, s in enumerate(segments) for body in in_tow(tables, s.vessel, s.steps[: s.first])}
    inside = {step.stop: step for segment in segments for step in segment.inside}
    steps, pairs, choices = list[Step](), list[tuple[int, int]](), list[Choice]()
    for request in dict.fromkeys([*(tables.visits[stop][0] for stop in inside), *absent]):
        about = tables.requests[request]
        own = [stop for stop in (int(about.pickup), int(about.delivery)) if stop != NOWHERE]
        here = [stop for stop in own if stop in inside or request in absent]
        bodies = [inside[here[0]].body] if here[0] in inside else [int(about.body)] * (about.body in owner)
        if about.body == NOWHERE and (request in absent or len(here) == 2):
            bodies = list(dict.fromkeys([*bodies, *random.permutation(list(owner))[:_OTHER_BODIES].tolist()]))
        nodes = first_stop + len(steps) + np.arange(len(bodies) * len(here)).reshape(len(bodies), len(here))
        steps += [Step(stop, body, int(stops.place[stop])) for body in bodies for stop in here]
        pairs += [(pickup, delivery) for pickup, delivery in nodes.tolist()] if len(here) == 2 else []
        if bodies and here == own:
            choices += [Choice(copies, about.penalty / len(here)) for copies in nodes.T.tolist()]

    ends = [stop for segment in segments for stop in _ends(workspace, segment)]
    nodes, node_of = stops[[*ends, *(step.stop for step in steps)]], {s: n for n, s in enumerate(steps, first_stop)}
    between = np.ix_(nodes.place, nodes.place)
    nodes.earliest[:first_stop:2], nodes.service[:first_stop:2] = nodes.head_finish[:first_stop:2], 0.0
    nodes.latest[:first_stop] = np.repeat(nodes.tail_latest[1:first_stop:2], 2)
    transit = tables.roads.time[between] + nodes.service[:, None]
    dimensions = {"time": Dimension(transit, nodes.earliest, nodes.latest, waits=True)}
    for body in {step.body for step in steps}:
        aboard = _aboard(workspace, solution, segments[owner[body]], body)
        aboard += sum(tables.requests.load[request] for request in absent if tables.requests.body[request] == body)
        loads = np.array([0.0] * first_stop + [stops.load[step.stop] * (step.body == body) for step in steps])
        loads[2 * owner[body]] = aboard
        capacities = [max(aboard, tables.bodies.capacity[body])] * len(segments)
        dimensions[f"body {body}"] = Dimension(node_transit(loads), from_zero=True, capacities=capacities)
    barred = defaultdict(set, {node_of[step]: set(range(len(segments))) - {owner[step.body]} for step in steps})
    group = Group(
        tables.roads.distance[between],
        [[node_of[step] for step in segment.inside] for segment in segments],
        dimensions,
        pairs=pairs,
        choices=choices,
        rule_constraints=RuleConstraints(barred),
        own_ends=True,
        always_driving=range(len(segments)),
    )
    return group, steps


def _ends(workspace: SwapBodyWorkspace, segment: Segment) -> tuple[int, int]:
    leg = workspace.legs[segment.vessel]
    stops = [int(leg.opening), *(step.stop for step in segment.steps), int(leg.closing)]
    return stops[segment.first], stops[segment.end + 1]


def _aboard(workspace: SwapBodyWorkspace, solution: Solution, segment: Segment, body: int) -> float:
    """The load of a body when the segment begins."""
    stops, begins = workspace.stops, workspace.stops.head_finish[_ends(workspace, segment)[0]]
    later = {step.stop for step in segment.steps[segment.first :]}
    own = [step.stop for route in solution for step in route.steps if step.body == body and step.stop not in later]
    done = stops.load[own][stops.head_finish[own] <= begins].sum()
    return max(0.0, float(workspace.legs.loaded[workspace.tables.vessels + body] + done))

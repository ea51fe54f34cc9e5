"""A plan from what each vessel and each body does, with the stays numbered."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from routing.kinds.swapbody.problem import SwapBodyProblem
from routing.model.plan import COUPLINGS, Op, Plan, PlanRoute, Stop


@dataclass(frozen=True, eq=False)
class Act:
    op: Op
    place: str
    request: str | None = None


def assembled(problem: SwapBodyProblem, voyages: Sequence[Sequence[Act]], journeys: Mapping[str, list[Act]]) -> Plan:
    """The plan with these acts by vessel and by body. One that no vessel does is a service of a detached body."""
    towed, stops, alone = {act for voyage in voyages for act in voyage}, {}, []
    for body in problem.bodies:
        stay = int(body.place is not None)
        for act in journeys[body.id]:
            stay += act.op == "detach"
            number = stay if act.op in COUPLINGS or act not in towed else None
            stops[act] = Stop(act.op, act.request, body=body.id, place=act.place, stay=number)
        alone.append(PlanRoute(body.id, [stops[act] for act in journeys[body.id] if act not in towed]))
    routes = [PlanRoute(v.id, [stops[act] for act in acts]) for v, acts in zip(problem.vessels, voyages, strict=True)]
    return Plan(kind="swapbody", routes=[route for route in (*routes, *alone) if route.stops])

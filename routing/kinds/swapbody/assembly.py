"""A plan from what each vessel and each body does, with the stays numbered."""

from collections.abc import Mapping
from dataclasses import dataclass

from routing.kinds.swapbody.problem import SwapBodyProblem
from routing.model.plan import COUPLINGS, Op, Plan, PlanRoute, Stop


@dataclass(frozen=True, eq=False)
class Action:
    op: Op
    place: str
    request: str | None = None


def assembled(problem: SwapBodyProblem, voyages: list[list[Action]], journeys: Mapping[str, list[Action]]) -> Plan:
    """The plan with these actions by vessel and by body. One that no vessel does is a service of a detached body."""
    towed, stops, alone = {action for voyage in voyages for action in voyage}, {}, []
    for body in problem.bodies:
        stay = int(body.place is not None)
        for action in journeys[body.id]:
            stay += action.op == "detach"
            number = stay if action.op in COUPLINGS or action not in towed else None
            stops[action] = Stop(action.op, action.request, body=body.id, place=action.place, stay=number)
        alone.append(PlanRoute(body.id, [stops[action] for action in journeys[body.id] if action not in towed]))
    routes = [PlanRoute(v.id, [stops[a] for a in own]) for v, own in zip(problem.vessels, voyages, strict=True)]
    return Plan(kind="swapbody", routes=[route for route in (*routes, *alone) if route.stops])

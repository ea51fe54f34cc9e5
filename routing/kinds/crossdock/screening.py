"""Proofs, before any search, that a problem has no plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from routing.kinds.crossdock.obstacles import Obstacles
from routing.kinds.crossdock.problem import CrossDockProblem, Request, measures_of, routed, vehicles_of, visits_of
from routing.kinds.crossdock.tours import LEGS
from routing.kinds.crossdock.verify import verify
from routing.model.load import quantity
from routing.model.plan import Plan
from routing.rules.rulebook import Rulebook
from routing.verify.obstacles import reasons_of
from scheduling.check import Question
from scheduling.cpsat import Effort
from scheduling.model.scale import TOLERANCE
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, number

_APPOINTMENT_SECONDS = 2.0


def screen(problem: CrossDockProblem) -> list[Finding]:
    """The requests that no vehicle could serve, a fleet that is too small, and appointments that find no doors."""
    required, obstacles, findings = [r for r in routed(problem) if r.penalty is None], Obstacles(problem), []
    for request in required:
        if obstacle := obstacles.of(request):
            tasks = tuple(f"{op} {request.id}" for op in LEGS if visits_of(request, op))
            findings.append(obstacle.proof(request.id, tasks=tasks))
    if problem.fleet:
        findings += _small_fleet(problem, required)
    elif any(vehicle.count != 0 for vehicle in problem.vehicles):
        findings += _few_vehicles(problem, required)
    return findings + (_clashing_appointments(problem) if problem.dock.appointments and routed(problem) else [])


def _small_fleet(problem: CrossDockProblem, required: Sequence[Request]) -> Iterator[Finding]:
    (fleet,), measures, needs = vehicles_of(problem), measures_of(problem), []
    for leg in filter(None, ([r for r in required if visits_of(r, op)] for op in LEGS)):
        totals = measures.total(request.load for request in leg)
        for total, most, name in zip(totals, measures.limits(fleet.capacity), measures.names, strict=True):
            needs.append((max(1, math.ceil(total / (most + TOLERANCE))), quantity(total, name)))
    needed, load = max(needs, key=lambda need: need[0], default=(0, ""))
    if fleet.count is not None and needed > fleet.count:
        message = f"a total load of {load} needs {counted(needed, 'vehicle')}, but the fleet has {fleet.count}"
        yield Finding("fleet", None, (), message, needed - fleet.count)


def _few_vehicles(problem: CrossDockProblem, required: Sequence[Request]) -> Iterator[Finding]:
    """Of all requests and vehicles, and then of those with each skill."""
    measures = measures_of(problem)
    for skill in (None, *sorted({skill for request in required for skill in request.skills})):
        types = [v for v in vehicles_of(problem) if v.count != 0 and skill in (None, *v.skills)]
        if not types or any(vehicle.count is None for vehicle in types):
            continue
        legs = [[r for r in required if visits_of(r, op) and skill in (None, *r.skills)] for op in LEGS]
        counts, which = [vehicle.count or 0 for vehicle in types], f" with {skill}" * (skill is not None)
        for index, name in enumerate(measures.names):
            room = sum(n * measures.limits(v.capacity)[index] for n, v in zip(counts, types, strict=True))
            total = max(measures.total(request.load for request in leg)[index] for leg in legs)
            if total > room + TOLERANCE * sum(counts):
                message = (
                    f"a total load of {quantity(total, name)} needs vehicles{which}, which hold {number(room)} in all"
                )
                yield Finding("fleet", None, (), message, total - room)
        most = sum(n * (math.inf if v.max_stops is None else v.max_stops) for n, v in zip(counts, types, strict=True))
        if (stops := sum(map(len, legs))) > most:
            message = f"{counted(stops, 'stop')} need vehicles{which}, which may make {number(most)} in all"
            yield Finding("fleet", None, (), message, stops - most)


def _clashing_appointments(problem: CrossDockProblem) -> list[Finding]:
    """Why the appointments do not fit even at a dock that no vehicle uses."""
    optional = replace(problem, requests=[replace(request, penalty=0.0) for request in problem.requests])
    verdict = verify(optional, Plan(routes=[]), Rulebook(), Question(Effort.of(_APPOINTMENT_SECONDS)))
    return list(reasons_of(verdict)) if verdict.status == "infeasible" else []

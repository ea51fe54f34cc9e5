"""A plan with some of its tows freed, stated for the CP-SAT model of handovers."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from routing.kinds.swapbody.assembly import Action, assembled
from routing.kinds.swapbody.calls import Calls
from routing.kinds.swapbody.journeys import Journeys, Stay
from routing.kinds.swapbody.search.tables import Tables
from routing.model.plan import COUPLINGS, Plan
from routing.model.visit import Visit
from scheduling.cpsat.towing import Job, TowProblem
from scheduling.model.scale import Scaler

_MOST_TOWS = 3


class TowModel:
    """Call `free_tows`, solve the `handover` problem, and make a `plan` of its answer."""

    def __init__(self, tables: Tables, plan: Plan) -> None:
        self._tables, problem = tables, tables.problem
        routes = Calls(problem, plan).by_route
        every = (call for route in routes.values() for call in route)
        actions = {call: Action(call.stop.op, call.visit.place, call.stop.request) for call in every}
        self._voyages = [[actions[call] for call in routes.get(vessel.id, ())] for vessel in problem.vessels]
        self._journeys = {
            body: [actions[c] for part in parts for c in (part.calls if isinstance(part, Stay) else part.services)]
            for body, parts in Journeys(problem, routes).parts.items()
        }
        self._freed: list[list[Action]] = []
        self._jobs: list[Job] = []
        self._merged: list[list[Action]] = []  # by job
        self._origin = float(tables.stops.earliest.min())
        ends = [stop.start or 0.0 for route in plan.routes for stop in route.stops]
        self._horizon = max([*ends, float(tables.stops.earliest.max())]) + 4 * tables.span
        self._times = Scaler.fitting(self._horizon - self._origin)

    def free_tows(self, most_calls: int, random: np.random.Generator) -> bool:
        """Free random tows, with up to so many calls between them. Return whether there are any."""
        towed = {action for voyage in self._voyages for action in voyage}
        options = [
            (journey, first, action)
            for journey in self._journeys.values()
            for first, action in enumerate(journey)
            if action.op == "attach" or (action in towed and self._may_be_left(journey, first))
        ]
        chances = np.array([4.0 if action.op == "attach" else 1.0 for *_, action in options])
        used, wanted = set[int](), 1 + random.integers(_MOST_TOWS)
        for option in np.argsort(random.exponential(1 / chances)).tolist():
            journey, first, action = options[option]
            if id(journey) in used or len(used) == wanted:
                continue
            tow = _tow_from(journey, first)
            if 1 < (calls := len(list(groupby(later.place for later in tow)))) <= most_calls:
                self._freed.append(tow if action.op == "attach" else self._leave(journey, first))
                used.add(id(journey))
                most_calls -= calls
        return bool(used)

    def handover(self, distance: float) -> TowProblem:
        """The problem of finding a plan that sails less than `distance`."""
        tables, freed, kept = self._tables, {action for tow in self._freed for action in tow}, []
        for number, (vessel, voyage) in enumerate(zip(tables.problem.vessels, self._voyages, strict=True)):
            ready, bodies = self._ticks(vessel.earliest - self._origin), int(sum(tables.bodies.vessel == number))
            self._jobs.append(Job(tables.place_of[vessel.start], ready, ready, 0, bodies, leading=True))
            self._merged.append([])
            kept.append([len(self._jobs) - 1, *self._merge(voyage, freed, vessel.start)])
        tows, towed = [self._merge(tow, set()) for tow in self._freed], freed.union(*self._voyages)
        for journey in self._journeys.values():
            self._merge(journey, towed)
        job_of = {action: job for job, actions in enumerate(self._merged) for action in actions}
        stays = [
            list(dict.fromkeys(job_of[action] for action in journey if action.op in COUPLINGS or action not in towed))
            for journey in self._journeys.values()
        ]
        limits, costs = [vessel.max_bodies for vessel in tables.problem.vessels], Scaler.fitting(distance, 10**7)
        distances = costs.up(np.minimum(tables.distances, distance), noise=1e-6)
        times = self._times.down(np.minimum(tables.times, 2 * (self._horizon - self._origin)))
        return TowProblem(self._jobs, limits, kept, tows, stays, distances, times, costs.up(distance, noise=1e-6) - 1)

    def plan(self, routes: Sequence[Sequence[int]]) -> Plan:
        voyages = [[action for job in route for action in self._merged[job]] for route in routes]
        return assembled(self._tables.problem, voyages, self._journeys)

    def _may_be_left(self, journey: list[Action], first: int) -> bool:
        action = journey[first]
        arrives = first == 0 or journey[first - 1].place != action.place
        return action.request is not None and arrives and action.place not in self._tables.problem.no_parking

    def _leave(self, journey: list[Action], first: int) -> list[Action]:
        """Have the body served by itself at this place; return the tow that takes it on."""
        services = list(next(groupby(journey[first:], key=lambda action: action.place))[1])
        detach, end = Action("detach", services[0].place), first + len(services)
        for voyage in self._voyages:
            voyage[:] = [detach if action is services[0] else action for action in voyage if action not in services[1:]]
        journey[first:end] = [detach, *services, Action("attach", detach.place)]
        return _tow_from(journey, end + 1)

    def _merge(self, actions: Sequence[Action], skipped: set[Action], start: str | None = None) -> list[int]:
        """Add the jobs for `actions`. Services in a row at one place are one job, unless it would have to wait."""
        jobs, first, serving = self._jobs, len(self._jobs), False
        for action in actions:
            start = start if action.op == "detach" and action.place == start and action not in skipped else None
            if action not in skipped and serving and action.request and (both := _joined(jobs[-1], self._job(action))):
                jobs[-1] = both
                self._merged[-1].append(action)
            elif action not in skipped:
                jobs.append(self._job(action)._replace(leading=start is not None))
                self._merged.append([action])
            serving = action.request is not None and action not in skipped
        return list(range(first, len(jobs)))

    def _job(self, action: Action) -> Job:
        tables, problem, change = self._tables, self._tables.problem, (action.op == "attach") - (action.op == "detach")
        service = problem.attach_time if change > 0 else problem.detach_time
        visit = Visit(action.place, earliest=self._origin, service=service)
        if action.request:
            visit = tables.visits[tables.stop_of[f"{action.op} {action.request}"]][2]
        latest = self._horizon if visit.latest is None else min(self._horizon, visit.latest)
        window = self._ticks(visit.earliest - self._origin), self._ticks(latest - self._origin) + 1
        return Job(tables.place_of[action.place], *window, self._ticks(visit.service), change)

    def _ticks(self, time: float) -> int:
        return self._times.down(time, noise=1e-6)


def _tow_from(journey: list[Action], first: int) -> list[Action]:
    ends = (index + 1 for index in range(first, len(journey)) if journey[index].op == "detach")
    return journey[first : next(ends, len(journey))]


def _joined(first: Job, then: Job) -> Job | None:
    earliest = max(first.earliest, then.earliest - first.duration)
    latest = min(first.latest, then.latest - first.duration)
    fits = first.place == then.place and earliest <= latest
    return Job(first.place, earliest, latest, first.duration + then.duration) if fits else None

"""A plan with some of its tows cut loose, stated for the CP-SAT model of handovers."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from routing.kinds.swapbody.assembly import Act, assembled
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
        acts = {call: Act(call.stop.op, call.visit.place, call.stop.request) for call in every}
        self._voyages = [[acts[call] for call in routes.get(vessel.id, ())] for vessel in problem.vessels]
        self._journeys = {
            body: [acts[call] for part in parts for call in (part.calls if isinstance(part, Stay) else part.services)]
            for body, parts in Journeys(problem, routes).parts.items()
        }
        self._loose: list[list[Act]] = []
        self._jobs: list[Job] = []
        self._merged: list[list[Act]] = []  # by job
        self._origin = float(tables.stops.earliest.min())
        ends = [stop.start or 0.0 for route in plan.routes for stop in route.stops]
        self._horizon = max([*ends, float(tables.stops.earliest.max())]) + 4 * tables.span
        self._times = Scaler.fitting(self._horizon - self._origin)

    def free_tows(self, most_calls: int, random: np.random.Generator) -> bool:
        """Cut loose random tows, with up to so many calls between them. Return whether there are any."""
        towed = {act for voyage in self._voyages for act in voyage}
        options = [
            (journey, first, act)
            for journey in self._journeys.values()
            for first, act in enumerate(journey)
            if act.op == "attach" or (act in towed and self._may_be_left(journey, first))
        ]
        chances = np.array([4.0 if act.op == "attach" else 1.0 for *_, act in options])
        used, wanted = set[int](), 1 + random.integers(_MOST_TOWS)
        for option in np.argsort(random.exponential(1 / chances)).tolist():
            journey, first, act = options[option]
            if id(journey) in used or len(used) == wanted:
                continue
            tow = _tow_from(journey, first)
            if 1 < (calls := len(list(groupby(later.place for later in tow)))) <= most_calls:
                self._loose.append(tow if act.op == "attach" else self._leave(journey, first))
                used.add(id(journey))
                most_calls -= calls
        return bool(used)

    def handover(self, distance: float) -> TowProblem:
        """The problem of finding a plan that sails less than `distance`."""
        tables, loose, kept = self._tables, {act for tow in self._loose for act in tow}, []
        for number, (vessel, voyage) in enumerate(zip(tables.problem.vessels, self._voyages, strict=True)):
            ready, bodies = self._ticks(vessel.earliest - self._origin), int(sum(tables.bodies.vessel == number))
            self._jobs.append(Job(tables.place_of[vessel.start], ready, ready, 0, bodies, leading=True))
            self._merged.append([])
            kept.append([len(self._jobs) - 1, *self._merge(voyage, loose, vessel.start)])
        tows, towed = [self._merge(tow, set()) for tow in self._loose], loose.union(*self._voyages)
        for journey in self._journeys.values():
            self._merge(journey, towed)
        job_of = {act: job for job, acts in enumerate(self._merged) for act in acts}
        stays = [
            list(dict.fromkeys(job_of[act] for act in journey if act.op in COUPLINGS or act not in towed))
            for journey in self._journeys.values()
        ]
        limits, costs = [vessel.max_bodies for vessel in tables.problem.vessels], Scaler.fitting(distance, 10**7)
        distances = costs.up(np.minimum(tables.distances, distance), noise=1e-6)
        times = self._times.down(np.minimum(tables.times, 2 * (self._horizon - self._origin)))
        return TowProblem(self._jobs, limits, kept, tows, stays, distances, times, costs.up(distance, noise=1e-6) - 1)

    def plan(self, routes: Sequence[Sequence[int]]) -> Plan:
        voyages = [[act for job in route for act in self._merged[job]] for route in routes]
        return assembled(self._tables.problem, voyages, self._journeys)

    def _may_be_left(self, journey: list[Act], first: int) -> bool:
        act = journey[first]
        arrives = first == 0 or journey[first - 1].place != act.place
        return act.request is not None and arrives and act.place not in self._tables.problem.no_parking

    def _leave(self, journey: list[Act], first: int) -> list[Act]:
        """Have the body served by itself at this place; return the tow that takes it on."""
        services = list(next(groupby(journey[first:], key=lambda act: act.place))[1])
        detach, end = Act("detach", services[0].place), first + len(services)
        for voyage in self._voyages:
            voyage[:] = [detach if act is services[0] else act for act in voyage if act not in services[1:]]
        journey[first:end] = [detach, *services, Act("attach", detach.place)]
        return _tow_from(journey, end + 1)

    def _merge(self, acts: Sequence[Act], skipped: set[Act], start: str | None = None) -> list[int]:
        """Add the jobs for these `acts`. Services in a row at one place are one job, unless it would have to wait."""
        jobs, first, serving = self._jobs, len(self._jobs), False
        for act in acts:
            start = start if act.op == "detach" and act.place == start and act not in skipped else None
            if act not in skipped and serving and act.request and (both := _joined(jobs[-1], self._job(act))):
                jobs[-1] = both
                self._merged[-1].append(act)
            elif act not in skipped:
                jobs.append(self._job(act)._replace(leading=start is not None))
                self._merged.append([act])
            serving = act.request is not None and act not in skipped
        return list(range(first, len(jobs)))

    def _job(self, act: Act) -> Job:
        tables, problem, change = self._tables, self._tables.problem, (act.op == "attach") - (act.op == "detach")
        service = problem.attach_time if change > 0 else problem.detach_time
        visit = Visit(act.place, earliest=self._origin, service=service)
        if act.request:
            visit = tables.visits[tables.stop_of[f"{act.op} {act.request}"]][2]
        latest = self._horizon if visit.latest is None else min(self._horizon, visit.latest)
        window = self._ticks(visit.earliest - self._origin), self._ticks(latest - self._origin) + 1
        return Job(tables.place_of[act.place], *window, self._ticks(visit.service), change)

    def _ticks(self, time: float) -> int:
        return self._times.down(time, noise=1e-6)


def _tow_from(journey: list[Act], first: int) -> list[Act]:
    ends = (index + 1 for index in range(first, len(journey)) if journey[index].op == "detach")
    return journey[first : next(ends, len(journey))]


def _joined(first: Job, then: Job) -> Job | None:
    earliest = max(first.earliest, then.earliest - first.duration)
    latest = min(first.latest, then.latest - first.duration)
    fits = first.place == then.place and earliest <= latest
    return Job(first.place, earliest, latest, first.duration + then.duration) if fits else None

"""A solution of a rich day as a plan."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from routing.kinds.crossdock.dock import DOOR_OPS
from routing.kinds.crossdock.search.rich.kernel.arrays import Kernel
from routing.kinds.crossdock.search.rich.tables import LEG_OPS, Leg, Route, Solution, Tables
from routing.model.plan import DoorSlot, Plan, PlanRoute, Stop
from routing.search.kernel.legs import NOWHERE
from scheduling.heuristic.breaks import pause_times
from scheduling.heuristic.profiles import NONE


class PlanWriter:
    def __init__(self, tables: Tables, kernel: Kernel) -> None:
        self._tables, self._kernel = tables, kernel
        self._job_of, self._jobs = kernel.timing.rule_tables.job_of, kernel.timing.rule_tables.schedule.jobs

    def untimed(self, name: str, route: Route) -> PlanRoute:
        pickups, deliveries = ([self._visit(site) for site in leg] for leg in (route.pickups, route.deliveries))
        at_doors = [
            Stop(op, requests=own)
            for op, leg in zip(DOOR_OPS, route[1:], strict=True)
            if (own := self._handled(leg, route))
        ]
        return PlanRoute(name, [*pickups, *at_doors, *deliveries])

    def timed(self, solution: Solution, names: list[str], starts: Sequence[float], trace: Callable[[], None]) -> Plan:
        """For the loaded `solution` and these `starts` of its jobs. `trace` is the entry point `trace_breaks`."""
        routes = []
        for vehicle, route in enumerate(solution):
            self._kernel.scratch.search.traced = vehicle
            trace()
            routes.append(self._with_times(self.untimed(names[vehicle], route), starts))
        appointments = enumerate(self._tables.problem.dock.appointments)
        slots = [DoorSlot(own.id, start=starts[job], door=self._door(job)) for job, own in appointments]
        return Plan(routes=routes, appointments=slots)

    def _handled(self, leg: Leg, route: Route) -> list[str]:
        """The requests of a leg that go through a door."""
        tables, aboard = self._tables, {NOWHERE, *(self._tables.stop_at[site] for site in route.sites)}
        always, partner = tables.roles.always_handled, tables.stops.partner
        stops = (tables.stop_at[site] for site in leg)
        return [tables.ends[stop][0].id for stop in stops if always[stop] or partner[stop] not in aboard]

    def _visit(self, site: int) -> Stop:
        stop = self._tables.stop_at[site]
        (request, side), role = self._tables.ends[stop], self._tables.roles.view(np.ndarray)[stop]
        several = role["end_site"] > role["first_site"] + 1
        return Stop(LEG_OPS[side], request.id, site=site - int(role["first_site"]) + 1 if several else None)

    def _door(self, job: int) -> int | None:
        door = self._jobs.best_door[job]
        return None if door == NONE else self._tables.dock.numbers[door]

    def _with_times(self, route: PlanRoute, starts: Sequence[float]) -> PlanRoute:
        """For the vehicle that was traced last. A step that is no job starts as early as it can."""
        timer, ruled = self._kernel.state.timer, self._tables.roles.ruled
        steps = timer.steps[["gap", "earliest", "duration"]][: timer.totals.steps].tolist()
        indices = self._kernel.timing.step_stops[: len(steps)].tolist()
        begins, ends = list[float](), [-math.inf]
        for index, (gap, earliest, duration) in zip(indices, steps, strict=True):
            is_job = index >= len(ruled) or (index != NOWHERE and ruled[index])
            begins.append(starts[self._job_of[index]] if is_job else max(ends[-1] + gap, earliest))
            ends.append(begins[-1] + duration)
        timed = [(step, Stop("break", start=start, end=end)) for step, start, end in pause_times(timer, ends[1:])]
        work = [step for step, index in enumerate(indices) if index != NOWHERE][1:-1]
        for step, stop in zip(work, route.stops, strict=True):
            door = self._door(self._job_of[indices[step]]) if stop.requests else None
            timed.append((step, replace(stop, start=begins[step], door=door)))
        stops = [stop for _, stop in sorted(timed, key=lambda pair: pair[0])]
        return replace(route, stops=stops, leaves=begins[0], ends=begins[-1])

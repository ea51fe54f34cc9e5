"""Vehicles that always drive, and have no stops in a plan: each goes straight from its start to its end."""

from collections import Counter
from dataclasses import replace
from functools import lru_cache

from routing.kinds.general.problem import GeneralProblem
from routing.kinds.general.queries import has_duty
from routing.kinds.general.timing import duties, shift_of, travel_times
from routing.kinds.general.tours import Tour
from routing.model.network import Network, Roads
from routing.model.plan import Plan, PlanRoute
from routing.model.vehicle import Vehicle
from routing.rules.rulebook import Rulebook
from routing.verify.plans import TimingInput, plan_verdict
from scheduling.check import Question
from scheduling.cpsat import Effort
from scheduling.model.schedule import Route, Schedule
from scheduling.model.verdict import Verdict

_SECONDS = 10.0  # a safety net: there is one drive to time
_NOTHING = GeneralProblem(vehicles=[], orders=[], network=Network([]))


def idle_tours(problem: GeneralProblem, tours: list[Tour]) -> list[tuple[Tour, int]]:
    """An empty tour for each such type, and how many drive it."""
    used = Counter(tour.vehicle.id for tour in tours)
    counts = [(vehicle, (vehicle.count or 0) - used[vehicle.id]) for vehicle in problem.vehicles]
    return [(_empty(vehicle), count) for vehicle, count in counts if vehicle.always_drives and count]


def idle_time(vehicle: Vehicle, roads: Roads) -> float | None:
    """The least time from leaving to ending without stops, breaks included. None if no such day was found."""
    return idle_verdict(vehicle, roads).cost


def idle_verdict(vehicle: Vehicle, roads: Roads) -> Verdict:
    """Whether that drive suits the driver's hours. Its cost is the time that it takes."""
    (drive,) = travel_times(_empty(vehicle), roads)
    return _timed(vehicle, drive) if has_duty(vehicle) else Verdict(status="feasible", summary="", cost=drive)


@lru_cache(maxsize=256)
def _timed(vehicle: Vehicle, drive: float) -> Verdict:
    tour = _empty(replace(vehicle, time_cost=1.0))
    shift, routes = shift_of(tour), [PlanRoute(tour.name, [])]
    schedule = Schedule(shift, [Route(tour.name, [task.id for task in shift], [drive])])
    timing, question = TimingInput(schedule, {}, duties=duties([tour])), Question(Effort.of(_SECONDS), explain=False)
    return plan_verdict(
        _NOTHING, Plan(kind="general", routes=routes), timing, 0.0, lambda _: routes, Rulebook(), question
    )


def _empty(vehicle: Vehicle) -> Tour:
    return Tour(f"an idle {vehicle.id}", vehicle, [])

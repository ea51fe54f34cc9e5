"""Is this plan feasible? Sites, journeys, loads and cost are checked here, times by the timing engine."""

from collections import Counter
from functools import partial

from routing.kinds.general.departures import departure_faults, fares
from routing.kinds.general.journeys import Journeys
from routing.kinds.general.loads import vehicle_faults
from routing.kinds.general.operations import placements
from routing.kinds.general.problem import GeneralProblem, TimetabledProblem
from routing.kinds.general.queries import end_of
from routing.kinds.general.timing import given_time_faults, soft_windows, timed_routes, to_schedule
from routing.kinds.general.tours import Tour, Tours
from routing.model.network import Roads
from routing.model.plan import Plan
from routing.model.vehicle import Vehicle
from routing.rules.rulebook import Rulebook
from routing.verify.plans import TimingInput, faulty, plan_verdict, road_faults
from scheduling.check import Question
from scheduling.model.verdict import Verdict


def verify(problem: GeneralProblem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
    found = Tours(problem, plan)
    if found.faults:
        return faulty(found.faults)
    tours, journeys = found.tours, Journeys(problem, found.tours)
    faults = [fault for tour in tours for fault in vehicle_faults(problem, tour)]
    paths = {tour.name: _path(tour.vehicle, [call.site.place for call in tour.calls]) for tour in tours}
    paths |= {f"an idle {v.id}": _path(v, []) for v, count, _ in drives(problem, tours)[len(tours) :] if count}
    if untimeable := [*journeys.faults, *road_faults(problem.network, paths)]:
        return faulty([*untimeable, *faults])
    timing = TimingInput(
        to_schedule(problem, tours, journeys.handovers),
        placements(tours),
        [*faults, *departure_faults(problem, tours), *given_time_faults(tours)],
        soft_windows(problem, tours),
    )
    cost = sum(order.penalty or 0.0 for order in journeys.left_out) + fares(tours)
    cost += sum(count * (v.fixed_cost + v.distance_cost * length) for v, count, length in drives(problem, tours))
    source = problem.source if isinstance(problem, TimetabledProblem) else problem
    return plan_verdict(source, plan, timing, cost, partial(timed_routes, tours), rulebook, question)


def drives(problem: GeneralProblem, tours: list[Tour]) -> list[tuple[Vehicle, int, float]]:
    """How many vehicles of which type drive what distance, those that drive without stops included."""
    roads, used = Roads(problem.network), Counter(tour.vehicle.id for tour in tours)

    def length(vehicle: Vehicle, places: list[str]) -> float:
        return roads.length(_path(vehicle, places))

    found = [(tour.vehicle, 1, length(tour.vehicle, [call.site.place for call in tour.calls])) for tour in tours]
    idle = (vehicle for vehicle in problem.vehicles if vehicle.always_drives and vehicle.count != used[vehicle.id])
    return found + [(vehicle, (vehicle.count or 0) - used[vehicle.id], length(vehicle, [])) for vehicle in idle]


def _path(vehicle: Vehicle, places: list[str]) -> list[str]:
    return [vehicle.start, *places, *filter(None, [end_of(vehicle)])]

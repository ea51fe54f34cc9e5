"""Is this plan feasible? Sites, journeys, loads and cost are checked here, times by the timing engine."""

from functools import partial

from routing.kinds.general.departures import departure_faults, fares
from routing.kinds.general.idle import idle_tours, idle_verdict
from routing.kinds.general.journeys import Journeys
from routing.kinds.general.loads import vehicle_faults
from routing.kinds.general.operations import placements
from routing.kinds.general.problem import GeneralProblem, TimetabledProblem, measures_of
from routing.kinds.general.queries import roads_by_type
from routing.kinds.general.timing import as_toured, duties, given_time_faults, soft_windows, timed_routes, to_schedule
from routing.kinds.general.tours import Tours
from routing.model.plan import Plan
from routing.rules.rulebook import Rulebook
from routing.verify.plans import TimingInput, faulty, missing_roads, plan_verdict
from scheduling.check import Question
from scheduling.model.verdict import Finding, Verdict


def verify(problem: GeneralProblem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
    found = Tours(problem, plan)
    if found.faults:
        return faulty(found.faults)
    tours, journeys = found.tours, Journeys(problem, found.tours)
    roads, measures, idle = roads_by_type(problem), measures_of(problem), idle_tours(problem, tours)
    driven = [(t, count, roads[t.vehicle.id].length(t.path)) for t, count in (*((t, 1) for t in tours), *idle)]
    faults = [fault for tour, _, length in driven for fault in vehicle_faults(problem, tour, measures, length)]
    gaps = (
        fault
        for tour, *_ in driven
        for fault in missing_roads(tour.name, tour.path, roads[tour.vehicle.id], tour.vehicle.profile)
    )
    if untimeable := [*journeys.faults, *gaps]:
        return faulty([*untimeable, *faults])
    cost = sum(order.penalty or 0.0 for order in journeys.left_out) + fares(problem, tours)
    cost += sum(count * (t.vehicle.fixed_cost + t.vehicle.distance_cost * length) for t, count, length in driven)
    for tour, count in idle:
        verdict = idle_verdict(tour.vehicle, roads[tour.vehicle.id])
        if verdict.status == "unknown":
            return verdict
        if verdict.cost is None:
            faults.append(Finding("shift", tour.name, (), f"{tour.name} cannot drive to its end within its hours"))
        cost += count * tour.vehicle.time_cost * (verdict.cost or 0.0)
    timing = TimingInput(
        to_schedule(problem, tours, journeys.handovers),
        placements(tours),
        [*faults, *departure_faults(problem, tours), *given_time_faults(tours)],
        soft_windows(problem, tours),
        duties=duties(tours),
    )
    source = problem.source if isinstance(problem, TimetabledProblem) else problem
    plan = as_toured(plan, tours) if timing.duties else plan
    return plan_verdict(source, plan, timing, cost, partial(timed_routes, tours), rulebook, question)

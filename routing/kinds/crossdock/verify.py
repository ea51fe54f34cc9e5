"""Is this plan feasible? Coverage, loads and doors are checked here, times by the timing engine."""

from dataclasses import replace

from routing.kinds.crossdock.arrivals import with_arrivals
from routing.kinds.crossdock.door_repairs import DoorRepairs
from routing.kinds.crossdock.door_uses import appointment_task
from routing.kinds.crossdock.faults import coverage_faults, vehicle_faults
from routing.kinds.crossdock.operations import placements
from routing.kinds.crossdock.problem import CrossDockProblem, is_rich
from routing.kinds.crossdock.timing import DockTiming
from routing.kinds.crossdock.tours import costs_of, tours_of
from routing.model.plan import DoorSlot, Plan
from routing.rules.rulebook import Rulebook
from routing.verify.plans import TimingInput, faulty, plan_verdict
from scheduling.check import Question
from scheduling.model.rounded import StatedTime
from scheduling.model.verdict import Verdict


def verify(problem: CrossDockProblem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
    tours = tours_of(problem, plan)
    if uncovered := list(coverage_faults(problem, plan, tours)):
        return faulty([*uncovered, *vehicle_faults(problem, tours)])
    on_duty = _has_duties(problem, plan)
    plan, question = _with_rounded_slots(_with_every_slot(problem, plan), question)
    asked = {*question.delays, *(time.task for time in (question.rounded.times if question.rounded else ()))}
    details = frozenset(rulebook.details)
    given = late = DockTiming(problem, tours, plan.appointments, on_duty, details, asked)
    if question.delays:  # a late vehicle may take any door
        slots = [replace(slot, door=None) for slot in plan.appointments]
        late = DockTiming(problem, [tour.without("door") for tour in tours], slots, on_duty, details, asked)
    timing = TimingInput(
        given.schedule,
        placements(problem, tours, details) if rulebook else {},
        [*vehicle_faults(problem, tours), *given.faults],
        when_late=late.schedule if question.delays else None,
        duties=given.duties,
        timed_slots=late.timed_slots,
        details=details,
    )
    cost = costs_of(problem, tours).before_timing
    verdict = plan_verdict(problem, plan, timing, cost, late.timed_routes, rulebook, question)
    if verdict.status == "feasible":
        return with_arrivals(verdict, tours) if on_duty else verdict
    if question.explain and not question.delays:
        verdict = DoorRepairs(plan, tours, on_duty, rulebook, verify).added_to(verdict, problem, question.effort)
    return given.floor.explained(verdict)


def vehicles_on_duty(problem: CrossDockProblem, plan: Plan) -> set[str]:
    return {route.vehicle for route in plan.routes} if _has_duties(problem, plan) else set()


def _has_duties(problem: CrossDockProblem, plan: Plan) -> bool:
    return is_rich(problem) or any(stop.op == "break" for route in plan.routes for stop in route.stops)


def _with_every_slot(problem: CrossDockProblem, plan: Plan) -> Plan:
    """The plan with an open slot for each appointment that it does not name, so that it does not pass for timed."""
    given = {slot.id for slot in plan.appointments}
    missing = [DoorSlot(appointment.id) for appointment in problem.dock.appointments if appointment.id not in given]
    return replace(plan, appointments=[*plan.appointments, *missing]) if missing else plan


def _with_rounded_slots(plan: Plan, question: Question) -> tuple[Plan, Question]:
    """Where a plan's times are rounded, so are those of its appointments."""
    if not question.rounded:
        return plan, question
    stated = [StatedTime(appointment_task(s.id), s.start) for s in plan.appointments if s.start is not None]
    rounded = replace(question.rounded, times=[*question.rounded.times, *stated])
    slots = [replace(slot, start=None) for slot in plan.appointments]
    return replace(plan, appointments=slots), replace(question, rounded=rounded)

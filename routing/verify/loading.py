"""Add loading to the verdict on a plan of any kind."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from routing.model.itinerary import Itinerary
from routing.model.plan import Plan, is_timed
from routing.rules.floor_packer import NO_FLOOR, FloorPacker, LoadKey
from routing.rules.loading_points import LoadingPoint, loading_points
from routing.verify.plans import cost_faults, faulty
from scheduling.check import Question
from scheduling.loading import geometry
from scheduling.loading.blame import blame
from scheduling.loading.decide import Answer
from scheduling.loading.floor import Position, Stowage
from scheduling.loading.pack import no_room
from scheduling.model.schedule import Schedule
from scheduling.model.shifts import has_open_price
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import counted

_EXPLAINING_SECONDS = 2.0  # for each load


class VehicleLoad(NamedTuple):
    vehicle: str
    point: LoadingPoint
    key: LoadKey


def vehicle_loads(packer: FloorPacker, itineraries: Sequence[Itinerary]) -> Iterator[VehicleLoad]:
    for itinerary in itineraries:
        floor = packer.floor_of(itinerary.type)
        for point in loading_points(itinerary.activities, packer.with_items) if floor != NO_FLOOR else ():
            yield VehicleLoad(itinerary.vehicle, point, packer.load(floor, point))


def with_loading(
    verify: Callable[[Plan], Verdict],
    plan: Plan,
    loads_of_plan: Callable[[], list[VehicleLoad]],
    packer: FloorPacker,
    question: Question,
) -> Verdict:
    """The verdict of `verify`, with loading. Given positions are verified, and missing ones are searched for."""
    verdict = verify(replace(plan, cost=None))
    if verdict.status != "feasible":
        return verdict
    loads = loads_of_plan()
    answers, faults = _stow(loads, plan, packer, question)
    undecided = [load.vehicle for load, answer in answers if answer.status == "unknown"]
    handling = sum(answer.handling for _, answer in answers)
    penalties = verdict.penalties | ({packer.name: handling} if handling else {})
    placed = packer.rule.order != "priced" or all(load.vehicle in plan.loads for load in loads)
    settled = (is_timed(plan) or not verdict.penalties) and not has_open_price(verdict._schedule or Schedule([]))
    if placed and settled and not (faults or undecided or question.delays):
        faults = cost_faults(plan, (verdict.cost or 0.0) - sum(verdict.penalties.values()), penalties)
    if faults:
        return replace(faulty(faults), _schedule=verdict._schedule)
    if undecided:
        summary = f"Whether the load of {undecided[0]} fits was not decided in time."
        return Verdict(status="unknown", summary=summary, _schedule=verdict._schedule)
    positions, stowed = dict[str, list[tuple[Position, ...]]](), []
    for load, answer in answers:
        title = f"{load.vehicle}: {load.point.task}" if load.vehicle not in load.point.task else load.point.task
        positions.setdefault(load.vehicle, []).append(answer.positions)
        stowed.append(Stowage(title, packer.puzzle(load.key), answer.positions))
    whole = replace(verdict, cost=(verdict.cost or 0.0) + handling, penalties=penalties, _stowed=tuple(stowed))
    return replace(whole, _fill_in=partial(_with_loads, whole, positions))


def _stow(
    loads: list[VehicleLoad], plan: Plan, packer: FloorPacker, question: Question
) -> tuple[list[tuple[VehicleLoad, Answer]], list[Finding]]:
    name, needed = packer.name, Counter(load.vehicle for load in loads)
    faults = []
    for vehicle, own in plan.loads.items():
        if len(own) != needed[vehicle]:
            message = f"{name}: {vehicle} has {counted(len(own), 'load plan')}, but needs {needed[vehicle]}"
            faults.append(Finding("loading", name, (), message))
    answers, given = [], {vehicle: iter(own) for vehicle, own in plan.loads.items()}
    for done, load in enumerate(loads if not faults else ()):
        if load.vehicle in given:
            answer = packer.remember(load.key, positions := next(given[load.vehicle]))
            causes = [fault.message for fault in geometry.faults(packer.puzzle(load.key), positions)]
        else:
            answer = packer.stow(load.key, question.effort.share(1 / min(3, len(loads) - done)))
            causes = [_why_not(packer, load.key, question)] if answer.status == "infeasible" else []
        answers.append((load, answer))
        task = load.point.task
        faults += [Finding("loading", name, (task,), f"{name}: after {task}, {why}") for why in causes]
    return answers, faults


def _with_loads(verdict: Verdict, loads: dict[str, list[tuple[Position, ...]]]) -> Plan:
    return replace(verdict.timed, cost=verdict.cost, penalties=verdict.penalties, loads=loads)


def _why_not(packer: FloorPacker, load: LoadKey, question: Question) -> str:
    puzzle = packer.puzzle(load)
    if question.explain:
        return no_room(puzzle, blame(puzzle, packer.grid, question.effort.within(_EXPLAINING_SECONDS))[0])
    return no_room(puzzle, tuple(piece.name for piece in puzzle.pieces))

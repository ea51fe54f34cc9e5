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
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import counted

_BLAMING_SECONDS = 2.0  # for each load


class VehicleLoad(NamedTuple):
    vehicle: str
    point: LoadingPoint
    load: LoadKey


def vehicle_loads(packer: FloorPacker, itineraries: Sequence[Itinerary]) -> Iterator[VehicleLoad]:
    for itinerary in itineraries:
        floor = packer.floor_of(itinerary.type)
        for point in loading_points(itinerary.activities, packer.bulky) if floor != NO_FLOOR else ():
            yield VehicleLoad(itinerary.vehicle, point, packer.load(floor, point))


def with_loading(
    verify: Callable[[Plan], Verdict],
    plan: Plan,
    own: Callable[[], list[VehicleLoad]],
    packer: FloorPacker,
    question: Question,
) -> Verdict:
    """`verify` judges all else. Given positions are verified as they stand, and missing ones are searched for."""
    verdict = verify(replace(plan, cost=None))
    if verdict.status != "feasible":
        return verdict
    loads = own()
    answers, faults = _stow(loads, plan, packer, question)
    doubtful = [cargo.vehicle for cargo, answer in answers if answer.status == "unknown"]
    handling = sum(answer.handling for _, answer in answers)
    penalties = verdict.penalties | ({packer.name: handling} if handling else {})
    placed = packer.rule.order != "priced" or all(cargo.vehicle in plan.loads for cargo in loads)
    if placed and (is_timed(plan) or not verdict.penalties) and not (faults or doubtful or question.delays):
        faults = cost_faults(plan, (verdict.cost or 0.0) - sum(verdict.penalties.values()), penalties)
    if faults:
        return replace(faulty(faults), _schedule=verdict._schedule)
    if doubtful:
        summary = f"Whether the load of {doubtful[0]} fits was not decided in time."
        return Verdict(status="unknown", summary=summary, _schedule=verdict._schedule)
    positions, stowed = dict[str, list[tuple[Position, ...]]](), []
    for cargo, answer in answers:
        title = f"{cargo.vehicle}: {cargo.point.task}" if cargo.vehicle not in cargo.point.task else cargo.point.task
        positions.setdefault(cargo.vehicle, []).append(answer.positions)
        stowed.append(Stowage(title, packer.puzzle(cargo.load), answer.positions))
    whole = replace(verdict, cost=(verdict.cost or 0.0) + handling, penalties=penalties, _stowed=tuple(stowed))
    return replace(whole, _fill_in=partial(_with_loads, whole, positions))


def _stow(
    loads: list[VehicleLoad], plan: Plan, packer: FloorPacker, question: Question
) -> tuple[list[tuple[VehicleLoad, Answer]], list[Finding]]:
    name, needed = packer.name, Counter(cargo.vehicle for cargo in loads)
    faults = [
        Finding(
            "loading", name, (), f"{name}: {vehicle} has {counted(len(own), 'load plan')}, but needs {needed[vehicle]}"
        )
        for vehicle, own in plan.loads.items()
        if len(own) != needed[vehicle]
    ]
    answers, given = [], {vehicle: iter(own) for vehicle, own in plan.loads.items()}
    for done, cargo in enumerate(loads if not faults else ()):
        if cargo.vehicle in given:
            answer = packer.note(cargo.load, positions := next(given[cargo.vehicle]))
            causes = [fault.message for fault in geometry.faults(packer.puzzle(cargo.load), positions)]
        else:
            answer = packer.stow(cargo.load, question.effort.share(1 / min(3, len(loads) - done)))
            causes = [_why_not(packer, cargo.load, question)] if answer.status == "infeasible" else []
        answers.append((cargo, answer))
        faults += [
            Finding("loading", name, (cargo.point.task,), f"{name}: after {cargo.point.task}, {why}") for why in causes
        ]
    return answers, faults


def _with_loads(verdict: Verdict, loads: dict[str, list[tuple[Position, ...]]]) -> Plan:
    return replace(verdict.timed, cost=verdict.cost, penalties=verdict.penalties, loads=loads)


def _why_not(packer: FloorPacker, load: LoadKey, question: Question) -> str:
    puzzle = packer.puzzle(load)
    if question.explain:
        return no_room(puzzle, blame(puzzle, packer.grid, question.effort.within(_BLAMING_SECONDS))[0])
    return no_room(puzzle, tuple(piece.name for piece in puzzle.pieces))

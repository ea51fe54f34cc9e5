"""What limits each vehicle by itself: its skills, capacity, distance and stops, and how often it may call somewhere."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from routing.kinds.general.problem import GeneralProblem
from routing.kinds.general.tours import Call, Tour
from routing.model.load import Amounts, Measures
from routing.verify.limits import Aboard, capacity_faults, route_faults, skill_faults
from scheduling.model.verdict import Finding
from scheduling.model.words import counted


def vehicle_faults(problem: GeneralProblem, tour: Tour, measures: Measures, distance: float) -> Iterator[Finding]:
    vehicle = tour.vehicle
    for call in tour.calls:
        yield from skill_faults(tour.name, vehicle, call.task, call.order.skills if call.order else ())
    yield from capacity_faults(tour.name, vehicle, measures, (_aboard(*load) for load in loads(tour, measures)))
    yield from route_faults(tour.name, vehicle, distance, tour.stops)

    restocks = tuple(call.task for call in tour.calls if call.op == "restock")
    if vehicle.max_restocks is not None and len(restocks) > vehicle.max_restocks:
        message = f"{tour.name} restocks {counted(len(restocks), 'time')}, but may at most {vehicle.max_restocks}"
        yield Finding("restock", tour.name, restocks, message, len(restocks) - vehicle.max_restocks)

    places = (call.site.place if call.op in ("unload", "reload") else "" for call in tour.calls)
    stays = Counter(place for place, _ in groupby(places))
    for point in problem.transfer_points:
        if not point.revisit and stays[point.place] > 1:
            message = f"{tour.name} calls at {point.place} {stays[point.place]} times, but may only once"
            yield Finding("revisit", tour.name, (), message, stays[point.place] - 1)


def _aboard(amounts: Amounts, after: Call | None) -> Aboard:
    return (amounts, f"after {after.task}", (after.task,)) if after else (amounts, "from its start", ())


def loads(tour: Tour, measures: Measures) -> Iterator[tuple[Amounts, Call | None]]:
    """What is aboard from the start, and after each call."""
    own = (measures.amounts(call.order.load if call.order else 0.0) for call in tour.calls)
    by_measure = list(zip(*own, strict=True)) or [()] * len(measures.names)
    aboard = zip(*(_levels(tour, amounts) for amounts in by_measure), strict=True)
    return zip(aboard, [None, *tour.calls], strict=True)


def _levels(tour: Tour, amounts: Sequence[float]) -> Iterator[float]:
    """The same in one measure, in which the orders of the calls have these `amounts`."""
    stocked = [0.0]  # at the start and at each restock
    for call, amount in zip(tour.calls, amounts, strict=True):
        if call.order is None:
            stocked.append(0.0)
        elif not call.order.pickup:
            stocked[-1] += amount
    aboard, collected = stocked.pop(0), 0.0
    yield aboard
    for call, amount in zip(tour.calls, amounts, strict=True):
        if call.order is None:
            aboard, collected = aboard - collected + stocked.pop(0), 0.0
        else:
            aboard += amount if call.op in ("pickup", "reload") else -amount
            collected += 0.0 if call.order.delivery else amount
        yield aboard

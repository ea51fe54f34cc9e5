"""What limits each vehicle by itself: its skills, its capacity, and how often it may call somewhere."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from routing.kinds.general.problem import GeneralProblem
from routing.kinds.general.tours import Call, Tour
from scheduling.model.scale import TOLERANCE
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, number


def vehicle_faults(problem: GeneralProblem, tour: Tour) -> Iterator[Finding]:
    vehicle = tour.vehicle
    for call in tour.calls:
        if lacking := [skill for skill in (call.order.skills if call.order else ()) if skill not in vehicle.skills]:
            message = f"{call.task} needs {listed(lacking)}, which {tour.name} lacks"
            yield Finding("skill", tour.name, (call.task,), message)

    peak, after = max(loads(tour), key=lambda item: item[0])
    if vehicle.capacity is not None and (over := peak - vehicle.capacity) > TOLERANCE:
        message = f"{tour.name} carries {number(peak)} {f'after {after.task}' if after else 'from its start'}, "
        message += f"{number(over)} over its capacity of {number(vehicle.capacity)}"
        yield Finding("overload", tour.name, (after.task,) if after else (), message, over)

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


def loads(tour: Tour) -> Iterator[tuple[float, Call | None]]:
    """What is aboard from the start, and after each call."""
    stocked = [0.0]  # at the start and at each restock
    for call in tour.calls:
        if call.order is None:
            stocked.append(0.0)
        elif not call.order.pickup:
            stocked[-1] += call.order.load
    aboard, collected = stocked.pop(0), 0.0
    yield aboard, None
    for call in tour.calls:
        if call.order is None:
            aboard, collected = aboard - collected + stocked.pop(0), 0.0
        else:
            aboard += call.order.load if call.op in ("pickup", "reload") else -call.order.load
            collected += 0.0 if call.order.delivery else call.order.load
        yield aboard, call

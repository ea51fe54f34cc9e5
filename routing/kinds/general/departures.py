"""What a general plan asks of timetabled departures, and what they cost."""

from collections import defaultdict
from collections.abc import Iterator

from routing.kinds.general.problem import Departure, GeneralProblem, Order, measures_of
from routing.kinds.general.queries import departures_open_to
from routing.kinds.general.tours import Tour
from routing.model.load import Amounts
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import number


def bookings(tours: list[Tour]) -> dict[Departure, list[Order]]:
    booked = defaultdict(list)
    for call in (call for tour in tours for call in tour.calls):
        if call.departure and call.order and call.op == "unload":
            booked[call.departure].append(call.order)
    return dict(sorted(booked.items(), key=lambda item: (item[0].leaves, item[0].name)))


def booked_loads(problem: GeneralProblem, tours: list[Tour]) -> dict[Departure, Amounts]:
    """A departure has a capacity or a unit cost only where there is one measure."""
    measures = measures_of(problem)
    return {d: measures.total(order.load for order in orders) for d, orders in bookings(tours).items()}


def fares(problem: GeneralProblem, tours: list[Tour]) -> float:
    return sum(d.cost + d.unit_cost * load[0] for d, load in booked_loads(problem, tours).items())


def departure_faults(problem: GeneralProblem, tours: list[Tour]) -> Iterator[Finding]:
    loads = booked_loads(problem, tours)
    for departure, orders in bookings(tours).items():
        load, tasks = loads[departure][0], tuple(f"unload {order.id}" for order in orders)
        if load > departure.capacity + tolerance(load):
            message = f"{departure.name} takes {number(load)}, but its capacity is {number(departure.capacity)}"
            yield Finding("overload", departure.name, tasks, message, load - departure.capacity)
        for order in (order for order in orders if departure not in departures_open_to(problem, order)):
            message = f"order {order.id} may not go by {departure.name}"
            yield Finding("transfer", order.id, (f"unload {order.id}",), message)

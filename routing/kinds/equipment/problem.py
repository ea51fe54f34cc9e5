"""The data of an equipment problem."""

from dataclasses import KW_ONLY
from typing import Annotated, ClassVar

from pydantic import Field

from routing.model.network import Network, Roads
from routing.model.plan import Day
from routing.rules.builtin import BuiltIn
from scheduling.model.records import Amount, Count, Id, Many, record, require_unique, require_window, suggestion


@record
class Tool:
    """A kind of tool. Each takes `size` in a vehicle, and `cost` is paid for each that is needed at the peak."""

    id: Id
    size: Amount
    _: KW_ONLY
    available: Count | None = None
    cost: Amount = 0.0


@record
class Rental:
    """`count` tools that come to a `place` between `first_day` and `last_day`, and are collected `days` later."""

    id: Id
    place: Id
    tool: Id
    _: KW_ONLY
    count: Annotated[Count, Field(ge=1)] = 1
    first_day: Day
    last_day: Day
    days: Day
    tags: Many[Id] = ()

    def __post_init__(self) -> None:
        require_window(self.first_day, self.last_day)


@record
class EquipmentProblem:
    """Choose a day for each request, and routes for each day, at the least cost.

    Parameters
    ----------
    days
        The last day on which vehicles drive. Days are counted from 1.
    capacity, max_distance
        What a vehicle holds, and how far it may drive in a day, on any number of trips from the `depot`.
    vehicle_cost, day_cost, distance_cost
        For each vehicle of the busiest day, for each day of each vehicle, and for each unit of distance.
    rules
        As in the other kinds. Their unit of time is the day.
    """

    clock: ClassVar[None] = None

    _: KW_ONLY
    name: str = ""
    days: Day
    depot: Id
    capacity: Amount
    max_distance: Amount | None = None
    vehicle_cost: Amount = 0.0
    day_cost: Amount = 0.0
    distance_cost: Amount = 1.0
    tools: Many[Tool]
    requests: Many[Rental]
    network: Network
    rules: Many[BuiltIn] = ()

    def __post_init__(self) -> None:
        require_unique("tool", tools := [tool.id for tool in self.tools])
        require_unique("request", (request.id for request in self.requests))
        roads = Roads(self.network)
        roads.require(self.depot, "the depot")
        for request in self.requests:
            roads.require(request.place, f"request {request.id!r}")
            if request.tool not in tools:
                hint = suggestion(request.tool, tools)
                raise ValueError(f"request {request.id!r} asks for unknown tool {request.tool!r}{hint}")


def delivery_days(problem: EquipmentProblem, request: Rental) -> range:
    """The days of its window that leave time for the collection."""
    return range(request.first_day, min(request.last_day, problem.days - request.days) + 1)

"""A vehicle whose driver's hours matter: when it leaves and ends, its breaks, and the price of its time."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from routing.model.vehicle import Vehicle


@dataclass(frozen=True)
class Duty:
    """A route of a schedule whose first task is the leaving, whose last is the ending, and whose travel is driving.

    The kind gives those two tasks their windows, and no start. The duty sees to `max_duration` and `time_cost`.
    """

    name: str  # of the vehicle in the plan
    route: str  # of the vehicle in the schedule
    vehicle: Vehicle
    preparations: Mapping[str, float] = field(default_factory=dict)  # by task: work just before it, after the drive

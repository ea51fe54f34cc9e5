"""Types of vehicle, and the names that plans give to each vehicle of a type."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, field
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from routing.model.load import Load
from routing.model.network import Network, Roads
from routing.model.site import Sites
from scheduling.model.breaks import Break, Rest
from scheduling.model.clock import Time
from scheduling.model.records import (
    Amount,
    Count,
    Flag,
    Id,
    Many,
    Positive,
    record,
    require_unique,
    require_window,
    suggestion_or_list,
)


@record
class Vehicle:
    """A vehicle, or `count` identical ones that plans call ``"van 1"``, ``"van 2"`` and so on.

    Parameters
    ----------
    start, end
        Places. At a cross-dock, it starts at the dock by default. It ends where it starts or, if `open`, at its
        last stop.
    count
        None for as many as needed.
    capacity
        A number, or one for each measure of the loads. Default, and in a measure that it does not name: no limit.
    earliest, latest, max_duration
        Its shift: when it may leave, when it must be back, and the most time between the two.
    max_distance, max_stops
        Of its whole route. Pickups and deliveries count as stops.
    fixed_cost, distance_cost, time_cost
        Paid if it is used, per unit of distance, and per unit of time from leaving to ending.
    speed_factor, profile
        Its travel times are divided by the first. The second names its roads among the network's `profiles`.
    breaks, rest
        The pauses that its driver is owed.
    always_drives
        It drives from start to end, and is paid for, even without stops.
    restock, max_restocks
        Depots where it may drop what it collected and load more deliveries, and how often.
    """

    id: Id
    start: str = ""
    _: KW_ONLY
    end: Id | None = None
    open: Flag = False
    count: Count | None = 1
    capacity: Load | None = field(default=None, hash=False)
    skills: Many[Id] = ()
    earliest: Time = 0.0
    latest: Time | None = None
    max_duration: Amount | None = None
    max_distance: Amount | None = None
    max_stops: Count | None = None
    fixed_cost: Amount = 0.0
    distance_cost: Amount = 1.0
    time_cost: Amount = 0.0
    speed_factor: Annotated[Positive, Field(ge=0.01, le=100)] = 1.0
    profile: Id | None = None
    breaks: Many[Break] = ()
    rest: Rest | None = None
    always_drives: Flag = False
    restock: Sites = ()
    max_restocks: Count | None = None

    def __post_init__(self) -> None:
        require_window(self.earliest, self.latest)
        if self.open and self.end is not None:
            raise ValueError("an open route has no end")
        if self.always_drives and (self.count is None or self.count > 10_000):
            raise ValueError("vehicles that always drive need a count, of at most 10000")
        for first, then in pairwise(breaks_in_order(self)):
            if then.earliest < first.latest:
                raise ValueError("the windows of two breaks overlap; let one close before the next opens")
        if any(site.setup for site in self.restock):
            raise ValueError("a restock has no setup; add the time to its service")


def breaks_in_order(vehicle: Vehicle) -> list[Break]:
    return sorted(vehicle.breaks, key=lambda owed: (owed.earliest, owed.latest))


def roads_of(vehicle: Vehicle, network: Network) -> Roads:
    """The distances and times as this vehicle drives them."""
    return Roads(network, profile=vehicle.profile, speed_factor=vehicle.speed_factor)


def vehicle_name(vehicle: Vehicle, number: int) -> str:
    """What a plan calls the vehicle of this type with this `number`, counted from 1."""
    return vehicle.id if vehicle.count == 1 else f"{vehicle.id} {number}"


def type_named(name: str, vehicles: Iterable[Vehicle]) -> Vehicle | None:
    """The type of the vehicle that a plan calls `name`. Whether there are that many is not asked."""
    types, (group, _, number) = {vehicle.id: vehicle for vehicle in vehicles}, name.rpartition(" ")
    return types.get(name) or (types.get(group) if number.isdecimal() else None)


def require_types(vehicles: Sequence[Vehicle], network: Network) -> None:
    """Raise unless the vehicles' names are distinct, and their profiles known."""
    require_unique("vehicle", (vehicle.id for vehicle in vehicles))
    groups = {vehicle.id for vehicle in vehicles if vehicle.count != 1}
    for vehicle in vehicles:
        group, _, number = vehicle.id.rpartition(" ")
        if group in groups and number.isdecimal():
            raise ValueError(f"vehicle {vehicle.id!r} has the name of one of the vehicles {group!r}")
        if vehicle.profile is not None and vehicle.profile not in network.profiles:
            hint = suggestion_or_list(vehicle.profile, network.profiles, "profiles")
            raise ValueError(f"vehicle {vehicle.id!r} has the unknown profile {vehicle.profile!r}{hint}")

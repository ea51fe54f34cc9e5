"""Identical vehicles, and the two levels that some kinds have."""

from dataclasses import KW_ONLY, field

from routing.model.load import PositiveLoad
from scheduling.model.clock import Time
from scheduling.model.records import Amount, Count, Id, record, require_window

LEVELS = TRUCK, VAN = "truck", "van"


@record
class Fleet:
    """Identical vehicles.

    Parameters
    ----------
    capacity
        The most load one vehicle carries. At a cross-dock, it may be given by measure.
    vehicles
        How many there are. Default: as many as needed.
    fixed_cost
        Added to the distance for each vehicle used.
    depot
        The place where vehicles start and end. Default: the dock.
    earliest, latest
        Vehicles leave the depot no sooner than `earliest` and are back by `latest`.
    """

    capacity: PositiveLoad = field(hash=False)
    _: KW_ONLY
    vehicles: Count | None = None
    fixed_cost: Amount = 0.0
    depot: Id | None = None
    earliest: Time = 0.0
    latest: Time | None = None

    def __post_init__(self) -> None:
        require_window(self.earliest, self.latest)

"""A plan of any kind as reports and exports see it: where each vehicle goes, and what it does there."""

from collections.abc import Sequence
from typing import NamedTuple


class Halt(NamedTuple):
    task: str  # its id in the plan's schedule
    op: str  # of a stop, or "leave", "arrive" or "end"
    place: str | None  # None at the end of an open route
    aboard: float  # afterwards
    orders: Sequence[str] = ()
    at_door: bool = False


class Itinerary(NamedTuple):
    vehicle: str
    halts: list[Halt]

"""Synchronization rules: the built-in ones, and all that it takes to write your own.

>>> chilled = MaxDwell(30, Select(tag="chilled"), name="cold chain")
>>> cpsched.solve(problem, rules=[chilled])

The names in ``__all__`` are public.
"""

from cpsched.formats.rulefiles import load
from cpsched.trial import Trial, try_rule
from routing.rules.builtin import (
    DifferentVehicles,
    Incompatible,
    MaxDwell,
    MaxRide,
    NoOverlap,
    SameVehicle,
    SharedResource,
    StartTogether,
    StockLevel,
    TimeLag,
)
from routing.rules.intervals import Interval, Intervals
from routing.rules.loading import Loading
from routing.rules.operations import Operation, Operations, Select
from routing.rules.primitives import Apart, Disjoint, Hold, RouteSum, Together, Wait
from routing.rules.rule import Rule
from scheduling.model.schedule import Lag, Resource, SameStart, Stock, Tariff
from scheduling.model.sequencing import AtDoor, DoorLag, Gap, SameOrder
from scheduling.model.signatures import sign_plainly

__all__ = [
    "Apart",
    "AtDoor",
    "DifferentVehicles",
    "Disjoint",
    "DoorLag",
    "Gap",
    "Hold",
    "Incompatible",
    "Interval",
    "Intervals",
    "Lag",
    "Loading",
    "MaxDwell",
    "MaxRide",
    "NoOverlap",
    "Operation",
    "Operations",
    "Resource",
    "RouteSum",
    "Rule",
    "SameOrder",
    "SameStart",
    "SameVehicle",
    "Select",
    "SharedResource",
    "StartTogether",
    "Stock",
    "StockLevel",
    "Tariff",
    "TimeLag",
    "Together",
    "Trial",
    "Wait",
    "load",
    "try_rule",
]
sign_plainly(*globals().values())

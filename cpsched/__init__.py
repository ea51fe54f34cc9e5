"""Vehicle routing where routes depend on each other.

>>> problem = cpsched.read("orders.json")
>>> result = cpsched.solve(problem, time_limit=30)
>>> verdict = cpsched.check(problem, result.plan)

The names in ``__all__`` and in ``cpsched.rules.__all__`` are the public interface; every other module is internal.
"""

import importlib
from typing import TYPE_CHECKING

from cpsched import _shadowing

if TYPE_CHECKING:
    from cpsched import rules
    from cpsched._public import *  # noqa: F403

__all__ = [  # noqa: F405
    "Appointment",
    "AtDoor",
    "Body",
    "Break",
    "Comparison",
    "Consignment",
    "CrossDockProblem",
    "Customer",
    "Delay",
    "Dock",
    "Door",
    "DoorLag",
    "DoorSlot",
    "Doors",
    "EchelonProblem",
    "EquipmentProblem",
    "Estimate",
    "Estimator",
    "Facility",
    "Finding",
    "Fleet",
    "Floor",
    "FloorLoad",
    "Gap",
    "GeneralProblem",
    "Handling",
    "Haul",
    "InputError",
    "InputWarning",
    "Item",
    "Lag",
    "Level",
    "LocationProblem",
    "LongHaulProblem",
    "Mode",
    "Network",
    "Order",
    "Packing",
    "Parcel",
    "Place",
    "Plan",
    "PlanRoute",
    "Position",
    "Progress",
    "Region",
    "Rental",
    "Repair",
    "Request",
    "Resource",
    "Rest",
    "Result",
    "RoadProfile",
    "Route",
    "Run",
    "SameOrder",
    "SameStart",
    "Satellite",
    "Schedule",
    "Shape",
    "Site",
    "Stock",
    "Stop",
    "SwapBodyProblem",
    "Tariff",
    "Task",
    "Tool",
    "TransferPoint",
    "Tyre",
    "TyreLoad",
    "Vehicle",
    "Verdict",
    "Vessel",
    "Visit",
    "bench",
    "check",
    "compare",
    "estimate",
    "export",
    "fit",
    "pack",
    "read",
    "rules",
    "solve",
    "sweep",
    "write",
]
__version__ = "0.2.0"

_shadowing.refuse()


if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        """Load the public names on first use, so that `cpsched --help` starts at once."""
        if name not in __all__:
            raise AttributeError(f"module 'cpsched' has no attribute {name!r}")
        if name == "rules":
            return importlib.import_module("cpsched.rules")
        return getattr(importlib.import_module("cpsched._public"), name)


def __dir__() -> list[str]:
    return __all__

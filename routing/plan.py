"""A plan: which vehicle does what, in which order and, optionally, when."""

from dataclasses import KW_ONLY
from typing import Annotated, Literal

from pydantic import Field

from scheduling.records import Id, Many, Number, record, require_unique

Op = Literal["pickup", "unload", "reload", "deliver"]


@record
class Stop:
    """One operation of a vehicle.

    Parameters
    ----------
    op
        ``"pickup"`` and ``"deliver"`` name one `request`; ``"unload"`` and ``"reload"`` list `requests`.
    start, end
        When the service, or the time at the door, starts and ends.
    door
        The door of an ``unload`` or ``reload``, counted from 1; outbound doors follow the inbound ones.
    """

    op: Op
    request: Id | None = None
    _: KW_ONLY
    requests: Many[Id] | None = None
    start: Number | None = None
    end: Number | None = None
    door: Annotated[int, Field(strict=True)] | None = None

    def __post_init__(self) -> None:
        at_dock = self.op in ("unload", "reload")
        needed, refused = ("requests", ["request"]) if at_dock else ("request", ["requests", "door"])
        if getattr(self, needed) is None:
            raise ValueError(f"{self.op!r} needs {needed!r}")
        for name in refused:
            if getattr(self, name) is not None:
                raise ValueError(f"{self.op!r} takes no {name!r}")
        if self.end is not None and self.start is None:
            raise ValueError("a stop with an 'end' needs a 'start'")


@record
class PlanRoute:
    """The stops of one vehicle, in order."""

    vehicle: Id
    stops: Many[Stop]


@record
class Plan:
    """The routes that serve a problem of this `kind`, and their stated `cost`."""

    _: KW_ONLY
    kind: Literal["crossdock"] = "crossdock"
    cost: Annotated[float, Field(strict=True)] | None = None
    routes: Many[PlanRoute]

    def __post_init__(self) -> None:
        require_unique("vehicle", (route.vehicle for route in self.routes))

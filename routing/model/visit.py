"""A stop that a request asks for."""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from scheduling.model.clock import Time
from scheduling.model.records import Amount, Id, Many, either, record, require_window


@record
class Visit:
    """One end of a request: a stop of length `service` that starts between `earliest` and `latest`.

    At a cross-dock, `setup` comes on top of the service, unless the stop before it on its leg was at the same place.
    """

    place: Id
    _: KW_ONLY
    earliest: Time = 0.0
    latest: Time | None = None
    service: Amount = 0.0
    setup: Amount = 0.0

    def __post_init__(self) -> None:
        require_window(self.earliest, self.latest)


if TYPE_CHECKING:
    Visits = Visit | Sequence[Visit]
else:
    Visits = either(Visit, Annotated[Many[Visit], Field(min_length=1)], list | tuple)


def refuse_setup(*visits: Visit | None) -> None:
    if any(visit and visit.setup for visit in visits):
        raise ValueError("only cross-dock and general problems have a setup; add the time to the service")

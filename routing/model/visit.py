"""A stop that a request asks for."""

from dataclasses import KW_ONLY

from scheduling.model.clock import Time
from scheduling.model.records import Amount, Id, record, require_window


@record
class Visit:
    """One end of a request: a stop of length `service` that starts between `earliest` and `latest`."""

    place: Id
    _: KW_ONLY
    earliest: Time = 0.0
    latest: Time | None = None
    service: Amount = 0.0

    def __post_init__(self) -> None:
        require_window(self.earliest, self.latest)

"""A driver's breaks, and rests after driving."""

from dataclasses import KW_ONLY

from scheduling.model.clock import Time
from scheduling.model.records import Positive, record, require_window


@record
class Break:
    """A pause of this `duration` that starts between `earliest` and `latest`.

    It may interrupt a drive or fill a wait, but never overlaps other work. A vehicle that ends by `latest`,
    or leaves at ``earliest + duration`` or later, is not owed it.
    """

    duration: Positive
    _: KW_ONLY
    earliest: Time
    latest: Time

    def __post_init__(self) -> None:
        require_window(self.earliest, self.latest)


@record
class Rest:
    """No more driving than `after` without a pause of at least `duration`. A `Break` counts if it is that long."""

    after: Positive
    duration: Positive

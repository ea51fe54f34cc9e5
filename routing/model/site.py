"""One of the places and times at which a stop may be made."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator

from scheduling.model.clock import Time
from scheduling.model.records import Amount, Id, Many, record, require_window


@record
class Site:
    """A place and a time for a stop of length `service`, which starts between `earliest` and `latest`.

    A start after `due` is allowed, at `late_price` per unit of time. `setup` comes on top of the service, unless
    the vehicle's previous pickup or delivery was at the same place.
    """

    place: Id
    _: KW_ONLY
    earliest: Time = 0.0
    latest: Time | None = None
    service: Amount = 0.0
    setup: Amount = 0.0
    due: Time | None = None
    late_price: Amount = 1.0

    def __post_init__(self) -> None:
        require_window(self.earliest, self.latest)


def _as_sites(value: Any) -> Any:
    """One site may stand for a list of them, and a place for a site."""
    several = [value] if isinstance(value, Site | Mapping | str | int) else value
    if not isinstance(several, Sequence):
        return several
    return [{"place": site} if isinstance(site, str | int) else site for site in several]


if TYPE_CHECKING:
    Sites = Sequence[Site]
else:
    Sites = Annotated[Many[Site], BeforeValidator(_as_sites)]

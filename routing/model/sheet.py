"""How the driver sheet of one kind of plan differs from those of the others."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from routing.model.itinerary import Activity
from routing.model.load import Load
from routing.model.plan import Stop


class Consignment(Protocol):
    """An order, as far as a sheet tells of it."""

    @property
    def id(self) -> str: ...
    @property
    def load(self) -> Load: ...
    @property
    def remarks(self) -> str: ...


class SheetRow(NamedTuple):
    """What the cells of a row are filled from."""

    activity: Activity
    stop: Stop | None  # None where the plan has no stop for the activity
    day: int | None
    route: Sequence[Activity]  # all that the vehicle does
    position: int  # of the activity in `route`
    door: int | str | None = None  # its id, or the number of one that has none


class SheetLayout(NamedTuple):
    """A sheet that is read back is known by its `columns`, so no two kinds may have the same set of them."""

    columns: Mapping[str, Callable[[SheetRow], object]]  # by title, beside those that every sheet has
    has_dock: bool = False  # a vehicle's rows of unloading are one stop at a door, and so are those of reloading
    leave_is_restock: bool = False  # the row on which a vehicle leaves stands for a first stop, a restock
    optional_columns: Mapping[str, Callable[[SheetRow], object]] = {}  # written only if some row fills them
    orders: Callable[[Any], Sequence[Consignment]] = lambda _: ()  # of a problem, if they have measures and remarks

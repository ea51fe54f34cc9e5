"""The rule that switches loading on."""

from collections.abc import Mapping
from dataclasses import field
from typing import Literal

from routing.rules.rule import Rule
from scheduling.loading.floor import Floor, Item, Order, pieces_of
from scheduling.model.records import Flag, Id, Many, record, require_unique


@record
class Loading(Rule):
    """Whatever a vehicle carries must fit on its floor.

    Parameters
    ----------
    items
        By request. One that has none takes no room.
    floor, floors
        The floor of every vehicle, and those that differ, by type. A vehicle without one is not limited.
    rotate, order
        As in `FloorLoad`. The order is that of the deliveries. Where goods are loaded or handed over, all may
        be restowed.
    """

    items: Mapping[Id, Many[Item]] = field(hash=False)
    floor: Floor | None = None
    floors: Mapping[Id, Floor] = field(default_factory=dict, hash=False, kw_only=True)
    rotate: Flag = field(default=False, kw_only=True)
    order: Order = field(default="ignored", kw_only=True)
    name: Id | None = field(default=None, kw_only=True)
    type: Literal["loading"] = field(default="loading", repr=False, kw_only=True)

    def __post_init__(self) -> None:
        if self.floor is None and not self.floors:
            raise ValueError("loading needs a floor")
        if any(item.stop != 1 for items in self.items.values() for item in items):
            raise ValueError("here an item takes no stop: that follows from the route")
        pieces = (piece for name, items in self.items.items() for piece in pieces_of(items, f"{name}/"))
        require_unique("item", (piece.name for piece in pieces))

"""Rectangles on a floor. `x` runs from the front wall to the door, and `y` across."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from scheduling.model.records import Amount, Flag, Id, Many, Number, record, require_unique

MOST_ITEMS = 2000  # on one floor

Order = Literal["ignored", "required", "priced"]
Size = Annotated[float, Field(strict=True, ge=1e-3, le=1e9)]
Quantity = Annotated[int, Field(ge=1, le=MOST_ITEMS)]


@record
class Floor:
    """A loading surface, with its door across the far end of its `length`."""

    length: Size
    width: Size


@record
class Item:
    """`count` equal rectangles, which cannot be stacked.

    Parameters
    ----------
    id
        Default: its number in the list.
    stop
        In a `FloorLoad`: those with a lower number are unloaded first.
    handling
        The time that it takes to unload one, or to load it.
    """

    length: Size
    width: Size
    _: KW_ONLY
    id: Id | None = None
    count: Quantity = 1
    stop: Annotated[int, Field(ge=1, le=10**9)] = 1
    handling: Amount = 0.0


@record
class FloorLoad:
    """Do these `items` fit on this `floor`?

    Parameters
    ----------
    rotate
        Items may be turned by a quarter.
    order
        Whether an item may term between the door and one that is unloaded sooner: ``"ignored"`` allows it,
        ``"required"`` forbids it, and ``"priced"`` charges twice its `handling` at each stop where it is moved.
    """

    floor: Floor
    items: Many[Item]
    _: KW_ONLY
    name: str = ""
    rotate: Flag = False
    order: Order = "ignored"

    def __post_init__(self) -> None:
        if sum(item.count for item in self.items) > MOST_ITEMS:
            raise ValueError(f"a floor takes at most {MOST_ITEMS:,} items")
        require_unique("item", (piece.name for piece in pieces_of(self.items)))


@record
class Position:
    """Where an `item` stands: its corner nearest to the front wall and to `y = 0`, and its extent as it is turned."""

    item: Id
    x: Number
    y: Number
    length: Size
    width: Size


class Piece(NamedTuple):
    """One copy of an `Item`."""

    name: str
    length: float
    width: float
    stop: int
    handling: float


class PackingProblem(NamedTuple):
    """A packing problem: a `FloorLoad` with its items counted out into pieces."""

    floor: Floor
    pieces: tuple[Piece, ...]
    rotate: bool
    order: Order

    def unpriced(self) -> "PackingProblem":
        """The problem that fits exactly if this one does, without handling costs."""
        return self._replace(order="ignored") if self.order == "priced" else self


class Stowage(NamedTuple):
    """A solved floor, for drawing."""

    title: str
    problem: PackingProblem
    positions: Sequence[Position]


def pieces_of(items: Iterable[Item], prefix: str = "") -> Iterator[Piece]:
    for number, item in enumerate(items, start=1):
        for copy in range(1, item.count + 1):
            name = f"{prefix}{item.id or number}" + f" #{copy}" * (item.count > 1)
            yield Piece(name, item.length, item.width, item.stop, item.handling)


def problem_of(load: FloorLoad) -> PackingProblem:
    return PackingProblem(load.floor, tuple(pieces_of(load.items)), load.rotate, load.order)

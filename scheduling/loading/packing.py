"""The answer to "does it fit?"."""

from dataclasses import dataclass
from typing import Literal

from scheduling.loading.floor import Position
from scheduling.model.records import Id, Many, Number, record
from scheduling.model.verdict import Status, TrueIfFeasible


@record
class Shape:
    """A ``"stack"`` of `tyres` from the bottom up, or one that stands: along the ``"side"``, or across the ``"tail"``.

    `x` and `y` are its centre.
    """

    kind: Literal["stack", "side", "tail"]
    tyres: Many[Id]
    x: Number
    y: Number


@dataclass(frozen=True, kw_only=True)
class Packing(TrueIfFeasible):
    """The result of `pack`. It is true only if feasible.

    Attributes
    ----------
    status
        ``"feasible"`` with verified `positions`, ``"infeasible"`` with a proof, or ``"unknown"``.
    positions
        A `Position` for each item on a floor. For tyres, the stacks and standing tyres in the order of loading.
    handling
        Where the unloading order is priced, what moving items costs.
    blame
        Items that do not fit even by themselves.
    minimal
        Whether it is proven that no fewer items are to blame or, if they fit, that no positions cost less.
    fill
        The share of the floor that the items cover, or of the container's volume that the tyres take up.
    """

    status: Status
    summary: str = ""
    positions: tuple[Position, ...] | tuple[Shape, ...] = ()
    handling: float = 0.0
    blame: tuple[str, ...] = ()
    minimal: bool = True
    fill: float = 0.0

"""The answer to "does it fit?"."""

from dataclasses import dataclass

from scheduling.loading.floor import Position
from scheduling.loading.tyres.shipment import Shape
from scheduling.model.verdict import Status, TrueIfFeasible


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

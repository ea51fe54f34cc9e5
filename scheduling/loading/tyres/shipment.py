"""Tyres and their container. `x` runs from the front wall to the door."""

import math
from dataclasses import KW_ONLY

from scheduling.loading.floor import MOST_ITEMS, Quantity, Size
from scheduling.model.records import Amount, Id, Many, record, require_unique


@record
class Tyre:
    """`count` equal tyres."""

    id: Id
    diameter: Size
    width: Size
    count: Quantity = 1


@record
class TyreLoad:
    """Do these `tyres` fit in a container of this `length`, `width` and `height`?

    Parameters
    ----------
    clearance
        What must stay free above a stack.
    max_step, max_taper
        By how much the diameter may shrink from one tyre of a stack to the next, and from its base to its top.
    alternate_from
        Stacks with a base of this diameter or more rest against the two side walls in turn. Default: none do.
    tail_from
        Tyres of this width or more may stand across the door. Default: none may.
    """

    tyres: Many[Tyre]
    _: KW_ONLY
    name: str = ""
    length: Size
    width: Size
    height: Size
    clearance: Amount = 0.0
    max_step: Amount
    max_taper: Amount
    alternate_from: Amount | None = None
    tail_from: Amount | None = None

    def __post_init__(self) -> None:
        require_unique("tyre", (tyre.id for tyre in self.tyres))
        if sum(tyre.count for tyre in self.tyres) > MOST_ITEMS:
            raise ValueError(f"a container takes at most {MOST_ITEMS:,} tyres")


def fill_of(load: TyreLoad) -> float:
    """With each tyre as a solid cylinder."""
    volume = sum(tyre.count * math.pi * tyre.diameter**2 / 4 * tyre.width for tyre in load.tyres)
    return volume / (load.length * load.width * load.height)

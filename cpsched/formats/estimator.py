"""What a file with a fitted distance model holds."""

from collections.abc import Mapping
from dataclasses import KW_ONLY
from typing import Annotated, Literal

from pydantic import Field

from scheduling.model.records import Amount, Count, Id, Many, Number, record

Family = Literal["tsp", "vrptw", "longhaul", "crossdock"]


@record
class Term:
    """`weight` times the product of these `features`."""

    features: Annotated[Many[Id], Field(max_length=2)]
    weight: Number


@record
class Estimator:
    """The result of `fit`.

    Parameters
    ----------
    days, error, baseline_error
        How many it was fitted on, and the mean absolute relative errors on days that were left out in turn.
    spread
        Half the width of the interval, as a logarithm.
    ranges
        The least and the most that each feature was.
    """

    _: KW_ONLY
    family: Family
    days: Count
    error: Amount
    baseline_error: Amount
    spread: Annotated[Amount, Field(le=50)]
    baseline: Amount
    terms: Many[Term]
    ranges: Mapping[Id, tuple[Number, Number]]

    def __post_init__(self) -> None:
        for name in (name for term in self.terms for name in term.features if name not in self.ranges):
            raise ValueError(f"the feature {name!r} has no range")

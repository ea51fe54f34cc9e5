"""What a kind's exact mode returns."""

from typing import NamedTuple

from routing.plan import Plan


class ExactError(ValueError):
    """The exact mode cannot take this on."""


class Proof(NamedTuple):
    plan: Plan | None  # verified
    bound: float  # on the cost of any plan; infinite if there is none

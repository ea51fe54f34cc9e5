"""The interface of a kind's exact mode, and of its lower bound."""

from collections.abc import Callable
from typing import NamedTuple

from routing.model.plan import Plan
from scheduling.cpsat import Effort


class ExactError(ValueError):
    """The problem is beyond the exact mode."""


class Proof(NamedTuple):
    plan: Plan | None  # that costs `bound`, if one was found
    bound: float  # on the cost of any plan; infinite if there is none


Prover = Callable[[Effort, Callable[[], None]], Proof]  # it calls the function now and then, for progress
Bounder = Callable[[Effort, Callable[[], None]], float]  # likewise, and returns a lower bound on the cost

"""What a kind's exact mode returns."""

from collections.abc import Callable
from typing import NamedTuple

from routing.model.plan import Plan
from scheduling.cpsat import Effort


class ExactError(ValueError):
    """The exact mode cannot take this on."""


class Proof(NamedTuple):
    plan: Plan | None  # that costs `bound`, if one was found
    bound: float  # on the cost of any plan; infinite if there is none


Prover = Callable[[Effort, Callable[[], None]], Proof]  # it calls the function every now and then
Bounder = Callable[[Effort, Callable[[], None]], float]  # likewise; a lower bound on the cost

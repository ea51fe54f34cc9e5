"""Calls between functions that are compiled separately, so that neither is compiled again for the other."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Routine:
    """A function that is compiled by itself and bound to its own data. Other compiled code may `call` it."""

    address: int
    data: int
    bound: object  # which must outlive the two addresses


NO_ROUTINE = Routine(0, 0, None)  # it must never be called


def call(target: Routine) -> float:
    return target.bound()  # type: ignore[operator]

"""Simulated annealing, and a roulette wheel that favours the moves that gain most for their work."""

import math
from collections.abc import Sequence

import numpy as np

from scheduling.compiled.jit import Record, Table, compiled, table
from scheduling.compiled.rng import uniform

MOVE = [
    ("share", "f8"),  # the chance of being drawn
    ("least", "f8"),
    ("gain", "f8"),  # cost saved lately
    ("work", "f8"),  # insertions evaluated lately: a clock that reads the same in every run
]
_MEMORY = 0.97


def new_wheel(least: Sequence[float]) -> Table:
    """A wheel whose moves each keep their `least` share. What these leave over follows the gains."""
    wheel = table(len(least), MOVE)
    wheel.least = least
    wheel.share = wheel.least + (1 - sum(least)) / len(least)
    return wheel


def reweigh(wheel: Table) -> None:
    """Set the shares from the record so far, then let that record fade."""
    moves = wheel.view(np.ndarray)
    merit = (moves["gain"] / np.maximum(moves["work"], 1)) ** 2
    if merit.sum() > 0:
        moves["share"] = moves["least"] + (1 - moves["least"].sum()) * merit / merit.sum()
    moves["gain"] *= _MEMORY
    moves["work"] *= _MEMORY


@compiled
def spin(wheel: Table, rng: Record) -> int:
    left = uniform(rng)
    move = 0
    while move < len(wheel) - 1 and left >= wheel[move].share:
        left -= wheel[move].share
        move += 1
    return move


@compiled
def allowance(temperature: float, rng: Record) -> float:
    """How much worse the next plan may be. Drawn beforehand, so that a hopeless repair stops early."""
    return -temperature * math.log(1.0 - uniform(rng))

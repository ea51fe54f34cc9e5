"""The annealing criterion, and the adaptive roulette wheel that favours the moves that gain most for their work."""

import math
from collections.abc import Sequence

import numpy as np

from scheduling.compiled.jit import Record, Table, compiled, table
from scheduling.compiled.rng import uniform

MOVE = [
    ("share", "f8"),  # the chance of being drawn
    ("least", "f8"),  # the share that it always keeps
    ("gain", "f8"),  # cost saved lately
    ("work", "f8"),  # insertions evaluated lately: a clock that reads the same in every run
]
_MEMORY = 0.97  # the decay, with each update of the shares


def new_wheel(least: Sequence[float]) -> Table:
    """A row for each move, which keeps at least its `least` share. The rest is divided by recent gains."""
    wheel = table(len(least), MOVE)
    wheel.least = least
    wheel.share = wheel.least + (1 - sum(least)) / len(least)
    return wheel


def update_shares(wheel: Table) -> None:
    """Set the shares from the gains per work so far, and then let those figures decay."""
    moves = wheel.view(np.ndarray)
    merit = (moves["gain"] / np.maximum(moves["work"], 1)) ** 2
    if merit.sum() > 0:
        moves["share"] = moves["least"] + (1 - moves["least"].sum()) * merit / merit.sum()
    moves["gain"] *= _MEMORY
    moves["work"] *= _MEMORY


@compiled
def draw_move(wheel: Table, rng: Record) -> int:
    left = uniform(rng)
    move = 0
    while move < len(wheel) - 1 and left >= wheel[move].share:
        left -= wheel[move].share
        move += 1
    return move


@compiled
def draw_margin(temperature: float, rng: Record) -> float:
    """How much worse the next plan may be. It is drawn beforehand, so that a hopeless repair stops early."""
    return -temperature * math.log(1.0 - uniform(rng))

"""Simulated annealing, and a roulette wheel that favours the moves that gain most for their work."""

import math

import numpy as np

from routing.kernel.random import uniform
from scheduling.jit import Record, Table, compiled, table

MOVE = [
    ("share", "f8"),  # the chance of being drawn
    ("gain", "f8"),  # cost saved lately
    ("work", "f8"),  # insertions evaluated lately: a clock that reads the same in every run
]
_MEMORY = 0.95


def new_wheel(moves: int) -> Table:
    wheel = table(moves, MOVE)
    wheel.share = 1 / moves
    return wheel


def reweigh(wheel: Table, least: float = 0.01) -> None:
    """Set the shares from the record so far, then let that record fade."""
    merit = (wheel.gain / np.maximum(wheel.work, 1)) ** 2
    if merit.sum() > 0:
        wheel.share = least + (1 - least * len(wheel)) * merit / merit.sum()
    wheel.gain *= _MEMORY
    wheel.work *= _MEMORY


@compiled
def spin(wheel: Table, stream: Record) -> int:
    left = uniform(stream)
    move = 0
    while move < len(wheel) - 1 and left >= wheel[move].share:
        left -= wheel[move].share
        move += 1
    return move


@compiled
def allowance(temperature: float, stream: Record) -> float:
    """How much worse the next plan may be. Drawn beforehand, so that a hopeless repair stops early."""
    return -temperature * math.log(1.0 - uniform(stream))

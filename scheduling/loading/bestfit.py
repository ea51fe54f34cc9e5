"""The best-fit heuristic: anneal the order in which boxes go onto the skyline.

It works in *batches* of growing length. What a batch finds depends only on its number and on the boxes, so
positions that a search has found once need not be kept: they can be found again.
"""

import math
from collections.abc import Callable
from typing import get_args

import numpy as np

from scheduling.compiled.jit import compiled, filled, native
from scheduling.compiled.rng import below, uniform
from scheduling.loading.floor import Order
from scheduling.loading.grid import Board, Spot
from scheduling.loading.skyline import BOX, EITHER, IGNORED, PRICED, STRAIGHT, Bench, handling, new_bench, stow

BATCHES = 24  # that a search may spend on one load
ORDERS = {order: number for number, order in enumerate(get_args(Order))}

_FIRST_TRIALS, _MORE_TRIALS, _MOST_TRIALS = 40, 150, 20_000
_MOST_WORK = 2e7  # in a batch: trials times the squared number of boxes
_PATIENCE = 0.15  # the first batch gives up once its trials times the share by which it misses pass this
_FEW = 8  # with fewer boxes, a miss counts for less: trials are quick, and one move changes much
_TEMPERATURE = 0.03  # in mean areas of a box
_WASTE_WEIGHT = 0.1


@compiled
def run_batch(bench: Bench) -> float:
    """Return the handling cost of the positions in `best`, or infinity if the boxes did not fit."""
    terms, stream, area, handled = bench.terms, bench.stream, 0.0, 1e-9
    stream.state = np.uint64(terms.batch)
    for box in range(terms.boxes):
        area, handled = (
            area + float(bench.boxes[box].length) * bench.boxes[box].width,
            handled + bench.boxes[box].handling,
        )
    _first_order(bench)
    current, cheapest, terms.miss = np.inf, np.inf, 1.0
    trials = min(_FIRST_TRIALS + _MORE_TRIALS * terms.batch, _MOST_TRIALS, 1 + int(_MOST_WORK / terms.boxes**2))
    for trial in range(trials):
        for step in range(terms.boxes):
            bench.saved[step] = bench.genes[step]
        if trial > 0:
            _mutate(bench)
        limit = current - _TEMPERATURE * area / terms.boxes * math.log(1.0 - uniform(stream))
        worth, cost = np.inf, np.inf
        if stow(bench, limit):
            cost = handling(bench) if terms.order == PRICED and terms.blocking > 0 else 0.0
            miss = terms.excess + (0.0 if terms.order == PRICED else terms.blocking)
            terms.miss = min(terms.miss, miss / terms.length / terms.width * min(1.0, terms.boxes / _FEW) ** 3)
            worth = miss + _WASTE_WEIGHT * (terms.waste + cost / handled * area)
            cost = cost if miss == 0 else np.inf
        for box in range(terms.boxes if cost < cheapest else 0):
            bench.best[box] = bench.spots[box]
        cheapest = min(cheapest, cost)
        if cheapest == 0 or terms.miss * trial > _PATIENCE * (1 + terms.batch) ** 3:
            break
        for step in range(terms.boxes if worth > limit else 0):
            bench.genes[step] = bench.saved[step]
        current = current if worth > limit else worth
    return cheapest


@compiled
def _first_order(bench: Bench) -> None:
    """The last stop first, and within each the large boxes, by a measure that changes with the batch."""
    terms, genes = bench.terms, bench.genes
    for step in range(terms.boxes):
        box, slot, measure = bench.boxes[step], step, terms.batch % 3
        key = float(box.length if measure != 1 else 1) * (box.width if measure != 2 else 1)
        key *= 1 + 0.3 * uniform(bench.stream) * (terms.batch > 2)
        while slot > 0:
            stop = bench.boxes[genes[slot - 1].box].stop
            if stop > box.stop if stop != box.stop and terms.order != IGNORED else genes[slot - 1].key >= key:
                break
            genes[slot], slot = genes[slot - 1], slot - 1
        gene = genes[slot]
        gene.box, gene.key, gene.turn, gene.taste = step, key, EITHER if terms.rotate else STRAIGHT, 2 * measure


@compiled
def _mutate(bench: Bench) -> None:
    terms, stream, genes = bench.terms, bench.stream, bench.genes
    one, draw = below(stream, terms.boxes), uniform(stream)
    if draw < 0.35:
        genes[one].taste = below(stream, 8 if uniform(stream) < 0.5 else 1000)
        genes[one].turn = below(stream, 3) if terms.rotate else STRAIGHT
        return
    reach = terms.boxes if terms.order == IGNORED or uniform(stream) < 0.3 else 3
    other = max(0, one - reach) + below(stream, min(terms.boxes, one + reach + 1) - max(0, one - reach))
    if draw >= 0.65:
        for step in range(min(one, other), max(one, other)):
            genes[step + int(other < one)] = bench.saved[step + int(other > one)]
    else:
        genes[one] = bench.saved[other]
    genes[other] = bench.saved[one]


@compiled
def batch(bench: Bench) -> float:
    return run_batch(bench)  # numba would compile a second copy of each function that an entry point calls


def preload() -> None:
    """Compile it now, so that no time limit has to pay for that."""
    native(batch, new_bench(1))


def heuristic(board: Board) -> Callable[[int], list[Spot] | None]:
    """A function that runs the batch with a given number."""
    bench = new_bench(len(board.boxes))
    terms, run = bench.terms, native(batch, bench)
    terms.boxes, terms.length, terms.width = len(board.boxes), board.length, board.width
    terms.rotate, terms.order, bench.boxes[:] = board.rotate, ORDERS[board.order], filled(BOX, board.boxes)

    def attempt(number: int) -> list[Spot] | None:
        terms.batch = number
        return [(x, y, turned) for x, y, _, turned, _ in bench.best.tolist()] if run() < np.inf else None

    return attempt

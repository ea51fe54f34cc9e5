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
from scheduling.loading.grid import Corner, GridLoad
from scheduling.loading.skyline import BOX, EITHER, IGNORED, PRICED, STRAIGHT, Skyline, handling, new_skyline, place_all

BATCHES = 24  # that a search may spend on one load
ORDERS = {order: number for number, order in enumerate(get_args(Order))}

_FIRST_TRIALS, _MORE_TRIALS, _MOST_TRIALS = 40, 150, 20_000
_MOST_WORK = 2e7  # in a batch: trials times the squared number of boxes
_PATIENCE = 0.15  # the first batch gives up once its trials times the share by which it misses pass this
_FEW = 8  # with fewer boxes, a miss counts for less: trials are quick, and one move changes much
_TEMPERATURE = 0.03  # in mean areas of a box
_WASTE_WEIGHT = 0.1


@compiled
def run_batch(skyline: Skyline) -> float:
    """Run batch `params.batch`. Return the handling cost of the corners in `best`; infinity if none fit."""
    params, rng, area, handled = skyline.params, skyline.rng, 0.0, 1e-9
    rng.state = np.uint64(params.batch)
    for box in range(params.boxes):
        area += float(skyline.boxes[box].length) * skyline.boxes[box].width
        handled += skyline.boxes[box].handling
    _first_order(skyline)
    current, cheapest, params.miss = np.inf, np.inf, 1.0
    trials = min(_FIRST_TRIALS + _MORE_TRIALS * params.batch, _MOST_TRIALS, 1 + int(_MOST_WORK / params.boxes**2))
    for trial in range(trials):
        for step in range(params.boxes):
            skyline.saved[step] = skyline.steps[step]
        if trial > 0:
            _mutate(skyline)
        limit = current - _TEMPERATURE * area / params.boxes * math.log(1.0 - uniform(rng))
        score, cost = np.inf, np.inf
        if place_all(skyline, limit):
            cost = handling(skyline) if params.order == PRICED and params.blocking > 0 else 0.0
            miss = params.excess + (0.0 if params.order == PRICED else params.blocking)
            params.miss = min(params.miss, miss / params.length / params.width * min(1.0, params.boxes / _FEW) ** 3)
            score = miss + _WASTE_WEIGHT * (params.waste + cost / handled * area)
            cost = cost if miss == 0 else np.inf
        for box in range(params.boxes if cost < cheapest else 0):
            skyline.best[box] = skyline.corners[box]
        cheapest = min(cheapest, cost)
        if cheapest == 0 or params.miss * trial > _PATIENCE * (1 + params.batch) ** 3:
            break
        for step in range(params.boxes if score > limit else 0):
            skyline.steps[step] = skyline.saved[step]
        current = current if score > limit else score
    return cheapest


@compiled
def _first_order(skyline: Skyline) -> None:
    """Sort `steps`: the last stop first, and within each the large boxes, by a measure that changes with the batch."""
    params, steps = skyline.params, skyline.steps
    for step in range(params.boxes):
        box, slot, measure = skyline.boxes[step], step, params.batch % 3
        key = float(box.length if measure != 1 else 1) * (box.width if measure != 2 else 1)
        key *= 1 + 0.3 * uniform(skyline.rng) * (params.batch > 2)
        while slot > 0:
            stop = skyline.boxes[steps[slot - 1].box].stop
            if stop > box.stop if stop != box.stop and params.order != IGNORED else steps[slot - 1].key >= key:
                break
            steps[slot], slot = steps[slot - 1], slot - 1
        entry = steps[slot]
        entry.box, entry.key, entry.turn, entry.bias = step, key, EITHER if params.rotate else STRAIGHT, 2 * measure


@compiled
def _mutate(skyline: Skyline) -> None:
    """Change one step's bias and turn, or else swap two steps or move one."""
    params, rng, steps = skyline.params, skyline.rng, skyline.steps
    one, draw = below(rng, params.boxes), uniform(rng)
    if draw < 0.35:
        steps[one].bias = below(rng, 8 if uniform(rng) < 0.5 else 1000)
        steps[one].turn = below(rng, 3) if params.rotate else STRAIGHT
        return
    reach = params.boxes if params.order == IGNORED or uniform(rng) < 0.3 else 3
    other = max(0, one - reach) + below(rng, min(params.boxes, one + reach + 1) - max(0, one - reach))
    if draw >= 0.65:
        for step in range(min(one, other), max(one, other)):
            steps[step + int(other < one)] = skyline.saved[step + int(other > one)]
    else:
        steps[one] = skyline.saved[other]
    steps[other] = skyline.saved[one]


@compiled
def batch(skyline: Skyline) -> float:
    return run_batch(skyline)  # numba would compile a second copy of each function that an entry point calls


def preload() -> None:
    """Compile it now, so that no time limit has to pay for that."""
    native(batch, new_skyline(1))


def heuristic(load: GridLoad) -> Callable[[int], list[Corner] | None]:
    """A function that runs the batch with a given number."""
    skyline = new_skyline(len(load.boxes))
    params, run = skyline.params, native(batch, skyline)
    params.boxes, params.length, params.width = len(load.boxes), load.length, load.width
    params.rotate, params.order, skyline.boxes[:] = load.rotate, ORDERS[load.order], filled(BOX, load.boxes)

    def attempt(number: int) -> list[Corner] | None:
        params.batch = number
        return [(x, y, turned) for x, y, _, turned, _ in skyline.best.tolist()] if run() < np.inf else None

    return attempt

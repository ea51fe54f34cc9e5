"""Push boxes in from the door, one after the other, each to where it fits best on the skyline of those before."""

from typing import NamedTuple

import numpy as np

from scheduling.compiled.jit import Record, Table, compiled, single, table

IGNORED, REQUIRED, PRICED = range(3)
STRAIGHT, TURNED, EITHER = range(3)

BOX = [("length", "i8"), ("width", "i8"), ("stop", "i8"), ("handling", "f8")]
GENE = [("box", "i8"), ("turn", "i8"), ("taste", "i8"), ("key", "f8")]  # `taste` varies what fits best
SPOT = [("x", "i8"), ("y", "i8"), ("width", "i8"), ("turned", "?"), ("leaving", "?")]
LEDGE = [("y", "i8"), ("depth", "i8"), ("stop", "i8")]  # up to the next one's `y`; the first stop of any box behind it
PARAMS = [
    ("boxes", "i8"),
    ("length", "i8"),
    ("width", "i8"),
    ("rotate", "?"),
    ("order", "i8"),
    ("batch", "i8"),  # see bestfit.py
    ("ledges", "i8"),
    ("excess", "f8"),  # the area beyond the door
    ("blocking", "f8"),  # and of the boxes that are in the way
    ("waste", "f8"),
    ("score", "f8"),  # of the best position so far, with its waste and whether it blocks
    ("its_waste", "f8"),
    ("it_blocks", "?"),
    ("miss", "f8"),  # how near the last batch came, as a share of the floor
]
_NEVER = 2**62
_FORBIDDING = 50.0


class Skyline(NamedTuple):
    params: Record
    rng: Record
    boxes: Table
    genes: Table  # in the order of loading
    saved: Table  # likewise
    spots: Table  # by box
    best: Table  # likewise
    ledges: Table
    spare: Table  # likewise


def new_skyline(most: int) -> Skyline:
    pairs = (table(size, fields) for size, fields in ((most, GENE), (most, SPOT), (2 * most + 2, LEDGE)) for _ in "ab")
    return Skyline(single(PARAMS), single([("state", "u8")]), table(most, BOX), *pairs)


@compiled
def stow(skyline: Skyline, give_up: float) -> bool:
    """Fill `spots` and the areas in `params`; return False as soon as the excess passes `give_up`."""
    params, ledges = skyline.params, skyline.ledges
    params.ledges, params.excess, params.blocking, params.waste = 1, 0.0, 0.0, 0.0
    ledges[0].y, ledges[0].depth, ledges[0].stop, ledges[1].y = 0, 0, _NEVER, params.width
    for step in range(params.boxes):
        gene = skyline.genes[step]
        box, spot, params.score = skyline.boxes[gene.box], skyline.spots[gene.box], np.inf
        if gene.turn != TURNED:
            _try_ledges(skyline, gene, box.length, box.width, False)
        if gene.turn != STRAIGHT:
            _try_ledges(skyline, gene, box.width, box.length, True)
        if params.score == np.inf:
            return False
        length = box.width if spot.turned else box.length
        params.excess += float(max(0, spot.x + length - params.length)) * spot.width
        params.blocking += float(length) * spot.width * params.it_blocks
        params.waste += params.its_waste
        if params.excess + params.blocking * (params.order == REQUIRED) > give_up:
            return False
        _raise(skyline, spot, spot.x + length, box.stop)
    return True


@compiled
def handling(skyline: Skyline) -> float:
    """What it costs to move the boxes that are in the way."""
    cost, count = 0.0, skyline.params.boxes
    for first in range(count):
        stop, is_new = skyline.boxes[skyline.genes[first].box].stop, True
        for earlier in range(first):
            is_new &= skyline.boxes[skyline.genes[earlier].box].stop != stop
        for step in range(first, count if is_new else 0):
            box, spot = skyline.boxes[skyline.genes[step].box], skyline.spots[skyline.genes[step].box]
            spot.leaving = box.stop == stop
            for earlier in range(first, step if box.stop > stop else 0):
                other = skyline.spots[skyline.genes[earlier].box]
                spot.leaving |= other.leaving and other.y < spot.y + spot.width and spot.y < other.y + other.width
            cost += 2 * box.handling * (spot.leaving and box.stop > stop)
    return cost


@compiled
def _try_ledges(skyline: Skyline, gene: Record, length: int, width: int, turned: bool) -> None:
    """Flush with either end of each ledge."""
    params, ledges, stop = skyline.params, skyline.ledges, skyline.boxes[gene.box].stop
    for corner in range(2 * params.ledges if length <= params.length else 0):
        first = last = corner // 2
        y = ledges[first + 1].y - width if corner % 2 else ledges[first].y
        if y < 0 or y + width > params.width:
            continue
        while ledges[first].y > y:
            first -= 1
        while ledges[last + 1].y < y + width:
            last += 1
        x, behind, blocks = 0, 0.0, False
        for index in range(first, last + 1):
            ledge = ledges[index]
            x, blocks = max(x, ledge.depth), blocks or ledge.stop < stop
            behind += float(ledge.depth) * (min(ledges[index + 1].y, y + width) - max(ledge.y, y))
        left = _NEVER if y == 0 else ledges[first - int(ledges[first].y == y)].depth
        right = _NEVER if y + width == params.width else ledges[last + int(ledges[last + 1].y == y + width)].depth
        contact = min(length, max(0, left - x)) + min(length, max(0, right - x))
        waste = float(x) * width - behind
        score = waste + (0.1 + 0.3 * (gene.taste // 2 % 4)) * float(x + length) * width - 0.1 * float(contact) * width
        score += _FORBIDDING * float(max(0, x + length - params.length) + length * blocks) * width
        if gene.taste >= 8:
            score += float(length) * width * ((gene.taste + 7 * corner) * (gene.taste + corner * corner + 3) % 17) / 6
        if score < params.score or (score == params.score and gene.taste % 2 == 1):
            spot = skyline.spots[gene.box]
            spot.x, spot.y, spot.width, spot.turned = x, y, width, turned
            params.score, params.its_waste, params.it_blocks = score, waste, blocks


@compiled
def _raise(skyline: Skyline, spot: Record, depth: int, stop: int) -> None:
    params, ledges, count, end = skyline.params, skyline.ledges, 0, spot.y + spot.width
    stop = _NEVER if params.order == IGNORED else stop
    for index in range(params.ledges):
        ledge, until = ledges[index], ledges[index + 1].y
        if ledge.y < spot.y:
            count = _append(skyline.spare, count, ledge.y, ledge.depth, ledge.stop)
        if ledge.y < end and until > spot.y:
            count = _append(skyline.spare, count, max(ledge.y, spot.y), depth, min(ledge.stop, stop))
        if until > end:
            count = _append(skyline.spare, count, max(ledge.y, end), ledge.depth, ledge.stop)
    for index in range(count):
        ledges[index] = skyline.spare[index]
    ledges[count].y, params.ledges = params.width, count


@compiled
def _append(ledges: Table, count: int, y: int, depth: int, stop: int) -> int:
    if count > 0 and ledges[count - 1].depth == depth and ledges[count - 1].stop == stop:
        return count
    ledges[count].y, ledges[count].depth, ledges[count].stop = y, depth, stop
    return count + 1

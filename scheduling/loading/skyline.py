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
TERMS = [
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


class Bench(NamedTuple):
    terms: Record
    stream: Record
    boxes: Table
    genes: Table  # in the order of loading
    saved: Table  # likewise
    spots: Table  # by box
    best: Table  # likewise
    ledges: Table
    spare: Table  # likewise


def new_bench(most: int) -> Bench:
    pairs = (table(size, fields) for size, fields in ((most, GENE), (most, SPOT), (2 * most + 2, LEDGE)) for _ in "ab")
    return Bench(single(TERMS), single([("state", "u8")]), table(most, BOX), *pairs)


@compiled
def stow(bench: Bench, give_up: float) -> bool:
    """Fill `spots` and the areas in `terms`; return False as soon as the excess passes `give_up`."""
    terms, ledges = bench.terms, bench.ledges
    terms.ledges, terms.excess, terms.blocking, terms.waste = 1, 0.0, 0.0, 0.0
    ledges[0].y, ledges[0].depth, ledges[0].stop, ledges[1].y = 0, 0, _NEVER, terms.width
    for step in range(terms.boxes):
        gene = bench.genes[step]
        box, spot, terms.score = bench.boxes[gene.box], bench.spots[gene.box], np.inf
        if gene.turn != TURNED:
            _try_ledges(bench, gene, box.length, box.width, False)
        if gene.turn != STRAIGHT:
            _try_ledges(bench, gene, box.width, box.length, True)
        if terms.score == np.inf:
            return False
        length = box.width if spot.turned else box.length
        terms.excess += float(max(0, spot.x + length - terms.length)) * spot.width
        terms.blocking += float(length) * spot.width * terms.it_blocks
        terms.waste += terms.its_waste
        if terms.excess + terms.blocking * (terms.order == REQUIRED) > give_up:
            return False
        _raise(bench, spot, spot.x + length, box.stop)
    return True


@compiled
def handling(bench: Bench) -> float:
    """What it costs to move the boxes that are in the way."""
    cost, count = 0.0, bench.terms.boxes
    for first in range(count):
        stop, is_new = bench.boxes[bench.genes[first].box].stop, True
        for earlier in range(first):
            is_new &= bench.boxes[bench.genes[earlier].box].stop != stop
        for step in range(first, count if is_new else 0):
            box, spot = bench.boxes[bench.genes[step].box], bench.spots[bench.genes[step].box]
            spot.leaving = box.stop == stop
            for earlier in range(first, step if box.stop > stop else 0):
                other = bench.spots[bench.genes[earlier].box]
                spot.leaving |= other.leaving and other.y < spot.y + spot.width and spot.y < other.y + other.width
            cost += 2 * box.handling * (spot.leaving and box.stop > stop)
    return cost


@compiled
def _try_ledges(bench: Bench, gene: Record, length: int, width: int, turned: bool) -> None:
    """Flush with either end of each ledge."""
    terms, ledges, stop = bench.terms, bench.ledges, bench.boxes[gene.box].stop
    for corner in range(2 * terms.ledges if length <= terms.length else 0):
        first = last = corner // 2
        y = ledges[first + 1].y - width if corner % 2 else ledges[first].y
        if y < 0 or y + width > terms.width:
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
        right = _NEVER if y + width == terms.width else ledges[last + int(ledges[last + 1].y == y + width)].depth
        contact = min(length, max(0, left - x)) + min(length, max(0, right - x))
        waste = float(x) * width - behind
        score = waste + (0.1 + 0.3 * (gene.taste // 2 % 4)) * float(x + length) * width - 0.1 * float(contact) * width
        score += _FORBIDDING * float(max(0, x + length - terms.length) + length * blocks) * width
        if gene.taste >= 8:
            score += float(length) * width * ((gene.taste + 7 * corner) * (gene.taste + corner * corner + 3) % 17) / 6
        if score < terms.score or (score == terms.score and gene.taste % 2 == 1):
            spot = bench.spots[gene.box]
            spot.x, spot.y, spot.width, spot.turned = x, y, width, turned
            terms.score, terms.its_waste, terms.it_blocks = score, waste, blocks


@compiled
def _raise(bench: Bench, spot: Record, depth: int, stop: int) -> None:
    terms, ledges, count, end = bench.terms, bench.ledges, 0, spot.y + spot.width
    stop = _NEVER if terms.order == IGNORED else stop
    for index in range(terms.ledges):
        ledge, until = ledges[index], ledges[index + 1].y
        if ledge.y < spot.y:
            count = _append(bench.spare, count, ledge.y, ledge.depth, ledge.stop)
        if ledge.y < end and until > spot.y:
            count = _append(bench.spare, count, max(ledge.y, spot.y), depth, min(ledge.stop, stop))
        if until > end:
            count = _append(bench.spare, count, max(ledge.y, end), ledge.depth, ledge.stop)
    for index in range(count):
        ledges[index] = bench.spare[index]
    ledges[count].y, terms.ledges = terms.width, count


@compiled
def _append(ledges: Table, count: int, y: int, depth: int, stop: int) -> int:
    if count > 0 and ledges[count - 1].depth == depth and ledges[count - 1].stop == stop:
        return count
    ledges[count].y, ledges[count].depth, ledges[count].stop = y, depth, stop
    return count + 1

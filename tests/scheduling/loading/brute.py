"""Floors cell by cell."""

from functools import cache
from itertools import product


@cache
def least_handling(length, width, boxes, rotate=False, order="ignored"):
    """None if the boxes, each a length, a width, a stop and a handling time, do not fit."""
    best = None

    def place(terms, taken):
        nonlocal best
        if len(terms) == len(boxes):
            cost = moved(boxes, terms) if order != "ignored" else []
            if not (cost and order == "required"):
                best = min(sum(cost), sum(cost) if best is None else best)
            return
        size = boxes[len(terms)][:2]
        for (a, b), x, y in product({size, size[::-1]} if rotate else {size}, range(length), range(width)):
            cells = set(product(range(x, x + a), range(y, y + b)))
            if best != 0 and x + a <= length and y + b <= width and not cells & taken:
                place([*terms, cells], taken | cells)

    place([], set())
    return best


def moved(boxes, terms):
    """The cost of each move: whatever a box would hit on its way to the door goes first."""
    costs = []
    for stop in {box[2] for box in boxes}:
        leaving = [number for number, box in enumerate(boxes) if box[2] == stop]
        for number in leaving:
            for other, cells in enumerate(terms):
                hit = any(y == v and u > x for x, y in terms[number] for u, v in cells)
                if hit and boxes[other][2] > stop and other not in leaving:
                    leaving.append(other)
                    costs.append(2 * boxes[other][3])
    return costs

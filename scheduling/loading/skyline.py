"""Push boxes in from the door, one after the other, each to where it fits best on the skyline of those before."""

from typing import NamedTuple

import numpy as np

from scheduling.compiled.jit import Record, Table, compiled, single, table

IGNORED, REQUIRED, PRICED = range(3)
STRAIGHT, TURNED, EITHER = range(3)

BOX = [("length", "i8"), ("width", "i8"), ("stop", "i8"), ("handling", "f8")]
# A step loads one box. Its `bias` varies which position scores best, and `key` sorts the first order.
STEP = [("box", "i8"), ("turn", "i8"), ("bias", "i8"), ("key", "f8")]
CORNER = [("x", "i8"), ("y", "i8"), ("width", "i8"), ("turned", "?"), ("leaving", "?")]  # where a box stands
# The skyline from `y` to the next segment's: how deep it is filled, and the first stop of any box behind it.
SEGMENT = [("y", "i8"), ("depth", "i8"), ("stop", "i8")]
PARAMS = [
    ("boxes", "i8"),
    ("length", "i8"),
    ("width", "i8"),
    ("rotate", "?"),
    ("order", "i8"),
    ("batch", "i8"),  # see bestfit.py
    ("segments", "i8"),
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
    steps: Table  # of STEP, in the order of loading
    saved: Table  # the steps before the last change
    corners: Table  # of CORNER, by box
    best: Table  # the cheapest corners so far
    segments: Table  # of SEGMENT, by rising `y`
    spare: Table  # scratch for the next segments


def new_skyline(most: int) -> Skyline:
    """Arrays for up to `most` boxes."""
    sizes = (most, STEP), (most, CORNER), (2 * most + 2, SEGMENT)
    pairs = (table(size, fields) for size, fields in sizes for _ in range(2))
    return Skyline(single(PARAMS), single([("state", "u8")]), table(most, BOX), *pairs)


@compiled
def place_all(skyline: Skyline, give_up: float) -> bool:
    """Fill `corners` and the areas in `params`; return False as soon as the excess passes `give_up`."""
    params, segments = skyline.params, skyline.segments
    params.segments, params.excess, params.blocking, params.waste = 1, 0.0, 0.0, 0.0
    segments[0].y, segments[0].depth, segments[0].stop, segments[1].y = 0, 0, _NEVER, params.width
    for step in range(params.boxes):
        entry = skyline.steps[step]
        box, corner, params.score = skyline.boxes[entry.box], skyline.corners[entry.box], np.inf
        if entry.turn != TURNED:
            _try_segments(skyline, entry, box.length, box.width, False)
        if entry.turn != STRAIGHT:
            _try_segments(skyline, entry, box.width, box.length, True)
        if params.score == np.inf:
            return False
        length = box.width if corner.turned else box.length
        params.excess += float(max(0, corner.x + length - params.length)) * corner.width
        params.blocking += float(length) * corner.width * params.it_blocks
        params.waste += params.its_waste
        if params.excess + params.blocking * (params.order == REQUIRED) > give_up:
            return False
        _raise(skyline, corner, corner.x + length, box.stop)
    return True


@compiled
def handling(skyline: Skyline) -> float:
    """What it costs to move the boxes that are in the way."""
    cost, count = 0.0, skyline.params.boxes
    for first in range(count):
        stop, is_new = skyline.boxes[skyline.steps[first].box].stop, True
        for earlier in range(first):
            is_new &= skyline.boxes[skyline.steps[earlier].box].stop != stop
        for step in range(first, count if is_new else 0):
            box, corner = skyline.boxes[skyline.steps[step].box], skyline.corners[skyline.steps[step].box]
            corner.leaving = box.stop == stop
            for earlier in range(first, step if box.stop > stop else 0):
                other = skyline.corners[skyline.steps[earlier].box]
                in_line = other.y < corner.y + corner.width and corner.y < other.y + other.width
                corner.leaving |= other.leaving and in_line
            cost += 2 * box.handling * (corner.leaving and box.stop > stop)
    return cost


@compiled
def _try_segments(skyline: Skyline, entry: Record, length: int, width: int, turned: bool) -> None:
    """Score the box flush with either end of each segment, and keep the best position in `corners`."""
    params, segments, stop = skyline.params, skyline.segments, skyline.boxes[entry.box].stop
    for end in range(2 * params.segments if length <= params.length else 0):
        first = last = end // 2
        y = segments[first + 1].y - width if end % 2 else segments[first].y
        if y < 0 or y + width > params.width:
            continue
        while segments[first].y > y:
            first -= 1
        while segments[last + 1].y < y + width:
            last += 1
        x, behind, blocks = 0, 0.0, False
        for index in range(first, last + 1):
            segment = segments[index]
            x, blocks = max(x, segment.depth), blocks or segment.stop < stop
            behind += float(segment.depth) * (min(segments[index + 1].y, y + width) - max(segment.y, y))
        before, after = first - int(segments[first].y == y), last + int(segments[last + 1].y == y + width)
        left = _NEVER if y == 0 else segments[before].depth
        right = _NEVER if y + width == params.width else segments[after].depth
        contact = min(length, max(0, left - x)) + min(length, max(0, right - x))
        waste = float(x) * width - behind
        score = waste + (0.1 + 0.3 * (entry.bias // 2 % 4)) * float(x + length) * width - 0.1 * float(contact) * width
        score += _FORBIDDING * float(max(0, x + length - params.length) + length * blocks) * width
        if entry.bias >= 8:
            noise = (entry.bias + 7 * end) * (entry.bias + end * end + 3) % 17
            score += float(length) * width * noise / 6
        if score < params.score or (score == params.score and entry.bias % 2 == 1):
            corner = skyline.corners[entry.box]
            corner.x, corner.y, corner.width, corner.turned = x, y, width, turned
            params.score, params.its_waste, params.it_blocks = score, waste, blocks


@compiled
def _raise(skyline: Skyline, corner: Record, depth: int, stop: int) -> None:
    """Raise the skyline to `depth` over the width of the box at `corner`."""
    params, segments, count, end = skyline.params, skyline.segments, 0, corner.y + corner.width
    stop = _NEVER if params.order == IGNORED else stop
    for index in range(params.segments):
        segment, until = segments[index], segments[index + 1].y
        if segment.y < corner.y:
            count = _append(skyline.spare, count, segment.y, segment.depth, segment.stop)
        if segment.y < end and until > corner.y:
            count = _append(skyline.spare, count, max(segment.y, corner.y), depth, min(segment.stop, stop))
        if until > end:
            count = _append(skyline.spare, count, max(segment.y, end), segment.depth, segment.stop)
    for index in range(count):
        segments[index] = skyline.spare[index]
    segments[count].y, params.segments = params.width, count


@compiled
def _append(segments: Table, count: int, y: int, depth: int, stop: int) -> int:
    if count > 0 and segments[count - 1].depth == depth and segments[count - 1].stop == stop:
        return count
    segments[count].y, segments[count].depth, segments[count].stop = y, depth, stop
    return count + 1

"""Random points on a plane."""

import math
from random import Random

Point = tuple[float, float]


def around(random: Random, centre: Point, nearest: float, farthest: float) -> Point:
    """A random point in a ring about `centre`."""
    angle, radius = random.uniform(0, math.tau), random.uniform(nearest, farthest)
    return round(centre[0] + radius * math.cos(angle), 1), round(centre[1] + radius * math.sin(angle), 1)

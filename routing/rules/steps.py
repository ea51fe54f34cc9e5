"""Where each task is on the routes of a schedule."""

from collections.abc import Sequence
from typing import NamedTuple

from scheduling.model.schedule import Route


class Step(NamedTuple):
    route: int
    position: int
    previous: str | None  # task
    travel: float  # from that one


def steps_on(routes: Sequence[Route]) -> dict[str, Step]:
    """By task. One that is on several routes counts for the first."""
    steps: dict[str, Step] = {}
    for number, route in enumerate(routes):
        for position, task in enumerate(route.tasks):
            previous = route.tasks[position - 1] if position else None
            travel = route.travel[position - 1] if position and route.travel else 0.0
            steps.setdefault(task, Step(number, position, previous, travel))
    return steps

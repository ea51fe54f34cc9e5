"""Put into words a limit that every route for an order violates."""

import math
from collections.abc import Iterator

from routing.kinds.general.queries import end_of
from routing.kinds.general.reach import SoloRoute, Violation, Work
from scheduling.model.words import moment, number


def described(violation: Violation) -> str:
    route, vehicle = violation.route, violation.route.vehicle
    if violation.limit == "road":
        path = [vehicle.start, *(task.site.place for task in route.tasks), end_of(vehicle)]
        gap = route.drives.index(math.inf)
        return f"no road leads from {path[gap]} to {path[gap + 1]}"
    if isinstance(violation.limit, Work):
        done = route.tasks.index(violation.limit)
        due, start = moment(violation.limit.site.latest or 0.0), moment(route.starts[done])
        steps = "; ".join(_steps(route, done))
        return f"its {_named(violation.limit)} is due by {due}, but cannot start before {start} ({steps})"
    if violation.limit == "shift":
        back, ends = moment(route.finish + route.drives[-1]), moment(vehicle.latest or 0.0)
        steps = "; ".join([*_steps(route, len(route.tasks) - 1), _service(route, len(route.tasks) - 1)])
        way_back = f"; {end_of(vehicle)} lies {number(route.drives[-1])} away" * (not vehicle.open)
        return f"the shift of {vehicle.id} ends at {ends}, but it cannot finish before {back} ({steps}{way_back})"
    work, most = " and ".join(map(_named, route.tasks)), number(vehicle.max_duration or 0.0)
    return f"a route with its {work} takes at least {number(route.duration)}, but {vehicle.id} may be out for {most}"


def _steps(route: SoloRoute, task: int) -> Iterator[str]:
    """What holds up the arrival at one of a route's tasks."""
    first = route.tasks[0].site
    if route.earlier and route.earlier.finish == route.starts[0]:
        yield from _steps(route.earlier, 1)
        yield _service(route.earlier, 1)
    elif task == 0 or route.starts[0] > first.earliest:
        yield f"{route.vehicle.id} leaves {route.vehicle.start} at {moment(route.vehicle.earliest)}"
        yield f"{first.place} lies {number(route.drives[0])} away"
    if task:
        yield _service(route, 0)
        yield f"{route.tasks[1].site.place} lies {number(route.drives[1])} away"


def _service(route: SoloRoute, task: int) -> str:
    service = route.tasks[task].site.service
    takes = f" takes {number(service)}" if service else ""
    return f"{_named(route.tasks[task])} from {moment(route.starts[task])}{takes}"


def _named(task: Work) -> str:
    return f"{task.name} at {task.site.place}"

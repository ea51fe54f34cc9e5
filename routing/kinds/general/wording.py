"""Put into words a limit that every route for an order violates."""

import math
from collections.abc import Iterator

from routing.kinds.general.queries import end_of
from routing.kinds.general.solo import SoloRoute, Violation, Work
from scheduling.model.words import counted, moment, number


def described(violation: Violation) -> str:
    route, vehicle = violation.route, violation.route.vehicle
    if violation.limit == "road":
        path = [vehicle.start, *(task.site.place for task in route.tasks), end_of(vehicle)]
        gap = route.drives.index(math.inf)
        return f"no road leads from {path[gap]} to {path[gap + 1]}" + f" for {vehicle.id}" * bool(vehicle.profile)
    if isinstance(violation.limit, Work):
        done = route.tasks.index(violation.limit)
        due, start = moment(violation.limit.site.latest or 0.0), moment(route.starts[done])
        steps = "; ".join(_steps(route, done))
        return f"its {_named(violation.limit)} is due by {due}, but cannot start before {start} ({steps})"
    if violation.limit == "shift":
        back, ends = moment(route.finish + route.drives[-1]), moment(vehicle.latest or 0.0)
        steps = "; ".join([*_steps(route, len(route.tasks) - 1), _service(route, len(route.tasks) - 1)])
        way_back = f"; {_way(route, -1, end_of(vehicle))}" * (not vehicle.open)
        return f"the shift of {vehicle.id} ends at {ends}, but it cannot finish before {back} ({steps}{way_back})"
    work = "a route with its " + " and ".join(map(_named, route.tasks))
    if violation.limit == "stops":
        return f"{work} has {counted(route.stops, 'stop')}, but {vehicle.id} may make at most {vehicle.max_stops}"
    if violation.limit == "distance":
        most = number(vehicle.max_distance or 0.0)
        return f"{work} is at least {number(route.distance)} long, but {vehicle.id} may drive {most}"
    most = number(vehicle.max_duration or 0.0)
    return f"{work} takes at least {number(route.duration)}, but {vehicle.id} may be out for {most}"


def _steps(route: SoloRoute, task: int) -> Iterator[str]:
    """What holds up the arrival at one of a route's tasks."""
    first = route.tasks[0].site
    if route.earlier and route.earlier.finish == route.starts[0]:
        yield from _steps(route.earlier, 1)
        yield _service(route.earlier, 1)
    elif task == 0 or route.starts[0] > first.earliest:
        yield f"{route.vehicle.id} leaves {route.vehicle.start} at {moment(route.vehicle.earliest)}"
        yield _way(route, 0, first.place)
    if task:
        yield _service(route, 0)
        yield _way(route, 1, route.tasks[1].site.place)


def _way(route: SoloRoute, drive: int, place: str | None) -> str:
    time, rest = route.drives[drive], route.vehicle.rest
    return f"{place} lies {number(time)} away" + ", rests included" * bool(rest and time > rest.after + rest.duration)


def _service(route: SoloRoute, task: int) -> str:
    service = route.tasks[task].site.service
    takes = f" takes {number(service)}" if service else ""
    return f"{_named(route.tasks[task])} from {moment(route.starts[task])}{takes}"


def _named(task: Work) -> str:
    return f"{task.name} at {task.site.place}"

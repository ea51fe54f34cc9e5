"""A limit that an order misses at best, in words and numbers."""

import math
from collections.abc import Iterator

from routing.kinds.general.problem import end_of
from routing.kinds.general.reach import Miss, Run, Task
from scheduling.model.words import moment, number


def described(miss: Miss) -> str:
    run, vehicle = miss.run, miss.run.vehicle
    if miss.limit == "road":
        path = [vehicle.start, *(task.site.place for task in run.tasks), end_of(vehicle)]
        gap = run.drives.index(math.inf)
        return f"no road leads from {path[gap]} to {path[gap + 1]}"
    if isinstance(miss.limit, Task):
        done = run.tasks.index(miss.limit)
        due, start = moment(miss.limit.site.latest or 0.0), moment(run.starts[done])
        steps = "; ".join(_steps(run, done))
        return f"its {_named(miss.limit)} is due by {due}, but cannot start before {start} ({steps})"
    if miss.limit == "shift":
        back, ends = moment(run.finish + run.drives[-1]), moment(vehicle.latest or 0.0)
        steps = "; ".join([*_steps(run, len(run.tasks) - 1), _service(run, len(run.tasks) - 1)])
        way_back = f"; {end_of(vehicle)} lies {number(run.drives[-1])} away" * (not vehicle.open)
        return f"the shift of {vehicle.id} ends at {ends}, but it cannot finish before {back} ({steps}{way_back})"
    work, most = " and ".join(map(_named, run.tasks)), number(vehicle.max_duration or 0.0)
    return f"a route with its {work} takes at least {number(run.duration)}, but {vehicle.id} may be out for {most}"


def _steps(run: Run, task: int) -> Iterator[str]:
    """What holds up the arrival at one of a run's tasks."""
    first = run.tasks[0].site
    if run.earlier and run.earlier.finish == run.starts[0]:
        yield from _steps(run.earlier, 1)
        yield _service(run.earlier, 1)
    elif task == 0 or run.starts[0] > first.earliest:
        yield f"{run.vehicle.id} leaves {run.vehicle.start} at {moment(run.vehicle.earliest)}"
        yield f"{first.place} lies {number(run.drives[0])} away"
    if task:
        yield _service(run, 0)
        yield f"{run.tasks[1].site.place} lies {number(run.drives[1])} away"


def _service(run: Run, task: int) -> str:
    service = run.tasks[task].site.service
    return f"{_named(run.tasks[task])} from {moment(run.starts[task])}" + f" takes {number(service)}" * bool(service)


def _named(task: Task) -> str:
    return f"{task.work} at {task.site.place}"

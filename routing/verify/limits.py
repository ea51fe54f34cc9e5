"""What a type of vehicle allows: its capacity, skills, distance, stops and count."""

from collections import Counter
from collections.abc import Iterable, Iterator

from routing.model.load import Amounts, Measures, quantity
from routing.model.vehicle import Vehicle
from scheduling.model.scale import TOLERANCE, tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, number

Aboard = tuple[Amounts, str, tuple[str, ...]]  # a load, when it is carried ("on its pickup leg"), and its tasks


def capacity_faults(
    name: str, vehicle: Vehicle, measures: Measures, loads: Iterable[Aboard], label: str = ""
) -> Iterator[Finding]:
    """For each measure, the fullest of the `loads` if it is too much. Messages say `label`, by default the name."""
    loads = list(loads)
    for index, (measure, limit) in enumerate(zip(measures.names, measures.limits(vehicle.capacity), strict=True)):
        peaks = ((amounts[index], when, tasks) for amounts, when, tasks in loads)
        peak, when, tasks = max(peaks, key=lambda load: load[0], default=(0.0, "", ()))
        if (over := peak - limit) > TOLERANCE:
            message = f"{label or name} carries {quantity(peak, measure)} {when}, "
            yield Finding(
                "overload", name, tasks, f"{message}{number(over)} over its capacity of {number(limit)}", over
            )


def skill_faults(name: str, vehicle: Vehicle, task: str, skills: Iterable[str], label: str = "") -> Iterator[Finding]:
    if lacking := [skill for skill in skills if skill not in vehicle.skills]:
        yield Finding("skill", name, (task,), f"{task} needs {listed(lacking)}, which {label or name} lacks")


def route_faults(name: str, vehicle: Vehicle, distance: float, stops: int, label: str = "") -> Iterator[Finding]:
    """A route that is too long, or has too many `stops`: its pickups and deliveries."""
    if vehicle.max_distance is not None and (over := distance - vehicle.max_distance) > tolerance(distance):
        message = f"{label or name} drives a distance of {number(distance)}, "
        message += f"{number(over)} over its limit of {number(vehicle.max_distance)}"
        yield Finding("distance", name, (), message, over)
    if vehicle.max_stops is not None and stops > vehicle.max_stops:
        message = f"{label or name} makes {counted(stops, 'stop')}, but may make at most {vehicle.max_stops}"
        yield Finding("stops", name, (), message, stops - vehicle.max_stops)


def count_faults(used: Iterable[Vehicle]) -> Iterator[Finding]:
    """The types of which a plan uses more than there are, given the type of each of its routes."""
    used = list(used)
    types = {vehicle.id: vehicle for vehicle in used}
    for name, count in Counter(vehicle.id for vehicle in used).items():
        if (most := types[name].count) is not None and count > most:
            message = f"the plan uses {counted(count, 'vehicle')} of type {name}, but the fleet has {most}"
            yield Finding("fleet", name, (), message, count - most)

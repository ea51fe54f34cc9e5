"""What no estimate allows for."""

from collections.abc import Iterator, Mapping

from cpsched.errors import InputError
from routing.kinds.crossdock.problem import CrossDockProblem, is_rich
from routing.kinds.general.problem import GeneralProblem
from routing.kinds.longhaul.problem import LongHaulProblem
from routing.kinds.table import Problem
from routing.model.vehicle import Vehicle

_VEHICLE_FIELDS = ("max_distance", "max_stops", "time_cost", "speed_factor", "profile", "breaks", "rest")
_USUAL = Vehicle("usual")
_INSTEAD = "solve it with a short time limit instead"


def require_estimable(problem: Problem) -> None:
    if isinstance(problem, CrossDockProblem) and is_rich(problem):
        plain = "one fleet, loads that are numbers, a number of doors, and requests of one pickup and one delivery"
        further = "setups, skills, penalties, appointments or unload_all"
        raise InputError(f"a cross-dock has an estimate only with {plain}, and without {further}; {_INSTEAD}")
    general = problem.general if isinstance(problem, LongHaulProblem) else problem
    for field in _unknown_fields(general) if isinstance(general, GeneralProblem) else ():
        raise InputError(f"an estimate cannot allow for {field}; {_INSTEAD}")


def _unknown_fields(problem: GeneralProblem) -> Iterator[str]:
    for order in problem.orders:
        if isinstance(order.load, Mapping):
            yield f"the load of order {order.id!r}, which is given by measure"
        if any(site.setup for site in (*order.pickup, *order.delivery)):
            yield f"the 'setup' of order {order.id!r}"
    for vehicle in problem.vehicles:
        if isinstance(vehicle.capacity, Mapping):
            yield f"the capacity of vehicle {vehicle.id!r}, which is given by measure"
        given = (name for name in _VEHICLE_FIELDS if getattr(vehicle, name) != getattr(_USUAL, name))
        yield from (f"the {name!r} of vehicle {vehicle.id!r}" for name in given)

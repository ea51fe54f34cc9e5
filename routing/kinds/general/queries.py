"""What follows directly from a general problem's data, for verification and the search alike."""

from collections.abc import Sequence

from routing.kinds.general.problem import Departure, GeneralProblem, Order, TimetabledProblem, TransferPoint
from routing.model.load import Amounts
from routing.model.network import Roads
from routing.model.site import Site
from routing.model.vehicle import Vehicle, roads_of
from scheduling.model.scale import TOLERANCE


def departures_open_to(problem: GeneralProblem, order: Order) -> Sequence[Departure]:
    return problem.ways.get(order.id, ()) if isinstance(problem, TimetabledProblem) else ()


def plan_kind(problem: GeneralProblem) -> str:
    return problem.source_kind if isinstance(problem, TimetabledProblem) else "general"


def end_of(vehicle: Vehicle) -> str | None:
    return None if vehicle.open else vehicle.end or vehicle.start


def has_duty(vehicle: Vehicle) -> bool:
    """Whether its plans say when it leaves, pauses and ends."""
    return bool(vehicle.breaks or vehicle.rest or vehicle.time_cost)


def roads_by_type(problem: GeneralProblem) -> dict[str, Roads]:
    """Types that drive alike share their roads."""
    alike = {(vehicle.profile, vehicle.speed_factor): vehicle for vehicle in problem.vehicles}
    roads = {key: roads_of(vehicle, problem.network) for key, vehicle in alike.items()}
    return {vehicle.id: roads[vehicle.profile, vehicle.speed_factor] for vehicle in problem.vehicles}


def fits(load: Amounts, capacity: Amounts) -> bool:
    return all(amount <= limit + TOLERANCE for amount, limit in zip(load, capacity, strict=True))


def sites_of(order: Order, op: str) -> Sequence[Site]:
    return order.pickup if op == "pickup" else order.delivery


def site_at(point: TransferPoint) -> Site:
    return Site(point.place, earliest=point.earliest, latest=point.latest, service=point.service)


def transfers_open_to(problem: GeneralProblem, order: Order) -> int:
    if isinstance(problem, TimetabledProblem):
        return int(order.id in problem.ways)
    return min(problem.max_transfers, len(problem.transfer_points)) if order.pickup and order.delivery else 0


def can_serve(vehicle: Vehicle, order: Order) -> bool:
    return set(order.skills) <= set(vehicle.skills)


def vehicle_names(problem: GeneralProblem, vehicle: Vehicle) -> list[str]:
    """The names of as many vehicles of this type as a plan could use."""
    if vehicle.count == 1:
        return [vehicle.id]
    useful = sum(order.crew + transfers_open_to(problem, order) for order in problem.orders)
    count = useful if vehicle.count is None else vehicle.count if vehicle.always_drives else min(vehicle.count, useful)
    return [f"{vehicle.id} {number}" for number in range(1, count + 1)]

"""What the routes of a plan cost, and how much of that is due to what."""

from collections.abc import Iterable
from typing import NamedTuple

from routing.model.plan import PlanRoute
from routing.model.vehicle import Vehicle
from scheduling.model.words import number


class Driven(NamedTuple):
    """A route as far as it costs something."""

    vehicle: Vehicle
    distance: float
    time: float = 0.0  # from leaving to ending


class CostParts(NamedTuple):
    distance: float
    time: float
    vehicles: float
    left_out: float

    @property
    def before_timing(self) -> float:
        """All but the time, which verification adds."""
        return self.distance + self.vehicles + self.left_out

    def text(self, noun: str = "order") -> str:
        """Such as "distance 310.5, time 96, vehicles 200". Parts that are nothing are not named."""
        names = "distance", "time", "vehicles", f"{noun}s left out"
        return ", ".join(f"{name} {number(cost)}" for name, cost in zip(names, self, strict=True) if cost) or "nothing"


def cost_parts(routes: Iterable[Driven], penalties: Iterable[float] = ()) -> CostParts:
    """The cost of these `routes`, and of leaving out orders with these `penalties`."""
    routes = list(routes)
    return CostParts(
        sum((route.vehicle.distance_cost * route.distance for route in routes), 0.0),
        sum((route.vehicle.time_cost * route.time for route in routes), 0.0),
        sum((route.vehicle.fixed_cost for route in routes), 0.0),
        sum(penalties, 0.0),
    )


def time_on_duty(route: PlanRoute) -> float:
    """From leaving to ending; 0 for a route that does not say."""
    return 0.0 if route.leaves is None or route.ends is None else route.ends - route.leaves

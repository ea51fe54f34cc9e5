"""A plan's routes in the problem's terms: what each carries, and what each day needs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from routing.kinds.equipment.problem import EquipmentProblem, Rental
from routing.model.network import Roads
from routing.model.plan import Plan, PlanRoute, Stop
from scheduling.model.records import suggestion
from scheduling.model.verdict import Finding
from scheduling.model.words import listed

ANY_DEPOT = "depot"  # as the place of a return, it means the depot under any name


class Call(NamedTuple):
    op: str
    request: Rental

    @property
    def task(self) -> str:
        return f"{self.op} {self.request.id}"

    @property
    def gain(self) -> int:
        """The change in the number of tools aboard."""
        return self.request.count * (1 if self.op == "pickup" else -1)


def needs(calls: Iterable[Call]) -> Counter[str]:
    """The tools to set out with, if those that are collected on the way go out again."""
    balance, needed = Counter[str](), Counter[str]()
    for call in calls:
        balance[tool := call.request.tool] += call.gain
        needed[tool] = max(needed[tool], -balance[tool])
    return needed


@dataclass
class Tour:
    name: str
    day: int
    trips: list[list[Call]]
    path: list[str]
    distance: float

    @property
    def calls(self) -> list[Call]:
        return [call for trip in self.trips for call in trip]

    @property
    def stops(self) -> list[Stop]:
        """Its stops with their places spelled out, and a restock between two trips."""
        depot = Stop("restock", place=self.path[0])
        trips = ([depot, *(Stop(c.op, c.request.id, place=c.request.place) for c in trip)] for trip in self.trips)  # type: ignore[arg-type]
        return [stop for trip in trips for stop in trip][1:]


class Tours:
    """The tours that have calls, and the `faults` of stops that make no sense."""

    def __init__(self, problem: EquipmentProblem, plan: Plan) -> None:
        self._problem, self._requests = problem, {request.id: request for request in problem.requests}
        self._sizes, self._roads = {tool.id: tool.size for tool in problem.tools}, Roads(problem.network)
        self.faults: list[Finding] = []
        self.tours = [tour for tour in map(self._tour, plan.routes) if tour.trips]

    def aboard(self, trip: list[Call]) -> list[float]:
        """The load on leaving the depot, and after each call."""
        loads = [float(sum(self._sizes[tool] * count for tool, count in needs(trip).items()))]
        for call in trip:
            loads.append(loads[-1] + call.gain * self._sizes[call.request.tool])
        return loads

    @cached_property
    def vehicles(self) -> Counter[int]:
        """How many vehicles drive on each day."""
        return Counter(tour.day for tour in self.tours)

    @cached_property
    def use(self) -> dict[str, Counter[int]]:
        """The tools in use, by tool and day: those at customers in the morning, and those drawn from the depot."""
        use = {tool.id: Counter[int]() for tool in self._problem.tools}
        for tour in self.tours:
            for tool, count in needs(tour.calls).items():
                use[tool][tour.day] += count
            for request in (call.request for call in tour.calls if call.op == "deliver"):
                for day in range(tour.day + 1, tour.day + request.days + 1):
                    use[request.tool][day] += request.count
        return use

    @property
    def peaks(self) -> dict[str, int]:
        return {tool: max(counts.values(), default=0) for tool, counts in self.use.items()}

    @property
    def costs(self) -> dict[str, float]:
        problem, peaks = self._problem, self.peaks
        return {
            "tools": sum(tool.cost * peaks[tool.id] for tool in problem.tools),
            "vehicles": problem.vehicle_cost * max(self.vehicles.values(), default=0),
            "vehicle days": problem.day_cost * len(self.tours),
            "distance": problem.distance_cost * sum(tour.distance for tour in self.tours),
        }

    def broken(self) -> Iterator[Finding]:
        """The requests that are not delivered and collected once each, on the right days."""
        days = defaultdict[str, list[tuple[str, int]]](list)
        for tour in self.tours:
            for call in tour.calls:
                days[call.request.id].append((call.op, tour.day))
        for name, request in self._requests.items():
            ops, on = sorted(op for op, _ in days[name]), dict(days[name])
            if not ops:
                kind, cause = "missing", "is not served"
            elif ops != ["deliver", "pickup"]:
                kind, cause = "missing", f"needs one deliver and one pickup, but has {listed(ops)}"
            elif not request.first_day <= on["deliver"] <= request.last_day:
                window = f"from day {request.first_day} to day {request.last_day}"
                kind, cause = "window", f"is delivered on day {on['deliver']}, but is wanted {window}"
            elif on["pickup"] != (due := on["deliver"] + request.days):
                kind, cause = "lag", f"is collected on day {on['pickup']}, but that is due on day {due}"
            elif due > self._problem.days:
                kind, cause = "window", f"is collected on day {due}, but the last day is {self._problem.days}"
            else:
                continue
            yield Finding(kind, name, tuple(f"{op} {name}" for op in on), f"request {name} {cause}")

    def _tour(self, route: PlanRoute) -> Tour:
        depot, calls = self._problem.depot, list[Call | None]()
        for stop in route.stops:
            request = self._requests.get(stop.request or "")
            if stop.request and request is None:
                cause = f"names unknown request {stop.request!r}{suggestion(stop.request, self._requests)}"
            elif stop.place not in (None, place := request.place if request else depot, request is None and ANY_DEPOT):
                cause = f"cannot {stop.op} {stop.request or 'anything'} at {stop.place}, only at {place}"
            else:
                calls.append(Call(stop.op, request) if request else None)
                continue
            self.faults.append(Finding("unknown", route.vehicle, (), f"{route.vehicle} {cause}"))
        trips = [list(filter(None, own)) for away, own in groupby(calls, bool) if away]
        path = [depot, *(place for trip in trips for place in (*(call.request.place for call in trip), depot))]
        path = [place for place, _ in groupby(path)]  # to stay at a place is no drive
        return Tour(route.vehicle, route.day or 0, trips, path, self._roads.length(path))

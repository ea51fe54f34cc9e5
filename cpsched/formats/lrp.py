"""Two-echelon location routing: the sets of Sterle, of Prodhon and of Nguyen. Their first lines tell them apart."""

from collections.abc import Sequence
from pathlib import Path
from types import SimpleNamespace

from cpsched.errors import InputError
from cpsched.formats.faults import Faults
from cpsched.formats.remarks import below_title
from cpsched.formats.rows import Row, at, numeric_rows, starts_with_widths
from routing.kinds.location.problem import Customer, Facility, Level, LocationProblem
from routing.model.network import Network, Place, Rounding

Entry = tuple[Row, float, float, float, float | None]  # x, y, and a cost with a capacity or else a load


def read_sterle(path: Path, text: str) -> LocationProblem:
    """The bounds on the second line are not read."""
    file = _File(path, text)
    head = file.next("the counts")
    counts = head.whole("customers satellites platforms van_capacity truck_capacity van_cost truck_cost unit_cost", 3)
    second = file.next("the rounding")
    rounding, rate = second.fields("lower upper rounding factor")[2:]
    if head.values[7] or rounding not in (0, 1, 2):
        row = head if head.values[7] else second
        raise row.error("cpsched knows no cost per unit, and only the roundings 0, 1 and 2")
    customers = [(row, *row.fields("id x y demand")[1:], None) for row in file.take(counts[0], "customers")]
    satellites, platforms = (
        [(row, *row.fields("id x y opening_cost capacity")[1:]) for row in file.take(count, what)]
        for count, what in zip(counts[1:], ("satellites", "platforms"), strict=True)
    )
    with at(head):
        trucks = Level(head.values[4], fixed_cost=head.values[6], distance_cost=rate)
        vans = Level(head.values[3], fixed_cost=head.values[5])
    roundings: list[Rounding] = ["none", "up", "nearest"]
    return file.problem(platforms, satellites, customers, (trucks, vans), roundings[int(rounding)])  # type: ignore[arg-type]


def read_prodhon(path: Path, text: str) -> LocationProblem:
    file = _File(path, text)
    count, hubs = (file.next(what).whole(what)[0] for what in ("customers", "satellites"))
    depot, *points = [(row, *row.fields("x y")) for row in file.take(1 + hubs + count, "places")]
    van, truck = file.singles(2, "vehicle_capacity")
    capacities, loads = file.singles(hubs, "capacity"), file.singles(count, "demand")
    costs = file.singles(hubs, "opening_cost")
    van_cost, truck_cost, real = *file.singles(2, "vehicle_cost"), *file.singles(1, "flag")
    rate = 1 if real else 100
    with at(path):
        trucks = Level(truck, fixed_cost=truck_cost, distance_cost=2 * rate)
        vans = Level(van, fixed_cost=van_cost, distance_cost=rate)
    satellites = [(*point, cost, room) for point, cost, room in zip(points, costs, capacities, strict=False)]
    customers = [(*point, load, None) for point, load in zip(points[hubs:], loads, strict=True)]
    return file.problem([(*depot, 0.0, None)], satellites, customers, (trucks, vans), "none" if real else "up")  # type: ignore[list-item, arg-type]


def read_nguyen(path: Path, text: str) -> LocationProblem:
    file = _File(path, text)
    hubs, count = file.next("the counts").whole("satellites customers")
    rooms, costs = file.next("the capacities").fields("truck van"), file.next("the vehicle costs").fields("truck van")
    depot = file.next("the depot")
    rows = [(row, *row.fields("x y capacity opening_cost")) for row in file.take(hubs, "satellites")]
    customers = [(row, *row.fields("x y demand"), None) for row in file.take(count, "customers")]
    with at(path):
        trucks = Level(rooms[0], fixed_cost=costs[0], distance_cost=20)
        vans = Level(rooms[1], fixed_cost=costs[1], distance_cost=10)
    satellites = [(row, x, y, cost, room) for row, x, y, room, cost in rows]
    return file.problem([(depot, *depot.fields("x y"), 0.0, None)], satellites, customers, (trucks, vans), "up")  # type: ignore[list-item, arg-type]


sterle = SimpleNamespace(recognise=lambda text: starts_with_widths(text, 8, 4, 4), read=read_sterle)
prodhon = SimpleNamespace(recognise=lambda text: starts_with_widths(text, 1, 1, 2, 2), read=read_prodhon)
nguyen = SimpleNamespace(recognise=lambda text: starts_with_widths(text, 2, 2, 2, 2, 4), read=read_nguyen)


class _File:
    def __init__(self, path: Path, text: str) -> None:
        self._path, self._rows = path, numeric_rows(path, below_title(path, text))

    def take(self, count: int, what: str) -> list[Row]:
        if len(self._rows) < count:
            missing = count - len(self._rows)
            raise InputError(f"{self._path}: ends too soon, with {missing} lines missing by the end of {what}")
        taken, self._rows = self._rows[:count], self._rows[count:]
        return taken

    def next(self, what: str) -> Row:
        return self.take(1, what)[0]

    def singles(self, count: int, name: str) -> list[float]:
        return [row.fields(name)[0] for row in self.take(count, name)]

    def problem(
        self,
        platforms: Sequence[Entry],
        satellites: Sequence[Entry],
        customers: Sequence[Entry],
        levels: tuple[Level, Level],
        rounding: Rounding,
    ) -> LocationProblem:
        for row in self._rows[:1]:
            raise row.error("is one line more than the first lines announce")
        places, parts = list[Place](), dict[str, list[Customer | Facility]]()
        for kind, entries in {"platform": platforms, "satellite": satellites, "customer": customers}.items():
            faults, made = Faults(), parts.setdefault(f"{kind}s", [])
            for number, (row, x, y, amount, capacity) in enumerate(entries, start=1):
                with faults.collecting(), at(row):
                    places.append(Place(name := f"{kind} {number}", x, y))
                    if kind == "customer":
                        made.append(Customer(str(number), name, amount))
                    else:
                        made.append(Facility(name, cost=amount, capacity=capacity))
            faults.raise_any()
        with at(self._path):
            network = Network(places, rounding=rounding)
            return LocationProblem(name=self._path.stem, trucks=levels[0], vans=levels[1], network=network, **parts)  # type: ignore[arg-type]

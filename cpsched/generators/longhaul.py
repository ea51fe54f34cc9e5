"""A day of parcels between cities, after section 3.4.1 of Dragomir (2020). Distances are minutes of driving."""

from itertools import permutations
from random import Random

from routing.kinds.general.problem import Order
from routing.kinds.longhaul.problem import Haul, LongHaulProblem, Region
from routing.model.network import Network, Place
from routing.model.site import Site
from routing.model.vehicle import Vehicle

_DAY, _WINDOW, _HAUL, _CITY = 600, 180, 150, 45
_SERVICE, _HANDLING = 3, 1


def generate(orders: int, regions: int, every: int, windows: bool, seed: int) -> LongHaulProblem:
    """Up to half of the orders stay within their city. Each city has one depot and one station."""
    random, cities = Random(seed), [chr(ord("A") + number) for number in range(regions)]
    places: dict[str, list[Place]] = {city: [] for city in cities}

    def place(name: str, city: str) -> str:
        row, column = divmod(cities.index(city), 2)
        x, y = (round(_HAUL * step + random.uniform(0, _CITY), 1) for step in (column, row))
        places[city].append(Place(name, x, y))
        return name

    def site(name: str, city: str, opens: int) -> list[Site]:
        latest = opens + _WINDOW if windows else None
        return [Site(place(name, city), earliest=opens * windows, latest=latest, service=_SERVICE)]

    def order(name: str, local: bool) -> Order:
        origin, destination = [random.choice(cities)] * 2 if local else random.sample(cities, 2)
        opens = random.randrange(0, 300 if local else 170, 10)
        due = opens + random.randrange(0, 130, 10) if local else random.randrange(340, 430, 10)
        ends = {"pickup": site(f"from {name}", origin, opens), "delivery": site(f"to {name}", destination, due)}
        return Order(name, random.randint(1, 4), penalty=500, **ends)  # type: ignore[arg-type]

    depots, stations = ({city: place(f"{kind} {city}", city) for city in cities} for kind in ("depot", "station"))
    share = random.uniform(0, 0.5)
    parcels = [order(str(number + 1), random.random() < share) for number in range(orders)]
    times = list(range(every, _DAY, every))
    hauls = [
        Haul(
            f"{a} to {b}",
            stations[a],
            stations[b],
            departures=times,
            duration=_HAUL,
            handling=_HANDLING,
            capacity=max(20, orders),
            cost=_HAUL,
        )
        for a, b in permutations(cities, 2)
    ]
    fleets = {c: [Vehicle(f"van {c}", depots[c], count=3 + orders // 6, capacity=20, latest=_DAY)] for c in cities}
    return LongHaulProblem(
        name=f"longhaul-{orders}-{seed}",
        regions=[Region(city, [one.id for one in places[city]], fleets[city]) for city in cities],
        hauls=hauls,
        orders=parcels,
        network=Network([one for own in places.values() for one in own]),
    )

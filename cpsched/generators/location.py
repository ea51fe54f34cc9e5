"""A day for a carrier of large equipment, after section 5.1 of Gandra et al. (2021). Minutes, and metres."""

from random import Random

from routing.kinds.location.problem import Customer, Facility, Level, LocationProblem
from routing.model.fleet import TRUCK, VAN
from routing.model.network import Network, Place
from routing.rules.loading import Loading
from scheduling.loading.floor import Floor, Item

_FLOORS = {TRUCK: Floor(17.6, 2.5), VAN: Floor(8.5, 2.5)}
_PLATFORMS, _SATELLITES = 4, 8


def generate(customers: int, seed: int) -> LocationProblem:
    """Loads and capacities are areas. At least four satellites and two platforms are needed."""
    random, places = Random(seed), list[Place]()

    def place(name: str, reach: float) -> str:
        places.append(Place(name, *(round(random.uniform(-reach, reach), 1) for _ in "xy")))
        return name

    def item(longest: float) -> Item:
        length, width = round(random.triangular(0.6, longest, 1.2), 1), round(random.triangular(0.5, 2.5, 0.8), 1)
        return Item(length, width, handling=min(20, round(5 + 2 * length * width)))

    counts = (random.choice([1, 1, 1, 2, 2, 3]) for _ in range(customers))
    items = {
        str(number): [item(5.0 if count == 1 else 2.8) for _ in range(count)] for number, count in enumerate(counts, 1)
    }
    areas = {name: round(sum(one.length * one.width for one in own), 2) for name, own in items.items()}

    def facilities(
        kind: str, count: int, reach: float, costs: tuple[int, int], shares: tuple[float, float]
    ) -> list[Facility]:
        rooms = (max(25, round(sum(areas.values()) * random.uniform(*shares))) for _ in range(count))
        return [
            Facility(place(f"{kind} {n}", reach), cost=random.randint(*costs), capacity=room)
            for n, room in enumerate(rooms, 1)
        ]

    return LocationProblem(
        name=f"location-{customers}-{seed}",
        platforms=facilities("platform", _PLATFORMS, 80, (350, 550), (0.4, 0.7)),
        satellites=facilities("satellite", _SATELLITES, 50, (100, 200), (0.17, 0.3)),
        customers=[Customer(name, place(f"customer {name}", 60), area) for name, area in areas.items()],
        trucks=Level(fixed_cost=120),
        vans=Level(fixed_cost=60),
        split=True,
        network=Network(places, rounding="up"),
        rules=[Loading(items, floors=_FLOORS, order="priced")],
    )

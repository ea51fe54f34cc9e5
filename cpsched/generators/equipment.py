"""A fortnight for a firm that lends out test equipment. Kilometres, pallet places and euros."""

from random import Random

from cpsched.generators.points import around
from routing.kinds.equipment.problem import EquipmentProblem, Rental, Tool
from routing.model.network import Network, Place

_TOOLS = {"sampler": (1, 150), "scale": (2, 250), "cooler": (3, 400)}  # size and cost


def generate(requests: int, days: int, seed: int) -> EquipmentProblem:
    """There are as many tools as it takes to serve every request on its first day."""
    random, places, rentals = Random(seed), [Place("depot", 0, 0)], []
    for number in range(1, requests + 1):
        places.append(Place(f"farm {number}", *around(random, (0.0, 0.0), 5, 70)))
        length = random.randint(1, min(3, days - 1))
        first = random.randint(1, days - length)
        window = {"first_day": first, "last_day": min(first + random.randint(0, 4), days - length)}
        tool, count = random.choice(list(_TOOLS)), random.randint(1, 3)
        rentals.append(Rental(str(number), places[-1].id, tool, count=count, days=length, **window))  # type: ignore[arg-type]

    def needed(tool: str) -> int:
        own = [rental for rental in rentals if rental.tool == tool]
        return max(sum(r.count for r in own if 0 <= day - r.first_day <= r.days) for day in range(1, days + 1))

    return EquipmentProblem(
        name=f"equipment-{requests}-{seed}",
        days=days,
        depot="depot",
        capacity=12,
        max_distance=320,
        vehicle_cost=600,
        day_cost=180,
        distance_cost=0.5,
        tools=[Tool(name, size, available=needed(name), cost=cost) for name, (size, cost) in _TOOLS.items()],
        requests=rentals,
        network=Network(places, rounding="nearest"),
    )

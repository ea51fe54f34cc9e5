"""A seeded day for a regional carrier, with a little of everything that the general kind models."""

from random import Random

from routing.kinds.general.problem import GeneralProblem, Order, TransferPoint
from routing.model.network import Network, Place
from routing.model.site import Site
from routing.model.vehicle import Vehicle

_OPENS, _CLOSES = 420, 1140  # minutes after midnight
_KM_PER_MINUTE = 0.8


def generate(orders: int, seed: int) -> GeneralProblem:
    """Two depots 40 km apart with vans and lorries, and a transfer point half way."""
    random = Random(seed)
    places = [Place("west depot", -20, 0), Place("east depot", 20, 0), Place("lay-by", 0, 0)]

    def site(name: str, opens: int, closes: int, soft: bool = False) -> Site:
        places.append(Place(name, round(random.uniform(-35, 35), 1), round(random.uniform(-20, 20), 1)))
        if soft:
            return Site(name, earliest=opens, due=closes, late_price=0.5, service=10)
        return Site(name, earliest=opens, latest=closes, service=10)

    def order(name: str) -> Order:
        load, opens, draw = random.randint(1, 6), random.randrange(480, 840, 30), random.random()
        if draw < 0.45:
            tags = ["chilled"] * (random.random() < 0.3)
            shop = site(f"shop {name}", opens, opens + 120, soft=True)
            return Order(name, load, delivery=[shop], skills=tags, tags=tags)
        if draw < 0.6:
            return Order(name, 1, delivery=[site(f"office {name}", 540, 780), site(f"home {name}", 900, 1020)])
        if draw < 0.75:
            return Order(name, load, pickup=[site(f"returns {name}", opens, opens + 180)], penalty=25)
        if draw < 0.95:
            sender, receiver = site(f"sender {name}", 480, 720), site(f"receiver {name}", 600, 1020)
            return Order(name, load, pickup=[sender], delivery=[receiver])
        return Order(name, delivery=[site(f"installation {name}", opens, opens + 180)], crew=2)

    vehicles = [
        Vehicle(
            f"{side} {kind}",
            f"{side} depot",
            count=1 + orders // 12,
            capacity=capacity,
            skills=["chilled"] * (kind == "lorry"),
            earliest=_OPENS,
            latest=_CLOSES,
            max_duration=600,
            fixed_cost=fixed_cost,
            distance_cost=rate,
            restock=[Site(f"{side} depot", service=20)],
        )
        for side in ("west", "east")
        for kind, capacity, fixed_cost, rate in (("van", 8, 30, 1.0), ("lorry", 18, 60, 1.4))
    ]
    return GeneralProblem(
        name=f"general-{orders}-{seed}",
        clock="24h",
        vehicles=vehicles,
        orders=[order(str(number)) for number in range(1, orders + 1)],
        transfer_points=[TransferPoint("lay-by", service=5)],
        network=Network(places, speed=_KM_PER_MINUTE),
    )

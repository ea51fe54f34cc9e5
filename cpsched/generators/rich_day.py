"""A day at a food distributor's cross-dock, with everything that the kind models, in kilometres and minutes.

Every day is feasible, with one artic or reefer for each required order. It reaches the dock by 08:30. A bay of three
doors has at most 15 orders that must use one, each for at most 15 minutes, so all are loaded by 13:15. After a
45-minute break and at most two hours on the road, that is in time for every shop's last window.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from cpsched.generators.points import Point, around
from routing.kinds.crossdock.dock import Appointment, Dock, Door, Handling
from routing.kinds.crossdock.problem import CrossDockProblem, Request
from routing.model.network import Network, Place, RoadProfile
from routing.model.vehicle import Vehicle
from routing.model.visit import Visit
from scheduling.model.breaks import Break, Rest

_HOUR = 60
_DOCK = (0.0, 0.0)
_CHILLED = ("chilled",)
# By the last digit of an order's number. The other orders go from a supplier to a shop.
_FROM_TRUNK, _FROM_STOCK, _TO_DOCK, _URGENT = 1, 4, 7, 9
_REMARKS = ("Ring 30 minutes ahead", "Use the rear gate", "Do not stack", "Exchange empty pallets")


def rich_day(requests: int, seed: int) -> CrossDockProblem:
    """With an odd seed, every load goes over the floor, and the dock has more doors for it."""
    random, unload_all = Random(seed), seed % 2 == 1
    places = [Place("dock", *_DOCK), Place("van yard", *around(random, _DOCK, 5, 12))]
    estates = [around(random, _DOCK, 10, 28) for _ in range(3 + requests // 40)]
    towns = [around(random, _DOCK, 35, 80) for _ in range(4 + requests // 20)]

    def place(name: str, centres: Sequence[Point], radius: float) -> str:
        places.append(Place(name, *around(random, random.choice(centres), 0, radius)))
        return name

    suppliers = [_supplier(random, place(f"supplier {n + 1}", estates, 6)) for n in range(2 + requests // 5)]
    shops = [_shop(random, place(f"shop {n + 1}", towns, 12)) for n in range(2 + requests // 2)]
    orders = [_order(random, n, random.choice(suppliers), random.choice(shops)) for n in range(1, requests + 1)]
    bays = max(1, math.ceil(requests / (15 if unload_all else 50)))
    handling = Handling(preparation=10, per_unit={"pallets": 1.25})
    dock = Dock(
        "dock",
        doors=[door for bay in range(bays) for door in _doors(bay)],
        unload=handling,
        reload=handling,
        unload_all=unload_all,
        appointments=list(_appointments(orders)),
    )
    return CrossDockProblem(
        name=f"{requests} orders at a food distributor's dock, seed {seed}",
        clock="24h",
        vehicles=_vehicles(requests),
        dock=dock,
        requests=orders,
        network=Network(places, speed=1.05, detour=1.2, profiles={"heavy": RoadProfile(speed=1, detour=1.3)}),
    )


def _supplier(random: Random, place: str) -> Visit:
    opens = 6 * _HOUR + 15 * random.randint(0, 4)
    return Visit(place, earliest=opens, latest=opens + 30 * random.randint(4, 7), setup=12)


def _shop(random: Random, place: str) -> list[Visit]:
    """Some take no deliveries over lunch."""
    opens, closes = 9 * _HOUR + 30 * random.randint(0, 6), 16 * _HOUR + 30 * random.randint(0, 3)
    windows = [(9 * _HOUR, 11.5 * _HOUR), (14 * _HOUR, closes)] if random.random() < 0.35 else [(opens, closes)]
    return [Visit(place, earliest=earliest, latest=latest, setup=10) for earliest, latest in windows]


def _order(random: Random, number: int, supplier: Visit, shop: list[Visit]) -> Request:
    pallets, flow = round(random.triangular(1, 8, 2)), number % 10
    load = {"pallets": pallets, "kg": pallets * 50 * random.randint(4, 22)}
    windows = [replace(window, service=pallets) for window in shop]
    order = Request(
        str(1000 + number),
        load,
        replace(supplier, service=pallets),
        windows if len(windows) > 1 else windows[0],
        remarks=random.choice(_REMARKS) if random.random() < 0.15 else "",
    )
    if number % 5 == 0 or number % 20 == _FROM_STOCK:
        order = replace(order, skills=_CHILLED, door_skills=_CHILLED)
    if flow == _FROM_TRUNK:
        return replace(order, pickup=None)
    if flow == _FROM_STOCK:
        return replace(order, pickup=None, ready=7 * _HOUR + 30 * random.randint(0, 4))
    if flow == _TO_DOCK:
        return replace(order, delivery=None, due=14 * _HOUR if number % 20 == _TO_DOCK else None)
    if flow == _URGENT:  # or a courier takes it, at the price of the penalty
        by_morning = replace(windows[0], earliest=8 * _HOUR, latest=10 * _HOUR + 30 * random.randint(0, 3))
        return replace(order, delivery=by_morning, penalty=60 + 25 * pallets)
    return order


def _doors(bay: int) -> list[Door]:
    cold, inbound, outbound = (f"D{3 * bay + number}" for number in (1, 2, 3))
    around_lunch = [(7 * _HOUR, 12 * _HOUR), (12.5 * _HOUR, 18 * _HOUR)]
    return [
        Door(cold, skills=_CHILLED, changeover=5),
        Door(inbound, ops=["unload"], open=[(5 * _HOUR, 13 * _HOUR)], changeover=3),
        Door(outbound, ops=["reload"], open=around_lunch, changeover=3),
    ]


def _appointments(orders: Sequence[Request]) -> Iterator[Appointment]:
    """For each 50 orders, a trunk in the morning and one in the afternoon; and one collection of empties."""
    for trunk, first in enumerate(range(0, len(orders), 50), start=1):
        own = orders[first : first + 50]
        if brought := [order.id for order in own if not order.pickup and order.ready is None]:
            yield Appointment(f"trunk in {trunk}", "unload", 30, earliest=5 * _HOUR, latest=7 * _HOUR, requests=brought)
        if taken := [order.id for order in own if not order.delivery and order.due is None]:
            yield Appointment(
                f"trunk out {trunk}", "reload", 30, earliest=15 * _HOUR, latest=16 * _HOUR, requests=taken
            )
    yield Appointment("empties", "reload", 20, earliest=7 * _HOUR, latest=8 * _HOUR, door="D3")


def _vehicles(requests: int) -> list[Vehicle]:
    artic = Vehicle(
        "artic",
        count=None,
        capacity={"pallets": 26, "kg": 18_000},
        earliest=5 * _HOUR,
        latest=20 * _HOUR,
        max_duration=13 * _HOUR,
        fixed_cost=110,
        distance_cost=1.05,
        time_cost=0.4,
        profile="heavy",
        breaks=[Break(30, earliest=11 * _HOUR, latest=13.5 * _HOUR)],
        rest=Rest(after=4.5 * _HOUR, duration=45),
    )
    reefer = replace(artic, id="reefer", capacity={"pallets": 18, "kg": 10_000}, skills=_CHILLED, profile=None)
    van = Vehicle(
        "van",
        "van yard",
        end="dock",
        count=1 + requests // 20,
        capacity={"pallets": 8, "kg": 3_000},
        earliest=6 * _HOUR,
        latest=18 * _HOUR,
        max_duration=9 * _HOUR,
        max_distance=260,
        max_stops=8,
        fixed_cost=45,
        distance_cost=0.5,
        time_cost=0.3,
        speed_factor=1.15,
        breaks=artic.breaks,
    )
    return [artic, replace(reefer, fixed_cost=130, distance_cost=1.15), van]

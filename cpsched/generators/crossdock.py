"""A day at a regional cross-dock, in kilometres, minutes after midnight and pallets.

Suppliers lie within about 60 km of the dock and ship in the morning. Shops are grouped in towns up to
170 km away, and take deliveries in a window of two to three hours. Every request can be served alone.
"""

import math
from random import Random

from cpsched.errors import InputError
from cpsched.generators.points import around
from cpsched.generators.rich_day import rich_day
from routing.kinds.crossdock.dock import Dock, Doors, Handling
from routing.kinds.crossdock.problem import CrossDockProblem, Request
from routing.model.fleet import Fleet
from routing.model.network import Network, Place
from routing.model.visit import Visit

_OPENS, _CLOSES = 5 * 60, 22 * 60
_SERVICE = 10
_DOCK = (0.0, 0.0)


def generate(requests: int, seed: int, doors: Doors | None = None, rich: bool = False) -> CrossDockProblem:
    """The `doors` are unlimited by default. A `rich` day is another design, with named doors of its own."""
    if rich and doors is not None:
        raise InputError("a rich day has named doors of its own, and takes no count of doors")
    if rich:
        return rich_day(requests, seed)
    random = Random(seed)
    estates = [around(random, _DOCK, 15, 50) for _ in range(3 + requests // 25)]
    towns = [around(random, _DOCK, 70, 150) for _ in range(4 + requests // 12)]
    places, orders = [Place("dock", *_DOCK)], []
    for number in range(1, requests + 1):
        origin = around(random, random.choice(estates), 0, 10)
        destination = around(random, random.choice(towns), 0, 20)
        supplier, shop = Place(f"supplier {number}", *origin), Place(f"shop {number}", *destination)
        ready = 6 * 60 + 15 * random.randint(0, 6)
        soonest = ready + _SERVICE + math.dist(origin, _DOCK) + math.dist(_DOCK, destination)
        opens = 15 * (math.ceil(soonest / 15) + random.randint(4, 14))
        pickup = Visit(supplier.id, earliest=ready, latest=ready + 120, service=_SERVICE)
        delivery = Visit(shop.id, earliest=opens, latest=opens + 30 * random.randint(4, 6), service=_SERVICE)
        places += [supplier, shop]
        orders.append(Request(str(number), round(random.triangular(1, 18, 6)), pickup, delivery))
    handling = Handling(preparation=10, per_unit=1)
    return CrossDockProblem(
        name=f"{requests} requests, seed {seed}",
        fleet=Fleet(33, earliest=_OPENS, latest=_CLOSES),
        dock=Dock("dock", doors=doors or Doors(), unload=handling, reload=handling),
        requests=orders,
        network=Network(places),
    )

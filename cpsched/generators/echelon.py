"""Synchronized two-echelon problems: a town of our own, or one of Solomon's as in section 2.6.1 of Grangier (2015)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from random import Random

from routing.kinds.echelon.problem import EchelonProblem, Parcel, Satellite
from routing.kinds.general.problem import GeneralProblem
from routing.model.fleet import Fleet
from routing.model.load import plain
from routing.model.network import Network, Place
from routing.model.visit import Visit

_SHORT_DAY, _LONG_DAY = (4, 0.5), (2, 0.25)  # a truck's capacity and a van's, in those of Solomon's vehicles


def generate(requests: int, seed: int) -> EchelonProblem:
    """Cargo bikes in a town 8 km across, fed from outside it. Kilometres, and minutes after midnight."""
    random, parcels = Random(seed), []
    shops = [
        Place(f"shop {n + 1}", round(random.uniform(0, 8), 1), round(random.uniform(0, 8), 1)) for n in range(requests)
    ]
    for number, shop in enumerate(shops, start=1):
        opens = 30 * random.randint(17, 28)
        visit = Visit(shop.id, earliest=opens, latest=opens + 60 * random.randint(1, 3), service=6)
        parcels.append(Parcel(str(number), random.randint(1, 6), visit))
    sides = {"north": (4, 8), "east": (8, 4), "south": (4, 0), "west": (0, 4)}
    gates = [Place(f"{side} gate", *at) for side, at in sides.items()]
    return EchelonProblem(
        name=f"echelon-{requests}-{seed}",
        clock="24h",
        trucks=Fleet(80, depot="warehouse", earliest=390, latest=1140),
        vans=Fleet(14, depot="bike shed", earliest=450, latest=1140),
        satellites=[Satellite(gate.id, transfer_time=8) for gate in gates],
        requests=parcels,
        network=Network([Place("warehouse", 4, 14), Place("bike shed", 4, 4), *gates, *shops], speed=0.25),
    )


def from_solomon(solomon: GeneralProblem) -> EchelonProblem:
    """Both fleets may set out at 0, and have until the shifted closing."""
    [vehicle], places = solomon.vehicles, solomon.network.places
    xs, ys = _grid([place.x or 0.0 for place in places]), _grid([place.y or 0.0 for place in places])
    rim = [(xs[i], ys[j]) for i, j in product(range(3), repeat=2) if (i, j) != (1, 1)]
    satellites, centre = [Place(f"satellite {n}", *at) for n, at in enumerate(rim, 1)], Place("centre", xs[1], ys[3])
    depot = next(place for place in places if place.id == vehicle.start)
    shift = math.ceil(math.dist((xs[1], ys[3]), (depot.x or 0.0, depot.y or 0.0)))

    def later(time: float | None) -> float | None:
        return None if time is None else time + shift

    capacity = plain(vehicle.capacity or 0.0)
    long_day = capacity > 200  # in the families that are numbered 2
    trucks, vans = (capacity * share for share in (_LONG_DAY if long_day else _SHORT_DAY))
    visits = (
        Visit(s.place, earliest=s.earliest + shift, latest=later(s.latest), service=s.service)
        for o in solomon.orders
        for s in o.delivery
    )
    return EchelonProblem(
        name=f"{solomon.name} in two echelons",
        trucks=Fleet(trucks, depot=centre.id, latest=later(vehicle.latest)),
        vans=Fleet(vans, depot=depot.id, latest=later(vehicle.latest)),
        satellites=[Satellite(place.id) for place in satellites],
        requests=[
            Parcel(order.id, plain(order.load), visit) for order, visit in zip(solomon.orders, visits, strict=True)
        ],
        network=replace(solomon.network, places=[*places, *satellites, centre], rounding="none"),
    )


def _grid(values: Sequence[float]) -> list[float]:
    """At 25, 50, 75 and 150% of the map, which runs between whole hundreds: for Solomon, from 0 to 100."""
    low, high = 100 * math.floor(min(values) / 100), 100 * math.ceil(max(values) / 100)
    return [low + share * (high - low) for share in (0.25, 0.5, 0.75, 1.5)]

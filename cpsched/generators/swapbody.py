"""A week of barge traffic on a river and a canal that joins it, in kilometres, minutes and containers."""

from random import Random

from routing.kinds.swapbody.problem import Body, Consignment, SwapBodyProblem, Vessel
from routing.model.network import Network, Place
from routing.model.visit import Visit

_DAY = 1440
_KM_PER_MINUTE = 0.2
_CAPACITY, _MINUTES_PER_CONTAINER = 60, 3
_TERMINALS = {
    "sea port": (0, 0),
    "north quay": (9, 14),
    "south quay": (14, -9),
    "mill": (62, 11),
    "river town": (128, 38),
    "upper basin": (171, 52),
    "canal works": (112, -36),
    "canal end": (140, -71),
}
_JUNCTION = Place("junction", 88, 4)


def generate(requests: int, vessels: int, bodies: int, seed: int) -> SwapBodyProblem:
    """A third of the bodies lie detached. Some requests are aboard already, and some stay aboard."""
    random, terminals = Random(seed), list(_TERMINALS)
    fleet = [
        Vessel(f"tug {n + 1}", random.choice(terminals), 3, earliest=30 * random.randint(0, 8)) for n in range(vessels)
    ]
    hitches = [vessel.id for _ in range(2) for vessel in fleet]
    barges = [
        Body(f"barge {n + 1}", _CAPACITY, vessel=hitches.pop(0))
        if hitches and n % 3 < 2
        else Body(f"barge {n + 1}", _CAPACITY, place=random.choice(terminals))
        for n in range(bodies)
    ]
    room = {barge.id: _CAPACITY for barge in barges}

    def request(name: str) -> Consignment:
        load, opens, draw = round(random.triangular(2, 36, 8)), 360 * random.randint(0, 14), random.random()
        origin, destination = random.sample(terminals, 2)
        service, due = _MINUTES_PER_CONTAINER * load, opens + 360 * random.randint(1, 5)
        pickup = Visit(origin, earliest=opens, latest=opens + 360 * random.randint(2, 6), service=service)
        delivery = Visit(destination, earliest=due, latest=due + _DAY + 360 * random.randint(0, 4), service=service)
        penalty, holders = 400 + 40 * load, [barge for barge, left in room.items() if left >= load]
        if draw < 0.15 and holders:
            room[holder := random.choice(holders)] -= load
            return Consignment(name, load, body=holder, delivery=delivery, penalty=penalty)
        return Consignment(name, load, pickup=pickup, delivery=delivery if draw < 0.9 else None, penalty=penalty)

    places = [*(Place(name, *point) for name, point in _TERMINALS.items()), _JUNCTION]
    return SwapBodyProblem(
        name=f"swapbody-{requests}-{seed}",
        clock="24h",
        vessels=fleet,
        bodies=barges,
        requests=[request(str(number + 1)) for number in range(requests)],
        attach_time=15,
        detach_time=15,
        transfer_points=[_JUNCTION.id],
        network=Network(places, speed=_KM_PER_MINUTE, rounding="up"),
    )

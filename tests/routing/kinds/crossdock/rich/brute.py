"""Tiny rich days solved by trying every set of tours. Days and plans are JSON; no code is shared with the product."""

from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, pairwise
from math import inf

from tests.routing.kinds.crossdock.rich.timetable import Timetable
from tests.routing.kinds.crossdock.rich.tours import all_tours, requests_of, sites_of, tour

ENDS = ("pickup", "delivery")


def optimum(day):
    """The least cost, or None if the day is infeasible."""
    plan = best_plan(day)
    return plan and plan["cost"]


def best_plan(day):
    """A cheapest plan with all of its times, doors and breaks, or None."""
    search = _Search(day)
    optional = [name for name, request in requests_of(day).items() if "penalty" in request and _ends(day, [name])]
    for left_out in (names for size in range(len(optional) + 1) for names in combinations(optional, size)):
        search.extend([], _ends(day, requests_of(day).keys() - left_out), left_out)
    return None if search.best is None else timed_plan(day, search.best)


def timed_plan(day, tours):
    """The cheapest timing of tours that serve each request once or not at all; None if there is none."""
    left_out = _left_out(day, tours)
    if not _within_counts(day, tours) or any("penalty" not in requests_of(day)[name] for name in left_out):
        return None
    timetable = Timetable(day, tours, left_out)
    if (cost := timetable.cost()) is None:
        return None
    return _plan(cost=cost + _penalties(day, left_out), **timetable.timed(_names(day, [t.type for t in tours])))


def random_plan(day, random):
    """An untimed plan that may break any limit, and its `timed_plan`."""
    types = [random.randrange(len(day["vehicles"])) for _ in range(random.randint(2, 4)) if "vehicles" in day]
    legs = [([], []) for _ in types]
    for name, request in requests_of(day).items():
        if legs and not ("penalty" in request and random.random() < 0.3):
            own = random.choice(legs)
            for side, sites in enumerate(sites_of(request, end) for end in ENDS):
                leg = (own if random.random() < 0.6 else random.choice(legs))[side]
                if sites:
                    leg.insert(random.randint(0, len(leg)), (name, random.randrange(len(sites))))
    used = [(number, *map(tuple, pair)) for number, pair in zip(types, legs, strict=True) if any(pair)]
    routes = [
        {"vehicle": name, "stops": _stops("pickup", pickups) + _stops("deliver", deliveries)}
        for name, (_, pickups, deliveries) in zip(_names(day, [own[0] for own in used]), used, strict=True)
    ]
    tours = [tour(day, *own) for own in used]
    return _plan(routes=routes), timed_plan(day, tours) if all(tours) else None


class _Search:
    """Branch and bound. Its bounds only ever leave constraints out."""

    def __init__(self, day):
        self.day, self.best, self.least = day, None, inf
        self.alone = cache(lambda tour, left_out: self._cost([tour], left_out))
        self.cover = cache(self._cover)
        self.tours = defaultdict(list)  # by the ends that they serve, each with a bound on its cost
        for own in (own for own in all_tours(day) if _in_time_without_queues(day, [own])):
            busy, vehicle = own.tasks[-1].driven + sum(task.length for task in own.tasks), day["vehicles"][own.type]
            if busy <= vehicle.get("max_duration", inf):
                self.tours[_served(own)].append((own.price + vehicle.get("time_cost", 0) * busy, own))

    def extend(self, tours, unserved, left_out):
        spent = self._cost(tours, left_out) if len(tours) != 1 else self.alone(tours[0], left_out)
        spent += _penalties(self.day, left_out)
        if not unserved:
            if spent < self.least:
                self.best, self.least = tours, spent
            return
        choices = [(ends, *entry) for ends in self._firsts(unserved) for entry in self.tours[ends]]
        for ends, bound, own in sorted(choices, key=lambda choice: choice[1] + self.cover(unserved - choice[0])):
            others, more = spent + self.cover(unserved - ends), [*tours, own]
            if others + bound >= self.least:
                return
            possible = _within_counts(self.day, more) and _in_time_without_queues(self.day, more)
            if possible and others + self.alone(own, left_out) < self.least:
                self.extend(more, unserved - ends, left_out)

    def _cost(self, tours, left_out):
        cost = Timetable(self.day, tours, left_out).cost()
        return inf if cost is None else cost

    def _firsts(self, unserved):
        first = min(unserved)
        return [ends for ends in self.tours if first in ends and ends <= unserved]

    def _cover(self, unserved):
        """A bound on what serving these ends costs."""
        if not unserved:
            return 0
        return min((min(self.tours[e])[0] + self.cover(unserved - e) for e in self._firsts(unserved)), default=inf)


def _in_time_without_queues(day, tours):
    """With a door for everyone and no pauses. The first pass finds when loads are on the floor."""
    there = {name: request.get("ready", 0) for name, request in requests_of(day).items()}
    for own in [*tours, *tours]:
        time = own.tasks[0].earliest
        for before, task in pairwise(own.tasks):
            time = max(time + before.length + task.driven - before.driven, task.earliest)
            if task.op == "reload":
                time = max(time, *(there[name] for name in task.requests))
            if task.op == "unload":
                there |= dict.fromkeys(task.requests, time + task.length)
            if time > task.latest:
                return False
    return True


def _ends(day, names):
    return frozenset((end, name) for name in names for end in ENDS if end in requests_of(day)[name])


def _served(own):
    legs = zip(ENDS, (own.pickups, own.deliveries), strict=True)
    return frozenset((end, name) for end, leg in legs for name, _ in leg)


def _left_out(day, tours):
    return {name for _, name in _ends(day, requests_of(day)).difference(*map(_served, tours))}


def _penalties(day, left_out):
    return sum(requests_of(day)[name]["penalty"] for name in left_out)


def _within_counts(day, tours):
    used = ((day["vehicles"][number].get("count", 1), n) for number, n in Counter(t.type for t in tours).items())
    return all(count is None or n <= count for count, n in used)


def _names(day, types):
    for index, number in enumerate(types):
        vehicle, nth = day["vehicles"][number], types[: index + 1].count(number)
        yield vehicle["id"] if nth == vehicle.get("count", 1) == 1 else f"{vehicle['id']} {nth}"


def _stops(op, leg):
    return [{"op": op, "request": name, "site": choice + 1} for name, choice in leg]


def _plan(**fields):
    return {"format": "cpsched-plan/1", "kind": "crossdock", **fields}

"""The example rules on tiny cross-docks, decided by trying every order of events.

A rule here takes a `Day` and returns a list of choices. Each choice is a list of options, of which one
must hold, and an option is a list of arcs (source, target, least time from start to start).
"""

from dataclasses import replace
from itertools import combinations, pairwise, permutations, product
from math import ceil, inf
from random import Random

from cpsched import CrossDockProblem, Dock, Doors, Fleet, Handling, Network, Place, Request, Visit
from tests.routing.kinds.crossdock import brute

TAGS = [("chilled", "food"), ("hazardous", "lift"), ("chilled", "lift"), ("food",)]


def tiny_problem(seed, doors=None):
    """Transfers pay, vehicles reach the dock around noon at different times, and some must leave soon."""
    random, places, requests = Random(seed), [Place("dock", 0, 0)], []
    wait, leave = ([random.choice(times) for _ in range(2)] for times in ([640, 650, 720], [860, 900, 950]))
    for number, tags in enumerate(TAGS):
        for name, x, y in (("from", -30, 30 * (-1) ** number), ("to", 30, 30 * (-1) ** (number // 2))):
            places.append(Place(f"{name} {number}", x + random.randint(-8, 8), y + random.randint(-8, 8)))
        pickup = Visit(f"from {number}", earliest=wait[number % 2], latest=760)
        delivery = Visit(f"to {number}", latest=leave[number // 2] - random.randint(0, 50), service=5)
        requests.append(Request(str(number), random.randint(3, 5), pickup, delivery, tags=tags))
    dock = Dock("dock", doors=doors or Doors(), unload=Handling(4, 2), reload=Handling(random.choice([3, 35]), 2))
    return CrossDockProblem(
        fleet=Fleet(10, vehicles=3, latest=1100), dock=dock, requests=requests, network=Network(places)
    )


class Day:
    """A plan's events, with their windows and the arcs of routes and transfers."""

    def __init__(self, problem, trips):
        self.problem, self.trips = problem, trips
        self.windows, self.lasts, self.arcs, self.task, self.vehicle = {}, {}, [], {}, {}
        for vehicle, trip in enumerate(trips):
            self.last, self.place = None, "dock"
            self.add((vehicle, "leaves"), Visit("dock"))
            for side, op in enumerate(("pickup", "deliver")):
                for request in trip[side]:
                    self.add((op, request), getattr(problem.requests[request], ("pickup", "delivery")[side]))
                    self.task[op, request], self.vehicle[op, request] = self.last, vehicle
                self.add((vehicle, ("arrives", "ends")[side]), Visit("dock", latest=problem.fleet.latest))
                for way, op in enumerate(("unload", "reload") * (side == 0)):
                    if moved := set(trip[way]) - set(trip[1 - way]):
                        handling, load = getattr(problem.dock, op), sum(problem.requests[r].load for r in moved)
                        self.add((vehicle, op), Visit("dock", service=handling.per_unit * load), handling.preparation)
                        self.task |= {(op, request): self.last for request in moved}
                if side == 0:
                    self.add((vehicle, "departs"), Visit("dock"))
        self.arcs += [
            self.before(task, self.task["reload", r]) for (op, r), task in self.task.items() if op == "unload"
        ]
        self.at_doors = list(dict.fromkeys(self.tasks(["unload", "reload"])))

    def add(self, event, visit, pause=0):
        self.windows[event], self.lasts[event] = (visit.earliest, visit.latest), visit.service
        if self.last:
            self.arcs.append(
                self.before(self.last, event, pause + brute.road(self.problem, self.place, visit.place)[1])
            )
        self.last, self.place = event, visit.place

    def before(self, first, then, pause=0):
        return first, then, self.lasts[first] + pause

    def tasks(self, ops, tag=None):
        tagged = [r for r, request in enumerate(self.problem.requests) if tag is None or tag in request.tags]
        return [task for (op, request), task in self.task.items() if op in ops and request in tagged]

    def either_order(self, one, other, pause=0):
        return [[self.before(one, other, pause)], [self.before(other, one, pause)]]

    def timetables(self, choices, arcs=()):
        """Earliest times that meet all choices. Any other such times are no earlier than some of these."""
        times = {"zero": 0} | {event: earliest for event, (earliest, _) in self.windows.items()}
        for _ in range(len(times) + 1):
            before = dict(times)
            for source, target, gap in [*self.arcs, *arcs]:
                times[target] = times[source] + gap if times[source] + gap > times[target] + 1e-7 else times[target]
            if times["zero"] or any(
                latest is not None and times[e] > latest + 1e-7 for e, (_, latest) in self.windows.items()
            ):
                return
            if times == before:
                break
        else:
            return
        for choice in choices:
            if not any(all(times[b] >= times[a] + gap - 1e-6 for a, b, gap in option) for option in choice):
                for option in choice:
                    yield from self.timetables(choices, [*arcs, *option])
                return
        yield times

    def sharing(self, doors):
        return [pair for pair in combinations(self.at_doors, 2) if doors[pair[0]] == doors[pair[1]]]

    def at_most(self, count, spans):
        """Of any more spans than that, each a first and a last event, one is empty or two are apart."""
        crowds = combinations(spans, count + 1)
        return [[[self.before(last, first)] for first, _ in crowd for _, last in crowd] for crowd in crowds]


def chilled_dwell(day):
    moved = [
        r for r, request in enumerate(day.problem.requests) if "chilled" in request.tags and ("unload", r) in day.task
    ]
    return [[[(day.task["reload", r], day.task["unload", r], -30 - day.lasts[day.task["unload", r]])]] for r in moved]


def floor_space(day):
    def fits(order):
        ends = [{r for (_, r), task in day.task.items() if task == event} for event in order]
        on_floor = [
            {r for r in range(4) if sum(r in loads for loads in ends[:count]) == 1} for count in range(len(order))
        ]
        return all(sum(day.problem.requests[r].load for r in loads) <= 8 for loads in on_floor)

    orders = filter(fits, permutations(day.at_doors))
    return [[[(a, b, day.lasts[a] - day.lasts[b]) for a, b in pairwise(order)] for order in orders]]


def hazard_and_food(day):
    hazardous, food = (day.tasks(["unload", "reload"], tag) for tag in ("hazardous", "food"))
    return [day.either_order(one, other) for one in hazardous for other in food]


def two_crew_lift(day):
    one, other = day.tasks(["deliver"], "lift")
    return [[[(one, other, 0), (other, one, 0)]] * (day.vehicle[one] != day.vehicle[other])]


def one_inspector(day):
    return [day.either_order(*pair, pause=45) for pair in combinations(day.tasks(["deliver"], "food"), 2)]


def changeover(day, doors):
    hazardous, food = (day.tasks(["unload", "reload"], tag) for tag in ("hazardous", "food"))

    def cleaned(a, b):
        return [day.before(a, b, 20 if a in hazardous and b in food else 5 if a in food and b in hazardous else 0)]

    return [[cleaned(a, b), cleaned(b, a)] for a, b in day.sharing(doors)]


def forklift_time(day, doors):
    moves = [(task, day.task["reload", r]) for (op, r), task in day.task.items() if op == "unload"]
    lags = [day.before(a, b, 10 + 4 * abs(doors[a] - doors[b])) for a, b in moves]
    return [[lags], *(day.either_order(*pair) for pair in day.sharing(doors))]


def crew_by_shift(day):
    """Two tasks overlap only if one of them starts after 06:00 and one ends by 11:30."""

    def with_both_crews(pair):
        return [[("zero", later, 360), (sooner, "zero", day.lasts[sooner] - 690)] for later in pair for sooner in pair]

    pairs = [day.either_order(*pair) + with_both_crews(pair) for pair in combinations(day.at_doors, 2)]
    return pairs + day.at_most(2, [(task, task) for task in day.at_doors])


def limited_yard(day):
    return day.at_most(2, [((vehicle, "arrives"), (vehicle, "departs")) for vehicle in range(len(day.trips))])


def first_come_first_served(day):
    choices = [[[(then, first, -gap)]] for first, then, gap in day.arcs if then[1] == "arrives"]
    for a, b in combinations([vehicle for vehicle, op in day.at_doors if op == "unload"], 2):
        in_turn = [[((x, op), (y, op), 0) for op in ("arrives", "unload")] for x, y in ((a, b), (b, a))]
        choices.append([*in_turn, [in_turn[0][0], in_turn[1][0]]])
    return choices


def departure_waves(day):
    events = [(vehicle, "departs") for vehicle in range(len(day.trips))]
    return [[[("zero", event, 60 * h), (event, "zero", -60 * h - 15)] for h in range(19)] for event in events]


def an_hour_apart(day):
    return [day.either_order(*day.tasks(["deliver"], "lift"), pause=60)]


def escort(day):
    last = {day.vehicle[task]: task for task in day.tasks(["deliver"], "lift")}
    return day.at_most(1, [((vehicle, "departs"), task) for vehicle, task in last.items()])


def shared_charger(day):
    vehicles = range(len(day.trips))
    turns = [day.either_order((a, "arrives"), (b, "arrives"), 10) for a, b in combinations(vehicles, 2)]
    return [[[((vehicle, "arrives"), (vehicle, "departs"), 10) for vehicle in vehicles]], *turns]


def last_in_first_out(day):
    kept = [(trip, pair) for trip in day.trips for pair in combinations(trip[0], 2) if set(pair) <= set(trip[1])]
    return [[[]] * all(trip[1].index(first) > trip[1].index(second) for trip, (first, second) in kept)]


def peak_price(day, times):
    """No door work can wait until 16:00, so the earliest times are the cheapest."""
    return sum(3 * max(0, times[task] + day.lasts[task] - max(times[task], 720)) for task in day.at_doors)


def balanced_workloads(day, _):
    cost = 0
    for pickups, deliveries in day.trips:
        path = ["dock", *(f"from {r}" for r in pickups), "dock", *(f"to {r}" for r in deliveries), "dock"]
        work = sum(brute.road(day.problem, *step)[1] for step in pairwise(path)) + 15 * len(pickups + deliveries)
        cost += sum(max(0, work - limit) / 2 for limit in (240, 360, 480, 600))
    return cost


BY_DOOR = (changeover, forklift_time)  # these take the door of each task
PRICED = (peak_price, balanced_workloads)  # these take a timetable, and return its price


def price(problem, trips, rule):
    """The least that the rule adds to the cost; None if no times obey it."""
    day, doors = Day(problem, trips), problem.dock.doors.shared
    choices = day.at_most(doors, [(task, task) for task in day.at_doors]) if doors else []
    if rule in PRICED:
        return min((rule(day, times) for times in day.timetables(choices)), default=None)
    if next(day.timetables(choices), None) is None:
        return None
    if rule in BY_DOOR:
        numbers = product(range(doors), repeat=len(day.at_doors))
        ways = (rule(day, dict(zip(day.at_doors, own, strict=True))) for own in numbers)
        return next((0 for way in ways for _ in day.timetables(way)), None)
    return next((0 for _ in day.timetables(rule(day) + choices)), None)


def feasible(problem, trips, rule):
    return price(problem, trips, rule) is not None


def ranked(problem):
    return sorted(brute.all_plans(problem), key=lambda trips: brute.cost(problem, trips))


def optimum(problem, rule, plans=None):
    best = None
    for trips in plans or ranked(problem):
        cost = brute.cost(problem, trips)
        if best is not None and cost >= best:
            break
        if (added := price(problem, trips, rule)) is not None:
            best = min(cost + added, best or inf)
    return best


def hurried(problem):
    """The problem in which each visit is due when the last of the best plan's earliest timetables has it."""
    day = Day(problem, next(trips for trips in ranked(problem) if feasible(problem, trips, lambda _: [])))
    *_, times = day.timetables(day.at_most(problem.dock.doors.shared, [(task, task) for task in day.at_doors]))
    requests = [
        replace(
            request,
            pickup=replace(request.pickup, latest=ceil(times["pickup", number])),
            delivery=replace(request.delivery, latest=ceil(times["deliver", number])),
        )
        for number, request in enumerate(problem.requests)
    ]
    return replace(problem, requests=requests, fleet=replace(problem.fleet, vehicles=4))

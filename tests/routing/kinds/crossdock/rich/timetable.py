"""The cheapest times, doors and pauses for given tours, by a small model that shares no code with the product.

Once doors and the gaps of pauses are chosen, every constraint bounds a difference of two unknowns. So with whole
data, whole times lose nothing.
"""

from itertools import combinations, pairwise
from math import ceil

from ortools.sat.python.cp_model import INFEASIBLE, OPTIMAL, CpModel, CpSolver

from tests.routing.kinds.crossdock.rich.tours import END, requests_of

DOOR_OPS = ("unload", "reload")


def doors_of(day):
    """Counted doors are written out. None if there is no limit."""
    doors = day["dock"].get("doors", {})
    if isinstance(doors, list) or not doors:
        return doors or None
    if "shared" in doors:
        return [{}] * doors["shared"]
    return [{"ops": ["unload"]}] * doors["inbound"] + [{"ops": ["reload"]}] * doors["outbound"]


class Timetable:
    """`tours` may be only some of a plan's. What the others would unload is then there whenever it is needed."""

    def __init__(self, day, tours, left_out=()):
        self.day, self.tours, self.model, self.solver = day, tours, CpModel(), CpSolver()
        self.uses, self.put_down, self.taken_up = [], {}, {}
        self.starts, self.pauses, self.doors = [], [], {}  # by tour; by tour; by tour and op, or by appointment
        self.slots = {wanted["id"]: self._appointment(wanted) for wanted in day["dock"].get("appointments", ())}
        self.model.minimize(sum(self._tour(index, tour) for index, tour in enumerate(tours)))
        for name, request in requests_of(day).items():
            if name not in left_out:
                self._floor(name, request)
        self._one_at_a_door()

    def cost(self):
        """That of the tours with their time, or None if they cannot be timed."""
        self.solver.parameters.num_workers = 1
        self.solver.parameters.catch_sigint_signal = False
        status = self.solver.solve(self.model)
        assert status in (OPTIMAL, INFEASIBLE)
        if status == INFEASIBLE:
            return None
        return sum(tour.price for tour in self.tours) + round(self.solver.objective_value, 6)

    def _time(self, earliest=0, latest=END):
        return self.model.new_int_var(earliest, latest, "")

    def _option(self, *constraints):
        """A flag that implies the constraints."""
        flag = self.model.new_bool_var("")
        for constraint in constraints:
            self.model.add(constraint).only_enforce_if(flag)
        return flag

    def _tour(self, index, tour):
        vehicle = self.day["vehicles"][tour.type]
        starts = [self._time(task.earliest, task.latest) for task in tour.tasks]
        gaps = list(pairwise(zip(tour.tasks, starts, strict=True)))
        for (task, start), (following, then) in gaps:
            self.model.add(then >= start + task.length + following.driven - task.driven)
            if task.op in DOOR_OPS:
                self._use((index, task.op), task.op, start, task.length, task.requests)
        self.model.add(starts[-1] - starts[0] <= vehicle.get("max_duration", END))
        pauses = self._pauses(vehicle, gaps, tour.tasks[-1].driven)
        for owed in vehicle.get("breaks", ()):
            earliest, latest, duration = owed["earliest"], owed["latest"], owed["duration"]
            taken = [self._option(at >= earliest, at <= latest, length >= duration) for at, length, _ in pauses]
            excuses = self._option(starts[-1] <= latest), self._option(starts[0] >= earliest + duration)
            self.model.add_bool_or(*taken, *excuses)
        self.starts.append(starts)
        self.pauses.append(pauses)
        return vehicle.get("time_cost", 0) * (starts[-1] - starts[0])

    def _pauses(self, vehicle, gaps, driving):
        """Each as its start, its length, which may be 0, and the driving before it."""
        rest = vehicle.get("rest")
        rests = 2 * max(0, ceil(driving / rest["after"]) - 1) if rest else 0  # of any more, one could be dropped
        count = len(vehicle.get("breaks", ())) + rests
        pauses = [(self._time(), self._time(), self._time(0, driving)) for _ in range(count)]
        for at, length, driven in pauses:
            self.model.add_bool_or(
                self._option(
                    driven >= task.driven,
                    driven <= following.driven,
                    at >= start + task.length + driven - task.driven,
                    then >= at + length + following.driven - driven,
                )
                for (task, start), (following, then) in gaps
            )
        for (at, length, driven), (next_at, _, next_driven) in pairwise(pauses):
            self.model.add(next_driven >= driven)
            self.model.add(next_at >= at + length + next_driven - driven)
        if rests:
            rested = 0  # the driving before the last rest
            for _, length, driven in pauses:
                self.model.add(driven - rested <= rest["after"])
                before, rested = rested, self._time(0, driving)
                resting = self._option(length >= rest["duration"], rested == driven)
                self.model.add_bool_or(resting, self._option(rested == before))
            self.model.add(driving - rested <= rest["after"])
        return pauses

    def _appointment(self, wanted):
        start = self._time(wanted.get("earliest", 0), wanted.get("latest", END))
        names, skills = wanted.get("requests", ()), wanted.get("door_skills", ())
        self._use(wanted["id"], wanted["op"], start, wanted["duration"], names, skills, wanted.get("door"))
        return start

    def _use(self, user, op, start, length, names, skills=(), fixed=None):
        for name in names:
            if op == "unload":
                self.put_down[name] = start + length
            else:
                self.taken_up[name] = start
        if (doors := doors_of(self.day)) is None:
            return
        needs = {*skills}.union(*(requests_of(self.day)[name].get("door_skills", ()) for name in names))
        options = [
            (number, self._option(start >= opens, start + length <= closes))
            for number, door in enumerate(doors)
            if op in door.get("ops", DOOR_OPS)
            and needs <= {*door.get("skills", ())}
            and fixed in (None, door.get("id"))
            for opens, closes in door.get("open", [(0, END)])
        ]
        self.model.add_exactly_one(flag for _, flag in options)
        self.doors[user] = options
        self.uses.append((start, start + length, options))

    def _one_at_a_door(self):
        for (start, end, options), (other_start, other_end, others) in combinations(self.uses, 2):
            for number, flag, other in ((n, a, b) for n, a in options for m, b in others if n == m):
                gap = doors_of(self.day)[number].get("changeover", 0)
                orders = self._option(end + gap <= other_start), self._option(other_end + gap <= start)
                self.model.add_bool_or(~flag, ~other, *orders)

    def _floor(self, name, request):
        for there in (request.get("ready", 0), self.put_down.get(name, 0)):
            for needed in (request.get("due", END), self.taken_up.get(name, END)):
                self.model.add(there <= needed)

    def _door(self, user):
        return next(({"door": number + 1} for number, flag in self.doors.get(user, ()) if self.solver.value(flag)), {})

    def timed_stops(self, index):
        """The stops of a tour as a plan writes them, once `cost` has found times."""
        tour, value, stops = self.tours[index], self.solver.value, []
        sites = {"pickup": dict(tour.pickups), "deliver": dict(tour.deliveries)}
        for task, start in zip(tour.tasks, map(value, self.starts[index]), strict=True):
            stop = {"op": task.op, "start": start, "end": start + task.length}
            if task.op in sites:
                stops.append(stop | {"request": task.requests[0], "site": sites[task.op][task.requests[0]] + 1})
            elif task.op in DOOR_OPS:
                stops.append(stop | {"requests": list(task.requests)} | self._door((index, task.op)))
        for at, length, _ in self.pauses[index]:
            stops += [{"op": "break", "start": value(at), "end": value(at + length)}] if value(length) else []
        return sorted(stops, key=lambda stop: (stop["start"], stop["end"]))

    def timed(self, names):
        """The routes and the appointments of a plan, with these names for the vehicles."""
        value = self.solver.value
        routes = [
            {"vehicle": name, "leaves": value(starts[0]), "ends": value(starts[-1]), "stops": self.timed_stops(index)}
            for index, (name, starts) in enumerate(zip(names, self.starts, strict=True))
        ]
        slots = [{"id": name, "start": value(start)} | self._door(name) for name, start in self.slots.items()]
        return {"routes": routes, "appointments": slots}

"""Follow each order through a plan: served once or rightly left out, and handed over without a gap."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from routing.kinds.general.problem import GeneralProblem, Order
from routing.kinds.general.queries import transfers_open_to
from routing.kinds.general.tours import Call, Tour, operation_id
from scheduling.model.verdict import Finding
from scheduling.model.words import counted

_DONE = {"pickup": "picked up", "deliver": "delivered"}


class Step(NamedTuple):
    tour: Tour
    call: Call


class Journeys:
    """The handovers and the faults of all orders. It gives the calls of a later transfer task ids of their own."""

    def __init__(self, problem: GeneralProblem, tours: list[Tour]) -> None:
        self._problem = problem
        self.handovers: list[tuple[Call, Call]] = []  # an unloading and its reloading
        self.left_out: list[Order] = []
        steps = defaultdict(list)
        for tour in tours:
            for call in (call for call in tour.calls if call.order):
                steps[call.order and call.order.id].append(Step(tour, call))
        faults = {order.id: list(self._follow(order, steps[order.id])) for order in problem.orders}
        self.faults = [fault for found in faults.values() for fault in found]
        self.broken = {order for order, found in faults.items() if found}

    def _follow(self, order: Order, steps: list[Step]) -> Iterator[Finding]:
        if not steps and order.penalty is not None:
            self.left_out.append(order)
        elif miscounts := list(_miscounts(order, steps)):
            yield from miscounts
        elif cause := self._gap(order, steps):
            yield Finding("transfer", order.id, tuple(step.call.task for step in steps), f"order {order.id} {cause}")

    def _gap(self, order: Order, steps: list[Step]) -> str | None:
        """Why the steps of an order are no unbroken journey."""
        if not (order.pickup and order.delivery):
            return "is no shipment, so it cannot change vehicle" if len(steps) > order.crew else None
        position = next(index for index, step in enumerate(steps) if step.call.op == "pickup")
        passed: list[str] = []
        while True:
            (tour, taken), (same_tour, left) = steps[position], steps[(position + 1) % len(steps)]
            if position + 1 == len(steps) or same_tour is not tour or left.op not in ("deliver", "unload"):
                return f"gets on {tour.name} at {taken.site.place}, which does not go on to deliver or unload it"
            if left.op == "deliver":
                break
            place = left.handover
            takers = [i for i, step in enumerate(steps) if step.call.op == "reload" and step.call.handover == place]
            if len(takers) != 1 or place in passed:
                return f"is unloaded at {place}, and must be reloaded there exactly once"
            position = takers[0]
            passed.append(place)
            self.handovers.append((left, steps[position].call))
            for call in self.handovers[-1]:
                call.task = operation_id(call.op, order.id, len(passed))
        if len(steps) > 2 + 2 * len(passed):
            return "is unloaded or reloaded where its journey does not lead"
        if len(passed) > (most := transfers_open_to(self._problem, order)):
            return f"changes vehicle {counted(len(passed), 'time')}, but may at most {most}"
        return None


def _miscounts(order: Order, steps: list[Step]) -> Iterator[Finding]:
    for op, sites in (("pickup", order.pickup), ("deliver", order.delivery)):
        vehicles, tasks = [step.tour.name for step in steps if step.call.op == op], (operation_id(op, order.id),)
        if sites and not vehicles:
            yield Finding("missing", None, tasks, f"order {order.id} is never {_DONE[op]}")
        elif order.crew == 1 and len(vehicles) > 1:
            message = f"order {order.id} is {_DONE[op]} {len(vehicles)} times"
            yield Finding("repeated", None, tasks, message, len(vehicles) - 1)
        elif sites and not len(vehicles) == len(set(vehicles)) == order.crew:
            message = f"order {order.id} needs one visit by each of {order.crew} vehicles, but gets "
            message += f"{counted(len(vehicles), 'visit')} by {counted(len(set(vehicles)), 'vehicle')}"
            yield Finding("crew", None, tasks, message)

"""Proofs, before any search, that a problem has no plan."""

import math
from collections import Counter
from collections.abc import Iterator

from routing.kinds.equipment.days import DayModel
from routing.kinds.equipment.problem import EquipmentProblem, Tool, delivery_days
from routing.model.network import Roads
from routing.verify.obstacles import Obstacle
from scheduling.cpsat import Effort
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import number

_SECONDS = 0.2  # for each tool


def screen(problem: EquipmentProblem) -> list[Finding]:
    return [*_by_request(problem), *(proof for tool in problem.tools for proof in _shortage(problem, tool))]


def _by_request(problem: EquipmentProblem) -> Iterator[Finding]:
    roads, tools = Roads(problem.network), {tool.id: tool for tool in problem.tools}
    distances = roads.matrices([*(request.place for request in problem.requests), problem.depot])[0]
    rounds = roads.quickest_from(distances, -1) + roads.quickest_from(distances.T, -1)
    for request, way in zip(problem.requests, rounds, strict=False):
        tool, most = tools[request.tool], problem.max_distance
        if (load := request.count * tool.size) > problem.capacity + tolerance(load):
            kind, cause = "overload", f"its tools take {number(load)}, but a vehicle holds {number(problem.capacity)}"
        elif tool.available is not None and request.count > tool.available:
            kind, cause = "stock", f"it asks for {request.count} of tool {tool.id}, but there are {tool.available}"
        elif not delivery_days(problem, request):
            kind, cause = "window", f"its collection would come after day {problem.days}, which is the last"
        elif way == math.inf:
            kind, cause = "road", "there is no way to it and back"
        elif most is not None and way > most + tolerance(most):
            kind, cause = "distance", f"the way there and back is {number(way)}, but a day allows {number(most)}"
        else:
            continue
        yield Obstacle(kind, cause).proof(request.id)


def _shortage(problem: EquipmentProblem, tool: Tool) -> Iterator[Finding]:
    at_once = Counter[int]()  # if each request is served on its first day
    for request in (request for request in problem.requests if request.tool == tool.id):
        at_once.update(dict.fromkeys(range(request.first_day, request.first_day + request.days), request.count))
    if tool.available is not None and max(at_once.values(), default=0) > tool.available:
        fewest = DayModel(problem, tool).level(True, Effort(Effort.of(10 * _SECONDS).deadline, 1, _SECONDS)).bound
        if fewest > tool.available:
            message = f"any choice of days has at least {fewest} of tool {tool.id} out at once"
            yield Finding("stock", None, (), f"{message}, but there are {tool.available}", fewest - tool.available)

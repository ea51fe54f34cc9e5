"""Doors as users write them: counts of them, and the ids of named ones."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from operator import le
from typing import TypeVar

from cpsched.errors import InputError
from routing.kinds.crossdock.dock import Doors, door_pools, named_doors
from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.table import Problem, kind_of
from routing.model.plan import DoorSlot, Plan, Stop
from scheduling.model.records import suggestion_or_list
from scheduling.model.words import listed

DoorsLike = Doors | int | tuple[int, int] | str
AtDoor = TypeVar("AtDoor", Stop, DoorSlot)

_MOST_COUNTS = 200  # in a sweep


def parse_doors(doors: DoorsLike) -> Doors:
    if isinstance(doors, Doors):
        return doors
    text = "/".join(map(str, doors)) if isinstance(doors, tuple | list) else str(doors)
    if text.strip().lower() == "unlimited":
        return Doors()
    counts = re.fullmatch(r"\s*([0-9]{1,6})\s*(?:/\s*([0-9]{1,6})\s*)?", text)
    if counts is None:
        raise InputError(f"doors must be a count such as 3, inbound/outbound such as 2/1, or 'unlimited', not {text!r}")
    return Doors(int(counts[1])) if counts[2] is None else Doors(inbound=int(counts[1]), outbound=int(counts[2]))


def with_doors(problem: Problem, doors: DoorsLike | None) -> Problem:
    if doors is None:
        return problem
    kind = kind_of(problem)
    if kind.with_doors is None:
        raise InputError(f"a {kind.name} problem has no doors; a shared resource rule can limit its stops")
    if ids := _door_ids(problem):
        raise InputError(
            f"the dock has named doors ({listed(ids)}), and a count in their place would drop their skills and hours; "
            "add or remove doors in the problem itself"
        )
    return kind.with_doors(problem, parse_doors(doors))


def at_their_doors(problem: Problem, plan: Plan) -> Plan:
    """The plan with the number of each door that it gives by id."""
    uses: list[Stop | DoorSlot] = [*plan.appointments, *(stop for route in plan.routes for stop in route.stops)]
    if not any(use.door_id for use in uses):
        return plan
    ids = _door_ids(problem)

    def numbered(use: AtDoor, who: str) -> AtDoor:
        if use.door_id is None:
            return use
        alike = [id for id in ids if id == use.door_id] or [id for id in ids if id.casefold() == use.door_id.casefold()]
        if len(alike) == 1 or not (ids or use.door is None):
            return replace(use, door=ids.index(alike[0]) + 1 if ids else use.door, door_id=None)
        hint = suggestion_or_list(use.door_id, ids, "doors") or "; the doors have only numbers"
        raise InputError(f"in the plan, {who} is at unknown door {use.door_id!r:.40}{hint}")

    routes = [
        replace(route, stops=[numbered(stop, f"the {stop.op} of vehicle {route.vehicle!r}") for stop in route.stops])
        for route in plan.routes
    ]
    return replace(plan, routes=routes, appointments=[numbered(s, f"appointment {s.id!r}") for s in plan.appointments])


def _door_ids(problem: Problem) -> list[str]:
    return [door.id for door in named_doors(problem.dock)] if isinstance(problem, CrossDockProblem) else []


def short_name(doors: Doors) -> str:
    """The doors as text that `parse_doors` reads."""
    return "/".join(map(str, door_pools(doors))) or "unlimited"


def ascending(doors: Iterable[DoorsLike] | str) -> list[Doors]:
    """Counts of doors in an order in which a plan for one also fits the next."""
    parts = [count for part in doors.split(",") for count in _span(part)] if isinstance(doors, str) else doors
    counts = sorted(
        set(map(parse_doors, parts)), key=lambda count: (min(_sides(count)), sum(_sides(count)), count.shared is None)
    )
    if not 0 < len(counts) <= _MOST_COUNTS:
        raise InputError(f"a sweep takes from 1 to {_MOST_COUNTS} counts of doors, not {len(counts)}")
    for fewer, more in pairwise(counts):
        alike = (fewer.shared is None) == (more.shared is None) and all(map(le, _sides(fewer), _sides(more)))
        if not (alike or 0 in _sides(fewer) or more == Doors()):
            raise InputError(f"{short_name(more)} doors are not simply more than {short_name(fewer)}; sweep them apart")
    return counts


def _sides(doors: Doors) -> list[float]:
    return [*door_pools(doors)] or [math.inf]


def _span(text: str) -> list[DoorsLike]:
    """Such as "0..8", "1/1..3/3" or "2/1..2/4"."""
    if ".." not in text:
        return [text]
    first, last = (door_pools(parse_doors(end)) for end in text.split("..", 1))
    steps = [high - low for low, high in zip(first, last, strict=False)]
    rises = first and len(first) == len(last) and min(steps) >= 0 and len(set(steps) - {0}) <= 1
    if not rises or max(steps) >= _MOST_COUNTS:
        raise InputError(f"a span of doors runs up from one count to another, as 0..8 or 1/1..3/3 do, unlike {text!r}")
    return [
        "/".join(str(low + step * bool(rise)) for low, rise in zip(first, steps, strict=True))
        for step in range(max(steps) + 1)
    ]

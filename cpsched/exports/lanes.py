"""Bars by where they are: at a door, at a transfer point, or on a unit of another resource."""

from collections import defaultdict

from cpsched.exports.bars import Bar
from routing.kinds.crossdock.dock import Dock, door_name, named_doors
from routing.kinds.crossdock.doors import is_door
from scheduling.model.schedule import Resource
from scheduling.model.verdict import Verdict

Lanes = dict[str, list[Bar]]


def door_lanes(dock: Dock, bars: list[Bar]) -> Lanes:
    """A lane for each named door, and each other that is used. Work without a door takes as many as its times would."""
    numbered: dict[int, list[Bar]] = {number: [] for number, _ in enumerate(named_doors(dock), start=1)}
    unplaced = [bar for bar in bars if bar.door is None]
    if unplaced and not numbered:
        return _spread("doors", bars, False)
    for bar in bars:
        if bar.door is not None:
            numbered.setdefault(bar.door, []).append(bar)
    lanes: Lanes = {}
    for number in sorted(numbered):
        lanes.setdefault(door_lane(dock, number), []).extend(numbered[number])
    return lanes | _spread("no door yet", unplaced, False)


def door_lane(dock: Dock, number: int) -> str:
    name = door_name(dock, number)
    return name if name.casefold().startswith(("door", "bay", "gate")) else f"door {name}"


def transfer_lanes(bars: list[Bar]) -> Lanes:
    points = defaultdict(list)
    for bar in bars:
        if bar.activity.op in ("unload", "reload") and not bar.activity.at_door:
            points[f"{bar.vehicle} at {bar.activity.place}"].append(bar)
    if not any(bar.activity.op == "reload" for own in points.values() for bar in own):
        return {}
    return dict(sorted(points.items(), key=lambda lane: (str(lane[1][0].activity.place), lane[0])))


def resource_lanes(bars: list[Bar], verdict: Verdict) -> Lanes:
    by_task, has_doors = {bar.activity.task: bar for bar in bars}, any(bar.activity.at_door for bar in bars)
    users = defaultdict[str, dict[str, None]](dict)
    for rule in verdict._schedule.rules if verdict._schedule else ():
        if type(rule) is Resource and not (has_doors and is_door(rule.name or "")):
            users[rule.name or "resource"] |= dict.fromkeys(rule.tasks)
    for name, units in verdict.order.items():
        users.get(name, {}).update(dict.fromkeys(task for unit in units for task in unit))
    spread = (
        _spread(name, [by_task[task] for task in tasks if task in by_task], verdict.status == "feasible")
        for name, tasks in users.items()
    )
    return {name: own for lanes in spread for name, own in lanes.items()}


def _spread(name: str, bars: list[Bar], fits: bool) -> Lanes:
    """Spread bars over as few lanes as keep them apart. Unless all `fits`, there may be more lanes than units."""
    lanes: list[list[Bar]] = []
    for bar in sorted((bar for bar in bars if bar.start is not None), key=lambda bar: bar.start or 0):
        free = next((lane for lane in lanes if (lane[-1].end or 0) <= (bar.start or 0) + 1e-6), None)
        lanes += [[]] * (free is None)
        (lanes[-1] if free is None else free).append(bar)
    return {
        name + (f" #{number}" if fits else f": {number} at once") * (len(lanes) > 1): lane
        for number, lane in enumerate(lanes, start=1)
    }

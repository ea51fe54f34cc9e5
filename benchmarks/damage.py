"""Valid timed plans of a real day, damaged in seeded ways, and judged by both `check` and the outside verifier.

One difference is expected: the verifier lets a break split a preparation, and `check` does not.
"""

import json
import runpy
from collections.abc import Callable, Iterator
from copy import deepcopy
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import cpsched
from cpsched.formats import native

Json = dict[str, Any]
Verifier = Callable[[Json, Json], tuple[float, list[str]]]

VALID, INVALID, COMPLETED, DIFFERENT = OUTCOMES = "Both accept", "Both refuse", "Completed by check", "Different"
DOOR_OPS, VISITS = ("unload", "reload"), ("pickup", "deliver")


class Trial(NamedTuple):
    damage: str
    seed: int
    outcome: str
    detail: str
    plan: Json


def _minutes(random: Random) -> float:
    return random.choice([-1, 1]) * random.choice([0.01, 0.5, 2, 5, 15, 40, 120]) * random.uniform(0.5, 1)


def _stop(plan: Json, random: Random, *ops: str) -> tuple[list[Json], Json]:
    """One with such an op, after the stops of its route."""
    return random.choice([(r["stops"], stop) for r in plan["routes"] for stop in r["stops"] if stop["op"] in ops])


def _shift(record: Json, minutes: float) -> None:
    record.update({key: record[key] + minutes for key in ("start", "end", "leaves", "ends") if key in record})


def shift_visit(plan: Json, day: Json, random: Random) -> None:
    _shift(_stop(plan, random, *VISITS)[1], _minutes(random))


def shift_door_time(plan: Json, day: Json, random: Random) -> None:
    _shift(_stop(plan, random, *DOOR_OPS)[1], _minutes(random))


def shift_route(plan: Json, day: Json, random: Random) -> None:
    route, minutes = random.choice(plan["routes"]), _minutes(random)
    for record in (route, *route["stops"]):
        _shift(record, minutes)


def shift_leaves_or_ends(plan: Json, day: Json, random: Random) -> None:
    random.choice(plan["routes"])[random.choice(["leaves", "ends"])] += _minutes(random) * random.choice([1, 3])


def shift_break(plan: Json, day: Json, random: Random) -> None:
    stops, pause = _stop(plan, random, "break")
    _shift(pause, _minutes(random))
    stops.sort(key=lambda stop: stop["start"])


def resize_break(plan: Json, day: Json, random: Random) -> None:
    _, pause = _stop(plan, random, "break")
    pause["end"] = max(pause["start"] + 1, pause["end"] + _minutes(random))


def drop_break(plan: Json, day: Json, random: Random) -> None:
    stops, pause = _stop(plan, random, "break")
    stops.remove(pause)


def change_door(plan: Json, day: Json, random: Random) -> None:
    _stop(plan, random, *DOOR_OPS)[1]["door"] = random.randint(0, len(day["dock"]["doors"]) + 1)


def change_site(plan: Json, day: Json, random: Random) -> None:
    several = {request["id"] for request in day["requests"] if isinstance(request.get("delivery"), list)}
    stops = [s for r in plan["routes"] for s in r["stops"] if s["op"] == "deliver" and s["request"] in several]
    random.choice(stops)["site"] = random.randint(1, 3)


def swap_vehicles(plan: Json, day: Json, random: Random) -> None:
    one, other = random.sample(plan["routes"], 2)
    one["vehicle"], other["vehicle"] = other["vehicle"], one["vehicle"]


def change_type(plan: Json, day: Json, random: Random) -> None:
    name, used = random.choice(day["vehicles"])["id"], {route["vehicle"] for route in plan["routes"]}
    free = next(number for number in range(1, len(used) + 2) if f"{name} {number}" not in used)
    random.choice(plan["routes"])["vehicle"] = f"{name} {free}"


def swap_requests(plan: Json, day: Json, random: Random) -> None:
    stops, one = _stop(plan, random, *VISITS)
    neighbours = [stop for stop in stops if stop["op"] == one["op"] and stop is not one]
    other = random.choice(neighbours) if neighbours else _stop(plan, random, one["op"])[1]
    one["request"], other["request"] = other["request"], one["request"]


def drop_visit(plan: Json, day: Json, random: Random) -> None:
    stops, stop = _stop(plan, random, *VISITS)
    stops.remove(stop)


def drop_door_time(plan: Json, day: Json, random: Random) -> None:
    stops, stop = _stop(plan, random, *DOOR_OPS)
    stops.remove(stop)


def shift_appointment(plan: Json, day: Json, random: Random) -> None:
    _shift(random.choice(plan["appointments"]), _minutes(random) * random.choice([1, 3]))


def move_appointment(plan: Json, day: Json, random: Random) -> None:
    random.choice(plan["appointments"])["door"] = random.randint(0, len(day["dock"]["doors"]) + 1)


def drop_appointment(plan: Json, day: Json, random: Random) -> None:
    plan["appointments"].remove(random.choice(plan["appointments"]))


def misstate_cost(plan: Json, day: Json, random: Random) -> None:
    plan["cost"] += random.choice([-1, 1]) * random.choice([0.001, 0.1, 5, 300])


DAMAGES = (
    *(shift_visit, shift_door_time, shift_route, shift_leaves_or_ends, shift_break, resize_break, drop_break),
    *(change_door, drop_door_time, change_site, swap_vehicles, change_type, swap_requests, drop_visit),
    *(shift_appointment, move_appointment, drop_appointment, misstate_cost),
)


def trials(day_file: Path, plan_file: Path, verifier_file: Path, seeds: range) -> Iterator[Trial]:
    """Unless it is the damage, the cost is stated anew, so that a wrong one hides no other fault."""
    day, problem, valid = json.loads(day_file.read_text()), cpsched.read(day_file), _shared_fields(plan_file)
    verify: Verifier = runpy.run_path(str(verifier_file))["verify"]
    if faults := verify(day, valid)[1]:
        raise ValueError(f"{plan_file} is not valid to begin with: {faults[0]}")
    for damage, seed in ((damage, seed) for damage in DAMAGES for seed in seeds):
        damage(plan := deepcopy(valid), day, Random(f"{damage.__name__} {seed}"))
        if plan == valid:
            continue
        try:
            if damage is not misstate_cost:
                plan["cost"] = verify(day, plan)[0]
            faults = verify(day, plan)[1]
        except IndexError:
            faults = ["no such door or site"]
        status, summary, timed = _checked(problem, plan)
        if status == ("infeasible" if faults else "feasible"):
            outcome = INVALID if faults else VALID
        else:
            outcome = COMPLETED if timed and _contains(timed, plan) and not verify(day, timed)[1] else DIFFERENT
        detail = f"the verifier: {faults[0] if faults else 'valid'}; check: {summary}"
        yield Trial(damage.__name__.replace("_", " "), seed, outcome, detail, plan)


def _contains(whole: Any, part: Any) -> bool:
    """Whether everything that a damaged plan states is still so in the completed one."""
    if isinstance(part, dict):
        stated = {"site": 1} | whole
        return all(key in stated and _contains(stated[key], value) for key, value in part.items())
    if isinstance(part, list):
        return all(any(_contains(other, item) for other in whole) for item in part)
    return whole == part if isinstance(part, str) else abs(whole - part) < 1e-5


def _shared_fields(plan_file: Path) -> Json:
    """The plan without what only `check` reads, and so only it could find wrong."""
    plan = json.loads(plan_file.read_text())
    for route in plan["routes"]:
        route.pop("arrives", None)
        for stop in (stop for stop in route["stops"] if stop["op"] != "break"):
            stop.pop("end", None)
            stop.pop("place", None)
    return plan


def _checked(problem: cpsched.CrossDockProblem, plan: Json) -> tuple[str, str, Json | None]:
    """The status, the reason, and the plan as `check` completes it."""
    try:
        verdict = cpsched.check(problem, native.read(Path("plan.json"), json.dumps(plan)), explain=False)
    except cpsched.InputError as error:
        return "infeasible", str(error), None
    reason = " ".join([verdict.summary, *(finding.message for finding in verdict.violations[:1])])
    return verdict.status, reason, json.loads(native.dumps(verdict.timed)) if verdict else None

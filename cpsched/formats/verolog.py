"""The instances and the solutions of the VeRoLog Solver Challenge 2017."""

import re
from collections import Counter
from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.remarks import without_comments
from cpsched.formats.rows import Row, at, each
from cpsched.formats.sections import Sections, has_line
from routing.kinds.equipment.problem import EquipmentProblem, Rental, Tool
from routing.kinds.equipment.tours import ANY_DEPOT, Tours
from routing.model.network import Network, Place
from routing.model.plan import Plan, PlanRoute, Stop

_AMOUNTS = {
    "CAPACITY": "capacity",
    "MAX_TRIP_DISTANCE": "max_distance",
    "VEHICLE_COST": "vehicle_cost",
    "VEHICLE_DAY_COST": "day_cost",
    "DISTANCE_COST": "distance_cost",
}
_TABLES = ("TOOLS", "COORDINATES", "REQUESTS")
_KEYS = ("DATASET", "NAME", "DAYS", "DEPOT_COORDINATE", *_AMOUNTS, *_TABLES, "DISTANCE_SECTION")
_DERIVED = re.compile(  # lines of a solution that follow from its routes
    r"(DATASET|NAME|(MAX_)?NUMBER_OF_VEHICLES|NUMBER_OF_VEHICLE_DAYS|TOOL_USE|DISTANCE|(START|FINISH)_DEPOT)\s*=.*|\d+\s+[VD]\s.*|"
)


def recognise(text: str) -> bool:
    return has_line(text, r"(MAX_TRIP_DISTANCE|DAY)\s*=|DATASET\s*=")


def read(path: Path, text: str) -> EquipmentProblem | Plan:
    return _problem(path, text) if has_line(text, r"(DAYS|CAPACITY|REQUESTS)\s*=") else _plan(path, text)


def _problem(path: Path, text: str) -> EquipmentProblem:
    """Distances are straight lines, rounded down, unless the file lists others."""
    text = re.sub(r"^([ \t]*\w+)[ \t]*=", r"\1:", text, flags=re.MULTILINE)
    text = re.sub(r"^[ \t]*DISTANCE[ \t]*(#.*)?$", "DISTANCE_SECTION", text, flags=re.MULTILINE)
    sections = Sections(path, text, _KEYS, tables=_TABLES)
    tools, points, requests = (sections.section(key, sections.count(key)) for key in _TABLES)
    depot = sections.count("DEPOT_COORDINATE")

    def name(location: float) -> str:
        return ANY_DEPOT if location == depot else f"{location:.15g}"

    def tool(row: Row) -> Tool:
        number, size, available, cost = row.fields("id size available cost")
        return Tool(f"{number:.15g}", size, available=available, cost=cost)  # type: ignore[arg-type]

    def place(row: Row) -> Place:
        number, x, y = row.fields("id x y")
        return Place(name(number), x, y)

    def request(row: Row) -> Rental:
        number, location, first, last, days, kind, count = row.whole("id location first_day last_day days tool count")
        return Rental(str(number), name(location), str(kind), count=count, first_day=first, last_day=last, days=days)

    listed = sections.section("DISTANCE_SECTION", len(points)) if "DISTANCE_SECTION" in sections.rows else None
    with at(path):
        return EquipmentProblem(
            name=sections.words.get("NAME", path.stem),
            days=sections.count("DAYS"),
            depot=ANY_DEPOT,
            tools=each(tools, tool),
            requests=each(requests, request),
            network=Network(
                each(points, place), distances=[row.values for row in listed] if listed else None, rounding="down"
            ),
            **{field: sections.number(key) for key, field in _AMOUNTS.items()},  # type: ignore[arg-type]
        )


def _plan(path: Path, text: str) -> Plan:
    routes, day, cost = [], None, None
    for number, line in enumerate(map(str.strip, without_comments(text).split("\n")), start=1):
        here = Row(path, number, [])
        if stated := re.fullmatch(r"(DAY|COST)\s*=(.*)", line):
            if stated[1] == "COST" and cost is not None:
                raise here.error("COST appears twice")
            row = here.with_numbers(stated[2])
            day, cost = (row.whole("day")[0], cost) if stated[1] == "DAY" else (day, row.fields("cost")[0])
        elif (route := re.fullmatch(r"(\d{1,9})\s+R\s(.*)", line)) and day is not None:
            nodes = here.with_numbers(route[2]).values
            if len(nodes) < 2 or nodes[0] or nodes[-1]:
                raise here.error("a route must begin and end with 0, the depot")
            with at(here):
                routes.append(PlanRoute(f"vehicle {route[1]} on day {day}", list(map(_stop, nodes[1:-1])), day=day))
        elif not _DERIVED.fullmatch(line):
            raise here.error("must be 'DAY = 1' or, after that, a route such as '1 R 0 5 -3 0'")
    with at(path):
        return Plan(kind="equipment", cost=cost, routes=routes)


def _stop(node: float) -> Stop:
    return Stop("deliver" if node > 0 else "pickup", f"{abs(node):.15g}") if node else Stop("restock", place=ANY_DEPOT)


def require_numbers(path: Path, problem: EquipmentProblem) -> None:
    for request in (request for request in problem.requests if not re.fullmatch(r"[1-9][0-9]{0,14}", request.id)):
        raise InputError(f"{path}: a challenge solution knows requests by numbers from 1, and {request.id!r} is none")


def dumps(problem: EquipmentProblem, plan: Plan) -> str:
    """The short form, with the summary that a challenge entry may have."""
    found, numbers = Tours(problem, plan), Counter[int]()
    summary = {
        "MAX_NUMBER_OF_VEHICLES": max(found.vehicles.values(), default=0),
        "NUMBER_OF_VEHICLE_DAYS": len(found.tours),
        "TOOL_USE": " ".join(map(str, found.peaks.values())),
        "DISTANCE": f"{sum(tour.distance for tour in found.tours):.15g}",
        "COST": f"{sum(found.costs.values()):.15g}",
    }
    lines = ["DATASET = VeRoLog solver challenge 2017", f"NAME = {' '.join(problem.name.split())}", ""]
    lines += [f"{key} = {value}" for key, value in summary.items()]
    for tour in sorted(found.tours, key=lambda tour: tour.day):
        numbers[tour.day] += 1
        if numbers[tour.day] == 1:
            lines += ["", f"DAY = {tour.day}", f"NUMBER_OF_VEHICLES = {found.vehicles[tour.day]}"]
        nodes = (["-" * (call.op == "pickup") + call.request.id for call in trip] for trip in tour.trips)
        lines.append("\t".join([str(numbers[tour.day]), "R", "0", *(node for trip in nodes for node in (*trip, "0"))]))
    return "\n".join(lines) + "\n"

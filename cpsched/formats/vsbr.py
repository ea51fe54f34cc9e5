"""Vessel swap-body routing, as Gandra et al. (2022) give it."""

import re
from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.remarks import require_no_setting, without_comments
from cpsched.formats.rows import Row, at, each, numeric_rows
from cpsched.formats.sections import has_line
from routing.kinds.swapbody.problem import Body, Consignment, SwapBodyProblem, Vessel
from routing.model.network import Network, Place
from routing.model.visit import Visit
from scheduling.model.records import suggestion_or_list

_SECTIONS = ("problem_info", "nodes", "vessel", "bodies", "requests", "distance_matrix")
_COUNTS = {name: f"total_number_of_{name}" for name in ("nodes", "vessels", "bodies", "requests")}
_AMOUNTS = ("speed(meters/minute)", "coupling_time", "decoupling_time", "body_capacity")
_KEYS = (*_AMOUNTS, "unscheduled_cost_coefficient", "service_time", "max_bodies", *_COUNTS.values())
_REQUEST = "id pickup pickup_from pickup_to delivery delivery_from delivery_to containers body"
_TITLE = re.compile(r"(?:##+\s*|#|#\s+(?=\w+\s*(?:[\[(]|$)))(\w+)")  # "# nodes are ports" is a comment
_TRANSFER_POINT, _NO_PARKING, _PARKING, _NONE = -2, 0, 1, -1


def recognise(text: str) -> bool:
    return has_line(text, "#+ *problem_info") and has_line(text, r"(total_number_of_\w+|max_bodies)\s*:")


def read(path: Path, text: str) -> SwapBodyProblem:
    """The cost is minutes of sailing, so those are the distances. Each service ends within its window."""
    file = _File(path, text)
    nodes, vessels = file.rows("nodes", "nodes", "id kind"), file.rows("vessel", "vessels", "id start time")
    bodies, requests = file.rows("bodies", "bodies", "id vessel place"), file.rows("requests", "requests", _REQUEST)
    for row in (row for row in nodes if row.values[1] not in (_TRANSFER_POINT, _NO_PARKING, _PARKING)):
        raise row.error("a node is -2 for a transfer point, 1 where a body may be served detached, or else 0")
    if not (speed := file.values[_AMOUNTS[0]]):
        raise InputError(f"{path}: the speed must be more than 0")
    matrix = file.rows("distance_matrix", "nodes", " ".join(["metres"] * len(nodes)), numbered=False)

    def member(row: Row, column: int, what: str, rows: list[Row]) -> int:
        if row.values[column] not in range(len(rows)):
            raise row.error(f"there is no {what} {row.values[column]:g} (column {column + 1})")
        return int(row.values[column])

    def place(row: Row, column: int) -> str:
        return f"port {member(row, column, 'node', nodes)}"

    def vessel(row: Row) -> Vessel:
        return Vessel(f"vessel {row.values[0]:.0f}", place(row, 1), file.count("max_bodies"), earliest=row.values[2])

    def body(row: Row) -> Body:
        name, capacity = f"body {row.values[0]:.0f}", file.values["body_capacity"]
        if row.values[1] == _NONE:
            return Body(name, capacity, place=place(row, 2))
        tug = member(row, 1, "vessel", vessels)
        if place(row, 2) != place(vessels[tug], 1):
            raise row.error(f"{name} is at {place(row, 2)}, but its vessel is at {place(vessels[tug], 1)}")
        return Body(name, capacity, vessel=f"vessel {tug}")

    def visit(row: Row, column: int) -> Visit | None:
        opens, closes, service = *row.values[column + 1 : column + 3], row.values[7] * file.values["service_time"]
        if row.values[column] == _NONE:
            return None
        if closes - opens < service:
            raise row.error(f"the window from {opens:g} to {closes:g} is shorter than the service of {service:g}")
        return Visit(place(row, column), earliest=opens, latest=closes - service, service=service)

    def request(row: Row) -> Consignment:
        return Consignment(
            f"{row.values[0]:.0f}",
            row.values[7],
            pickup=visit(row, 1),
            delivery=visit(row, 4),
            body=None if row.values[8] == _NONE else f"body {member(row, 8, 'body', bodies)}",
            penalty=file.values["unscheduled_cost_coefficient"],
        )

    for row in (row for row in matrix if min(row.values) < 0):
        raise row.error("a distance cannot be negative")
    with at(path):
        return SwapBodyProblem(
            name=path.stem,
            vessels=each(vessels, vessel),
            bodies=each(bodies, body),
            requests=each(requests, request),
            attach_time=file.values["coupling_time"],
            detach_time=file.values["decoupling_time"],
            transfer_points=[place(row, 0) for row in nodes if row.values[1] == _TRANSFER_POINT],
            no_parking=[place(row, 0) for row in nodes if row.values[1] == _NO_PARKING],
            network=Network(
                [Place(place(row, 0)) for row in nodes],
                distances=[[metres / speed for metres in row.values] for row in matrix],
                rounding="up",
            ),
        )


class _File:
    """Sections under titles that begin with '#'. The first has `key: value` lines, the others numbers."""

    def __init__(self, path: Path, text: str) -> None:
        self._path, self._sections, self._keys = path, dict[str, list[tuple[int, str]]](), dict[str, Row]()
        current: list[tuple[int, str]] | None = None
        unknown: InputError | None = None  # the last title, which is a comment if no rows follow it
        for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
            here, title = Row(path, number, []), _TITLE.match(line.lower())
            if title and title[1] in self._sections:
                raise here.error(f"the section {title[1]} appears twice")
            if title and title[1] in _SECTIONS:
                current, unknown = self._sections.setdefault(title[1], []), None
            elif title and line.startswith("##"):
                hint = suggestion_or_list(title[1], _SECTIONS, "sections")
                unknown = here.error(f"cpsched does not know the section {title[1][:40]!r}{hint}")
            elif line := without_comments(line):
                if unknown:
                    raise unknown
                if current is None:
                    require_no_setting(path, [line], number)
                else:
                    current.append((number, line))
        for name in (name for name in _SECTIONS if name not in self._sections):
            raise InputError(f"{path}: the section ##{name.capitalize()} is missing")
        for number, line in self._sections["problem_info"]:
            self._read_key(Row(path, number, []), *map(str.strip, line.lower().partition(":")[::2]))
        for key in (key for key in _KEYS if key not in self._keys):
            raise InputError(f"{path}: ##Problem_info has no {key}")
        self.values = {key: row.values[0] for key, row in self._keys.items()}

    def count(self, key: str) -> int:
        return self._keys[key].whole(key)[0]

    def rows(self, section: str, counted: str, names: str, numbered: bool = True) -> list[Row]:
        rows = [row for number, line in self._sections[section] for row in numeric_rows(self._path, line, number)]
        if len(rows) != (count := self.count(_COUNTS[counted])):
            raise self._keys[_COUNTS[counted]].error(f"announces {count} {counted}, but {section} has {len(rows)} rows")
        for row in (row for row in rows if len(row.values) != len(names.split())):
            raise row.error(f"has {len(row.values)} numbers, but needs {len(names.split())}" + f": {names}" * numbered)
        rows.sort(key=lambda row: row.values[0] * numbered)
        for row in (row for number, row in enumerate(rows) if numbered and row.values[0] != number):
            raise row.error(f"the {counted} must be numbered 0 to {count - 1}, each once")
        return rows

    def _read_key(self, here: Row, key: str, value: str) -> None:
        if key not in _KEYS:
            raise here.error(f"cpsched does not know {key[:40]!r}{suggestion_or_list(key, _KEYS)}")
        if key in self._keys:
            raise here.error(f"{key} appears twice")
        self._keys[key] = here.with_numbers(value)
        if self._keys[key].fields(key)[0] < 0:
            raise here.error(f"{key} cannot be negative")

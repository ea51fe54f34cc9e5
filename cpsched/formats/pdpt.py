"""Pickup and delivery with transfers, as Lyu and Yu (2023) give it."""

import re
from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.remarks import below_title, title_above, words
from cpsched.formats.rows import Row, at, numeric_rows
from routing.kinds.general.problem import GeneralProblem, Order, TransferPoint
from routing.model.network import Network, Place
from routing.model.site import Site
from routing.model.vehicle import Vehicle

_HEADER = "nr nv nt capacity"
_COLUMNS = "node x y a b load"
_START = re.compile(r"^[ \t]*nr\s+nv\s+nt\s+capacity\b", re.IGNORECASE | re.MULTILINE)


def recognise(text: str) -> bool:
    return _START.search(text) is not None


def read(path: Path, text: str) -> GeneralProblem:
    text = below_title(path, text, title_above(_START, text))
    lines = [(number, line.split(None, 1)) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if [words(" ".join(line).lower()) for _, line in lines[:3:2]] != [_HEADER.split(), _COLUMNS.split()]:
        raise InputError(f"{path}: must begin with '{_HEADER}', their values, and '{_COLUMNS}'")
    (header,) = numeric_rows(path, " ".join(lines[1][1]), lines[1][0])
    requests, vehicles, stations = header.whole(_HEADER, 3)
    rows: dict[str, Row] = {}
    for number, (name, *rest) in lines[3:]:
        row = Row(path, number, []).with_numbers("".join(rest))
        if rows.setdefault(name, row) is not row:
            raise row.error(f"node {name} is listed more than once")
    if len(rows) != 2 * requests + 2 * vehicles + stations:
        raise header.error(f"announces {2 * requests + 2 * vehicles + stations} nodes, but {len(rows)} follow")
    places = []

    def site(name: str) -> Site:
        if name not in rows:
            raise header.error(f"announces node {name}, which has no row")
        x, y, opens, closes, load = rows[name].fields("x y a b load")
        if name[0] == "d" and load != -rows[f"p{name[1:]}"].values[-1]:
            raise rows[name].error(f"the load of {name} must be the opposite of that of p{name[1:]}")
        if name[0] not in "pd":
            rows[name].require_zero(name, load=load)
        with at(rows[name]):
            places.append(Place(name, x, y))
            return Site(name, earliest=opens, latest=closes)

    orders, fleet = [], []
    for request in range(requests):
        pickup, delivery = site(f"p{request}"), site(f"d{request}")
        with at(rows[pickup.place]):
            orders.append(Order(str(request), rows[pickup.place].values[-1], pickup=[pickup], delivery=[delivery]))
    for vehicle in range(vehicles):
        start, end = site(f"o{vehicle}"), site(f"e{vehicle}")
        with at(rows[end.place]):
            shift = {"earliest": start.earliest, "latest": end.latest, "capacity": header.values[-1]}
            fleet.append(Vehicle(f"vehicle {vehicle}", start.place, end=end.place, always_drives=True, **shift))  # type: ignore[arg-type]
    calls = [site(f"t{station}") for station in range(stations)]
    points = [TransferPoint(call.place, earliest=call.earliest, latest=call.latest, revisit=False) for call in calls]
    return GeneralProblem(
        name=path.stem,
        vehicles=fleet,
        orders=orders,
        transfer_points=points,
        max_transfers=stations,
        network=Network(places),
    )

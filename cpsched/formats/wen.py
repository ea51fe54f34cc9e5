"""The cross-dock instances of Wen, Larsen, Clausen, Cordeau and Laporte (2009).

`DataN_x.txt` holds a header, the dock and the requests; `DataN_x_tw.txt` beside it holds the windows.
Coordinates are metres, which become kilometres; times become minutes after midnight.
"""

from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.remarks import below_title
from cpsched.formats.rows import Row, at, each, numeric_rows, starts_with_widths
from cpsched.formats.text import read_text
from routing.kinds.crossdock.dock import Dock, Handling
from routing.kinds.crossdock.problem import CrossDockProblem, Request
from routing.model.fleet import Fleet
from routing.model.network import Network, Place
from routing.model.visit import Visit

_HEADER = "requests capacity start_hour end_hour speed_kmh preparation_minutes minutes_per_pallet"
_REQUEST = "index x_delivery y_delivery x_pickup y_pickup pallets"
_WINDOWS = "delivery_open delivery_close pickup_open pickup_close"


def recognise(text: str) -> bool:
    return starts_with_widths(text, 7, 6)


def read(path: Path, text: str) -> CrossDockProblem:
    header, *rows = numeric_rows(path, below_title(path, text)) or [Row(path, 1, [])]
    count, capacity, opens, closes, speed, preparation, per_pallet = header.fields(_HEADER)
    if len(rows) != count + 1:
        raise header.error(f"announces the dock and {count:g} requests, but {len(rows)} rows follow")
    windows_path = _windows_path(path)
    windows = numeric_rows(windows_path, below_title(windows_path, read_text(windows_path)))
    if len(windows) != count:
        raise InputError(f"{windows_path}: has {len(windows)} rows of windows for {count:g} requests")

    with at(rows[0]):
        _, x, y, *again, pallets = rows[0].fields(_REQUEST)
        rows[0].require_zero("the dock", load=pallets)
        if again not in ([x, y], [0, 0]):
            raise rows[0].error("the dock is one place, so its x_pickup and y_pickup must repeat the first two")
        places = [Place("dock", x / 1000, y / 1000)]
    requests = each(rows[1:], lambda row, window: _request(row, window, places), windows)
    with at(header):
        handling = Handling(preparation=preparation, per_unit=per_pallet)
        fleet = Fleet(capacity=capacity, earliest=opens * 60, latest=closes * 60)
        Network([], speed=speed)
    with at(path):
        return CrossDockProblem(
            name=path.stem,
            fleet=fleet,
            dock=Dock("dock", unload=handling, reload=handling),
            requests=requests,
            network=Network(places, speed=speed / 60),
        )


def _request(row: Row, window: Row, places: list[Place]) -> Request:
    index, to_x, to_y, from_x, from_y, pallets = row.fields(_REQUEST)
    deliver_from, deliver_by, collect_from, collect_by = window.fields(_WINDOWS)
    name = f"{index:.15g}"
    with at(window):
        pickup = Visit(f"supplier {name}", earliest=collect_from, latest=collect_by)
        delivery = Visit(f"customer {name}", earliest=deliver_from, latest=deliver_by)
    places.append(Place(pickup.place, from_x / 1000, from_y / 1000))
    places.append(Place(delivery.place, to_x / 1000, to_y / 1000))
    return Request(name, load=pallets, pickup=pickup, delivery=delivery)


def _windows_path(path: Path) -> Path:
    expected = path.with_name(f"{path.stem}_tw{path.suffix}")
    if expected.exists():
        return expected
    # One file of the public set is misnamed `_twr`.
    similar = sorted(other for other in path.parent.iterdir() if other.name.startswith(f"{path.stem}_tw"))
    if not similar:
        raise InputError(f"{path}: its time windows belong in {expected}, which does not exist")
    if len(similar) > 1:
        raise InputError(f"{path}: its time windows may be in {similar[0]} or in {similar[1]}; name one {expected}")
    return similar[0]

"""Routing with two-dimensional loading (2L-CVRP), as Iori, Salazar-González and Vigo (2007) give it."""

import re
from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.remarks import require_no_setting, without_comments
from cpsched.formats.rows import Row, at, each, numeric_rows
from cpsched.formats.sections import has_line
from routing.kinds.general.problem import GeneralProblem, Order
from routing.model.load import plain
from routing.model.network import Network, Place
from routing.model.site import Site
from routing.model.vehicle import Vehicle
from routing.rules.loading import Loading
from scheduling.loading.floor import Floor, Item


def recognise(text: str) -> bool:
    return has_line(text, r"\d+\s+-+\s+number of customers")


def read(path: Path, text: str) -> GeneralProblem:
    """Items keep their orientation, and must be unloaded in order. In the file, a length is a "height"."""
    text = without_comments(text)
    require_no_setting(path, text.split("\n"))
    rows = numeric_rows(path, re.sub(r"^[ \t]*[^\W\d].*|[ \t]--.*", "", text, flags=re.MULTILINE))
    if len(rows) < 4:
        raise InputError(f"{path}: must begin with the numbers of customers, vehicles and items, and a vehicle's size")
    count, vehicles, pieces = (
        row.whole(name)[0] for row, name in zip(rows, ("customers", "vehicles", "items"), strict=False)
    )
    capacity, length, width = rows[3].fields("capacity height width")
    if len(rows) != 4 + 2 * (count + 1):
        raise rows[0].error(
            f"announces a depot and {count} customers, each with two rows, but {len(rows) - 4} rows follow"
        )
    places, orders, items = [], [], {}

    def add(node: Row, load: Row) -> None:
        number, x, y, demand = node.fields("node x y demand")
        if load.values[0] != number or len(load.values) < 2 or len(load.values) != 2 + 2 * load.values[1]:
            raise load.error(f"must have node {number:g}, its number of items, and a height and a width for each")
        places.append(Place(name := f"{number:.15g}", x, y))
        orders.append(Order(name, demand, delivery=[Site(name)]))
        with at(load):
            items[name] = [Item(*size) for size in zip(load.values[2::2], load.values[3::2], strict=True)]

    each(rows[4 : 5 + count], add, rows[5 + count :])
    rows[4].require_zero("the depot", demand=plain(orders[0].load))
    if items.pop(depot := orders.pop(0).id) or sum(map(len, items.values())) != pieces:
        raise rows[2].error(f"announces {pieces} items, but the customers have {sum(map(len, items.values()))}")
    with at(rows[3]):
        fleet, floor = Vehicle("vehicle", depot, count=vehicles, capacity=capacity), Floor(length, width)
    with at(path):
        rule = Loading(items, floor, order="required")
        return GeneralProblem(name=path.stem, vehicles=[fleet], orders=orders, network=Network(places), rules=[rule])

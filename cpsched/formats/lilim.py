"""The pickup and delivery instances of Li and Lim (2001): fewest vehicles first, then unrounded distance."""

from pathlib import Path

from cpsched.formats.remarks import below_title
from cpsched.formats.rows import Row, at, each, numeric_rows, starts_with_widths
from cpsched.formats.solomon import add_site, vehicle_at
from routing.kinds.general.problem import GeneralProblem, Order
from routing.model.network import Network, Place

_NODE = "id x y demand ready due service pickup delivery"


def recognise(text: str) -> bool:
    return starts_with_widths(text, 3, 9)


def read(path: Path, text: str) -> GeneralProblem:
    header, *rows = numeric_rows(path, below_title(path, text)) or [Row(path, 1, [])]
    (count,), (capacity, speed) = header.whole("vehicles capacity speed", 1), header.values[1:]
    if speed not in (0, 1):  # the public files have both, and mean the same
        raise header.error(f"cpsched cannot honour a speed of {speed:g}: in this format, time equals distance")
    if not rows:
        raise header.error("is not followed by the row of the depot")
    places: list[Place] = []
    listed = each(rows, lambda row: add_site(row.fields(_NODE), places))
    sites = {row.values[0]: site for row, site in zip(rows, listed, strict=True)}
    by_node, orders = {row.values[0]: row.values for row in rows}, []

    def add_order(row: Row) -> None:
        node, _, _, load, *_, pickup, delivery = row.values
        partner = by_node.get(pickup or delivery)
        if partner is None or bool(pickup) == bool(delivery):
            raise row.error("must name either its pickup or its delivery, and that node must have a row")
        if partner[-2:] != ([0, node] if pickup else [node, 0]) or partner[3] != -load:
            raise row.error(
                f"does not match node {partner[0]:g}, which must name it in turn and have the opposite demand"
            )
        if delivery:
            orders.append(Order(sites[node].place, load, pickup=[sites[node]], delivery=[sites[delivery]]))

    each(rows[1:], add_order)
    node, _, _, demand, _, _, service, pickup, delivery = rows[0].values
    rows[0].require_zero("the depot", demand=demand, service=service, pickup=pickup, delivery=delivery)
    with at(header):
        vehicle = vehicle_at(sites[node], count=count, capacity=capacity)
    with at(path):
        return GeneralProblem(
            name=path.stem, vehicles=[vehicle], orders=orders, fewest_vehicles=True, network=Network(places)
        )

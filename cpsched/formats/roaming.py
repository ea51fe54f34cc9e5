"""Deliveries to roaming locations (Reyes, Savelsbergh and Toriello, 2017): one node of each cluster is visited."""

from pathlib import Path

from cpsched.formats.rows import at
from cpsched.formats.sections import Sections, has_line
from routing.kinds.general.problem import GeneralProblem, Order
from routing.model.load import plain
from routing.model.network import Network, Place
from routing.model.site import Site
from routing.model.vehicle import Vehicle

_SECTIONS = ("NODE_COORD", "EDGE_WEIGHT", "EDGE_TRAVEL_TIME", "TIME_WINDOW", "CLUSTER", "DEMAND", "DEPOT")
_KNOWN = ["NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "TIME_HORIZON", "NUM_CUSTOMERS"]


def recognise(text: str) -> bool:
    return has_line(text, r"TYPE\s*:\s*VRPRDL")


def read(path: Path, text: str) -> GeneralProblem:
    file = Sections(path, text, _KNOWN + [f"{name}_SECTION" for name in _SECTIONS])
    nodes, clusters = file.count("DIMENSION"), file.count("NUM_CUSTOMERS")
    places, sites, orders = [], {}, []
    for node, row in enumerate(file.numbered("NODE_COORD_SECTION", nodes, "x y"), start=1):
        with at(row):
            places.append(Place(str(node), *row.values))
    for node, row in enumerate(file.numbered("TIME_WINDOW_SECTION", nodes, "opens closes"), start=1):
        with at(row):
            sites[float(node)] = Site(str(node), earliest=row.values[0], latest=row.values[1])
    members = file.numbered("CLUSTER_SECTION", clusters, None)
    demands = file.numbered("DEMAND_SECTION", clusters, "demand")
    for cluster, (row, demand) in enumerate(zip(members, demands, strict=True), start=1):
        if not row.values or not sites.keys() >= set(row.values):
            raise row.error(f"a cluster needs nodes, numbered from 1 to {nodes}")
        with at(demand):
            orders.append(Order(str(cluster), demand.values[0], delivery=[sites[node] for node in row.values]))
    if not orders or len(orders[0].delivery) > 1:
        raise file.where("CLUSTER_SECTION").error("the first cluster must hold the depot alone")
    demands[0].require_zero("the depot", demand=plain(orders[0].load))
    for row in file.rows.get("DEPOT_SECTION", ()):
        if not set(row.values) <= {members[0].values[0], -1}:
            raise row.error("DEPOT_SECTION must name the node of the first cluster, and no other")
    depot = orders.pop(0).delivery[0]
    distances, times = ([row.values for row in file.section(f"{name}_SECTION", nodes)] for name in _SECTIONS[1:3])
    with at(path):
        latest = min(file.number("TIME_HORIZON"), depot.latest or 0.0)
        vehicle = Vehicle(
            "vehicle", depot.place, count=None, capacity=file.number("CAPACITY"), earliest=depot.earliest, latest=latest
        )
        network = Network(places, distances=distances, times=times)
        return GeneralProblem(name=file.words.get("NAME", ""), vehicles=[vehicle], orders=orders, network=network)

"""VRPLIB instances. Node `n` of the file is place `n - 1`, as solution files count."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cpsched.formats.rows import Row, at
from cpsched.formats.sections import Sections, has_line
from cpsched.formats.solomon import vehicle_at
from routing.kinds.general.problem import GeneralProblem, Order
from routing.model.network import Network, Place, Rounding
from routing.model.site import Site
from routing.model.vehicle import Vehicle

_TYPES = ("CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW", "MDVRP", "MDVRPTW", "HFVRP", "PCVRPTW", "OVRP", "TSP", "ATSP")
_ROUNDING: dict[str, Rounding] = {"EUC_2D": "nearest", "FLOOR_2D": "down", "CEIL_2D": "up", "EXPLICIT": "none"}
_BY_VEHICLE = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
}
_KNOWN = [
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "DISTANCE", "VEHICLES_MAX_DURATION", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", *_BY_VEHICLE),
    *(f"{name}_SECTION" for name in ("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEMAND", "TIME_WINDOW")),
    *(f"{name}_SECTION" for name in ("SERVICE_TIME", "PRIZE", "DEPOT", "VEHICLES_DEPOT", *_BY_VEHICLE)),
]


def recognise(text: str) -> bool:
    return has_line(text, r"DIMENSION\s*:")


def read(path: Path, text: str) -> GeneralProblem:
    file = Sections(path, text, _KNOWN)
    if file.words.get("TYPE", "CVRP") not in _TYPES:
        raise file.where("TYPE").error(f"the type must be one of {', '.join(_TYPES)}")
    _require_agreement(file)
    nodes = file.count("DIMENSION")
    network, sites = _network(file, nodes), list(_sites(file, nodes))
    depots = _depots(file)
    if not set(depots) <= set(range(1, nodes + 1)):
        raise file.where("DEPOT_SECTION" if nodes else "DIMENSION").error(f"depots must be nodes from 1 to {nodes}")
    loads = _column(file, "DEMAND", nodes, required="TSP" not in file.words.get("TYPE", ""))
    prizes, orders = _column(file, "PRIZE", nodes), []
    services = _column(file, "SERVICE_TIME", nodes)
    for node, site in enumerate(sites):
        if node + 1 in depots:
            for name, column in {"demand": loads, "service": services}.items():
                if column:
                    column[node].require_zero("a depot", **{name: column[node].values[0]})
        else:
            with at(loads[node] if loads else path):
                load, prize = (column[node].values[0] if column else 0.0 for column in (loads, prizes))
                orders.append(Order(site.place, load, delivery=[site], penalty=prize or None))
    with at(path):
        vehicles = _vehicles(file, {depot: sites[int(depot) - 1] for depot in depots})
        return GeneralProblem(name=file.words.get("NAME", ""), vehicles=vehicles, orders=orders, network=network)


def _require_agreement(file: Sections) -> None:
    """Where a key and a section both give a value, neither may be dropped. A depot's service time is 0."""
    for key in ("SERVICE_TIME", *_BY_VEHICLE):
        rows = file.rows.get(f"{key}_SECTION", []) if key in file.words else []
        for row in rows:
            at_depot = key == "SERVICE_TIME" and row.values[0] in _depots(file)
            if not at_depot and row.values[-1] != file.number(key):
                raise row.error(f"{key}_SECTION gives {row.values[-1]:g}, but {key} is {file.number(key):g}; keep one")


def _depots(file: Sections) -> list[float]:
    return [node for row in file.rows.get("DEPOT_SECTION", ()) for node in row.values if node != -1] or [1.0]


def _column(file: Sections, name: str, count: int, names: str = "value", required: bool = False) -> list[Row]:
    return file.numbered(f"{name}_SECTION", count, names) if required or f"{name}_SECTION" in file.rows else []


def _network(file: Sections, nodes: int) -> Network:
    from vrplib.parse.parse_distances import parse_distances

    kind = file.where("EDGE_WEIGHT_TYPE") and file.words["EDGE_WEIGHT_TYPE"]
    if kind not in _ROUNDING:
        raise file.where("EDGE_WEIGHT_TYPE").error(f"the edge weight type must be one of {', '.join(_ROUNDING)}")
    points = _column(file, "NODE_COORD", nodes, "x y", required=kind != "EXPLICIT")
    points = points or _column(file, "DISPLAY_DATA", nodes, "x y")
    if kind != "EXPLICIT" and "EDGE_WEIGHT_SECTION" in file.rows:
        raise file.where("EDGE_WEIGHT_SECTION").error(f"EDGE_WEIGHT_SECTION needs the type EXPLICIT, not {kind}")
    distances = None
    if kind == "EXPLICIT":
        where, layout = file.where("EDGE_WEIGHT_SECTION"), file.words.get("EDGE_WEIGHT_FORMAT")
        values = [value for row in file.rows["EDGE_WEIGHT_SECTION"] for value in row.values]
        needed = {"FULL_MATRIX": nodes * nodes, "LOWER_ROW": nodes * (nodes - 1) // 2}.get(layout or "")
        if needed != len(values):
            cause = f"has {len(values)} distances, but needs {needed}"
            raise where.error(cause if needed else "needs an EDGE_WEIGHT_FORMAT of FULL_MATRIX or LOWER_ROW")
        distances = parse_distances([values], kind, layout).reshape(nodes, nodes).tolist()
    with at(file.path):
        places = [Place(str(node), *(points[node].values if points else ())) for node in range(nodes)]
        return Network(places, distances=distances, rounding=_ROUNDING[kind])


def _sites(file: Sections, nodes: int) -> Iterator[Site]:
    windows, services = _column(file, "TIME_WINDOW", nodes, "opens closes"), _column(file, "SERVICE_TIME", nodes)
    usual = file.number("SERVICE_TIME") if "SERVICE_TIME" in file.words else 0.0
    for node in range(nodes):
        with at(windows[node] if windows else file.path):
            window = dict(zip(("earliest", "latest"), windows[node].values, strict=True)) if windows else {}
            yield Site(str(node), service=services[node].values[0] if services else usual, **window)


def _vehicles(file: Sections, depots: dict[float, Site]) -> list[Vehicle]:
    """One type at each depot or, if the file describes them one by one, vehicles named by their numbers."""
    kind = file.words.get("TYPE", "")
    count = file.count("VEHICLES") if "VEHICLES" in file.words else 1 if "TSP" in kind else None
    shared: dict[str, Any] = {field: file.number(key) for key, field in _BY_VEHICLE.items() if key in file.words}
    # As in CVRPLIB, DISTANCE bounds the length of a route together with its service times.
    limits = [file.number(key) for key in ("VEHICLES_MAX_DURATION", "DISTANCE") if key in file.words]
    shared |= {"max_duration": min(limits, default=None), "open": kind == "OVRP"}
    listed = [key for key in (*_BY_VEHICLE, "VEHICLES_DEPOT") if f"{key}_SECTION" in file.rows]
    if len(depots) > 1 and count is not None and "VEHICLES_DEPOT" not in listed:
        raise file.where("VEHICLES").error(
            "with several depots, a VEHICLES_DEPOT_SECTION must say where each vehicle is"
        )
    if not listed:
        several = len(depots) > 1
        return [vehicle_at(d, "vehicle" + f" of {d.place}" * several, count=count, **shared) for d in depots.values()]
    columns, vehicles = {key: _column(file, key, file.count("VEHICLES")) for key in listed}, []
    for index, rows in enumerate(zip(*columns.values(), strict=True)):
        own = {key: row.values[0] for key, row in zip(columns, rows, strict=True)}
        depot = depots.get(own.pop("VEHICLES_DEPOT", next(iter(depots))))
        if depot is None:
            raise rows[-1].error("names a node that is no depot")
        vehicles.append(vehicle_at(depot, str(index + 1), **shared | {_BY_VEHICLE[key]: own[key] for key in own}))
    return vehicles

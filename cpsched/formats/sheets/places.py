"""The places that a setup and its sheets name, gathered from wherever their coordinates are given."""

from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.rows import at
from cpsched.formats.sheets.layout import Field, Layout
from cpsched.formats.sheets.setup import Spot
from cpsched.formats.sheets.table import Reading, Table, table_in
from cpsched.formats.sheets.workbooks import grids
from routing.model.network import Place
from scheduling.model.records import LARGEST

AXES = {"lat": ("latitude",), "lon": ("lng", "long", "longitude"), "x": (), "y": ()}
PLACES = Layout(
    "places",
    {"name": Field("text", ("id", "place", "location")), **{axis: Field("number", AXES[axis]) for axis in AXES}},
    [["name"]],
)

_LIMITS = {"lat": 180.0, "lon": 180.0, "x": LARGEST, "y": LARGEST}


class Places:
    """In the order in which they first appear."""

    def __init__(self) -> None:
        self.points: dict[str, dict[str, float]] = {}
        self.first_use: dict[str, tuple[Table, int, str]] = {}
        self._given_in: dict[str, str] = {}

    def add_file(self, path: Path, reading: Reading) -> None:
        table = table_in(grids(path, reading.dialect), PLACES, reading)
        table.unique("name")
        for row in table.rows:
            if table.text(row, "name", required=True):
                self.add_row(table, row, "name", "")
        table.faults.raise_any()

    def add_spot(self, source: Path, spot: Spot, usual_name: str, on_globe: bool) -> str:
        point = {axis: getattr(spot, axis) for axis in AXES if getattr(spot, axis) is not None}
        point = dict(zip(("lat", "lon") if on_globe else ("x", "y"), spot.at, strict=True)) if spot.at else point
        if set(point) not in (set(), {"lat", "lon"}, {"x", "y"}):
            raise InputError(f"{source}: the {usual_name} needs both lat and lon, or both x and y")
        name = spot.name or usual_name
        with at(source):
            Place(name, **point)
        self.points[name], self._given_in[name] = point or self.points.get(name, {}), f"the setup of the {usual_name}"
        return name

    def add_row(self, table: Table, row: int, column: str, prefix: str, unnamed: str = "") -> str:
        """The place in `column`, with the coordinates in the columns that start with `prefix`."""
        name, point = table.text(row, column) or unnamed, dict[str, float]()
        for pair in (("lat", "lon"), ("x", "y")):
            if any(table.filled(row, prefix + axis) for axis in pair):
                point |= {a: table.number(row, prefix + a, True, -_LIMITS[a], _LIMITS[a]) or 0.0 for a in pair}
        if abs(point.get("lat", 0.0)) > 90:
            table.fault(row, prefix + "lat", "must be from -90 to 90; are latitude and longitude swapped?")
            point["lat"] = 0.0
        self.first_use.setdefault(
            name, (table, row, column if table.has(column) else prefix + ("lat" if table.has(prefix + "lat") else "x"))
        )
        if not self.points.get(name):
            self.points[name], self._given_in[name] = point, f"row {row} of {table.source}"
        elif point and point != self.points[name]:
            table.fault(row, column, f"{name!r} has other coordinates in {self._given_in[name]}")
        return name

    def where(self, source: Path, name: str) -> str:
        """The place, and where it is first named, for the start of a message."""
        if name not in self.first_use:
            return f"{source}: {name!r}"
        table, row, column = self.first_use[name]
        return f"{table.cell_name(row, column)}: {name!r}"

"""The setup of an order sheet: vehicles, dock and roads, from a TOML file and from flags."""

import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from cpsched.errors import InputError
from cpsched.formats.jsonfile import require_shallow, validated
from cpsched.formats.sheets.entries import AppointmentSetup, FleetSetup, HandlingSetup, VehicleSetup, as_list
from cpsched.formats.sheets.grid import Dialect
from cpsched.formats.sheets.table import Reading
from cpsched.formats.text import read_text
from routing.kinds.crossdock.dock import Handling
from scheduling.model.records import Flag, Id, Many, Number, Positive, either, record, require_unique

FORMAT = "cpsched-setup/1"

_ROAD_FILES = ("places", "distances", "times", "osrm")
_TABLE_FILES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")

if TYPE_CHECKING:  # text is a file or a sheet that lists them
    Vehicles = Sequence[VehicleSetup] | str
    Appointments = Sequence[AppointmentSetup] | str
else:
    Vehicles = either(Many[VehicleSetup], Id, str)
    Appointments = either(Many[AppointmentSetup], Id, str)


@record
class Spot:
    """A place by its name, its coordinates or both."""

    name: Id | None = None
    lat: Annotated[float, Field(strict=True, ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = None
    x: Number | None = None
    y: Number | None = None
    at: tuple[Number, Number] | None = None  # in the sheet's own coordinates, whichever they are


@record
class DockSetup(Spot):
    doors: Any = "unlimited"  # a count; a list of names or of tables; or the sheet that lists them
    unload: HandlingSetup = field(default_factory=Handling)
    reload: HandlingSetup = field(default_factory=Handling)
    unload_all: Flag = False
    appointments: Appointments = ()

    def counts_doors(self, in_workbook: Callable[[], bool]) -> bool:
        """Rather than naming them. A list of two numbers is inbound and outbound doors."""
        if isinstance(self.doors, list | tuple):
            return len(self.doors) <= 2 and all(type(count) is int for count in self.doors)
        if not isinstance(self.doors, str) or re.fullmatch(r"(?i)[0-9/\s]*|\s*unlimited\s*", self.doors):
            return True
        return not is_table_file(self.doors) and not in_workbook()


@record
class ProfileSetup:
    speed: Positive | None = None  # per hour
    detour: Annotated[Positive, Field(le=100)] | None = None
    distances: str | None = None  # files
    times: str | None = None
    osrm: str | None = None

    @property
    def has_matrix(self) -> bool:
        return bool(self.distances or self.times or self.osrm)


@record
class RoadSetup(ProfileSetup):
    places: str | None = None
    profiles: Mapping[Id, ProfileSetup] = field(default_factory=dict)


@record
class Setup:
    format: Literal["cpsched-setup/1"] = "cpsched-setup/1"
    kind: Literal["crossdock", "general"] = "crossdock"
    name: str = ""
    orders: str | None = None
    service: Literal["per order", "per call"] = "per order"
    rules: Annotated[Many[str], BeforeValidator(as_list)] = ()  # files
    fleet: FleetSetup | None = None
    vehicles: Vehicles = ()
    dock: DockSetup | None = None
    depot: Spot | None = None
    depots: Many[Spot] = ()
    roads: RoadSetup = field(default_factory=RoadSetup)
    files: Dialect = field(default_factory=Dialect)
    columns: Mapping[str, Id] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.kind == "general" and self.dock:
            raise ValueError("dock: a general problem has none; name the place where vehicles start under [depot]")
        if self.kind == "crossdock" and not self.dock:
            raise ValueError('dock: is missing; for a day without one, give kind = "general"')
        booked = self.dock and self.dock.appointments
        if not (self.fleet or self.vehicles or booked):
            raise ValueError("fleet: is missing; give [fleet], or [[vehicles]] for each type")
        if self.orders is None and (self.fleet or self.vehicles):
            raise ValueError("orders: is missing")
        if len(self.depots) > 1 and not all(depot.name for depot in self.depots):
            raise ValueError("depots: each needs a name")
        require_unique("depot", (depot.name or "" for depot in self.depots))

    @property
    def reading(self) -> Reading:
        return Reading(self.files, self.columns)


@record
class _TableSetup:
    files: Dialect = field(default_factory=Dialect)
    columns: Mapping[str, Id] = field(default_factory=dict)


def is_table_file(name: str) -> bool:
    """Rather than the name of a sheet."""
    return name.lower().endswith(_TABLE_FILES)


def reading_in(path: Path, overrides: Mapping[str, Any]) -> Reading:
    """The part of a setup that applies to any table."""
    own = validated(path, _TableSetup, {key: overrides[key] for key in ("files", "columns") if key in overrides})
    return Reading(own.files, own.columns)


def require_no_fleet(overrides: Mapping[str, Any], subject: str) -> None:
    if overrides.keys() - {"files", "columns"}:
        raise InputError(f"{subject}; fleet, dock and roads can be given only for an order sheet")


def recognise(path: Path, text: str) -> bool:
    return path.suffix.lower() == ".toml" or bool(re.search(rf"""(?m)^\s*format\s*=\s*["']{FORMAT}""", text[:20_000]))


def from_file(path: Path, text: str, overrides: Mapping[str, Any]) -> Setup:
    data = _parse(path, text)
    if "format" not in data:
        raise InputError(f'{path}: format: is missing; the first line must be: format = "{FORMAT}"')
    return validated(path, Setup, _merged(data, overrides))


def beside(path: Path, overrides: Mapping[str, Any]) -> tuple[Path, Setup] | None:
    """The setup file in a sheet's folder that names it, if there is one."""
    naming = [other for other in sorted(path.parent.glob("*.toml")) if _names(other, path)]
    if len(naming) > 1:
        raise InputError(f"{path}: both {naming[0].name} and {naming[1].name} set it up; name one of them instead")
    return (naming[0], from_file(naming[0], read_text(naming[0]), overrides)) if naming else None


def from_flags(path: Path, overrides: Mapping[str, Any]) -> Setup:
    driven = "capacity" in overrides.get("fleet", {}) or "vehicles" in overrides
    placed = overrides.get("dock", {}).keys() & {"name", "at", "lat", "x"} or overrides.get("kind") == "general"
    if not (driven and placed):
        raise InputError(
            f"{path}: holds orders, but they need a fleet and a dock: "
            "give --capacity and --dock, or a setup file (see cpsched init)"
        )
    return validated(path, Setup, {"orders": str(path), **overrides})


def _names(candidate: Path, sheet: Path) -> bool:
    try:
        data = _parse(candidate, text := read_text(candidate))
        return FORMAT in text and Path(data.get("orders", "")).resolve() == sheet.resolve()
    except (ValueError, TypeError):  # some other program's file
        return False


def _parse(path: Path, text: str) -> dict[str, Any]:
    """File names in it become relative to where we are."""
    require_shallow(path, text)
    try:
        data = tomllib.loads(text)
    except ValueError as error:
        hint = '; put a time or a file name in quotes, as "08:30", with / between folders'
        raise InputError(f"{path}: not valid TOML: {error}{hint}") from None
    roads, dock = _table(data, "roads"), _table(data, "dock")
    profiles = _table(roads, "profiles")
    files = [(own, key) for own in (roads, *(_table(profiles, name) for name in profiles)) for key in _ROAD_FILES]
    lists = [(data, "vehicles"), (dock, "doors"), (dock, "appointments")]
    for holder, key in [
        (data, "orders"),
        *files,
        *(pair for pair in lists if is_table_file(str(pair[0].get(pair[1])))),
    ]:
        if isinstance(holder.get(key), str):
            holder[key] = str(path.parent / holder[key])
    if isinstance(rules := as_list(data.get("rules")), list):
        data["rules"] = [str(path.parent / name) if isinstance(name, str) else name for name in rules]
    return data


def _table(data: dict[str, Any], key: str) -> dict[str, Any]:
    return data[key] if isinstance(data.get(key), dict) else {}


def _merged(data: Any, overrides: Any) -> Any:
    if not (isinstance(data, dict) and isinstance(overrides, Mapping)):
        return overrides
    if "at" in overrides:
        data = {key: value for key, value in data.items() if key not in ("lat", "lon", "x", "y")}
    return data | {key: _merged(data.get(key), value) for key, value in overrides.items()}

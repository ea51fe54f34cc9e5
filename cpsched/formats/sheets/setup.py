"""The setup of an order sheet: fleet, dock and roads, from a TOML file and from flags."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from cpsched.errors import InputError
from cpsched.formats.jsonfile import require_shallow, validated
from cpsched.formats.sheets.grid import Dialect
from cpsched.formats.sheets.table import Reading
from cpsched.formats.text import read_text
from routing.kinds.crossdock.dock import Handling
from scheduling.model.records import Amount, Count, Id, Number, Positive, record

FORMAT = "cpsched-setup/1"

_FILES = (("orders",), ("roads", "places"), ("roads", "distances"), ("roads", "times"), ("roads", "osrm"))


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
    doors: Any = "unlimited"
    unload: Handling = field(default_factory=Handling)
    reload: Handling = field(default_factory=Handling)


@record
class FleetSetup:
    capacity: Positive
    vehicles: Count | None = None
    fixed_cost: Amount = 0.0
    earliest: Any = None
    latest: Any = None


@record
class RoadSetup:
    speed: Positive | None = None  # per hour
    detour: Annotated[Positive, Field(le=100)] = 1.0
    places: str | None = None  # files
    distances: str | None = None
    times: str | None = None
    osrm: str | None = None


@record
class Setup:
    orders: str
    fleet: FleetSetup
    dock: DockSetup
    format: Literal["cpsched-setup/1"] = "cpsched-setup/1"
    name: str = ""
    depot: Spot | None = None
    roads: RoadSetup = field(default_factory=RoadSetup)
    files: Dialect = field(default_factory=Dialect)
    columns: Mapping[str, Id] = field(default_factory=dict)

    @property
    def reading(self) -> Reading:
        return Reading(self.files, self.columns)


@record
class _TableSetup:
    files: Dialect = field(default_factory=Dialect)
    columns: Mapping[str, Id] = field(default_factory=dict)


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
    if "capacity" not in overrides.get("fleet", {}) or not overrides.get("dock", {}).keys() & {
        "name",
        "at",
        "lat",
        "x",
    }:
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
    for *section, key in _FILES:
        holder = data.get(section[0]) if section else data
        if isinstance(holder, dict) and isinstance(holder.get(key), str):
            holder[key] = str(path.parent / holder[key])
    return data


def _merged(data: Any, overrides: Any) -> Any:
    if not (isinstance(data, dict) and isinstance(overrides, Mapping)):
        return overrides
    if "at" in overrides:
        data = {key: value for key, value in data.items() if key not in ("lat", "lon", "x", "y")}
    return data | {key: _merged(data.get(key), value) for key, value in overrides.items()}

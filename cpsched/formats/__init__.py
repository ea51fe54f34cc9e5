"""Files in and out. The format of a file is recognised from its content."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from cpsched.errors import InputError
from cpsched.formats import (
    clautiaux,
    homecare,
    iori,
    lilim,
    lrp,
    native,
    pdpt,
    roaming,
    routes,
    solomon,
    verolog,
    vrplib,
    vsbr,
    wen,
)
from cpsched.formats.outliers import note_outliers
from cpsched.formats.sheets import reader as sheets
from cpsched.formats.sheets.setup import reading_in, require_no_fleet
from cpsched.formats.sheets.setup import recognise as is_setup
from cpsched.formats.sheets.workbooks import is_workbook
from cpsched.formats.text import decode, read_bytes, write_bytes
from routing.model.network import Rounding, on_globe

FORMATS: dict[str, Any] = {  # each has recognise(text) and read(path, text); the more particular of two comes first
    "homecare": homecare,
    "clautiaux": clautiaux,
    "json": native,
    "roaming": roaming,
    "vrplib": vrplib,
    "verolog": verolog,
    "vsbr": vsbr,
    "2l-cvrp": iori,
    "solomon": solomon,
    "pdpt": pdpt,
    "routes": routes,
    "sterle": lrp.sterle,
    "prodhon": lrp.prodhon,
    "nguyen": lrp.nguyen,
    "wen": wen,
    "lilim": lilim,
}
_NAMES = ("table", "setup", *FORMATS)


def read(
    path: str | PathLike[str],
    *,
    format: str | None = None,
    rounding: str | None = None,
    setup: Mapping[str, Any] | None = None,
) -> Any:
    """Read a problem, a plan, a schedule, a load or a list of rules. Reading never runs code.

    Parameters
    ----------
    format
        ``"json"``, ``"table"`` for CSV or a workbook, ``"setup"``, ``"wen"``, ``"solomon"``, ``"vrplib"``,
        ``"lilim"``, ``"homecare"``, ``"pdpt"``, ``"roaming"``, ``"vsbr"``, ``"2l-cvrp"``, ``"sterle"``,
        ``"prodhon"``, ``"nguyen"``, ``"clautiaux"``, ``"verolog"``, or ``"routes"`` for a published solution.
        Default: recognised from the content.
    rounding
        Of a problem's distances, as in `Network`. Default: the file's, or the convention of its format.
    setup
        For an order sheet: what a setup file would hold, or instead of what it holds, such as
        ``{"fleet": {"capacity": 33}}``. Its parts ``"files"`` and ``"columns"`` apply to any table.

    Raises
    ------
    InputError
        Naming the file, the place in it and the cause.

    Warns
    -----
    InputWarning
        For each assumption that was made, and for what was not read.
    """
    if format is not None and format not in _NAMES:
        raise InputError(f"unknown format {format!r}; known formats are {', '.join(_NAMES)}")
    if rounding is not None and rounding not in get_args(Rounding):
        raise InputError(f"unknown rounding {rounding!r}; known are {', '.join(get_args(Rounding))}")
    return _rounded(Path(path), _read(Path(path), format, setup or {}), rounding)


def _read(path: Path, format: str | None, setup: Mapping[str, Any]) -> Any:
    data = read_bytes(path)
    if format == "table" or (format is None and (is_workbook(data) or _named_as_table(path, data))):
        return sheets.read_table(path, setup)
    text = decode(path, data, reading_in(path, setup).dialect.encoding)
    if format == "setup" or (format is None and is_setup(path, text)):
        return sheets.read_setup(path, text, setup)
    for name, reader in FORMATS.items():
        if name == format or (format is None and reader.recognise(text)):
            require_no_fleet(setup, f"{path}: is complete by itself")
            document = reader.read(path, text)
            if hasattr(document, "network") and on_globe(document.network):
                note_outliers(document.network.places, lambda name: f"{path}: {name!r}")
            return document
    if sheets.recognise(path, text, setup):
        return sheets.read_table(path, setup)
    raise InputError(f"{path}: is in no known format ({', '.join(_NAMES)}); name one to see where the file departs")


def _named_as_table(path: Path, data: bytes) -> bool:
    """Whether the name says that this is a table, whose text only its setup can decode. JSON is never one."""
    return path.suffix.lower() in (".csv", ".tsv") and not data.lstrip().startswith(b"{")


def write(document: native.Document, path: str | PathLike[str]) -> None:
    """Write a problem, a plan, a schedule, a load or built-in rules as JSON. A file is replaced in one step."""
    write_bytes(Path(path), native.dumps(document).encode("utf-8", "backslashreplace"))


def _rounded(path: Path, document: Any, rounding: str | None) -> Any:
    if rounding is None:
        return document
    if not hasattr(document, "network"):
        raise InputError(f"{path}: holds no problem, so it has no distances to round")
    return replace(document, network=replace(document.network, rounding=rounding))

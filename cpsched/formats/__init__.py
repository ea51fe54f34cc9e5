"""Files in and out. The format of a file is recognised from its content."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from cpsched.errors import InputError
from cpsched.formats import homecare, lilim, native, pdpt, roaming, routes, solomon, vrplib, wen
from cpsched.formats.text import read_text, write_text
from routing.network import Rounding

FORMATS = {  # each has recognise(text) and read(path, text); the more particular of two comes first
    "homecare": homecare,
    "json": native,
    "wen": wen,
    "lilim": lilim,
    "solomon": solomon,
    "pdpt": pdpt,
    "roaming": roaming,
    "vrplib": vrplib,
    "routes": routes,
}


def read(path: str | PathLike[str], *, format: str | None = None, rounding: str | None = None) -> Any:
    """Read a problem, a plan, a schedule or a list of rules. Reading never runs code.

    Parameters
    ----------
    format
        ``"json"``, ``"wen"``, ``"solomon"``, ``"vrplib"``, ``"lilim"``, ``"homecare"``, ``"pdpt"``,
        ``"roaming"``, or ``"routes"`` for a published solution. Default: recognised from the content.
    rounding
        Of a problem's distances, as in `Network`. Default: the file's, or the convention of its format.

    Raises
    ------
    InputError
        Naming the file, the place in it and the cause.
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"unknown format {format!r}; known formats are {', '.join(FORMATS)}")
    if rounding is not None and rounding not in get_args(Rounding):
        raise InputError(f"unknown rounding {rounding!r}; known are {', '.join(get_args(Rounding))}")
    path = Path(path)
    text = read_text(path)
    for name, reader in FORMATS.items():
        if name == format or (format is None and reader.recognise(text)):
            return _rounded(path, reader.read(path, text), rounding)
    raise InputError(f"{path}: is in no known format ({', '.join(FORMATS)}); name one to see where the file departs")


def write(document: native.Document, path: str | PathLike[str]) -> None:
    """Write a problem, a plan, a schedule or built-in rules as JSON. An existing file is replaced in one step."""
    write_text(Path(path), native.dumps(document))


def _rounded(path: Path, document: Any, rounding: str | None) -> Any:
    if rounding is None:
        return document
    if not hasattr(document, "network"):
        raise InputError(f"{path}: holds no problem, so it has no distances to round")
    return replace(document, network=replace(document.network, rounding=rounding))

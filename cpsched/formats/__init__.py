"""Files in and out. The format of a file is recognised from its content."""

from os import PathLike
from pathlib import Path
from typing import Any

from cpsched.errors import InputError
from cpsched.formats import native, wen
from cpsched.formats.text import read_text, write_text

FORMATS = {"json": native, "wen": wen}  # each has recognise(text) and read(path, text)


def read(path: str | PathLike[str], *, format: str | None = None) -> Any:
    """Read a problem, a plan or a schedule. Reading never runs code.

    Parameters
    ----------
    format
        ``"json"`` or ``"wen"``. Default: recognised from the content.

    Raises
    ------
    InputError
        Naming the file, the place in it and the cause.
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"unknown format {format!r}; known formats are {', '.join(FORMATS)}")
    path = Path(path)
    text = read_text(path)
    for name, reader in FORMATS.items():
        if name == format or (format is None and reader.recognise(text)):
            return reader.read(path, text)
    raise InputError(f"{path}: is in no known format ({', '.join(FORMATS)}); name one to see where the file departs")


def write(document: native.Document, path: str | PathLike[str]) -> None:
    """Write a problem, a plan or a schedule as JSON. An existing file is replaced in one step."""
    write_text(Path(path), native.dumps(document))

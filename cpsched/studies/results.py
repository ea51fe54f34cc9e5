"""The table of a study's runs, which is also what it resumes from."""

import csv
import io
from dataclasses import dataclass, field, fields
from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.csvfile import csv_bytes, unescaped
from cpsched.formats.text import is_stream, read_text, require_writable, write_bytes
from routing.search.lns.result import Result


@dataclass(frozen=True)
class Run:
    """One search of a study. Its fields but the last are the columns of the results file.

    Attributes
    ----------
    reference, gap
        The value that it is compared with, and how far its cost is above that, in percent.
    key
        Stands for the problem, the options and the names. A study skips the runs whose keys its file has.
    result
        None if the run comes from the file.
    """

    instance: str
    setting: str
    seed: int
    status: str
    cost: float | None
    bound: float | None
    routes: int | None
    seconds: float
    iterations: int
    reference: float | None
    gap: float | None
    key: str
    result: Result | None = field(default=None, repr=False, compare=False)


COLUMNS = tuple(column.name for column in fields(Run))[:-1]
_WHOLE, _TEXT = ("seed", "routes", "iterations"), ("instance", "setting", "status", "key")


class Results:
    """The runs by key, kept in a file. It is replaced in one step after each, so a kill loses no finished run."""

    def __init__(self, path: Path | None) -> None:
        self._path, self.runs = path, dict[str, Run]()
        if path and is_stream(path):
            raise InputError(f"{path}: must be a file, since a study resumes from it")
        if path:
            require_writable(path)
        if path and path.exists() and path.stat().st_size:
            self.runs = {run.key: run for run in _read(path)}

    def add(self, *runs: Run) -> None:
        self.runs |= {run.key: run for run in runs}
        if self._path:
            rows = [[getattr(run, name) for name in COLUMNS] for run in self.runs.values()]
            write_bytes(self._path, csv_bytes(COLUMNS, rows))


def _read(path: Path) -> list[Run]:
    rows, runs = csv.reader(io.StringIO(read_text(path))), []
    try:
        if tuple(next(rows)) != COLUMNS:
            raise InputError(f"{path}: exists, and holds no results of cpsched bench; choose another file")
        for row in filter(any, rows):
            if len(row) != len(COLUMNS):
                raise ValueError(f"has {len(row)} cells, but needs {len(COLUMNS)}")
            runs.append(Run(*map(_cell, COLUMNS, row)))  # type: ignore[arg-type]
    except (ValueError, csv.Error) as error:
        raise error if isinstance(error, InputError) else InputError(f"{path}, line {rows.line_num}: {error}") from None
    return runs


def _cell(column: str, text: str) -> object:
    if column in _TEXT:
        return unescaped(text)
    try:
        return None if not text else int(text) if column in _WHOLE else float(text)
    except ValueError:
        raise ValueError(f"its {column} is {text[:40]!r}, which is no number") from None

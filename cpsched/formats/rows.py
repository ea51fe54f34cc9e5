"""Text files that are rows of numbers, as most benchmark sets are."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from cpsched.errors import InputError
from cpsched.formats.faults import describe


class Row(NamedTuple):
    path: Path
    line: int
    values: list[float]

    def __str__(self) -> str:
        return f"{self.path}, line {self.line}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self}: {cause}")

    def fields(self, names: str) -> list[float]:
        """The values, which must be one for each word of `names`."""
        if len(self.values) != len(names.split()):
            raise self.error(f"has {len(self.values)} numbers, but needs {len(names.split())}: {names}")
        return self.values

    def whole(self, names: str, count: int | None = None) -> list[int]:
        """As `fields`, for the first `count` of them, which are counts."""
        for name, value in list(zip(names.split(), self.fields(names), strict=True))[:count]:
            if value < 0 or not value.is_integer():
                raise self.error(f"{name} must be a whole number, not {value:g}")
        return [int(value) for value in self.values[:count]]


def starts_with_widths(text: str, *widths: int) -> bool:
    """Whether the first lines that hold anything have these numbers of words."""
    lines = (line.split() for line in text.split("\n") if line.strip())
    return tuple(map(len, islice(lines, len(widths)))) == widths


def numeric_rows(path: Path, text: str, first_line: int = 1) -> list[Row]:
    rows = []
    for number, line in enumerate(text.split("\n"), start=first_line):
        row = Row(path, number, [])
        for word in line.split():
            try:
                row.values.append(float(word))
            except ValueError:
                hint = "; write decimals with a point" if "," in word else ""
                raise row.error(f"{word[:40]!r} is not a number{hint}") from None
            if not math.isfinite(row.values[-1]):
                raise row.error(f"{word[:40]!r} is not a finite number")
        if row.values:
            rows.append(row)
    return rows


@contextmanager
def at(where: Row | Path) -> Iterator[None]:
    """Blame `where` for any value that the data classes refuse inside the block."""
    try:
        yield
    except ValidationError as error:
        raise InputError(describe(str(where), error)) from None

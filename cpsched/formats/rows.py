"""Text files that are rows of numbers, as most benchmark sets are."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError

from cpsched.errors import InputError
from cpsched.formats.faults import Faults, describe
from cpsched.formats.numerals import as_number, decimal_mark
from cpsched.formats.remarks import title_of, without_comments, words
from cpsched.limits import require_count

T = TypeVar("T")


class Row(NamedTuple):
    path: Path
    line: int
    values: list[float]

    def __str__(self) -> str:
        return f"{self.path}, line {self.line}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self}: {cause}")

    def with_numbers(self, text: str) -> "Row":
        """This row with the numbers in `text`, which is a part of its line."""
        return next(iter(numeric_rows(self.path, text, self.line)), self)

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

    def require_zero(self, owner: str, **values: float) -> None:
        """For columns that the model has no use for in this row."""
        for name, value in values.items():
            if value:
                raise self.error(f"cpsched cannot honour a {name} of {value:g} at {owner}; it must be 0")


def starts_with_widths(text: str, *widths: int) -> bool:
    """Whether the first rows below the title have these numbers of words."""
    lines = without_comments(text).split("\n")
    rows = filter(None, map(words, lines[len(title_of(lines)) :]))
    return tuple(map(len, islice(rows, len(widths)))) == widths


def numeric_rows(path: Path, text: str, first_line: int = 1) -> list[Row]:
    """Numbers are parted by spaces, tabs or semicolons, and may have a decimal comma."""
    lines, faults, rows = text.split("\n"), Faults(), []
    require_count(path, len(lines) // 3, "requests")
    commas = "," in text
    mark = decimal_mark(word for line in lines for word in words(line)) if commas else "."
    for number, line in enumerate(lines, start=first_line):
        row = Row(path, number, [])
        for column, word in enumerate(words(line), start=1):
            try:
                row.values.append(as_number(word, mark, "."))
                if not math.isfinite(row.values[-1]):
                    raise ValueError(f"{word[:40]!r} is not a finite number")
            except ValueError as error:
                faults.add(f"{row}: {error} (column {column})")
        if row.values:
            rows.append(row)
    faults.raise_any()
    return rows


def each(rows: Iterable[Row], read: Callable[..., T], *others: Iterable[Any]) -> list[T]:
    """What `read` makes of every row, and of the items of `others` beside it. One error lists all refused rows."""
    faults, made = Faults(), []
    for row, *beside in zip(rows, *others, strict=True):
        with faults.collecting(), at(row):
            made.append(read(row, *beside))
    faults.raise_any()
    return made


@contextmanager
def at(where: Row | Path | str, part: str = "") -> Iterator[None]:
    """Blame `where` for any value that the data classes refuse inside the block."""
    try:
        yield
    except ValidationError as error:
        raise InputError(describe(f"{where}: {part}" if part else str(where), error)) from None

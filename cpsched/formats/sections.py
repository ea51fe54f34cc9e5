"""Files in the style of TSPLIB: `KEY: value` lines, then sections of numbers."""

import re
from collections.abc import Collection
from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.rows import Row, numeric_rows
from scheduling.records import suggestion


def has_line(text: str, pattern: str) -> bool:
    return re.search(rf"^[ \t]*{pattern}", text, re.MULTILINE | re.IGNORECASE) is not None


class Sections:
    """Anything that is not `known` is refused, since it may be a constraint."""

    def __init__(self, path: Path, text: str, known: Collection[str], tables: Collection[str] = ()) -> None:
        """Rows follow the keys that end in "_SECTION", and those in `tables`."""
        self.path = path
        self.words: dict[str, str] = {}
        self.rows: dict[str, list[Row]] = {}
        self._lines: dict[str, Row] = {}
        current: list[Row] | None = None
        for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
            key, colon, value = map(str.strip, line.partition(":"))
            key = key.upper()
            here = Row(path, number, [])
            if key == "EOF":
                break
            if not (colon or key.endswith("_SECTION")):
                if line and current is None and not line.startswith("#"):
                    raise here.error("must be 'KEY: value', or begin a section")
                (current if current is not None else []).extend(numeric_rows(path, line.partition("#")[0], number))
                continue
            if key not in known:
                raise here.error(f"cpsched does not know {key[:40]!r}{suggestion(key, known)}")
            if key != "COMMENT" and self._lines.setdefault(key, here) is not here:
                raise here.error(f"{key} appears twice")
            current = self.rows.setdefault(key, []) if key.endswith("_SECTION") or key in tables else None
            self.words[key] = value

    def where(self, key: str) -> Row:
        if key not in self._lines:
            raise InputError(f"{self.path}: {key} is missing")
        return self._lines[key]

    def number(self, key: str) -> float:
        rows = numeric_rows(self.path, self.words.get(key, ""), self.where(key).line)
        return next(iter(rows), self.where(key)).fields(key.lower())[0]

    def optional(self, key: str) -> float | None:
        return self.number(key) if key in self.words else None

    def count(self, key: str) -> int:
        return self.where(key)._replace(values=[self.number(key)]).whole(key.lower())[0]

    def section(self, key: str, count: int) -> list[Row]:
        if self.where(key) and len(self.rows[key]) != count:
            raise self.where(key).error(f"{key} has {len(self.rows[key])} rows, but needs {count}")
        return self.rows[key]

    def numbered(self, key: str, count: int, names: str | None) -> list[Row]:
        """The rows 1 to `count`, in any order, without their numbers."""
        by_number: dict[float, Row] = {}
        for row in self.section(key, count):
            number, *values = row.fields(f"number {names}") if names else row.values
            if number in by_number or not (number.is_integer() and 1 <= number <= count):
                raise row.error(f"the rows of {key} must be numbered 1 to {count}, each once")
            by_number[number] = row._replace(values=values)
        return [by_number[number] for number in sorted(by_number)]

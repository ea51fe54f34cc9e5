"""Files in the style of TSPLIB: `KEY: value` lines, then sections of numbers."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.remarks import without_comments
from cpsched.formats.rows import Row, numeric_rows
from scheduling.model.records import suggestion_or_list

_FREE_TEXT = ("NAME", "COMMENT", "DATASET")


def has_line(text: str, pattern: str) -> bool:
    return re.search(rf"^[ \t]*{pattern}", text, re.MULTILINE | re.IGNORECASE) is not None


def _entries(path: Path, text: str) -> Iterator[tuple[Row, str | None, str]]:
    """Each line with its key, if it has one, and the rest."""
    ended = False
    for number, whole in enumerate(text.split("\n"), start=1):
        here, line = Row(path, number, []), without_comments(whole).strip()
        key, colon, value = map(str.strip, line.partition(":"))
        key = key.upper()
        keyed = bool(colon) or key.endswith("_SECTION")
        if ended and key != "COMMENT" and (keyed or line[:1].isdigit()):
            raise here.error(f"{line[:40]!r} comes after EOF; move it above, or remove it")
        ended = ended or key == "EOF"
        if line and not ended:
            value = whole.partition(":")[2].strip() if key in _FREE_TEXT else value
            yield (here, key, value) if keyed else (here, None, line)


class Sections:
    """Anything that is not `known` is refused, since it may be a constraint."""

    def __init__(self, path: Path, text: str, known: Collection[str], tables: Collection[str] = ()) -> None:
        """Rows follow the keys that end in "_SECTION", and those in `tables`."""
        self.path = path
        self.words: dict[str, str] = {}
        self.rows: dict[str, list[Row]] = {}
        self._lines: dict[str, Row] = {}
        current: list[Row] | None = None
        for here, key, value in _entries(path, text):
            if key is None:
                if current is None:
                    raise here.error(f"must be 'KEY: value', or begin a section, not {value[:40]!r}")
                current.extend(numeric_rows(path, value, here.line))
                continue
            if key not in known:
                raise here.error(f"cpsched does not know {key[:40]!r}{suggestion_or_list(key, known)}")
            if key == "COMMENT":
                continue
            if self._lines.setdefault(key, here) is not here:
                raise here.error(f"{key} appears twice")
            if key.endswith("_SECTION") and value:
                raise here.error(f"the rows of {key} must begin on the next line")
            current = self.rows.setdefault(key, []) if key.endswith("_SECTION") or key in tables else None
            self.words[key] = value

    def where(self, key: str) -> Row:
        if key not in self._lines:
            raise InputError(f"{self.path}: {key} is missing")
        return self._lines[key]

    def number(self, key: str) -> float:
        return self.where(key).with_numbers(self.words[key]).fields(key.lower())[0]

    def count(self, key: str) -> int:
        return self.where(key).with_numbers(self.words[key]).whole(key.lower())[0]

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

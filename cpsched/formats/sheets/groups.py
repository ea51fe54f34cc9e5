"""Rows that name the same vehicle, door or resource. One name spelled in two ways would hide a clash."""

import re
from collections import defaultdict
from collections.abc import Iterable

from cpsched.formats.sheets.layout import plain, words
from cpsched.formats.sheets.table import Table
from cpsched.formats.sheets.unread import DOOR_WORDS

_NONE = ("-", "\u2013", "none")
_DITTO = r"""["'\u3003\u201d^]+|ditt?o|idem|same.*|(as|see) above"""
_UNDECIDED = r"\?+|n/?a|tb[acd]\.?|any|all|both|either|pending|unknown|unassigned|null|nan"
_NO_NAME = re.compile(f"{_DITTO}|{_UNDECIDED}|=.*[A-Z][0-9].*", re.IGNORECASE)  # the last is a formula as text
_LIST_MARKS = re.compile(r"[,;|+&/()\n\t\u2013-]|\b(?:and|or|to)\b", re.IGNORECASE)
_TWO_NUMBERS = re.compile(r"[0-9]\s*(?:[+&;]|,\s|and\b|or\b)\D*[0-9]", re.IGNORECASE)  # "1+2", "D1 or D2"
_MAYBE_RANGE = re.compile(r"[0-9]\s*(?:[-\u2013/, ]|to)\s*[0-9]+$")  # "1-3", unless that is door 3 of hall 1
_BESIDE_A_REMARK = re.compile(r"[^\W\d]+\s*[0-9]+(?=\W.*\w)|(?<=\W)[^\W\d]+\s*[0-9]+$")  # "Door 1" in "Door 1 late"
_NEEDLESS = re.compile(r"(?<![0-9])0+(?=[0-9])|(?<![0-9])-|-(?![0-9])")  # leading zeros; dashes not between digits
_NOUNS = (*DOOR_WORDS, "truck", "vehicle", "van")


def groups(table: Table, rows: Iterable[int], field: str) -> dict[str, list[int]]:
    """The rows by their name in `field`."""
    found = defaultdict[str, list[int]](list)
    for row in rows:
        if (name := table.text(row, field)) and name.casefold() not in _NONE:
            found[name].append(row)
    by_mark = defaultdict[str, list[str]](list)
    for name in found:
        by_mark[_split(name)[1]].append(name)

    def like(text: str, but: str) -> str | None:
        return next((other for other in by_mark[_split(text)[1]] if other != but and _alike(text, other, field)), None)

    numbered = any(mark.isdecimal() for mark in by_mark)
    for name, (row, *_) in found.items():
        if (other := like(name, name)) and found[other][0] < row:
            cure = "If so, spell them alike; if not, give one another name"
            table.fault(row, field, f"is {name!r} the {other!r} of row {found[other][0]}? {cure}")
        elif field in ("door", "resource") and _NO_NAME.fullmatch(name):
            table.fault(row, field, f"{name!r} names no {field}; give its name, or - for none")
        elif other := next(filter(None, (like(part, name) for part in _parts(name, field))), None):
            cure = f"give one {field} in each row, and spell it alike"
            table.fault(row, field, f"{name!r} seems to name several, or to be the {other!r} of another row; {cure}")
        elif field == "door" and (_TWO_NUMBERS.search(name) or (numbered and _MAYBE_RANGE.search(name))):
            table.fault(row, field, f"{name!r} seems to name several; give one door in each row")
    return found


def _parts(name: str, field: str) -> list[str]:
    """Of a name that may be a list, such as "1+2", or have a remark, such as "Door 1 (chilled)" or "Door 1 late"."""
    parts = [part for part in _LIST_MARKS.split(name) if plain(part)] if field in ("door", "resource") else []
    if field == "door" and len(parts) == 1:
        parts = _BESIDE_A_REMARK.findall(name[:100])
    return [part for part in parts if plain(part) != plain(name)]


def _split(name: str) -> tuple[str, str]:
    """ "Door 01" has the noun "door" and the mark "1"; so have "Door no. 1" and "#1", with or without the noun."""
    said = [word for word in words(re.sub(r"(?<=[0-9])[.,]0+$", "", name)) if word not in ("no", "nr", "number")]
    noun = "".join(word for word in said if word in _NOUNS) if len(said) > 1 else ""
    mark = "-".join(word for word in said if not (noun and word in _NOUNS))
    if not noun and (numbered := re.fullmatch(r"([^\W\d]+)-?([0-9].*)", mark)):
        noun, mark = numbered.groups()
    return noun, _NEEDLESS.sub("", mark) or name


def _alike(one: str, other: str, field: str) -> bool:
    """ "D1" and "1" may be "Door 1". So may "Bay 1", but only in a column of doors."""
    (short, mark), (long, other_mark) = sorted(map(_split, (one, other)), key=lambda split: len(split[0]))
    abbreviated = not short or (short[0] == long[0] and re.match(".*".join(map(re.escape, short)), long))
    known = long in _NOUNS or any(noun.startswith(long) for noun in DOOR_WORDS)
    synonyms = field == "door" and short in DOOR_WORDS and long in DOOR_WORDS
    return mark == other_mark and (short == long or synonyms or bool(abbreviated and known))

"""Rows that name the same vehicle, door or resource. One name spelled in two ways would hide a clash."""

import re
from collections import defaultdict
from collections.abc import Iterable

from cpsched.formats.sheets.layout import plain, words
from cpsched.formats.sheets.table import Table
from cpsched.formats.sheets.unread import DOOR_WORDS

_NONE = ("-", "\u2013", "none")
_UNDECIDED = re.compile(
    r"""\?+|["'\u3003\u201d^]+|n/?a|tb[acd]\.?|any|ditto|same|unknown|unassigned|null|nan|=.*[A-Z][0-9].*""",
    re.IGNORECASE,
)
_LIST_MARKS = re.compile(r"[,;|+&/\n\u2013-]|\b(?:and|or|to)\b", re.IGNORECASE)
_NOUNS = (*DOOR_WORDS, "truck", "vehicle", "van")


def groups(table: Table, rows: Iterable[int], field: str) -> dict[str, list[int]]:
    """The rows by their name in `field`."""
    found = defaultdict[str, list[int]](list)
    for row in rows:
        if (name := table.text(row, field)) and name.casefold() not in _NONE:
            found[name].append(row)
    by_mark = defaultdict[str, list[str]](list)
    for name, own in found.items():
        for other in (other for other in by_mark[_split(name)[1]] if _alike(name, other)):
            table.fault(
                own[0], field, f"is {name!r} the {other!r} of row {found[other][0]}? Spell them alike, or less so"
            )
        by_mark[_split(name)[1]].append(name)
    if field in ("door", "resource"):
        for name, own in found.items():
            parts = [part for part in _LIST_MARKS.split(name) if plain(part)]
            if _UNDECIDED.fullmatch(name):
                table.fault(own[0], field, f"{name!r} names no {field}; give its name, or - for none")
            elif len(parts) > 1 and _is_list(
                parts, [other for part in parts for other in by_mark[_split(part)[1]]], name
            ):
                table.fault(own[0], field, f"{name!r} seems to name several; give each {field} a row of its own")
    return found


def _is_list(parts: list[str], others: list[str], name: str) -> bool:
    return any(_alike(part, other) for part in parts for other in others if other != name)


def _split(name: str) -> tuple[str, str]:
    """ "Door 01" has the noun "door" and the mark "1"; so have "Door no. 1" and "#1", with or without the noun."""
    said = [word for word in words(re.sub(r"(?<=[0-9])[.,]0+$", "", name)) if word not in ("no", "nr", "number")]
    noun = "".join(word for word in said if word in _NOUNS) if len(said) > 1 else ""
    mark = "-".join(word for word in said if not (noun and word in _NOUNS))
    if not noun and (numbered := re.fullmatch(r"([^\W\d]+)-?([0-9].*)", mark)):
        noun, mark = numbered.groups()
    return noun, re.sub(r"(?<![0-9])0+(?=[0-9])|(?<![0-9])-|-(?![0-9])", "", mark) or name


def _alike(one: str, other: str) -> bool:
    """ "D1" and "1" may be "Door 1", but "Bay 1" is another."""
    (short, mark), (long, other_mark) = sorted(map(_split, (one, other)), key=lambda split: len(split[0]))
    abbreviated = not short or (short[0] == long[0] and re.match(".*".join(map(re.escape, short)), long))
    known = long in _NOUNS or any(noun.startswith(long) for noun in DOOR_WORDS)
    return mark == other_mark and (short == long or bool(abbreviated and known))

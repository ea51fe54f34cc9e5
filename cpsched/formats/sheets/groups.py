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
_LIST_MARKS = re.compile(r"[,;|+&/()\n\t\u2013-]|\b(?:and|or|to)\b", re.IGNORECASE)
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
        return next((other for other in by_mark[_split(text)[1]] if other != but and _alike(text, other)), None)

    for name, (row, *_) in found.items():
        if (other := like(name, name)) and found[other][0] < row:
            table.fault(
                row, field, f"is {name!r} the {other!r} of row {found[other][0]}? JourneyPart them alike, or less so"
            )
        elif field in ("door", "resource") and _UNDECIDED.fullmatch(name):
            table.fault(row, field, f"{name!r} names no {field}; give its name, or - for none")
        elif other := next(filter(None, (like(part, name) for part in _parts(name, field))), None):
            cure = f"give one {field} in each row, and spell it alike"
            table.fault(row, field, f"{name!r} seems to name several, or to be the {other!r} of another row; {cure}")
    return found


def _parts(name: str, field: str) -> list[str]:
    """Of a name that may be a list, such as "1+2", or have a remark, such as "Door 1 (chilled)" or "Door 1 late"."""
    parts = [part for part in _LIST_MARKS.split(name) if plain(part)] if field in ("door", "resource") else []
    if field == "door" and len(parts) == 1:
        parts = re.findall(r"[^\W\d]+\s*[0-9]+(?=\W.*\w)|(?<=\W)[^\W\d]+\s*[0-9]+$", name[:100])
    return [part for part in parts if plain(part) != plain(name)]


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

"""The fields of one sort of table, and how a heading is matched to a field and a unit."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import product
from typing import Literal, NamedTuple

from cpsched.formats.units import LOAD_UNITS, MINUTES_IN

REMARKS = "remarks"  # the one field that several columns may have
NUMBERS = ("", " 2", " 3")  # end the names of a first, a second and a third window

_ORDINALS = ("1|first|1st", "2|second|2nd", "3|third|3rd")
_BRACKETS = re.compile(r"\((.*?)\)|\[(.*?)\]")


class Field(NamedTuple):
    """What one column holds, and the other headings that it may have."""

    kind: Literal["text", "number", "load", "duration", "time", "window", "date"] = "text"
    headings: Sequence[str] = ()
    fallbacks: Sequence[str] = ()  # headings that count only if no other column is this field, the best first
    ends: tuple[str, str] | None = None  # the two time fields that a cell such as "08:00-10:00" fills
    dates: Sequence[str] = ()  # the fields that may give a time its date, the best first


class Match(NamedTuple):
    field: str
    unit: str = ""  # or whatever else the heading has in brackets
    rank: int = 0  # of a fallback, from 1


@dataclass(frozen=True)
class Layout:
    what: str
    fields: Mapping[str, Field]
    telling: Sequence[Collection[str]]  # a header has a field of each of these groups
    bookkeeping: Collection[str] = ()  # words of headings that say nothing about this sort of table
    holds_constraints: bool = True  # so that an unread column may be one
    names_resources: bool = False  # so that any repeated word in an unread column may be one
    cures: Mapping[str, str] = field(default_factory=dict)  # by what an unread column may hold: how to have it read

    def match(self, heading: object) -> Match | None:
        """ "Pickup Lat (deg)" and "pickup_lat" are the same field, and "Duration (h)" is a duration in hours."""
        text = str(heading)[:200].replace("\uff08", "(").replace("\uff09", ")")
        return self._numbered_match(text) or self._match(text)

    def _numbered_match(self, text: str) -> Match | None:
        """Such as "Pickup from 2", "Pickup 2 from" or "Second pickup from". In brackets, only a digit by itself."""
        text = re.sub(r"\(([1-3])\)", r" \1", text)
        for number, ordinal in zip(NUMBERS, _ORDINALS, strict=True):
            rest, count = re.subn(rf"(?i)(?<![0-9])(?:{ordinal})(?![0-9a-z]|[^([]*[])])", " ", text, count=1)
            if count and (found := self._match(rest)) and not found.rank and found.field + NUMBERS[1] in self.fields:
                return found._replace(field=found.field + number)
        return None

    def _match(self, text: str) -> Match | None:
        bare, unit = words(_BRACKETS.sub(" ", text)), " ".join(map("".join, _BRACKETS.findall(text))).casefold()
        if found := self._matches.get(plain(text)) or self._matches.get("".join(bare)):
            alone = "".join(bare) if "".join(bare) in MINUTES_IN else ""  # a column that is headed "Hours"
            return found._replace(unit=alone or unit * (plain(text) not in self._matches))
        if len(bare) > 1 and (found := self._matches.get("".join(bare[: -2 if bare[-2] == "in" else -1]))):
            units = LOAD_UNITS if self.fields[found.field].kind == "load" else MINUTES_IN
            if bare[-1] in units and self.fields[found.field].kind in ("load", "duration", "time", "window"):
                return found._replace(unit=bare[-1])
        return None

    @cached_property
    def _matches(self) -> dict[str, Match]:
        found: dict[str, Match] = {}
        for name, own in self.fields.items():
            found |= {_known(heading): Match(name, rank=rank) for rank, heading in enumerate(own.fallbacks, 1)}
        for name, own in self.fields.items():
            found |= {_known(heading): Match(name) for heading in own.headings}
        return found | {plain(name): Match(name) for name in self.fields}  # "deliver y" must not hide "delivery"


def window_fields(name: str, whole: Sequence[str], opens: Sequence[str], closes: Sequence[str]) -> dict[str, Field]:
    """A window in one column or in two, with the headings of each."""
    ends = f"{name} from", f"{name} until"
    return {
        f"{name} window": Field("window", whole, ends=ends),
        ends[0]: Field("time", opens, ends=ends, dates=("date",)),
        ends[1]: Field("time", closes, dates=("date",)),
    }


def numbered(fields: Mapping[str, Field]) -> dict[str, Field]:
    """Each field with a second and a third. Those have the headings of the first, with their number."""
    more = {
        name + number: Field(own.kind, ends=own.ends and (own.ends[0] + number, own.ends[1] + number), dates=own.dates)
        for (name, own), number in product(fields.items(), NUMBERS[1:])
    }
    return {**fields, **more}


def words(heading: object) -> list[str]:
    """In lower case. "PickupFrom" and "pickup_from" have two each."""
    text = unicodedata.normalize("NFKC", str(heading)[:200])
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def phrases(*choices: Sequence[str]) -> list[str]:
    """Every heading that has one of each of the `choices`, in their order."""
    return [" ".join(parts) for parts in product(*choices)]


def plain(heading: object) -> str:
    return "".join(words(heading))


_known = cache(plain)  # a layout has thousands of headings, and each setup has a layout of its own

"""Find the header of a grid, in one row or in two, and the field of each of its columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from cpsched.formats.sheets.grid import Grid, letters
from cpsched.formats.sheets.layout import Layout, Match, plain
from cpsched.formats.units import LOAD_UNITS, MINUTES_IN

IGNORE = "ignore"

_WITHIN = 20  # rows; a title may come before the header
_WIDEST = 200  # columns that are looked at to find it
_FORMATS = ("hhmm", "hmm", "hhmmss", "deg")


class Column(NamedTuple):
    position: int
    heading: str  # empty if it has none
    match: Match | None
    chosen: str | None = None  # the field that the user gave it, or "ignore"

    @property
    def name(self) -> str:
        """By which the user can give it a field."""
        return " ".join(self.heading.split()) or f"column {letters(self.position)}"

    @property
    def label(self) -> str:
        return f"column {letters(self.position)}" + f" ({self.name})" * bool(self.heading)


class Header(NamedTuple):
    first: int  # the positions of its rows among the grid's
    last: int
    columns: list[Column]

    @property
    def fields(self) -> set[str]:
        return {column.match.field for column in self.columns if column.match}


def find_header(grid: Grid, layout: Layout, chosen: Mapping[str, str]) -> Header | None:
    """`chosen` gives some headings a field, or "ignore"."""
    matcher = _Matcher(layout, chosen)
    for first in range(min(len(grid.rows), _WITHIN)):
        headers = _candidates(grid.rows[first : first + 2], first, matcher)
        telling = [h for h in headers if all(not h.fields.isdisjoint(group) for group in layout.telling)]
        if telling:
            header = max(telling, key=lambda header: len(header.fields))
            width, known = max(len(cells) for _, cells in grid.rows[header.first :]), len(header.columns)
            headings = [*grid.rows[header.last][1], *[None] * width]
            rest = [matcher.column(position, [_text(headings[position])]) for position in range(known, width)]
            return header._replace(columns=header.columns + rest)
    return None


def header_in(grids: Sequence[Grid], layout: Layout, chosen: Mapping[str, str]) -> Header | None:
    """Of the first grid that has one."""
    return next(filter(None, (find_header(grid, layout, chosen) for grid in grids)), None)


class _Matcher:
    def __init__(self, layout: Layout, chosen: Mapping[str, str]) -> None:
        self._layout = layout
        self._chosen = {plain(heading) or heading: field for heading, field in chosen.items()} | dict(chosen)

    def column(self, position: int, spellings: Sequence[str]) -> Column:
        """A column is known by the first of its `spellings` that means anything."""
        column = Column(position, spellings[0], None)
        for name in (f"column {letters(position)}", *filter(None, spellings)):
            if (field := self._chosen.get(name) or self._chosen.get(plain(name))) is not None:
                return column._replace(match=self._chosen_match(column.heading, field), chosen=field)
        return column._replace(match=next(filter(None, map(self._layout.match, filter(None, spellings))), None))

    def _chosen_match(self, heading: str, field: str) -> Match | None:
        """A unit of time in the heading still counts, unless the field comes with its own."""
        if (match := self._layout.match(field)) is None:
            return None
        stated = re.findall(r"[^\W\d_]+", heading.casefold())[-1:]
        timed = self._layout.fields[match.field].kind in ("duration", "time", "window")
        return Match(match.field, match.unit or next((unit for unit in stated if timed and unit in MINUTES_IN), ""))


def _candidates(rows: Sequence[tuple[int, list[Any]]], first: int, matcher: _Matcher) -> Iterator[Header]:
    """The first row alone, and together with the second if that may continue it. The preferred one comes first."""
    upper, *below = ([_text(cell) for cell in cells[:_WIDEST]] for _, cells in rows)
    alone = Header(first, first, [matcher.column(position, [text]) for position, text in enumerate(upper)])
    if not below or rows[1][0] != rows[0][0] + 1 or any(map(_is_data, rows[1][1])):
        yield alone
        return
    lower = below[0]
    pairs = zip_longest(_spread(upper, lower), lower, fillvalue="")
    both = Header(first, first + 1, [matcher.column(at, _spellings(*pair)) for at, pair in enumerate(pairs)])
    own = Header(first + 1, first + 1, [matcher.column(position, [text]) for position, text in enumerate(lower)])
    units_above = any(map(_is_unit, upper)) and len(own.fields) > 1
    units_below = all(_is_unit(text) or text == above for above, text in zip_longest(upper, lower) if text)
    merged_down = len(both.fields) == len(own.fields) > len(alone.fields) > 1  # the second row repeats the first's
    if units_above or units_below or merged_down or len(both.fields) > max(len(alone.fields), len(own.fields)):
        yield both
    yield alone


def _spread(upper: list[str], lower: list[str]) -> list[str]:
    """A group's heading stands once, over its first column, where the cells are not merged."""
    spread, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        spread.append(group if below else above)
        group = group if below and not _is_unit(group) else ""
    return spread


def _spellings(above: str, below: str) -> list[str]:
    if not above or not below or above == below:
        return [above or below]
    if _is_unit(above) or _is_unit(below):
        name, unit = (above, below) if _is_unit(below) else (below, above)
        return [f"{name} ({unit.strip('()[] ')})", f"{above} {below}"]
    return [f"{above} {below}", f"{below} {above}", below]


def _text(cell: Any) -> str:
    return "" if cell in (None, "-") else str(cell)


def _is_unit(text: str) -> bool:
    word = plain(re.sub(r"^\W*in\s", "", text))
    return word in MINUTES_IN or word in _FORMATS or (word in LOAD_UNITS and len(word) > 1 and word != "to")


def _is_data(cell: Any) -> bool:
    return cell is not None and (not isinstance(cell, str) or re.match(r"[-+.]?[0-9]", cell) is not None)

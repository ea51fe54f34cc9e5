"""Judge a column that no field reads: is it a remark, or could it be a constraint?

The heading is asked first and the cells next. A column that cannot be shown to be harmless stops the run.
"""

import re
from collections.abc import Callable, Collection, Sequence
from datetime import date, time, timedelta
from typing import Any

from cpsched.formats.sheets.grid import Unreadable
from cpsched.formats.sheets.layout import Layout, plain, words
from cpsched.formats.times import as_date, as_moment, split_window
from cpsched.formats.units import as_duration, split_load

LOAD, DOOR, CREW = "a load or a limit", "a door", "a demand on the vehicle or the crew"
DOOR_WORDS = ("door", "bay", "dock", "gate", "ramp", "berth", "lane", "tor", "rampe", "quai", "deur")
DOOR_NAME = re.compile(
    rf"\b(?:{'|'.join(DOOR_WORDS)})(?:\W*[0-9]{{1,3}}\w?|\W+\w)\b", re.IGNORECASE
)  # "Bay 2", "Dock C"

_SAMPLE = 500  # cells of a column
_NUMBERS = "a time, a duration, a load or a door's number"
_RESOURCE = "a door or another resource"
_CONSTRAINTS = {
    "a time or a window": "time times window windows slot appointment appt eta etd arrival arrive departure depart "
    "start begin end finish from until till before after by earliest latest due deadline cutoff ready open opens "
    "opening close closes closed closing date day shift release schedule scheduled tw when termin zeit uhrzeit datum",
    "a duration": "duration dur minutes mins min hours hrs seconds service dwell wait handling loading unloading "
    "travel drive transit setup changeover buffer break turnaround",
    DOOR: " ".join(DOOR_WORDS) + " doors bays resource",
    LOAD: "weight kg kgs tonnes tons lbs volume m3 cbm ldm length width height pallets capacity max "
    "limit size stackable",
    CREW: "truck vehicle trailer driver crew forklift equipment skill skills "
    "requires required requirement requirements restriction restrictions temp temperature chilled frozen adr hazmat "
    "hazardous hazard lift taillift",
    "an order of work": "sequence seq predecessor predecessors depends follows precedes locked fixed",
}
_MEANINGS = {word: meaning for meaning, text in _CONSTRAINTS.items() for word in text.split()}
# These make a heading harmless beside a word for a date or a vehicle, as in "Invoice date" or "Driver phone".
_RECORDS = re.compile(
    r"\b(created|creation|entered|modified|updated|changed|printed|exported|imported|ordered|placed|invoiced?|phone|tel"
    r"|telephone|mobile|fax|email|mail|contact|price|costs?|value|revenue|currency|vat|eur|usd|gbp|zip|postcode|postal"
    r"|(order|ordering|po|entry|document|doc|purchase|print) (date|received)|date (of )?(order|ordering|entry)"
    r"|(booked|checked|approved|confirmed|planned|requested|received) by|booked on)\b"
)
_BESIDE_RECORDS = {"date", "time", "by", "driver"}
_REMARKS = re.compile(r"\b(remarks?|notes?|comments?|memo|info|information|instructions?|description|desc|text)\b")
# A heading is harmless if it has no other words than these. With numbering alone, its cells must all differ.
_NUMBERING = {"id", "no", "nr", "number", "num", "ref", "reference", "code", "name", "row", "line", "index", "of"}
_LABELS = (
    "po sku ean barcode account status priority carrier haulier customer client supplier shipper consignee vendor "
    "company address street city town country region county state product item article goods commodity contents brand "
    "category department planner sales purchase rep buyer salesperson agent owner user colour color week year month "
    "source channel terms incoterms plate registration reg seal order delivery pickup shipment booking tracking batch "
    "lot qty quantity cases cartons units pieces house scac bol awb cmr"
)
_PLACES = {"location", "place", "site", "stop"}  # harmless in a schedule that names its resources elsewhere
_COUNTERS = {"seq", "sequence", "stop", "pos", "position", "unnamed", "0"}  # harmless if they count the rows
_SHORT_DOOR = re.compile(r"dr?\W?[0-9]{1,2}", re.IGNORECASE)  # "D2"
_PART_OF_WEEK = re.compile(
    r"[ap]m|morning|afternoon|evening|(over)?night|today|tomorrow|(same|next) day|(vor|nach)mittags?"
    r"|mon|tue|wed|thu|fri|(mon|tues|wednes|thurs|fri|satur|sun)day",
    re.IGNORECASE,
)
_ON_A_CLOCK = re.compile(r"[:a-z]|\b0[0-9]{3}\b", re.IGNORECASE)  # so that "12-14" is not yet a window
_STARTS_AS_A_TIME = re.compile(r"\W*[0-9]{1,4}\s*([:.h-]\s*[0-9]{1,4}\b|[ap]m)", re.IGNORECASE)
_SHORT_NUMBER = re.compile(r"[-+]?[0-9]{1,5}([.,][0-9]+)?")  # a longer one is some id
_CONDITION = re.compile("yes|no|y|n|true|false|chilled|frozen|ambient", re.IGNORECASE)


def may_be_misspelled(heading: str) -> bool:
    """ "Gate" is no slip for "date": it means something of its own."""
    known = {*_MEANINGS, *_NUMBERING, *_LABELS.split(), "late", "rate", "data", "unit", "site", "tax"}
    return not all(word in known or _RECORDS.search(word) or _REMARKS.search(word) for word in words(heading))


def suspicion(
    heading: str, cells: Sequence[Any], layout: Layout, names: Collection[str], incomplete: bool
) -> str | None:
    """What the column may hold, such as "a door"; None if it is harmless.

    `names` are those of the table's tasks. An `incomplete` schedule has no column of doors or resources, or none of
    times, so that labels and remarks are trusted less.
    """
    filled, said = [cell for cell in cells if cell is not None], words(heading)
    texts = [str(cell) for cell in filled]
    if not filled or not layout.holds_constraints or (_counts_rows(cells) and set(said) <= _COUNTERS | _NUMBERING):
        return None
    repeated = len(set(map(plain, texts))) < len(texts)
    meanings = {word: _MEANINGS[word] for word in said if word in _MEANINGS and word not in layout.bookkeeping}
    if _RECORDS.search(" ".join(said)) and _BESIDE_RECORDS.issuperset(meanings):
        return None
    if _REMARKS.search(" ".join(said)):
        return _in_remarks(filled, layout, may_be_resource=incomplete and repeated)
    if layout.names_resources and not repeated:  # a driver who has only one task cannot clash
        meanings = {word: meaning for word, meaning in meanings.items() if meaning != CREW}
    if meaning := next(iter(meanings.values()), None) or _by_form(filled[:_SAMPLE], bool):
        return meaning
    labelled = said and set(said) <= {*_NUMBERING, *_LABELS.split(), *layout.bookkeeping}
    if labelled and not ((repeated or incomplete) and _NUMBERING.issuperset(said)):
        return None
    if any(isinstance(cell, Unreadable) for cell in filled):
        return "anything, as some of its cells have no value"
    if layout.names_resources and any(name in names for text in texts for name in re.split(r"\s*[,;|]\s*", text)):
        return "an order of work"
    is_place = not incomplete and not _PLACES.isdisjoint(said)
    return _by_content(texts) or (_RESOURCE if layout.names_resources and repeated and not is_place else None)


def _counts_rows(cells: Sequence[Any]) -> bool:
    """From 0 or from 1."""
    texts = [str(cell).removesuffix(".0") for cell in cells]
    return any(texts == [str(first + row) for row in range(len(texts))] for first in (0, 1))


def _in_remarks(cells: Sequence[Any], layout: Layout, may_be_resource: bool) -> str | None:
    """A column that is headed as remarks is doubted only if most of its cells are something else."""
    texts, sample = [str(cell) for cell in cells], cells[:_SAMPLE]
    if layout.names_resources and all(map(_SHORT_NUMBER.fullmatch, texts)):
        return _NUMBERS
    labels = may_be_resource and all(len(words(text)) <= 2 for text in texts)
    return _by_form(sample, lambda count: 2 * count > len(sample)) or (_RESOURCE if labels else None)


def _by_form(cells: Sequence[Any], enough: Callable[[int], bool]) -> str | None:
    """Cells that are nothing but a time, a duration or a door's name speak for themselves."""
    forms = list(filter(None, map(_form, cells)))
    return max(forms, key=forms.count) if enough(len(forms)) else None


def _form(cell: Any) -> str | None:
    if isinstance(cell, date | time | timedelta):
        return "a time or a window"
    if not isinstance(cell, str):
        return None
    if as_duration(cell) is not None:
        return "a duration"
    try:
        on_clock = _ON_A_CLOCK.search(cell) and split_window(cell, "dmy")
        timed = on_clock or as_date(cell, "dmy") or as_moment(cell, "dmy") is not None
    except ValueError:  # a date in the other order
        timed = True
    return "a time or a window" if timed else DOOR if DOOR_NAME.fullmatch(cell) or _SHORT_DOOR.fullmatch(cell) else None


def _by_content(texts: list[str]) -> str | None:
    """For a heading that says nothing."""
    if any(_SHORT_NUMBER.fullmatch(split_load(text)[0]) for text in texts):
        return _NUMBERS
    if any(map(_STARTS_AS_A_TIME.match, texts)) or all(map(_PART_OF_WEEK.fullmatch, texts)):
        return "a time or a window"
    return "a condition" if all(map(_CONDITION.fullmatch, texts)) else None

"""Judge a column that no field reads: is it a remark, or could it be a constraint?

The heading is asked first and the cells next. A column that cannot be shown to be harmless stops the run.
"""

import re
from collections.abc import Callable, Collection, Sequence
from datetime import date, time, timedelta
from typing import Any

from cpsched.formats.sheets.grid import Unreadable
from cpsched.formats.sheets.layout import Layout, words
from cpsched.formats.times import as_date, as_moment, split_window
from cpsched.formats.units import as_duration, split_load

DOOR_WORDS = ("door", "bay", "dock", "gate", "ramp", "berth", "lane", "tor", "rampe", "quai", "deur")

_SAMPLE = 500  # cells of a column
_CREW = "a demand on the vehicle or the crew"
_NUMBERS = "a time, a duration, a load or a door's number"
_RESOURCE = "a door or another resource"
_CONSTRAINTS = {
    "a time or a window": "time times window windows slot appointment appt eta etd arrival arrive departure depart "
    "start begin end finish from until till before after by earliest latest due deadline cutoff ready open opens "
    "opening close closes closed closing date day shift release schedule scheduled tw",
    "a duration": "duration dur minutes mins min hours hrs seconds service dwell wait handling loading unloading "
    "travel drive transit setup changeover buffer break turnaround",
    "a door": " ".join(DOOR_WORDS) + " doors bays resource",
    "a load or a limit": "weight kg kgs tonnes tons lbs volume m3 cbm ldm length width height pallets capacity max "
    "limit size stackable",
    _CREW: "truck vehicle trailer driver crew forklift equipment skill skills "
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
    "lot qty quantity cases cartons units pieces"
)
_DOOR = re.compile(rf"(?:{'|'.join(DOOR_WORDS)})(\W*[0-9]{{1,3}}\w?|\W+\w)|dr?\W?[0-9]{{1,2}}", re.IGNORECASE)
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
    if not filled or not layout.holds_constraints:
        return None
    texts, sample = [str(cell) for cell in filled], filled[:_SAMPLE]
    repeated = len({"".join(words(text)) for text in texts}) < len(texts)
    meanings = {word: _MEANINGS[word] for word in said if word in _MEANINGS and word not in layout.bookkeeping}
    if _RECORDS.search(" ".join(said)) and _BESIDE_RECORDS.issuperset(meanings):
        return None
    if _REMARKS.search(" ".join(said)):
        numbers = _NUMBERS if all(map(_SHORT_NUMBER.fullmatch, texts)) and layout.names_resources else None
        labels = incomplete and repeated and all(len(words(text)) <= 2 for text in texts)
        return numbers or _by_form(sample, lambda count: 2 * count > len(sample)) or (_RESOURCE if labels else None)
    if layout.names_resources and not repeated:  # a driver who has only one task cannot clash
        meanings = {word: meaning for word, meaning in meanings.items() if meaning != _CREW}
    if meaning := next(iter(meanings.values()), None) or _by_form(sample, bool):
        return meaning
    labelled = said and set(said) <= {*_NUMBERING, *_LABELS.split(), *layout.bookkeeping}
    if labelled and not ((repeated or incomplete) and _NUMBERING.issuperset(said) and not _counts_rows(texts)):
        return None
    if any(isinstance(cell, Unreadable) for cell in filled):
        return "anything, as some of its cells have no value"
    if layout.names_resources and any(name in names for text in texts for name in re.split(r"\s*[,;|]\s*", text)):
        return "an order of work"
    return _by_content(texts) or (_RESOURCE if layout.names_resources and repeated else None)


def _counts_rows(texts: list[str]) -> bool:
    return [text.removesuffix(".0") for text in texts] == [str(number + 1) for number in range(len(texts))]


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
        on_clock = re.search(r"[:a-z]|\b0[0-9]{3}\b", cell, re.IGNORECASE) and split_window(cell, "dmy")
        timed = on_clock or as_date(cell, "dmy") or as_moment(cell, "dmy") is not None
    except ValueError:  # a date in the other order
        timed = True
    return "a time or a window" if timed else "a door" if _DOOR.fullmatch(cell) else None


def _by_content(texts: list[str]) -> str | None:
    """For a heading that says nothing."""
    if any(_SHORT_NUMBER.fullmatch(split_load(text)[0]) for text in texts):
        return _NUMBERS
    if any(re.match(r"\W*[0-9]{1,4}\s*([:.h-]\s*[0-9]{1,4}\b|[ap]m)", text, re.IGNORECASE) for text in texts):
        return "a time or a window"
    return "a condition" if all(map(_CONDITION.fullmatch, texts)) else None

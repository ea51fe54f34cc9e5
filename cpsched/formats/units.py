"""Amounts with their units, as people write them: "1 h 30", "45 min", "12 pal"."""

import re
from datetime import timedelta

from cpsched.formats.numerals import as_number

_MINUTES = {
    1 / 60: "s sec secs second seconds sek",
    1.0: "m min mins minute minutes minuten mn ' \u2032",
    60.0: "h hr hrs hour hours std stunden uur",
    1440.0: "d day days",
}
MINUTES_IN = {word: minutes for minutes, words in _MINUTES.items() for word in words.split()}

_LOADS = {
    "pallets": "p pl pal pals pall plt plts pllt pallet pallets paletten palettes ep epal",
    "kg": "kg kgs kilo kilos kilogram kilograms",
    "tonnes": "t to ton tons tonne tonnes",
    "lb": "lb lbs",
    "m3": "m3 m\xb3 cbm",
    "ldm": "ldm lm",
    "litres": "l litre litres liter liters",
    "cages": "cage cages rc",
    "cases": "case cases cs",
    "boxes": "box boxes",
    "cartons": "carton cartons ctn ctns",
    "pieces": "pc pcs piece pieces unit units ea",
}
LOAD_UNITS = {word: unit for unit, words in _LOADS.items() for word in words.split()}

_PART = r"([0-9]+(?:[.,][0-9]+)?)\s*([a-z]+|['\u2032])\.?\s*"  # a number and its unit
_DURATION = re.compile(rf"(?:{_PART}){{1,4}}([0-5][0-9])?")
_ISO_DURATION = re.compile(r"p([0-9]+d)?t([0-9.hms]+)")
_WITH_UNIT = re.compile(r"(.*?[0-9])\s*([^\W\d]+[3\xb3]?)\.?")


def as_duration(text: str) -> timedelta | None:
    """For "45 min", "1,5 h", "1h 30m", "1 h 30" or "PT1H30M"; None for anything else."""
    text = text.strip().casefold()
    if iso := _ISO_DURATION.fullmatch(text):
        text = (iso[1] or "") + iso[2]
    if len(text) > 40 or (match := _DURATION.fullmatch(text)) is None:
        return None
    parts = [(as_number(amount, None, "."), MINUTES_IN.get(unit, 0.0)) for amount, unit in re.findall(_PART, text)]
    if not all(unit for _, unit in parts) or (match[3] and parts[-1][1] != 60):
        return None
    minutes = sum(amount * unit for amount, unit in parts) + int(match[3] or 0)
    return timedelta(minutes=minutes) if minutes < 1e9 else None


def split_load(text: str) -> tuple[str, str | None]:
    """The number in "12 pal", and the usual name of its unit."""
    match = _WITH_UNIT.fullmatch(text[:100])
    unit = match and LOAD_UNITS.get(match[2].casefold())
    return (match[1], unit) if match and unit else (text, None)

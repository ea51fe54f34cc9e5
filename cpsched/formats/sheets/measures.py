"""Columns of amounts by measure, such as Pallets and Weight (kg): their headings, and their units."""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

from cpsched.errors import InputError, note
from cpsched.formats.sheets.cells import Cells
from cpsched.formats.sheets.layout import Field, phrases, plain, words
from cpsched.formats.units import LOAD_UNITS, split_load

_SIZES = {"weight": {"kg": 1.0, "tonnes": 1000.0, "lb": 0.45359237}, "volume": {"m3": 1000.0, "litres": 1.0}}
_QUANTITIES = {
    **dict.fromkeys(("weight", "payload", "mass", "wt", *_SIZES["weight"]), "weight"),
    **dict.fromkeys(("volume", "vol", "cube", *_SIZES["volume"]), "volume"),
}
_LIMITS = {"capacity", "max", "maximum", "limit", "in", "no", "of", "spaces", "places"}
_NO_UNIT = {"gross", "total", "approx", "in"}


def unit_in(name: str) -> str | None:
    """The usual name of the unit with which a measure or a heading ends."""
    return next((LOAD_UNITS.get(word) for word in words(name)[-1:]), None)


def quantity_of(measure: str) -> str:
    """Measures that differ only in their unit or their spelling have the same."""
    name = unit_in(measure) or plain(measure)
    return _QUANTITIES.get(name, name)


def require_distinct(source: Path, measures: Sequence[str]) -> None:
    """Such as "kg" and "weight", of which a column would fill only one. "chilled pallets" is a measure of its own."""
    unqualified = {measure for measure in measures if {*words(measure)} <= {*LOAD_UNITS, *_QUANTITIES}}
    for one, other in combinations(measures, 2):
        if plain(one) == plain(other) or ({one, other} <= unqualified and quantity_of(one) == quantity_of(other)):
            raise InputError(f"{source}: {one!r} and {other!r} look like one measure; use one of them throughout")


def load_field(measure: str, others: Sequence[str]) -> Field:
    """Beside a measure of the same quantity, such as "chilled pallets" beside "pallets", only its name will do."""
    quantity, names = quantity_of(measure), [measure] * bool(plain(measure))
    if quantity not in map(quantity_of, others):
        names += [word for word in (*LOAD_UNITS, *_QUANTITIES) if quantity_of(word) == quantity and word != "to"]
    headings = phrases(("load", "qty", "quantity", "demand"), names) + phrases(names, ("count", "qty"))
    headings += phrases(("", "total", "gross", "no of", "number of"), [n for n in names if len(n) > 1 or n == measure])
    return Field("load", headings) if others else Field("load", [*headings, "load", "demand"], ("quantity", "qty"))


def limited_measure(heading: str) -> str | None:
    """The measure that a vehicle's column limits: "kg" for "Max weight (kg)", "crates" for "Capacity (crates)"."""
    said = words(heading)
    rest = [word for word in said if word not in _LIMITS]
    if rest and all(word in _QUANTITIES or (word in LOAD_UNITS and said != ["to"]) for word in rest):
        return unit_in(rest[-1]) or quantity_of(rest[-1])
    return " ".join(rest) if rest and "capacity" in said else None


class Amounts:
    """One column, in the unit of its measure. Weights and volumes in another unit are converted."""

    def __init__(self, cells: Cells, field: str, measure: str) -> None:
        self._cells, self._field, column = cells, field, cells.columns[field]
        self._headed, self._unit = unit_in(column.heading), unit_in(measure)
        self._sizes = _SIZES.get(quantity_of(measure), {})
        where, brackets = f"{cells.source}, {column.label}", set(words(column.match.unit if column.match else ""))
        if self._sizes and self._unit and brackets - {*LOAD_UNITS, *_NO_UNIT}:
            cells.faults.add(f"{where}: cpsched does not know its unit; use one of {', '.join(self._sizes)}")
        elif self._sizes and self._unit and not self._headed and not any(map(unit_in, cells.texts([field]))):
            note(f"{where}: names no unit, and is read in {self._unit}")
        elif self._sizes and self._headed and not self._unit:
            note(f"{where}: is read in {self._headed}, and so is the capacity")

    def get(self, row: int) -> float | None:
        value, unit = self._cells.value(row, self._field), None
        if isinstance(value, str):
            value, unit = split_load(value)
        with self._cells.blaming(row, self._field):
            return None if value in (None, "-") else self._converted(self._cells.as_number(value), unit or self._headed)
        return None

    def _converted(self, amount: float, unit: str | None) -> float:
        self._unit = self._unit or self._headed or unit
        if unit is None or unit == self._unit:
            return amount
        if unit not in self._sizes or self._unit not in self._sizes:
            raise ValueError(f"is in {unit}, but its measure is in {self._unit}")
        return round(amount * self._sizes[unit] / self._sizes[self._unit], 9)

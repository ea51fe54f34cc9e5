"""What an order requires of its vehicles or its doors. Asking for one by name becomes a skill that only it has."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Generic, TypeVar

from cpsched.formats.sheets.cells import Cells, as_text
from routing.kinds.crossdock.dock import Door
from routing.model.vehicle import Vehicle
from scheduling.model.records import suggestion_or_list

T = TypeVar("T", Vehicle, Door)

_NONE = ("", "-", "\u2013", "any", "all", "none", "n/a")


def spelt_as(text: str, names: Collection[str]) -> str | None:
    """The one name that differs from `text` in no more than case, spaces and the decimal mark."""
    alike = [name for name in names if _key(name) == _key(text)]
    return text if text in names else alike[0] if len(alike) == 1 else None


def _key(text: str) -> str:
    return "".join(as_text(text).casefold().replace(",", ".").split())


class Requirements(Generic[T]):
    """Reads the column `by_name`, which is also the word for one of the `offered`, and the column `by_skill`."""

    def __init__(self, offered: Sequence[T], by_name: str, by_skill: str) -> None:
        self._offered: dict[str, T] = {one.id: one for one in offered}
        self._by_name, self._by_skill = by_name, by_skill
        self._skills = dict.fromkeys(skill for one in offered for skill in one.skills)
        self._added: dict[str, Collection[str]] = {}  # by skill: who has it

    def read(self, cells: Cells, row: int) -> list[str]:
        return list(dict.fromkeys([*self._named(cells, row), *self._skilled(cells, row)]))

    def equipped(self) -> list[T]:
        """All that are offered, with the skills that stand for their names."""
        return list(map(self._equipped, self._offered.values()))

    def _equipped(self, one: T) -> T:
        return replace(one, skills=[*one.skills, *(skill for skill, ids in self._added.items() if one.id in ids)])

    def _named(self, cells: Cells, row: int) -> list[str]:
        """A cell may give alternatives, as in "D1 or D2", and a skill stands for all that have it."""
        text = cells.text(row, self._by_name) or ""
        if text.casefold() in _NONE and text not in self._offered:
            return []
        parts = [text] if self._meant(text) else [part.strip() for part in re.split(r"[,;|/\n]|\bor\b", text)]
        for part in (part for part in parts if not self._meant(part)):
            hint = suggestion_or_list(part, self._offered, f"{self._by_name}s")
            cells.fault(row, self._by_name, f"the setup has no {self._by_name} {part[:40]!r}{hint}")
        if not spelt_as(text, self._offered) and (skill := spelt_as(text, self._skills)):
            return [skill]
        meant = {name for part in parts for name in self._meant(part)}
        skill = " or ".join(name for name in self._offered if name in meant)
        while skill in self._skills or self._added.get(skill, meant) != meant:
            skill = f"{self._by_name} {skill}"
        self._added |= {skill: meant} if meant else {}
        return [skill] if meant else []

    def _meant(self, text: str) -> list[str]:
        name, skill = spelt_as(text, self._offered), spelt_as(text, self._skills)
        return [name] if name else [one.id for one in self._offered.values() if skill in one.skills]

    def _skilled(self, cells: Cells, row: int) -> list[str]:
        """An order that may be left out may ask for what nobody has."""
        asked = [text for text in cells.names(row, self._by_skill) if text.casefold() not in _NONE]
        for text in (text for text in asked if not spelt_as(text, self._skills) and not cells.filled(row, "penalty")):
            hint = suggestion_or_list(text, self._skills, "skills")
            cells.fault(row, self._by_skill, f"no {self._by_name} has the skill {text[:40]!r}{hint}")
        return [spelt_as(text, self._skills) or text for text in asked]

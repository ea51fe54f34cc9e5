"""The packing problems of Clautiaux, Carlier and Moukrim (2007), as JSON with "Objects" and "Items"."""

from dataclasses import KW_ONLY
from pathlib import Path

from cpsched.formats.jsonfile import has_key, parse, validated
from cpsched.formats.rows import at
from scheduling.loading.floor import Floor, FloorLoad, Item, Quantity, Size
from scheduling.model.records import Many, record


@record
class _Rectangle:
    Length: Size
    Height: Size
    Demand: Quantity = 1


@record
class _File:
    _: KW_ONLY
    Name: str = ""
    Objects: Many[_Rectangle]
    Items: Many[_Rectangle]

    def __post_init__(self) -> None:
        if len(self.Objects) != 1:
            raise ValueError(f"Objects must list one floor, not {len(self.Objects)}")
        if self.Objects[0].Demand != 1:
            raise ValueError(f"Objects must list one floor, but its Demand is {self.Objects[0].Demand}")


def recognise(text: str) -> bool:
    return has_key(text, "Objects")


def read(path: Path, text: str) -> FloorLoad:
    file = validated(path, _File, parse(path, text))
    with at(path):
        items = [Item(item.Length, item.Height, count=item.Demand) for item in file.Items]
        return FloorLoad(Floor(file.Objects[0].Length, file.Objects[0].Height), items, name=file.Name)

"""Immutable, validated data classes: the same checks apply to files and to objects built in Python."""

from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING, Annotated, TypeVar, cast, dataclass_transform

from pydantic import ConfigDict, Field
from pydantic.dataclasses import dataclass

T = TypeVar("T")

LARGEST = 1e15  # beyond this a float no longer counts whole units with room to add them up

Id = Annotated[str, Field(min_length=1)]
Number = Annotated[float, Field(strict=True, ge=-LARGEST, le=LARGEST)]
Amount = Annotated[float, Field(strict=True, ge=0, le=LARGEST)]
Positive = Annotated[float, Field(strict=True, gt=0, le=LARGEST)]
Flag = Annotated[bool, Field(strict=True)]
Count = Annotated[int, Field(ge=0, le=10**9)]

if TYPE_CHECKING:
    Many = Sequence
else:

    class Many:
        """Accepts any sequence and stores it as a tuple."""

        def __class_getitem__(cls, item):
            return tuple[item, ...]


_CONFIG = ConfigDict(
    extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, validate_by_name=True, defer_build=True
)


@dataclass_transform(frozen_default=True)
def record(cls: type[T]) -> type[T]:
    """Make `cls` a frozen data class whose fields are validated; a bad value raises `ValueError`."""
    return cast(type[T], dataclass(cls, frozen=True, config=_CONFIG))


def require_unique(what: str, ids: Iterable[str]) -> None:
    repeated = [repr(name) for name, count in Counter(ids).items() if count > 1]
    if repeated:
        raise ValueError(f"{what} {', '.join(repeated)} is listed more than once")


def require_window(earliest: float, latest: float | None) -> None:
    if latest is not None and latest < earliest:
        raise ValueError(f"the window ends ({latest:.15g}) before it starts ({earliest:.15g})")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A hint to append to a message about an unknown `word`; empty if nothing known is close."""
    close = get_close_matches(word, list(known), n=1)
    return f"; did you mean {close[0]!r}?" if close else ""

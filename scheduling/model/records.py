"""Immutable, validated data classes: the same checks apply to files and to objects built in Python."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import field, is_dataclass
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, TypeVar, cast, dataclass_transform

from pydantic import ConfigDict, Field, PlainValidator, TypeAdapter, model_validator
from pydantic.dataclasses import dataclass
from pydantic_core import ArgsKwargs

from scheduling.model.signatures import sign_plainly
from scheduling.model.spelling import intended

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


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """Make `cls` a frozen data class whose fields are validated; a bad value raises `ValueError`."""
    cast(Any, cls)._by_name = model_validator(mode="before")(cast(Any, classmethod(_by_name)))
    cast(Any, cls).__get_pydantic_core_schema__ = classmethod(_schema)
    return cast(type[T], dataclass(cls, frozen=True, config=_CONFIG))


def _schema(cls: Any, source: Any, handler: Any) -> Any:
    """The usual schema. pydantic has just replaced the signature by its own, which has aliases and constraints."""
    sign_plainly(cls)
    return handler(source)


def _by_name(cls: Any, given: Any) -> Any:
    """Turn positional arguments into keywords, since pydantic would blame a bad one by its position."""
    if not (isinstance(given, ArgsKwargs) and given.args):
        return given
    names, keywords = cls.__match_args__, given.kwargs or {}
    if len(given.args) > len(names):
        by_position = f"only {', '.join(names)}" if names else "no field"
        raise ValueError(f"{by_position} may be given by position; name the others")
    named = dict(zip(names, given.args, strict=False))
    return ArgsKwargs((), named | keywords) if named.keys().isdisjoint(keywords) else given


def either(usual: Any, other: Any, other_input: Any) -> Any:
    """A union in which an instance of `other_input` is read as `other`, so that a fault is reported for one form."""

    @cache
    def adapter(is_other: bool) -> TypeAdapter[Any]:
        form = other if is_other else usual
        return TypeAdapter(form) if is_dataclass(form) else TypeAdapter(form, config=_CONFIG)

    def validate(value: Any) -> Any:
        return adapter(isinstance(value, other_input)).validate_python(value)

    return Annotated[usual | other, PlainValidator(validate)]


def require_unique(what: str, ids: Iterable[str]) -> None:
    repeated = [repr(name) for name, count in Counter(ids).items() if count > 1]
    if repeated:
        raise ValueError(f"{what} {', '.join(repeated)} is listed more than once")


def require_window(earliest: float, latest: float | None) -> None:
    if latest is not None and latest < earliest:
        raise ValueError(f"the window ends ({latest:.15g}) before it starts ({earliest:.15g})")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A hint to append to a message about an unknown `word`; empty unless it is a misspelling of a known one."""
    name = intended(word, known)
    return "" if name is None else f"; did you mean {name!r}?"


def suggestion_or_list(word: str, known: Iterable[str], what: str = "keys") -> str:
    """As `suggestion`, but a word that is no misspelling gets all the known ones."""
    names = list(dict.fromkeys(known))
    return suggestion(word, names) or (f"; known {what} are {', '.join(names)}" if names else "")

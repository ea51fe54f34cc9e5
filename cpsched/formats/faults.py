"""Messages that name the file, the place and the cause of each fault, all at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from cpsched.errors import InputError
from scheduling.model.records import suggestion_or_list

Location = tuple[int | str, ...]

_MOST_LISTED = 100
_CAUSES = {
    "missing": "is missing",
    "float_type": "must be a number",
    "tuple_type": "must be a list",
    "dataclass_type": "must be an object",
    "dict_type": "must be an object",
    "string_type": "must be text",
    "string_too_short": "must not be empty",
}


class Faults:
    def __init__(self) -> None:
        self._found: dict[str, tuple[int, ...]] = {}

    def add(self, message: str, position: tuple[int, ...] = ()) -> None:
        """Faults are listed by `position`, and otherwise as they were found."""
        for line in message.split("\n"):
            self._found.setdefault(line, position)

    @contextmanager
    def collecting(self, prefix: str = "") -> Iterator[None]:
        """Note an `InputError` of the block, and go on after it."""
        try:
            yield
        except InputError as error:
            self.add(f"{prefix}{error}")

    def raise_any(self) -> None:
        lines = sorted(self._found, key=self._found.__getitem__)
        if len(lines) > _MOST_LISTED + 10:
            lines[_MOST_LISTED:] = [f"and {len(lines) - _MOST_LISTED} more faults"]
        if lines:
            raise InputError("\n".join(lines))


def describe(source: str, error: ValidationError, model: type | None = None, data: Any = None) -> str:
    """One line per fault. With `model` and `data`, suggest known keys and name list items by their id."""
    lines = [f"{source}: {_place(fault['loc'], data)}{_cause(fault, model)}" for fault in error.errors()]
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = [f"{source}: and {len(lines) - _MOST_LISTED} more faults"]
    return "\n".join(lines)


def _place(location: Location, data: Any) -> str:
    place = ""
    for step in location:
        if isinstance(data, dict) and step == data.get("type") and step not in data:
            continue  # pydantic lists the chosen member of a union as a step
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        if isinstance(step, str):
            place += f".{step}"
        else:
            names = [data[key] for key in ("id", "name", "vehicle") if isinstance(data, dict) and key in data]
            place += f"[{step}]" + (f" ({names[0]!r})" if names else "")
    return f"{place.lstrip('.')}: " if place else ""


def _cause(fault: ErrorDetails, model: type | None) -> str:
    if fault["type"] == "unexpected_keyword_argument":
        return "unknown key" + suggestion_or_list(str(fault["loc"][-1]), _keys(model, fault["loc"][:-1]))
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    if fault["type"] == "union_tag_not_found":
        return "needs a 'type'"
    if fault["type"] == "union_tag_invalid":
        tag, known = fault["ctx"]["tag"], fault["ctx"]["expected_tags"]
        return f"unknown type {tag!r}" + suggestion_or_list(tag, known.replace("'", "").split(", "), "types")
    cause = _CAUSES.get(fault["type"], fault["msg"].replace("Input should", "must"))
    return cause if fault["type"] == "missing" else f"{cause}, not {fault['input']!r:.60}"


def _keys(model: type | None, location: Location) -> list[str]:
    """The keys of the data class found at `location` inside `model`."""
    classes = list(_classes_in(model))
    for step in location:
        tagged = [cls for cls in classes if getattr(_fields(cls).get("type"), "default", None) == step]
        inner = [
            found for cls in classes if step in _fields(cls) for found in _classes_in(_fields(cls)[step].annotation)
        ]
        classes = classes if isinstance(step, int) else tagged or inner
    return [field.alias or str(name) for cls in classes for name, field in _fields(cls).items()]


def _fields(cls: Any) -> dict[int | str, Any]:
    return cls.__pydantic_fields__


def _classes_in(annotation: Any) -> Iterator[Any]:
    if hasattr(annotation, "__pydantic_fields__"):
        yield annotation
    for argument in get_args(annotation):
        yield from _classes_in(argument)

"""Parse JSON and validate it against a data class, with messages that name the place of each fault."""

import json
import re
import unicodedata
from collections import Counter
from itertools import accumulate
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from cpsched.errors import InputError
from cpsched.formats.faults import describe
from cpsched.limits import NESTING

T = TypeVar("T")

_OTHER_SPELLING = re.compile(r"[\u0300-\u036f\xa0]|\\u(03[0-6]|00a0)", re.IGNORECASE)


def validated(path: Path | str, model: type[T], data: Any) -> T:
    try:
        return TypeAdapter(model).validate_python(data, by_alias=True, by_name=False)
    except ValidationError as error:
        raise InputError(describe(str(path), error, model, data)) from None


def has_key(text: str, pattern: str) -> bool:
    """Whether this is a JSON object with such a key somewhere, and not one of our own files."""
    found = re.search(rf'"({pattern})"\s*:', text) is not None
    return text.lstrip().startswith("{") and found and not re.search(r'"format"\s*:', text)


def require_shallow(path: Path, text: str) -> None:
    brackets = re.sub(r'"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"?|[^][{}"]++', "", text)
    if any(depth > NESTING for depth in accumulate(1 if bracket in "[{" else -1 for bracket in brackets)):
        raise InputError(f"{path}: is nested too deeply: more than {NESTING} levels")


def _respelt(value: Any, spellings: dict[str, str]) -> Any:
    """Give texts that look alike one spelling, or a rule would miss a tag whose accent is a separate character."""
    if isinstance(value, str):
        return spellings.setdefault(unicodedata.normalize("NFC", value).replace("\xa0", " "), value)
    return [_respelt(member, spellings) for member in value] if isinstance(value, list) else value


def parse(path: Path, text: str) -> dict[str, Any]:
    spellings, may_differ = dict[str, str](), _OTHER_SPELLING.search(text) is not None

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if may_differ:
            pairs = [(_respelt(key, spellings), _respelt(value, spellings)) for key, value in pairs]
        if len(members := dict(pairs)) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise ValueError(f"the key {key!r} appears twice in the object that starts with {pairs[0]!r:.60}")
        return members

    require_shallow(path, text)
    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        cause = "the file ends too soon" if error.pos >= len(text.rstrip()) else error.msg.removesuffix(" at")
        if text.startswith(("//", "/*", "#", "```"), error.pos):
            cause = "it can hold no comment or code fence; remove this one"
        raise InputError(f"{path}, line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(data, dict):
        raise InputError(f"{path}: must hold one object, such as one with a 'format' field")
    return data

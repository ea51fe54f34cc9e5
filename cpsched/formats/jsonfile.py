"""Parse JSON and validate it against a data class, with messages that name the place of each fault."""

import json
import re
from collections import Counter
from itertools import accumulate
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from cpsched.errors import InputError
from cpsched.formats.faults import describe
from cpsched.limits import NESTING

T = TypeVar("T")


def validated(path: Path, model: type[T], data: Any) -> T:
    try:
        return TypeAdapter(model).validate_python(data, by_alias=True, by_name=False)
    except ValidationError as error:
        raise InputError(describe(str(path), error, model, data)) from None


def require_shallow(path: Path, text: str) -> None:
    brackets = re.sub(r'"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"?|[^][{}"]++', "", text)
    if any(depth > NESTING for depth in accumulate(1 if bracket in "[{" else -1 for bracket in brackets)):
        raise InputError(f"{path}: is nested too deeply: more than {NESTING} levels")


def parse(path: Path, text: str) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(members := dict(pairs)) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise ValueError(f"the key {key!r} appears twice in the object that starts with {pairs[0]!r:.60}")
        return members

    require_shallow(path, text)
    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        cause = "the file ends too soon" if error.pos >= len(text.rstrip()) else error.msg.removesuffix(" at")
        raise InputError(f"{path}, line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(data, dict):
        raise InputError(f"{path}: must hold one object, such as one with a 'format' field")
    return data

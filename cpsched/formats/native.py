"""Our own JSON files: problems, plans and schedules, told apart by their `format` field."""

import json
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from cpsched.errors import InputError
from cpsched.formats.faults import describe
from routing.kinds import KINDS, Problem, kind_of
from routing.plan import Plan
from scheduling.records import suggestion
from scheduling.schedule import Schedule

Document = Problem | Plan | Schedule

PROBLEM, PLAN, SCHEDULE = "cpsched-problem/1", "cpsched-plan/1", "cpsched-schedule/1"

_WIDTH = 120
_ALWAYS_WRITTEN = ("type", "kind")


def recognise(text: str) -> bool:
    return text.lstrip().startswith(("{", "["))


def read(path: Path, text: str) -> Document:
    data = _parse(path, text)
    version = _tag(path, data, "format", [PROBLEM, PLAN, SCHEDULE])
    model: type[Document] = Plan if version == PLAN else Schedule
    if version == PROBLEM:
        model = KINDS[_tag(path, data, "kind", list(KINDS))].problem
    try:
        return TypeAdapter(model).validate_python(data, by_alias=True, by_name=False)
    except ValidationError as error:
        raise InputError(describe(str(path), error, model, data)) from None


def dumps(document: Document) -> str:
    if isinstance(document, Plan | Schedule):
        head = {"format": PLAN if isinstance(document, Plan) else SCHEDULE}
    else:
        head = {"format": PROBLEM, "kind": kind_of(document).name}
    return layout(head | _plain(document)) + "\n"


def layout(value: Any, indent: int = 0) -> str:
    """JSON with each small object on a line of its own."""
    flat = json.dumps(value, ensure_ascii=False, allow_nan=False)
    members = list(value.values()) if isinstance(value, dict) else value if isinstance(value, list | tuple) else []
    nested = any(isinstance(member, dict | list | tuple) for member in members)
    if indent + len(flat) <= _WIDTH or not (nested or (isinstance(value, dict) and indent < 4)):
        return flat
    keys = [f"{layout(key)}: " for key in value] if isinstance(value, dict) else [""] * len(members)
    lines = (" " * (indent + 2) + key + layout(member, indent + 2) for key, member in zip(keys, members, strict=True))
    return f"{flat[0]}\n" + ",\n".join(lines) + f"\n{' ' * indent}{flat[-1]}"


def _parse(path: Path, text: str) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(members := dict(pairs)) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise ValueError(f"the key {key!r} appears twice in the object that starts with {pairs[0]!r:.60}")
        return members

    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        cause = "the file ends too soon" if error.pos >= len(text.rstrip()) else error.msg.removesuffix(" at")
        raise InputError(f"{path}, line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except RecursionError:
        raise InputError(f"{path}: is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(data, dict):
        raise InputError(f"{path}: must hold one object with a 'format' field")
    return data


def _tag(path: Path, data: dict[str, Any], key: str, known: list[str]) -> str:
    """Take out a field that says how to read the rest."""
    if key not in data:
        raise InputError(f"{path}: {key}: is missing; it must be one of {', '.join(known)}")
    tag = data.pop(key)
    if tag not in known:
        hint = suggestion(str(tag), known) or f"; known are {', '.join(known)}"
        raise InputError(f"{path}: {key}: this version of cpsched does not know {tag!r:.60}{hint}")
    return tag


def _plain(value: Any) -> Any:
    """Data classes as dicts, without the fields that have their default."""
    if isinstance(value, float):
        return int(value) if value.is_integer() else value
    if isinstance(value, tuple):
        return [_plain(member) for member in value]
    if isinstance(value, Mapping):
        return {key: _plain(member) for key, member in value.items()}
    fields = getattr(value, "__pydantic_fields__", None)
    if fields is None:
        return value
    tags = {name: getattr(value, name) for name in _ALWAYS_WRITTEN if name in fields}
    return tags | {
        field.alias or name: _plain(getattr(value, name))
        for name, field in fields.items()
        if getattr(value, name) != field.get_default(call_default_factory=True)
    }

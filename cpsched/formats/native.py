"""Our own JSON files: problems, plans, schedules and rules, told apart by their `format` field."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, get_args

from cpsched.errors import InputError
from cpsched.formats.estimator import Estimator
from cpsched.formats.jsonfile import parse, validated
from cpsched.formats.times import resolve_times
from cpsched.limits import require_count
from routing.kinds.table import KINDS, Problem, kind_of
from routing.model.plan import Plan
from routing.rules.builtin import BuiltIn
from routing.rules.rule import name_of
from scheduling.loading.floor import FloorLoad
from scheduling.loading.tyres.shipment import TyreLoad
from scheduling.model.records import Many, record, suggestion_or_list
from scheduling.model.schedule import Schedule

Document = Problem | Plan | Schedule | FloorLoad | TyreLoad | Estimator | Sequence[BuiltIn]

PROBLEM, PLAN, SCHEDULE = "cpsched-problem/1", "cpsched-plan/1", "cpsched-schedule/1"
RULES, LOAD, ESTIMATOR = "cpsched-rules/1", "cpsched-load/1", "cpsched-estimator/1"

_CLOCK_TIME = re.compile(r'"[0-9][^"\n]{0,20}[:h-][0-9]')  # or something like one
# Also below a comment or a code fence, which the parser then names. A title such as "[north depot]" is no list.
_OPENING = re.compile(r'(?:\s|(?://|#|```).*+|/\*(?s:.*?)\*/)*+(?:\{|\[\s*(?:[][{"\d-]|$))')
_LOADS = {"floor": FloorLoad, "tyres": TyreLoad}
_WIDTH = 120
_ALWAYS_WRITTEN = ("type", "kind")


@record
class _Rules:
    rules: Many[BuiltIn]


def recognise(text: str) -> bool:
    return _OPENING.match(text) is not None


def read(path: Path, text: str) -> Document:
    data = parse(path, text)
    version = _tag(path, data, "format", [PROBLEM, PLAN, SCHEDULE, RULES, LOAD, ESTIMATOR])
    if version == ESTIMATOR:
        return validated(path, Estimator, data)
    if version == LOAD:
        return validated(path, _LOADS[_tag(path, data, "kind", list(_LOADS))], data)
    for key in ("requests", "orders", "customers"):
        require_count(path, len(data[key]) if isinstance(data.get(key), list) else 0, key)
    try:
        if _CLOCK_TIME.search(text):
            resolve_times(data, keeps_clock=version != RULES)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    if version == RULES:
        return list(validated(path, _Rules, data).rules)
    model: Any = Plan if version == PLAN else Schedule
    if version == PROBLEM:
        model = KINDS[_tag(path, data, "kind", list(KINDS))].problem
    return validated(path, model, data)


def dumps(document: Document) -> str:
    if isinstance(document, Plan | Schedule):
        head: dict[str, str] = {"format": PLAN if isinstance(document, Plan) else SCHEDULE}
    elif isinstance(document, FloorLoad | TyreLoad):
        head = {"format": LOAD, "kind": "floor" if isinstance(document, FloorLoad) else "tyres"}
    elif isinstance(document, Estimator):
        head = {"format": ESTIMATOR}
    elif isinstance(document, Sequence):
        for rule in (rule for rule in document if type(rule) not in get_args(get_args(BuiltIn)[0])):
            raise InputError(f"only built-in rules can be written as JSON, and {name_of(rule)!r} is not one")
        return layout({"format": RULES} | _plain(_Rules(document))) + "\n"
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


def _tag(path: Path, data: dict[str, Any], key: str, known: list[str]) -> str:
    """Take out a field that says how to read the rest."""
    if key not in data:
        raise InputError(f"{path}: {key}: is missing; it must be one of {', '.join(known)}")
    tag = data.pop(key)
    if tag not in known:
        hint = suggestion_or_list(str(tag), known, f"{key}s")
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

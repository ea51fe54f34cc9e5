"""The public surface of the `cpsched` that is imported, as plain data.

`python -m tests.surface` prints it. Each release's is kept in `tests/released/`.
"""

import dataclasses
import inspect
import json
import re
import typing

import typer.main

import cpsched
import cpsched.rules
from cpsched.cli import app


def surface():
    modules = {"cpsched": cpsched, "cpsched.rules": cpsched.rules}
    names = {
        f"{prefix}.{name}": _describe(getattr(module, name))
        for prefix, module in modules.items()
        for name in sorted(module.__all__)
    }
    result = cpsched.Result("unknown")
    returned = {"Result.stats": type(result.stats)}
    return {
        "names": names | {name: _describe(cls) for name, cls in returned.items()},
        "commands": dict(_commands("cpsched", typer.main.get_command(app))),
    }


def _describe(thing):
    if inspect.isfunction(thing):
        return {"parameters": _parameters(thing)}
    if not inspect.isclass(thing):
        return {}
    own = [cls for cls in thing.__mro__ if cls.__module__.split(".")[0] in ("cpsched", "routing", "scheduling")]
    members = {name for cls in own for name in (*vars(cls), *inspect.get_annotations(cls)) if not name.startswith("_")}
    methods = {name: getattr(thing, name) for name in sorted(members) if inspect.isfunction(getattr(thing, name, None))}
    return {
        "parameters": _fields(thing),
        "bases": [cls.__name__ for cls in thing.__mro__[1:-1] if cls not in own or _is_public(cls)],
        "members": sorted(members),
        "methods": {name: _parameters(method) for name, method in methods.items()},
    }


def _is_public(cls):
    return cls.__name__ in (*cpsched.__all__, *cpsched.rules.__all__)


def _fields(cls):
    if dataclasses.is_dataclass(cls):
        fields = [field for field in dataclasses.fields(cls) if field.init and not field.name.startswith("_")]
        return [
            _parameter(field.name, "keyword" if field.kw_only else "either", _default(field), field.type)
            for field in sorted(fields, key=lambda field: bool(field.kw_only))
        ]
    constructor = vars(cls).get("__init__") or vars(cls).get("__new__")
    return _parameters(constructor)[1:] if inspect.isfunction(getattr(constructor, "__func__", constructor)) else []


def _default(field):
    if field.default_factory is not dataclasses.MISSING:
        return field.default_factory()
    return inspect.Parameter.empty if field.default is dataclasses.MISSING else field.default


def _parameters(function):
    kinds = "position", "either", "*", "keyword", "**"
    parameters = inspect.signature(function).parameters.values()
    return [_parameter(p.name, kinds[p.kind], p.default, p.annotation) for p in parameters]


def _parameter(name, passed, default, annotation):
    described = {"name": name, "passed": passed}
    if default is not inspect.Parameter.empty:
        described["default"] = _shown(default)
    return described | ({"choices": choices} if (choices := _choices(annotation)) else {})


def _shown(value):
    """A data class by its name alone, since it may gain fields."""
    return type(value).__name__ if dataclasses.is_dataclass(value) else re.sub(" at 0x[0-9a-f]+", "", repr(value))


def _choices(annotation):
    if typing.get_origin(annotation) is typing.Literal:
        return list(typing.get_args(annotation))
    return [choice for part in typing.get_args(annotation) for choice in _choices(part)]


def _commands(path, command):
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    flags = {
        flag: {"repeats": p.multiple, "takes a value": not p.is_flag, "default": repr(p.default)}
        | {"required": p.required, "choices": [str(choice) for choice in _choices(p.type_descriptor.annotation)]}
        for p in command.params
        if p.param_type_name == "option"
        for flag in (*p.opts, *p.secondary_opts)
    }
    yield path, {"arguments": [{"required": p.required, "count": p.nargs} for p in arguments], "flags": flags}
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(f"{path} {name}", subcommand)


if __name__ == "__main__":
    sections = (
        f'"{title}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in part.items())
        + "\n}"
        for title, part in surface().items()
    )
    print("{\n" + ",\n".join(sections) + "\n}")

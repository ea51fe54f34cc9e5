"""Readable signatures of the public classes, for `help` and `inspect.signature`."""

import dataclasses
import inspect
import types
from collections.abc import Iterator
from inspect import Parameter
from typing import Annotated, Any, ForwardRef, Literal, Union, get_args, get_origin


class PlainSignature:
    """A class's `__signature__`. It is worked out when it is asked for, so it costs nothing at import."""

    def __get__(self, instance: object, cls: type) -> inspect.Signature:
        if instance is not None or vars(cls).get("__signature__") is not self:  # a subclass may take other arguments
            raise AttributeError("__signature__")
        converts = hasattr(cls, "__pydantic_fields__")
        public = sorted((p for p in _parameters(cls) if not p.name.startswith("_")), key=lambda p: p.kind)
        return inspect.Signature([p.replace(annotation=_Text(_plain(p.annotation, converts))) for p in public])


def sign_plainly(*things: Any) -> None:
    """Give a plain signature to those of `things` that are classes."""
    for cls in filter(inspect.isclass, things):
        cls.__signature__ = PlainSignature()  # type: ignore[attr-defined]


class _Text(str):
    """An annotation that shows without quotes."""

    __repr__ = str.__str__


def _parameters(cls: type) -> Iterator[Parameter]:
    if dataclasses.is_dataclass(cls):
        for field in (field for field in dataclasses.fields(cls) if field.init):
            default = Parameter.empty if field.default is dataclasses.MISSING else field.default
            default = default if field.default_factory is dataclasses.MISSING else field.default_factory()
            kind = Parameter.KEYWORD_ONLY if field.kw_only else Parameter.POSITIONAL_OR_KEYWORD
            yield Parameter(field.name, kind, default=default, annotation=field.type)
    elif issubclass(cls, Exception | str):
        yield Parameter("text", Parameter.POSITIONAL_ONLY, annotation=str)
    elif inspect.isfunction(constructor := cls.__init__):
        yield from list(inspect.signature(constructor).parameters.values())[1:]


def _plain(annotation: Any, converts: bool) -> str:
    """A type without module names and validation details. A class that `converts` takes any sequence for a tuple."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    parts = [repr(part) if origin is Literal else _plain(part, converts) for part in arguments]
    if origin is Annotated:
        return parts[0]
    if origin in (Union, types.UnionType):
        return " | ".join(dict.fromkeys(parts))
    if origin is tuple and converts and arguments[-1] is ...:
        return f"Sequence[{parts[0]}]"
    if origin is not None:
        return f"{origin.__name__}[{', '.join(parts)}]"
    if isinstance(annotation, ForwardRef):
        return annotation.__forward_arg__
    if annotation is types.NoneType or annotation is ...:
        return "..." if annotation is ... else "None"
    return getattr(annotation, "__name__", str(annotation))

"""The table of problem kinds: a line for each folder, whose `kind.py` declares a `KIND`."""

from importlib import import_module

from routing.kinds.kind import Kind, Problem
from routing.model.plan import FORMS

__all__ = ["KINDS", "Problem", "kind_of"]

_FOLDERS = [
    "crossdock",
    "general",
    "echelon",
    "equipment",
    "longhaul",
    "location",
    "swapbody",
]

KINDS: dict[str, Kind] = {}


def register(kind: Kind) -> None:
    """Also tells the model, which may not import the kinds, what plans of this kind may contain."""
    KINDS[kind.name] = kind
    FORMS[kind.name] = kind.form


def kind_of(problem: Problem) -> Kind:
    for kind in KINDS.values():
        if isinstance(problem, kind.problem):
            return kind
    raise TypeError(f"expected a problem, not {type(problem).__name__}")


for _folder in _FOLDERS:
    register(import_module(f"routing.kinds.{_folder}.kind").KIND)

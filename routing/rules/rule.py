"""The base class of every rule, built in or not."""

import re
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from routing.rules.intervals import Intervals
from routing.rules.operations import Operations, RuleError
from routing.rules.primitives import Primitive

_OURS = tuple(Path(__file__).parents[2] / package for package in ("cpsched", "routing", "scheduling"))


class Rule:
    """A synchronization rule. Subclass it and override one or more of its three methods.

    Prefer `constraints`: primitives steer the search, and explanations can take them apart. The other two
    are tested on candidate plans. Explanations use the attribute ``name``, or else the name of the class.
    """

    def constraints(self, operations: Operations) -> Iterable["Primitive | Rule"]:
        """State the rule as primitives or other rules. Called once, before there is a plan."""
        return ()

    def post(self, model: Any, intervals: Intervals) -> None:
        """Add constraints to the CP-SAT `model` that times one plan, and costs with ``intervals.add_cost``."""

    def holds(self, plan: Any, problem: Any) -> bool:
        """Whether a timed plan obeys the rule.

        To find the routes at fault, the search also asks about single routes; those answers only guide it.
        When a schedule is checked, `plan` is the timed schedule and `problem` is None.
        """
        return True


def overrides(rule: Rule, method: str) -> bool:
    return getattr(type(rule), method) is not getattr(Rule, method)


def name_of(rule: object) -> str:
    """``MaxDwell`` and ``max_dwell`` are both "max dwell"."""
    if name := getattr(rule, "name", None):
        return str(name)
    code_name = getattr(rule, "__name__", type(rule).__name__).strip("_<>")
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|_", " ", code_name).lower()


@contextmanager
def attributed_to(name: str) -> Iterator[None]:
    """Report whatever goes wrong in users' code as a fault of the rule `name`."""
    try:
        yield
    except Exception as error:
        if isinstance(error, RuleError) and str(error).startswith("rule '"):
            raise
        raise RuleError(f"rule {name!r}: {failure(error)}") from error


def failure(error: BaseException) -> str:
    """An exception in one line, with the last place in users' code that it passed."""
    cause = str(error) if isinstance(error, RuleError) else f"{type(error).__name__}: {error}"
    if isinstance(error, ValidationError):
        faults = (f"{'.'.join(map(str, f['loc']))} {f['msg'].removeprefix('Value error, ')}" for f in error.errors())
        cause = f"{error.title}: {'; '.join(map(str.strip, faults))}"
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if _is_users(Path(frame.filename))]
    return cause + (f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else "")


def _is_users(path: Path) -> bool:
    libraries = ("site-packages" in path.parts, path.is_relative_to(Path(traceback.__file__).parent))
    return not (any(libraries) or path.name.startswith("<") or any(map(path.is_relative_to, _OURS)))

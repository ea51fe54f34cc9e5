"""Checks and defaults for the arguments that the public functions share."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral, Real
from typing import get_args

from cpsched import machine
from cpsched.errors import InputError
from routing.kinds.table import Problem, kind_of
from routing.model.plan import Plan
from routing.model.replanning import LockError
from routing.model.situation import ReplanningError
from routing.model.variants import VariantError
from routing.rules.operations import RuleError
from routing.rules.rulebook import RuleLike
from routing.search.exact import ExactError
from routing.search.lns.candidate import Engine
from scheduling.check import UnknownTaskError
from scheduling.runtime import ortools_import

Rules = RuleLike | Iterable[RuleLike]
MOST_WORKERS = 256
_EXACT_SECONDS = 60.0
_LARGEST_AMOUNT = 1e12


def require_kind(plan: Plan, kind: str) -> None:
    if not isinstance(plan, Plan):
        raise InputError(f"expected a plan, not {type(plan).__name__}")
    if plan.kind != kind:
        raise InputError(f"the plan is of the kind {plan.kind!r}, but the problem is of the kind {kind!r}")


def as_list(rules: Rules) -> list[RuleLike]:
    if isinstance(rules, str | os.PathLike):
        raise InputError("rules are objects; cpsched.rules.load reads them from a file")
    return list(rules) if isinstance(rules, Iterable) else [rules] * (rules is not None)


@contextmanager
def as_input_errors() -> Iterator[None]:
    try:
        yield
    except (
        ExactError,
        ortools_import.LibraryError,
        LockError,
        ReplanningError,
        RuleError,
        UnknownTaskError,
        VariantError,
    ) as error:
        raise InputError(str(error)) from error.__cause__


def limit_for(problem: Problem, seconds: float | None, iterations: int | None, exact: bool = False) -> float | None:
    """The `seconds` as given or, if there is no limit at all, as many as suit the problem."""
    if seconds is not None or iterations is not None:
        return seconds
    return _EXACT_SECONDS if exact else min(max(round(0.3 * kind_of(problem).size(problem)), 2), 300)


def cores() -> int:
    return min(machine.cores(), MOST_WORKERS)


def require_limits(time_limit: object, iterations: object, workers: object, engine: object) -> None:
    require_seconds(time_limit)
    require_whole("iterations", iterations, 0)
    require_whole("workers", workers, 1, MOST_WORKERS)
    if engine not in get_args(Engine):
        raise InputError(f"engine must be 'auto' or 'ortools', not {engine!r}")


def require_seconds(value: object) -> None:
    if value is not None and not (isinstance(value, Real) and 0 <= float(value) < math.inf):
        raise InputError(f"the time limit must be a number of seconds, 0 or more, not {value!r}")


def require_whole(name: str, value: object, least: int, most: int = 2**63 - 1) -> None:
    if value is not None and not (isinstance(value, Integral) and least <= int(value) <= most):
        span = f"from {least} to {most}" if most < 2**32 else f"of {least} or more"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}")


def require_delays(delays: Mapping[str, float]) -> None:
    for task, delay in delays.items():
        require_amount(f"the delay of {task!r}", delay)


def require_amount(what: str, amount: object) -> None:
    if not (isinstance(amount, Real) and 0 <= float(amount) <= _LARGEST_AMOUNT):
        raise InputError(f"{what} must be a number from 0 to {_LARGEST_AMOUNT:g}, not {amount!r}")

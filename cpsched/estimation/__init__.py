"""Total distance without solving, by regression on an instance's features (Dragomir, 2020, chapter 7)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from cpsched.checking import check
from cpsched.errors import InputError
from cpsched.estimation.families import driven, profile_of
from cpsched.estimation.regression import FEWEST_DAYS, fitted, outside, predicted
from cpsched.formats import read
from cpsched.formats.estimator import Estimator, Family
from routing.kinds.table import Problem
from routing.model.plan import Plan

SHIPPED = Path(__file__).parent / "shipped"


@dataclass(frozen=True)
class Estimate:
    """The result of `estimate`.

    Attributes
    ----------
    distance, low, high
        The total distance of a good plan, and an interval that holds it on about nine days in ten.
    baseline
        What the square root of stops times area gives, for comparison.
    family
        ``"tsp"``, ``"vrptw"``, ``"longhaul"`` or ``"crossdock"``.
    warnings
        Each way in which the problem lies outside what the model was fitted on. The interval does not allow for them.
    """

    distance: float
    low: float
    high: float
    baseline: float
    family: str
    warnings: tuple[str, ...] = ()


def estimate(problem: Problem, model: Estimator | None = None) -> Estimate:
    """Predict the total distance of a general, long-haul or cross-dock problem, which is taken to be feasible.

    The `model` is one from `fit`. Default: the one that comes with cpsched.
    """
    profile = profile_of(problem)
    model = model or _shipped(profile.family)
    if model.family != profile.family:
        raise InputError(f"the model was fitted on {model.family} problems, but this is a {profile.family} problem")
    distance, spread = predicted(model, profile), math.exp(model.spread)
    baseline, warnings = model.baseline * profile.baseline, outside(model, profile) if distance else ()
    return Estimate(distance, distance / spread, distance * spread, baseline, profile.family, warnings)


def fit(days: Iterable[tuple[Problem, Plan]]) -> Estimator:
    """A model for `estimate`, from at least five problems of one family with their plans. `write` saves it."""
    samples = []
    for number, (problem, plan) in enumerate(days, start=1):
        verdict, name = check(problem, plan, explain=False), f"day {number}" + f" ({problem.name})" * bool(problem.name)
        if verdict.timed is None:
            cause = verdict.violations[0].message if verdict.violations else verdict.summary
            raise InputError(f"{name}: its plan must be feasible, but {cause}")
        samples.append((profile := profile_of(problem), distance := driven(problem, verdict.timed)))
        if not (distance and profile.base):
            raise InputError(f"{name}: nothing is driven, so nothing can be learned from it")
        if profile.family != samples[0][0].family:
            raise InputError(f"{name}: is a {profile.family} problem, but day 1 is a {samples[0][0].family} problem")
    if len(samples) < FEWEST_DAYS:
        raise InputError(f"a fit needs at least {FEWEST_DAYS} solved days, not {len(samples)}")
    return fitted(samples)


@cache
def _shipped(family: Family) -> Estimator:
    return read(SHIPPED / f"{family}.json")

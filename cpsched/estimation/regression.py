"""A fitted model: distance is a base length, times the exponential of a few terms that stepwise regression chose."""

import math
from collections.abc import Sequence
from itertools import combinations_with_replacement
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from cpsched.formats.estimator import Estimator, Family, Term
from routing.model.network import Matrix

FEWEST_DAYS = 5

_DAYS_PER_TERM = 6
_FOLDS = 5
_COVERAGE = 0.9
_MARGIN = 0.15  # of a feature's range: so far beyond it the model still extrapolates, and does not warn


class Profile(NamedTuple):
    """What is known of an instance. Its features have no unit, so a model holds at any scale."""

    family: Family
    base: float  # a length that the distance is roughly in proportion to
    baseline: float  # the square root of stops times area
    features: dict[str, float]


def predicted(model: Estimator, profile: Profile) -> float:
    """The distance. Features are clipped to near their ranges, since products of them extrapolate badly."""
    values = {name: np.clip(profile.features.get(name, 0.0), *_widened(span)) for name, span in model.ranges.items()}
    exponent = sum(term.weight * math.prod(values[name] for name in term.features) for term in model.terms)
    return profile.base * math.exp(min(exponent, 50))


def outside(model: Estimator, profile: Profile) -> tuple[str, ...]:
    def shown(name: str, value: float) -> str:
        return f"{math.exp(value) if name.startswith('log ') else value:.3g}"

    return tuple(
        f"{name.removeprefix('log ')} is {shown(name, value)}, but was from {' to '.join(shown(name, x) for x in span)}"
        for name, span in model.ranges.items()
        if not _widened(span)[0] <= (value := profile.features.get(name, 0.0)) <= _widened(span)[1]
    )


def fitted(samples: Sequence[tuple[Profile, float]]) -> Estimator:
    """Errors come from cross-validation of the whole procedure, the choice of terms included."""
    profiles, distances = [profile for profile, _ in samples], np.array([distance for _, distance in samples])
    values = {name: np.array([profile.features[name] for profile in profiles], float) for name in profiles[0].features}
    varying = [name for name, column in values.items() if np.ptp(column) > 1e-9]
    terms = [(), *((name,) for name in varying)]
    terms += combinations_with_replacement(varying, 2) if len(samples) > 3 * len(varying) else ()
    table = np.column_stack([math.prod((values[name] for name in term), start=np.ones(len(samples))) for term in terms])
    wanted, misses = np.log(distances / [profile.base for profile in profiles]), np.zeros(len(samples))
    for fold in (np.arange(len(samples)) % _FOLDS == number for number in range(_FOLDS)):
        misses[fold] = table[fold] @ stepwise(table[~fold], wanted[~fold]) - wanted[fold]
    roots = np.array([profile.baseline for profile in profiles]) / distances
    baseline = 1 / (np.median(roots) or 1.0)
    # A prediction interval; the last factor stands for the wider tails of Student's distribution.
    spread = NormalDist().inv_cdf((1 + _COVERAGE) / 2) * np.sqrt(np.mean(misses**2)) * (1 + 1.5 / len(samples))
    return Estimator(
        family=profiles[0].family,
        days=len(samples),
        error=_short(np.mean(np.abs(np.expm1(misses.clip(-20, 20))))),
        baseline_error=_short(np.mean(np.abs(baseline * roots - 1))),
        spread=_short(min(spread, 50)),
        baseline=_short(baseline),
        terms=[
            Term(term, _short(weight)) for term, weight in zip(terms, stepwise(table, wanted), strict=True) if weight
        ],
        ranges={name: (_short(column.min()), _short(column.max())) for name, column in values.items()},
    )


def stepwise(table: Matrix, wanted: Matrix) -> Matrix:
    """A weight for each column; the first is always in. Others come and go while the information criterion falls.

    The criterion is Schwarz's, extended for the number of columns that there are to choose from.
    """
    rows, columns = table.shape

    def solved(chosen: list[int]) -> tuple[float, list[int], Matrix]:
        weights = np.linalg.lstsq(table[:, chosen], wanted)[0].astype(np.float64)
        misfit = np.mean((table[:, chosen] @ weights - wanted) ** 2) + 1e-14
        return rows * math.log(misfit) + len(chosen) * math.log(rows * math.sqrt(columns)), chosen, weights

    best = solved([0])
    while True:
        chosen = best[1]
        steps = [[other for other in chosen if other != column] for column in chosen[1:]]
        if len(chosen) <= rows / _DAYS_PER_TERM:
            steps += [[*chosen, column] for column in range(columns) if column not in chosen]
        step = min(map(solved, steps), key=lambda found: found[0], default=best)
        if step[0] >= best[0] - 1e-9:
            return np.bincount(chosen, best[2], columns).astype(float)
        best = step


def _widened(span: tuple[float, float]) -> tuple[float, float]:
    margin = _MARGIN * (span[1] - span[0]) + 1e-5
    return span[0] - margin, span[1] + margin


def _short(value: float | np.floating) -> float:
    return float(f"{value:.7g}")

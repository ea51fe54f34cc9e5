"""Lengths and shares that describe the stops of one depot."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing.model.network import Matrix, Roads

_WAITING = 0.3  # in the nearness of two stops, against 1 for driving and for being late


class Call(NamedTuple):
    place: str
    load: float  # positive if it comes from the depot, negative if it goes there
    earliest: float
    latest: float | None
    service: float


class Area(NamedTuple):
    """A depot, with the stops that it serves and the capacity and hours of its vehicles."""

    depot: str
    calls: Sequence[Call]
    capacity: float | None
    opens: float
    closes: float | None


def measure(roads: Roads, area: Area) -> tuple[dict[str, float], dict[str, float]]:
    """Lengths, which add up over areas; and shares, which are averaged."""
    places, loads, *times_of_calls = zip(*area.calls, strict=True)
    distances, times = (_closed(matrix) for matrix in roads.matrices([*places, area.depot]))
    count, distances = len(places), (distances + distances.T) / 2
    between, away = distances[:-1, :-1] + np.diag(np.full(count, distances.max())), distances[-1, :-1]
    opens, closes, service = (np.array(values, float) for values in times_of_calls)
    endless = max(area.opens, opens.max()) + service.sum() + (count + 2) * times.max()
    ends = endless if area.closes is None else min(area.closes, endless)
    opens = np.maximum(opens, area.opens + times[-1, :-1])
    closes = np.maximum(opens, np.fmin(closes, ends - times[:-1, -1] - service))

    step = times[:-1, :-1] + service[:, None]
    follows, middle = opens[:, None] + step <= closes, (opens + closes) / 2
    np.fill_diagonal(follows, False)
    late, wait = middle[:, None] + step - closes, opens - middle[:, None] - step
    pace = distances.sum() / (times.sum() or 1.0)
    apart = between + pace * (np.maximum(late, 0) + _WAITING * np.maximum(wait, 0))
    both_ways = np.minimum(apart, apart.T)
    successors = np.sort(np.minimum(np.where(follows, between, np.inf), (away[:, None] + away)), axis=1)

    pairs, timed_pairs = _tree(distances), _tree(both_ways)
    links, degrees = distances[pairs], np.bincount(np.concatenate(pairs))
    weights = np.array(loads) / (area.capacity or math.inf)
    by_load = max(weights.clip(0).sum(), -weights.clip(None, 0).sum())
    work = service + np.sort(step - service[:, None] + np.diag(np.full(count, times.max())), axis=1)[:, :3].mean(axis=1)
    by_time = _busiest(opens, closes, work)
    vehicles, nearest = max(1.0, by_load, by_time), np.sort(between, axis=1)
    near = between.argsort(axis=1)[:, :3]
    lengths = {
        "spanning tree": links.sum(),
        "longest links": np.sort(links)[-3:].sum(),
        "long links": np.maximum(links - 2 * np.median(links), 0).sum(),
        "widest gap": distances.max(),
        "odd links": _nearest_among(distances, np.flatnonzero(degrees % 2)),
        "nearest stops": nearest[:, 0].sum(),
        "near stops": nearest[:, :4].mean(axis=1).sum(),
        "nearest in time": successors[:, 0].sum(),
        "near in time": successors[:, :5].mean(axis=1).sum(),
        "tree in time": both_ways[timed_pairs].sum(),
        "drives of that tree": between[timed_pairs].sum(),
        "drives in time": np.take_along_axis(between, both_ways.argsort(axis=1)[:, :3], axis=1).mean(axis=1).sum(),
        "radial by load": 2 * max(away @ weights.clip(0), -away @ weights.clip(None, 0)),
        "radial by vehicle": 2 * away.mean() * vehicles,
        "radial by whole vehicle": 2 * np.sort(away)[::-1][:: max(1, round(count / vehicles))].sum(),
        "farthest stop": away.max(),
        "mean gap": distances.mean(),
        "root of area": math.sqrt(count * _area(distances)),
    }
    shares = {
        "log stops per vehicle": math.log(max(1.0, count / vehicles)),
        "log vehicles by time": math.log(max(1.0, by_time)),
        "log vehicles by load": math.log(max(1.0, by_load)),
        "share of pairs in either order": float((follows & follows.T).sum() + count) / count**2,
        "share of pairs in no order": float((~follows & ~follows.T).sum() - count) / count**2,
        "share of neighbours out of step": float(
            np.mean(np.take_along_axis(both_ways - between, near, axis=1) > 2 * away.mean() / math.sqrt(count))
        ),
        "mean load per capacity": float(np.abs(weights).mean()),
    }
    return lengths, shares


def _closed(matrix: Matrix) -> Matrix:
    """A missing road counts as twice the longest."""
    matrix = np.nan_to_num(matrix, posinf=2 * matrix[np.isfinite(matrix)].max(initial=0.0))
    np.fill_diagonal(matrix, 0.0)
    return matrix


def _tree(distances: Matrix) -> tuple[np.ndarray, np.ndarray]:
    """The two ends of each link of a minimum spanning tree, by Prim's method."""
    best, parent, outside = distances[0].copy(), np.zeros(len(distances), int), np.arange(len(distances)) > 0
    for _ in range(len(distances) - 1):
        node = np.where(outside, best, np.inf).argmin()
        outside[node] = False
        closer = outside & (distances[node] < best)
        parent[closer], best[closer] = node, distances[node, closer]
    return np.arange(1, len(distances)), parent[1:]


def _nearest_among(distances: Matrix, nodes: np.ndarray) -> float:
    return float(np.sort(distances[np.ix_(nodes, nodes)], axis=1)[:, 1:3].mean(axis=1).sum())


def _busiest(opens: Matrix, closes: Matrix, work: Matrix) -> float:
    """The most vehicles at work at once, if each stop's work is spread evenly over its window."""
    spans = np.maximum(closes - opens + work, 1e-9)
    moments = np.quantile(opens + spans / 2, np.linspace(0, 1, 24))[:, None]
    return float((((opens <= moments) & (moments <= opens + spans)) @ (work / spans)).max())


def _area(distances: Matrix) -> float:
    """The area of the box around the places, along the line between the two farthest. It needs no coordinates."""
    one, other = np.unravel_index(distances.argmax(), distances.shape)
    length = distances[one, other] or 1.0
    along = (distances[one] ** 2 - distances[other] ** 2 + length**2) / (2 * length)
    across = np.sqrt(np.maximum(distances[one] ** 2 - along**2, 0))
    side = across.argmax()
    products = across**2 + across[side] ** 2 + (along - along[side]) ** 2 - distances[side] ** 2
    signed = products / (2 * across[side] or 1.0)
    return float(np.ptp(along) * np.ptp(signed.clip(-length, length)))

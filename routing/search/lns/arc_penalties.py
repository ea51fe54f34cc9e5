"""Tolls on a walk's own copy of the roads: how it learns what rules it cannot read have refused."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from routing.search.lns.route_filter import Road
from routing.search.lns.workspace import Workspace

_FIRST = 0.2  # in mean roads of the plan
_REPEATED = 1.3  # each further offence multiplies a toll by this, and adds a first one
_HIGHEST = 20.0


class ArcPenalties:
    """After any change, the walk's plan must be loaded again."""

    def __init__(self, walk: Workspace[Any], untolled: Workspace[Any]) -> None:
        routes = walk.kernel.state.routes
        self._distances, self._true = routes.roads.distance, untolled.kernel.state.routes.roads.distance
        self._inner = np.ones(len(self._true), bool)  # the places where no leg begins or ends
        self._inner[routes.stops.place[routes.legs.opening[0] :]] = False
        self._penalties: dict[Road, float] = {}
        self._between_stops, self._unit = 0.0, 1.0

    def charge(self, roads: Sequence[Road], plan: Sequence[Road]) -> None:
        """Raise the tolls of some `roads` of a `plan`."""
        if not self._penalties and plan:
            self._unit = float(self._true[tuple(zip(*plan, strict=True))].mean()) or 1.0
        for road in roads:
            self._set(road, _raised(self._penalties.get(road, 0.0)))

    def fade(self, factor: float, free: Collection[Road]) -> None:
        for road, toll in list(self._penalties.items()):
            self._set(road, 0.0 if road in free or toll < _FIRST / 4 else factor * toll)

    def thin_out(self, further: bool) -> None:
        """Raise, or else lift, a toll on every road between two stops: short routes obey most rules.

        At its highest it starts again from nothing, in case a rule wants long ones.
        """
        toll = _raised(self._between_stops) if further and self._between_stops < _HIGHEST else 0.0
        if toll != self._between_stops:
            self._between_stops = toll
            self._distances[:] = self._true + toll * self._unit * np.outer(self._inner, self._inner)
            self.fade(1.0, ())

    def _set(self, road: Road, toll: float) -> None:
        common = self._between_stops * (self._inner[road[0]] and self._inner[road[1]])
        self._distances[road] = self._true[road] + (toll + common) * self._unit
        self._penalties[road] = toll
        if not toll:
            del self._penalties[road]


def _raised(toll: float) -> float:
    return min(_FIRST + _REPEATED * toll, _HIGHEST)

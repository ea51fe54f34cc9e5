"""Penalties on arcs, in a chain's own copy of the distances: they steer it away from what lazy rules refuse."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from routing.search.lns.route_filter import Arc
from routing.search.lns.workspace import Workspace

_FIRST = 0.2  # in mean arcs of the plan
_REPEATED = 1.3  # each further refusal multiplies a penalty by this, and adds a first one
_HIGHEST = 20.0


class ArcPenalties:
    """After any change, the chain's plan must be loaded again."""

    def __init__(self, penalised: Workspace[Any], original: Workspace[Any]) -> None:
        routes = penalised.kernel.state.routes
        places, both = routes.roads.shape[1], (routes.roads, original.kernel.state.routes.roads)
        self._distances, self._true = (roads.reshape(-1, places, places).distance for roads in both)  # by profile
        self._inner = np.ones(places, bool)  # the places where no leg begins or ends
        self._inner[routes.stops.place[routes.legs.opening[0] :]] = False
        self._penalties: dict[Arc, float] = {}
        self._between_stops, self._unit = 0.0, 1.0

    def charge(self, arcs: Sequence[Arc], plan: Sequence[Arc]) -> None:
        """Raise the penalties of some `arcs` of a `plan`."""
        if not self._penalties and plan:
            self._unit = float(self._true[0][tuple(zip(*plan, strict=True))].mean()) or 1.0
        for arc in arcs:
            self._set(arc, _raised(self._penalties.get(arc, 0.0)))

    def fade(self, factor: float, free: Collection[Arc]) -> None:
        """Multiply all penalties by `factor`, and lift those that are small or on a `free` arc."""
        for arc, penalty in list(self._penalties.items()):
            self._set(arc, 0.0 if arc in free or penalty < _FIRST / 4 else factor * penalty)

    def shorten_routes(self, further: bool) -> None:
        """Raise `further`, or else lift, a penalty on every arc between two stops: short routes obey most rules.

        At its highest it starts again from nothing, in case a rule wants long ones.
        """
        penalty = _raised(self._between_stops) if further and self._between_stops < _HIGHEST else 0.0
        if penalty != self._between_stops:
            self._between_stops = penalty
            self._distances[:] = self._true + penalty * self._unit * np.outer(self._inner, self._inner)
            self.fade(1.0, ())

    def _set(self, arc: Arc, penalty: float) -> None:
        common = self._between_stops * (self._inner[arc[0]] and self._inner[arc[1]])
        self._distances[:, arc[0], arc[1]] = self._true[:, arc[0], arc[1]] + (penalty + common) * self._unit
        self._penalties[arc] = penalty
        if not penalty:
            del self._penalties[arc]


def _raised(penalty: float) -> float:
    return min(_FIRST + _REPEATED * penalty, _HIGHEST)

"""The arrays that the kernels of all kinds have in common."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from routing.model.network import Matrix
from routing.search.kernel.journal import new_journal
from routing.search.kernel.legs import Routes
from routing.search.kernel.removal import Ruin
from routing.search.kernel.walk import CONTROL, NOW, Walk
from scheduling.compiled.jit import Table, single
from scheduling.compiled.rng import new_rng

_WAITING_WEIGHT = 0.2  # against 1 for driving and for being late


def shared_fields(
    routes: Routes, walk: Walk, ruin: Ruin, random: np.random.Generator, control: Sequence[tuple[str, str]] = ()
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The fields that every `State` has, and those of every `Kernel`. A kind may add fields to the `control`."""
    of_state = {"routes": routes, "journal": new_journal(routes), "totals": walk.totals[NOW]}
    return of_state, {"walk": walk, "ruin": ruin, "control": single([*CONTROL, *control]), "rng": new_rng(random)}


def ranks(keys: Iterable[NDArray[Any]]) -> NDArray[np.float64]:
    """(orders of insertion, requests): each request's rank by each key, from 0 to 1. Equal keys rank the same."""
    return np.array([np.searchsorted(np.sort(key), key) / len(key) for key in keys])


def proximity(times: Matrix, stops: Table, latest: NDArray[np.float64]) -> Matrix:
    """How far apart stops are in driving, waiting and lateness, in their better order (Vidal et al., 2013)."""
    leaving = times + stops.service[:, None]
    waiting = np.maximum(stops.earliest - latest[:, None] - leaving, 0)
    apart = times + _WAITING_WEIGHT * waiting + np.maximum(stops.earliest[:, None] + leaving - latest, 0)
    return np.minimum(apart, apart.T)

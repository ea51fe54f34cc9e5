"""Quick proofs that boxes do not fit.

A dual feasible function maps sizes so that any that fit side by side still do (Fekete and Schepers, 2004).
Applied to both axes, it gives another area that may not exceed the floor's.
"""

import numpy as np
from numpy.typing import NDArray

from scheduling.loading.grid import GridLoad

_STAIRCASES = range(1, 7)
_MOST_THRESHOLDS = 24


def refutes(load: GridLoad) -> bool:
    orientations = [load.orientations(box) for box in load.boxes]
    if not all(orientations) or not orientations:
        return bool(orientations)
    sizes = np.array([(own[0], own[-1]) for own in orientations])  # (boxes, turnings, axes)
    along, across = _shares(sizes[..., 0], load.length), _shares(sizes[..., 1], load.width)
    return any(((row * across).min(axis=2).sum(axis=1) > 1 + 1e-9).any() for row in along)


def _shares(sizes: NDArray[np.int64], whole: int) -> NDArray[np.float64]:
    """The share of the `whole` that each size counts as, under each function."""
    small = np.unique(sizes[(sizes > 0) & (2 * sizes <= whole)])
    thresholds = small[:: len(small) // _MOST_THRESHOLDS + 1]
    rounded = [np.where(sizes > whole - t, 1.0, np.where(sizes < t, 0.0, sizes / whole)) for t in thresholds]
    counted = [
        np.where(2 * sizes > whole, 1 - (whole - sizes) // t / (whole // t), sizes // t / (whole // t))
        for t in thresholds
    ]
    counted = [np.where(2 * sizes == whole, 0.5, shares) for shares in counted]
    stairs = [np.where(sizes * (k + 1) % whole == 0, sizes / whole, sizes * (k + 1) // whole / k) for k in _STAIRCASES]
    return np.array([sizes / whole, *rounded, *counted, *stairs])

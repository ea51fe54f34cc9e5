"""Random numbers for compiled code. Each worker has its own generator, so that a seed fixes the search."""

import numpy as np

from scheduling.compiled.jit import Record, compiled, single

_MULTIPLIER = np.uint64(6364136223846793005)  # Knuth's 64-bit linear congruential generator
_INCREMENT = np.uint64(1442695040888963407)
_WEAK_BITS = np.uint64(11)


def new_rng(generator: np.random.Generator) -> Record:
    return single([("state", "u8")], state=int(generator.integers(2**63)))


@compiled
def uniform(rng: Record) -> float:
    """A number in [0, 1)."""
    rng.state = rng.state * _MULTIPLIER + _INCREMENT
    return np.int64(rng.state >> _WEAK_BITS) * 2.0**-53


@compiled
def below(rng: Record, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(rng) * limit)

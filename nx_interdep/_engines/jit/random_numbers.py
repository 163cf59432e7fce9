"""A random number generator for kernels, with its state in the caller's hands."""

from __future__ import annotations

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import inlined

# Knuth's 64-bit linear congruential generator; only its high half is used.
_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_HALF = np.uint64(32)


def new_dice(*seeds: int) -> Array:
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64)


@inlined
def below(dice: Array, count: int) -> int:
    """Return one of 0 to count - 1."""
    dice[0] = dice[0] * _MULTIPLIER + _INCREMENT
    return (int(np.int64(dice[0] >> _HALF)) * count) >> 32


@inlined
def uniform(dice: Array) -> float:
    """Return a number strictly between 0 and 1."""
    return (below(dice, 2**30) + 0.5) / 2**30

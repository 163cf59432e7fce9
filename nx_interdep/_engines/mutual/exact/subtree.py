"""The stack of the search: each branch either attacks a node or fixes it as spared."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.bits import words_for

NEVER, NO_ROOT = 2**31 - 1, -1

# Levels keep what the bounds learn, up to so many levels and numbers. Deeper ones start afresh.
_MOST_KEPT, _MEMORY = 64, 1_000_000


class Subtree(NamedTuple):
    """The explicit stack of a depth-first search, in memory linear in the node count.

    Level d has attacked ``path[:d]``. Each level from `base` to `depth` - 1 has yet to try
    sparing its node of the path; levels below `base` are another subtree's business.
    """

    path: Array
    fixed_at: Array  # the level from which a node may not be attacked
    gone_at: Array  # the level from which a node is attacked, or in no large component
    levels: Array  # base, depth
    # These have the fields of `State`, for each level that keeps them.
    root: Array
    loose: Array
    cut: Array
    strain: Array

    @classmethod
    def whole(cls, n: int, layers: int, deepest: float) -> Subtree:
        kept = 1 + int(min(max(0, deepest), _MOST_KEPT, _MEMORY / n))
        stack = np.zeros(n, np.int32), *np.full((2, n), NEVER, np.int32), np.zeros(2, np.int64)
        loose = np.zeros((kept, layers, words_for(n)), np.uint64)
        cut, strain = np.zeros((kept, n + 1)), np.ones((kept, n))
        return cls._make([*stack, np.full(kept, NO_ROOT), loose, cut, strain])

    @property
    def attack(self) -> Array:
        return self.path[: self.levels[1]]

    def move_on(self) -> None:
        """Leave the deepest level, for the branch that spares its node."""
        depth = self.levels[1]
        self.fixed_at[self.fixed_at >= depth] = self.gone_at[self.gone_at >= depth] = NEVER
        self.fixed_at[self.path[depth - 1]] = self.levels[1] = depth - 1

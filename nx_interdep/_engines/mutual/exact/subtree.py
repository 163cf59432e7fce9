"""The stack of the search: each branch either attacks a node or fixes it as spared."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array

NEVER = 2**31 - 1

# A bound keeps what it learns at this many levels for their children. Deeper ones share one more
# row, and start afresh each time.
KEPT_LEVELS = 64


class Subtree(NamedTuple):
    """The explicit stack of a depth-first search, in memory linear in the node count.

    Level d has attacked ``path[:d]``. Each level from `base` to `depth` - 1 has yet to try
    sparing its node of the path; levels below `base` are another subtree's business.
    """

    path: Array
    fixed_at: Array  # the level from which a node may not be attacked
    gone_at: Array  # the level from which a node is attacked, or in no large component
    levels: Array  # base, depth

    @classmethod
    def whole(cls, n: int) -> Subtree:
        marks = np.full((2, n), NEVER, np.int32)
        return cls(np.zeros(n, np.int32), marks[0], marks[1], np.zeros(2, np.int64))

    @property
    def attack(self) -> Array:
        return self.path[: self.levels[1]]

    def move_on(self) -> None:
        """Leave the deepest level, for the branch that spares its node."""
        depth = self.levels[1]
        self.fixed_at[self.fixed_at >= depth] = self.gone_at[self.gone_at >= depth] = NEVER
        self.fixed_at[self.path[depth - 1]] = self.levels[1] = depth - 1

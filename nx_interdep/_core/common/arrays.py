"""Arrays of node numbers."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

Array = NDArray[Any]


class Lists(NamedTuple):
    """List i is ``items[start[i]:start[i + 1]]``."""

    start: Array
    items: Array

    @classmethod
    def of(cls, count: int, owners: Array, items: Array) -> Lists:
        """Group `items` by their `owners`, without repeats."""
        shape = count, int(items.max(initial=0)) + 1
        matrix = coo_array((np.ones(len(items), bool), (owners, items)), shape=shape).tocsr()
        # Unsigned indices spare the kernels a test for negative ones at every access.
        return cls(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32))

    def gather(self, owners: Array) -> tuple[Array, Array]:
        """Return the lists of `owners` end to end: each item's owner, and the items."""
        first = self.start[owners].astype(np.int64)
        counts = self.start[owners + 1] - first
        places = np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
        return np.repeat(owners, counts), self.items[places].astype(np.int64)


class Solution(NamedTuple):
    """Nodes by number, the value they reach of what is minimised, and a proved bound on it."""

    nodes: Array
    value: float
    lower_bound: float


def node_array(nodes: Any = ()) -> Array:
    return np.array(nodes, dtype=np.int64)


def distinct(numbers: Array) -> Array:
    """Return what ``np.unique`` does, which hashes integers and takes many times as long."""
    ordered = np.sort(numbers, axis=None)
    return np.append(ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]])

"""Which bounds a state gets."""

from __future__ import annotations

from typing import Any, NamedTuple

from nx_interdep._core.mutual.layers import Adjacency
from nx_interdep._engines.drivers.sharing import PRUNED
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import scalars, subroutine
from nx_interdep._engines.mutual.exact.components import Flood
from nx_interdep._engines.mutual.exact.damage import Cuts, bound_by_trees, new_cuts
from nx_interdep._engines.mutual.exact.pairs.bound import (
    NOT_APPLICABLE,
    PairBound,
    bound_by_pairs,
    new_pair_bound,
)
from nx_interdep._engines.mutual.exact.safety import Safety, keep_root, new_safety
from nx_interdep._engines.mutual.exact.state import State
from nx_interdep._engines.mutual.exact.trees import Trees, new_trees
from nx_interdep._engines.mutual.exact.witnesses import (
    Witnesses,
    bound_by_witnesses,
    has_room,
    new_witnesses,
)

# As a share of the component. Nearer to a collapse, pairs cost more than they save.
_MOST_LOSS_FOR_PAIRS = 0.5


class Bounds(NamedTuple):
    witnesses: Witnesses
    safety: Safety
    trees: Trees
    cuts: Cuts
    pairs: PairBound
    use: Any


def new_bounds(
    adjacency: Adjacency, witnesses: bool = True, trees: bool = True, pairs: bool = True
) -> Bounds:
    """Tests switch off all bounds but one, to check it alone."""
    layers, n = len(adjacency.start), adjacency.start.shape[1] - 1
    use = scalars(witnesses=witnesses, trees=trees, pairs=pairs)
    return Bounds(
        new_witnesses(n), new_safety(n), new_trees(n, layers), new_cuts(n, layers),
        new_pair_bound(adjacency), use,
    )  # fmt: skip


@subroutine
def bound(state: State, flood: Flood, bounds: Bounds) -> int:
    """Return PRUNED, UNDECIDED, or the node to try."""
    now, use = state.now, bounds.use
    if use.witnesses and (has_room(state) or not (use.trees or use.pairs)):
        return bound_by_witnesses(state, flood, bounds.witnesses)
    root = keep_root(state)
    if not bits.has(state.fixed, root):
        return root
    by_pairs = use.pairs and (
        now.size - now.target < _MOST_LOSS_FOR_PAIRS * now.size or not use.trees
    )
    node = state.free[0] + 0
    if use.trees:
        node = bound_by_trees(state, flood, bounds.safety, bounds.trees, bounds.cuts)
    if node == PRUNED or not by_pairs:
        return int(node)
    verdict = bound_by_pairs(state, flood, bounds.safety, bounds.pairs)
    return int(node if verdict == NOT_APPLICABLE else verdict)

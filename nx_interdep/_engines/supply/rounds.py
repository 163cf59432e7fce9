"""The cascade round by round, on SciPy's sparse graph routines."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from nx_interdep._core.arrays import Array, node_array
from nx_interdep._core.wiring import Wiring

WORKING = NOBODY = -1


class Outcome(NamedTuple):
    """For each node, when and why it was lost."""

    round: Array  # WORKING if it was not
    culprit: Array  # the earlier loss that ended it; NOBODY if it failed or never had a source
    need: Array  # the need that went unmet, or NOBODY
    parent: Array  # its last step from a source, or itself

    @property
    def working(self) -> Array:
        return np.asarray(self.round == WORKING)

    def served(self, wiring: Wiring) -> float:
        return exact_sum(wiring.value[self.working])


def exact_sum(values: Array) -> float:
    """Return a sum that does not depend on the order of `values` or on any zeros."""
    return math.fsum(values[values > 0].tolist())


def intact_outcome(wiring: Wiring) -> Outcome:
    """Return what works with no failure. What no source reaches is lost in round 0."""
    parent = _tree(wiring, np.ones(wiring.n, bool))
    nobody = np.full(wiring.n, NOBODY)
    outcome = run_rounds(
        wiring, Outcome(nobody, nobody, nobody, parent), np.flatnonzero(parent < 0)
    )
    return outcome


def run_rounds(wiring: Wiring, intact: Outcome, failed: Array) -> Outcome:
    """Lose `failed` in round 0, and in each later round what the rounds before left unsupplied."""
    when, culprit, need = (np.array(field) for field in intact[:3])
    culprit[failed] = need[failed] = NOBODY
    when[failed] = 0
    working, parent = intact.working, intact.parent
    lost, number = failed[working[failed]], 0
    owners, suppliers = wiring.suppliers.gather(np.arange(len(wiring.dependent)))
    standing = np.bincount(owners[working[suppliers]], minlength=len(wiring.dependent))
    while len(lost) > 0:
        when[lost], working[lost] = number, False
        number += 1
        suppliers, needs = wiring.duties.gather(lost)
        np.subtract.at(standing, needs, 1)
        unmet = (standing[needs] == 0) & working[wiring.dependent[needs]]
        starved, first = np.unique(wiring.dependent[needs[unmet]], return_index=True)
        # Most rounds of a long chain of needs break no path, and can do without a new tree.
        tails, heads = wiring.downstream.gather(lost)
        lost = node_array()
        if (working[heads] & (parent[heads] == tails)).any():
            old, parent = parent, _tree(wiring, working)
            lost = np.flatnonzero(working & (parent < 0))
            culprit[lost] = _nearest_lost_ancestors(old, working, lost)
        culprit[starved], need[starved] = suppliers[unmet][first], needs[unmet][first]
        lost = np.append(lost[need[lost] == NOBODY], starved)
    return Outcome(when, culprit, need, parent)


def _tree(wiring: Wiring, working: Array) -> Array:
    """Return each node's parent on a shortest working path from a source; negative if none."""
    n, (start, heads) = wiring.n, wiring.downstream
    sources = np.flatnonzero(wiring.source & working)
    # Node n feeds every source, and arcs into lost nodes are turned back to it.
    heads = np.append(np.where(working[heads], heads, n), sources).astype(np.int32)
    start = np.append(start, len(heads)).astype(np.int32)
    arcs = csr_array((np.ones(len(heads)), heads, start), shape=(n + 1, n + 1))
    parent: Array = breadth_first_order(arcs, n)[1][:n]
    parent[sources] = sources
    return parent


def _nearest_lost_ancestors(parent: Array, working: Array, nodes: Array) -> Array:
    """Climb in ever longer jumps. The nodes on the way are cut off too, and so among `nodes`."""
    above = parent.copy()
    climbing = nodes
    while len(climbing := climbing[working[above[climbing]]]) > 0:
        above[climbing] = above[above[climbing]]
    return np.asarray(above[nodes])

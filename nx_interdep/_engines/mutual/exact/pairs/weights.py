"""The loss that an attack causes, bounded by a weight for each of its nodes and of its pairs.

A bundle of one support counts against each member. A larger bundle is hit only if every two of its
supports are, so its count is spread over the pairs of members from different supports.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.mutual.exact.pairs.supports import Bundles
from nx_interdep._engines.mutual.exact.state import State

_PARTNERS_PER_NODE, _MOST_PARTNERS = 64, 2_000_000


class Pairs(NamedTuple):
    """A free node's partners, and their weights, are those from `first` to before `last`."""

    alone: Array
    first: Array
    last: Array
    partner: Array
    weight: Array


class Tally(NamedTuple):
    """Each support's `share` and `bundle`, and linked lists of the supports that hold each node."""

    share: Array
    bundle: Array
    latest: Array
    earlier: Array
    support: Array
    place: Array  # of a node among the partners that are being listed


def new_pairs(n: int) -> Pairs:
    room = min(_PARTNERS_PER_NODE * n, _MOST_PARTNERS) + n
    first, last = np.zeros((2, n), np.uint32)
    return Pairs(np.zeros(n), first, last, np.zeros(room, np.uint32), np.zeros(room))


def new_tally(n: int, bundles: Bundles) -> Tally:
    supports = len(bundles.first_member)
    latest, place = np.zeros((2, n), np.uint32)
    earlier, support = np.zeros((2, len(bundles.members) + 1), np.uint32)
    return Tally(np.zeros(supports), np.zeros(supports, np.uint32), latest, earlier, support, place)


@subroutine
def weigh_pairs(state: State, bundles: Bundles, toll: Array, tally: Tally, pairs: Pairs) -> bool:
    """Write the weights, which leave out the unsupported nodes. Tell whether they had room."""
    for i in range(state.now.free):
        node = state.free[i]
        pairs.alone[node] = not bits.has(bundles.unsupported, node)
        tally.latest[node] = tally.place[node] = 0
    for bundle in range(bundles.now.bundles):
        _share_out(bundles, bundle, toll, tally, pairs)
    end = 1  # Place 0 is nobody's.
    for i in range(state.now.free):
        if end + state.now.free > len(pairs.partner):
            return False
        end = _list_partners(state, bundles, tally, pairs, state.free[i], end)
    return True


@inlined
def _share_out(bundles: Bundles, bundle: int, toll: Array, tally: Tally, pairs: Pairs) -> None:
    """Give the supports shares, more for less toll, whose products two by two sum to 1."""
    first, last = bundles.first_support[bundle], bundles.first_support[bundle + 1]
    if last - first == 1:
        for at in range(bundles.first_member[first], bundles.first_member[last]):
            pairs.alone[bundles.members[at]] += 1
        return
    total = products = 0.0
    for support in range(first, last):
        tolls = 0.0
        for at in range(bundles.first_member[support], bundles.first_member[support + 1]):
            member = bundles.members[at]
            tolls += toll[member]
            tally.support[at + 1], tally.earlier[at + 1] = support, tally.latest[member]
            tally.latest[member] = at + 1
        share = tally.share[support] = 1 / tolls
        tally.bundle[support] = bundle
        total, products = total + share, products + total * share
    scale = 1 / np.sqrt(products)
    for support in range(first, last):
        tally.share[support] *= scale


@inlined
def _list_partners(
    state: State, bundles: Bundles, tally: Tally, pairs: Pairs, node: int, end: int
) -> int:
    """List a node's partners from place `end` on; return the new end."""
    first, link, work = end, tally.latest[node], 4
    while link:
        own = tally.support[link]
        bundle, link = tally.bundle[own], tally.earlier[link]
        for other in range(bundles.first_support[bundle], bundles.first_support[bundle + 1]):
            if other == own:
                continue
            weight = tally.share[own] * tally.share[other]
            for at in range(bundles.first_member[other], bundles.first_member[other + 1]):
                partner = bundles.members[at]
                pairs.partner[end], pairs.weight[end] = partner, 0.0
                is_new = tally.place[partner] < first
                place = tally.place[partner] = end if is_new else tally.place[partner] + 0
                pairs.weight[place] += weight
                end, work = end + is_new, work + 2
    pairs.first[node], pairs.last[node] = first, end
    state.now.work += work
    return end

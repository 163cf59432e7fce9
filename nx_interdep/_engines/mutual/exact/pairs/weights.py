"""The loss that an attack causes, bounded by a weight for each of its nodes and of its pairs.

A bundle of one support counts against each member. A larger bundle is hit only if every two of its
supports are, so its count is spread evenly over the pairs of members from different supports.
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
_SHARE = 1 / 3  # of a full bundle's count, for each two of its three supports


class Pairs(NamedTuple):
    """A free node's partners, and their weights, are those from `first` to before `last`."""

    alone: Array
    weight: Array
    partner: Array
    first: Array
    last: Array
    place: Array  # of a node among the partners that are being listed
    causes: Array  # for which a node counts as lost
    latest: Array  # with the next two, linked lists of the supports that hold each node
    earlier: Array
    support: Array
    bundle: Array  # of each support
    hits: Array


def new_pairs(n: int, bundles: Bundles) -> Pairs:
    room = min(_PARTNERS_PER_NODE * n, _MOST_PARTNERS) + n
    supports, members = len(bundles.first_member), len(bundles.members) + 1
    sizes = room, n, n, n, n, n, members, members, supports, supports
    counts = (np.zeros(size, np.uint32) for size in sizes)
    return Pairs(np.zeros(n), np.zeros(room), *counts)


@subroutine
def weigh_pairs(state: State, bundles: Bundles, pairs: Pairs) -> bool:
    """Write the weights, which leave out the unsupported nodes. Tell whether they had room."""
    for node in range(len(pairs.alone)):
        pairs.causes[node] = bits.has(bundles.unsupported, node)
        pairs.alone[node], pairs.latest[node], pairs.place[node] = 1 - pairs.causes[node], 0, 0
    for bundle in range(bundles.now.bundles):
        _link_members(bundles, bundle, pairs)
    end = 1  # Place 0 is nobody's.
    for i in range(state.now.free):
        if end + state.now.free > len(pairs.partner):
            return False
        end = _list_partners(state, bundles, pairs, state.free[i], end)
    return True


@inlined
def _link_members(bundles: Bundles, bundle: int, pairs: Pairs) -> None:
    first, last = bundles.first_support[bundle], bundles.first_support[bundle + 1]
    for support in range(first, last):
        pairs.bundle[support], pairs.hits[support] = bundle, 0
        for at in range(bundles.first_member[support], bundles.first_member[support + 1]):
            member = bundles.members[at]
            pairs.alone[member] += last - first == 1
            pairs.support[at + 1], pairs.earlier[at + 1] = support, pairs.latest[member]
            pairs.latest[member] = at + 1


@inlined
def _list_partners(state: State, bundles: Bundles, pairs: Pairs, node: int, end: int) -> int:
    """List a node's partners from place `end` on; return the new end."""
    first, link, work = end, pairs.latest[node], 4
    while link:
        own = pairs.support[link]
        bundle, link = pairs.bundle[own], pairs.earlier[link]
        supports = range(bundles.first_support[bundle], bundles.first_support[bundle + 1])
        weight = 1.0 if len(supports) == 2 else _SHARE
        for other in supports:
            if other == own:
                continue
            for at in range(bundles.first_member[other], bundles.first_member[other + 1]):
                partner = bundles.members[at]
                pairs.partner[np.uint64(end)], pairs.weight[np.uint64(end)] = partner, 0.0
                is_new = pairs.place[partner] < first
                place = pairs.place[partner] = end if is_new else pairs.place[partner] + 0
                pairs.weight[np.uint64(place)] += weight
                end, work = end + is_new, work + 2
    pairs.first[node], pairs.last[node] = first, end
    state.now.work += work
    return end


@inlined
def strike(state: State, bundles: Bundles, pairs: Pairs, node: int, sign: int) -> int:
    """Attack a node, or undo that if `sign` is -1. Return how many nodes are newly lost."""
    return _count_lost(pairs, node, sign) + hit_supports(state, bundles, pairs, node, sign)


@subroutine
def hit_supports(state: State, bundles: Bundles, pairs: Pairs, node: int, sign: int) -> int:
    """Do as `strike`, but without counting the node itself.

    What is left of its bundles' counts, beyond their pairs, goes into the members' own weights.
    """
    link, lost = pairs.latest[node], 0
    while link:
        own, link = pairs.support[link], pairs.earlier[link]
        pairs.hits[own] += sign
        if pairs.hits[own] != (sign > 0):
            continue
        bundle, standing = pairs.bundle[own], 0
        supports = range(bundles.first_support[bundle], bundles.first_support[bundle + 1])
        for other in supports:
            standing += (other != own) & (pairs.hits[other] == 0)
        if standing == 0:
            lost += _count_lost(pairs, bundles.owner[bundle], sign)
        # The last support standing has the whole count, and the last two of three a third each.
        before = (len(supports) - standing - 1) * _SHARE if standing else 1.0
        after = 1.0 if standing == 1 else _SHARE
        for other in supports:
            change = sign * (-before if other == own else after - before)
            if change != 0 and (other == own or pairs.hits[other] == 0):
                for at in range(bundles.first_member[other], bundles.first_member[other + 1]):
                    pairs.alone[bundles.members[at]] += change
        state.now.work += 12
    return lost


@inlined
def _count_lost(pairs: Pairs, node: int, sign: int) -> int:
    pairs.causes[node] += sign
    has_changed = pairs.causes[node] == (sign > 0)
    pairs.alone[node] -= sign * has_changed
    return int(has_changed)

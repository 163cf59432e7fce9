"""The mixture bound, which is strong when a giant survives: on size, and on cost."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from nx_interdep._core.common.arrays import Array, distinct
from nx_interdep._core.common.budget import Prices
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.drivers.problem import Bounds
from nx_interdep._engines.mutual.bounds.mixing import Mixture, mix, new_mixture
from nx_interdep._engines.mutual.bounds.structure import new_structure

_SLICE = 10_000_000
# As a share of the numbers summed, far more than the rounding in `_margin` can come to.
_ROUNDING = 1e-12


def size_bounds(layers: Layers, prices: Prices, budget: float) -> Bounds:
    """Yield sizes that no attack within `budget` gets below."""
    for work, mixture in _mixtures(layers, prices, budget):
        nodes = _most_damaging(mixture, prices.cost <= budget)
        last = np.searchsorted(np.cumsum(prices.cost[nodes]), budget)
        rate = _rate(mixture, nodes, int(last))
        yield work, math.ceil(_margin(mixture, nodes, rate) - rate * budget * (1 + _ROUNDING))


def cost_bounds(layers: Layers, prices: Prices, max_size: int) -> Bounds:
    """Yield costs below which no attack reaches `max_size`."""
    for work, mixture in _mixtures(layers, prices, float(prices.cost.min())):
        nodes = _most_damaging(mixture, prices.allowed)
        last = np.searchsorted(np.cumsum(mixture.damage[nodes]), mixture.now.members - max_size)
        rate, cost = _rate(mixture, nodes, int(last)), 0.0
        if rate > 0:
            cost = (_margin(mixture, nodes, rate) - max_size) / rate * (1 - _ROUNDING)
        if prices.unit > 0:
            cost = math.ceil(cost / prices.unit) * prices.unit
        mixture.now.budget = max(mixture.now.budget, cost)  # That is the next to rule out.
        yield work, cost


def _mixtures(layers: Layers, prices: Prices, budget: float) -> Iterator[tuple[int, Mixture]]:
    # A structure grows only from the end of such a link: a second member has no other parent.
    roots = distinct(layers.shared_matrix().indices)
    if len(roots) == 0 or budget == 0:
        return
    mixture, structure = new_mixture(prices.cost, roots, budget), new_structure(layers)
    while True:
        before = structure.now.work
        mix(mixture, structure, min(_SLICE, 1000 * layers.size))
        yield int(structure.now.work - before) + 30 * layers.n, mixture


def _most_damaging(mixture: Mixture, among: Array) -> Array:
    nodes = np.flatnonzero(among)
    return nodes[np.argsort(-mixture.damage[nodes] / mixture.cost[nodes])]


def _rate(mixture: Mixture, nodes: Array, place: int) -> float:
    if place >= len(nodes):
        return 0.0
    return float(mixture.damage[nodes[place]] / mixture.cost[nodes[place]])


def _margin(mixture: Mixture, nodes: Array, rate: float) -> float:
    """Return a number that an attack's size plus `rate` times its cost cannot be below.

    That holds for any rate, since a node's damage is at most the rate's worth plus its surplus.
    """
    damage, members = mixture.damage[nodes], float(mixture.now.members)
    surplus = math.fsum(np.maximum(damage - rate * mixture.cost[nodes], 0).tolist())
    return members - surplus - _ROUNDING * (1 + members + float(damage.sum()))

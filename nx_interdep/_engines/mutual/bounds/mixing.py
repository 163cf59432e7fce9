"""A weighted mean of support structures with different roots, by Frank and Wolfe's method.

The mean of their inequalities is one too. A node's *threat* is its share in a softened choice of
the largest mean damages. Each new structure avoids the threats, and joins the mean with the weight
that raises the softened bound most.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel, scalars, subroutine
from nx_interdep._engines.jit.knapsack import critical_rate
from nx_interdep._engines.jit.random_numbers import below, new_dice
from nx_interdep._engines.mutual.bounds.structure import Structure, grow

# Weights are multiples of this, so that a weight and its complement sum to exactly 1.
_GRAIN = 2.0**-20
# Each step of the mean is rounded away from the bound, by more than its own three roundings.
_UP, _DOWN = 1 + 2.0**-50, 1 - 2.0**-50
_SOFTENING = 1.02
_STEEPEST = 30.0


class Mixture(NamedTuple):
    """Every attack leaves at least `now.members` less the sum of its nodes' `damage`."""

    cost: Array
    roots: Array
    damage: Array
    threat: Array  # a logistic step in damage per cost, at `now.level` and `now.softness` wide
    listed: Array
    ratios: Array
    costs: Array
    dice: Array
    now: Any


def new_mixture(cost: Array, roots: Array, budget: float) -> Mixture:
    n = len(cost)
    now = scalars(budget=float(budget), members=0.0, level=0.0, softness=n / budget / 4)
    (damage, threat), (ratios, costs) = np.zeros((2, n)), np.zeros((2, n + 2))
    roots, listed = roots.astype(np.int64), np.zeros(n, np.uint32)
    return Mixture(cost, roots, damage, threat, listed, ratios, costs, new_dice(0), now)


@kernel
def mix(mixture: Mixture, structure: Structure, work: int) -> None:
    """Add structures for about `work`."""
    mixture, structure = by_address(mixture), by_address(structure)
    now, n, stop = mixture.now, len(mixture.cost), structure.now.work + work
    blur, stale = 0.0, True
    while structure.now.work < stop:
        if stale:
            blur = _set_threats(mixture, structure)
        members = grow(structure, mixture.threat, _choose_root(mixture, structure))
        gain = members - now.members
        for node in range(n):
            gain -= mixture.threat[node] * (structure.damage[node] - mixture.damage[node])
        stale = gain > 0
        if stale:
            _blend(mixture, structure, members, _best_weight(mixture, structure, gain))
            # Softening should cost the bound about as much as there is still to gain.
            now.softness *= _SOFTENING if blur < gain else 1 / _SOFTENING
            now.softness = min(max(now.softness, 1e-6 / now.budget), n * n / now.budget)


@subroutine
def _set_threats(mixture: Mixture, structure: Structure) -> float:
    """Spread the budget over the nodes; return how much less damage it buys than a sharp choice."""
    now, cost, damage, threat = mixture.now, mixture.cost, mixture.damage, mixture.threat
    count = 0
    for node in range(len(cost)):
        threat[node] = 0.0
        if cost[node] <= now.budget:
            mixture.listed[count] = node
            count += 1
    spent = 1.0
    for _ in range(8):  # Newton's method on the level, from where it was.
        spent = slope = 1e-300
        for node in mixture.listed[:count]:
            threat[node] = _threat(mixture, node, damage[node])
            spent += cost[node] * threat[node]
            slope += cost[node] * threat[node] * (1 - threat[node])
        structure.now.work += 4 * count
        if abs(spent - now.budget) < 0.02 * now.budget:
            break
        shift = math.log(spent / now.budget) * spent / slope
        now.level += now.softness * max(-3.0, min(3.0, shift))
    rate, work = critical_rate(
        mixture.listed, count, damage, cost, now.budget, mixture.ratios, mixture.costs
    )
    blur = rate * now.budget
    for node in mixture.listed[:count]:
        threat[node] = min(1.0, threat[node] * now.budget / spent)
        blur += max(0.0, damage[node] - rate * cost[node]) - threat[node] * damage[node]
    structure.now.work += work + 4 * count
    return float(blur)


@inlined
def _threat(mixture: Mixture, node: int, damage: float) -> float:
    depth = (mixture.now.level - damage / mixture.cost[node]) / mixture.now.softness
    return 1 / (1 + math.exp(min(depth, _STEEPEST)))


@inlined
def _choose_root(mixture: Mixture, structure: Structure) -> int:
    """Return, of one to eight random roots, the one with least threat to it and around it."""
    start, threat = structure.start, mixture.threat
    chosen, least = 0, math.inf
    for _ in range(1 << below(mixture.dice, 4)):
        root = mixture.roots[below(mixture.dice, len(mixture.roots))]
        danger = threat[root]
        for layer in range(len(start)):
            ways = 0.0
            for at in range(start[layer, root], start[layer, root + 1]):
                ways += 1 / (threat[structure.neighbors[at]] + 0.01)
            danger += 2 / ways
            structure.now.work += 8 + start[layer, root + 1] - start[layer, root]
        if danger < least:
            chosen, least = root, danger
    return chosen


@inlined
def _best_weight(mixture: Mixture, structure: Structure, gain: float) -> float:
    """Return the new structure's weight at which the threats that it draws have eaten `gain`."""
    now, old, new = mixture.now, mixture.damage, structure.damage
    count = 0
    for node in range(len(old)):
        price = mixture.cost[node]
        rises = price <= now.budget and new[node] > old[node] + now.softness * price
        if rises and new[node] > (now.level - 3 * now.softness) * price:
            mixture.listed[count] = node
            count += 1
    low, high = _GRAIN, 1.0
    for _ in range(7):
        weight, slope = math.sqrt(low * high), gain
        for node in mixture.listed[:count]:
            rise = new[node] - old[node]
            slope -= rise * (
                _threat(mixture, node, old[node] + weight * rise) - mixture.threat[node]
            )
        low, high = (weight, high) if slope > 0 else (low, weight)
    structure.now.work += 3 * len(old) + 28 * count
    return math.floor(low / _GRAIN) * _GRAIN


@inlined
def _blend(mixture: Mixture, structure: Structure, members: int, weight: float) -> None:
    old, new = mixture.damage, structure.damage
    mixture.now.members = ((1 - weight) * mixture.now.members + weight * members) * _DOWN
    for node in range(len(old)):
        old[node] = ((1 - weight) * old[node] + weight * new[node]) * _UP

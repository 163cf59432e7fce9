"""The outputs, capacities and demands of a system, as its engines see them.

Amounts are whole numbers of a *grain*, which has some fifteen digits less than all that a network
can deliver. Flows then add up exactly, however often they are repaired.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array, distinct

UNLIMITED = 2**60
_ROUNDING = 1000  # grains
_DIGITS, _TIED_DIGITS = 51, 40  # binary ones: of an amount, and of a priority


class Dispatch(NamedTuple):
    """What each link carries to its second end, each source gives, and each node receives."""

    flow: Array
    given: Array
    received: Array


@dataclass(frozen=True, eq=False)
class Limits:
    """All by node, but for `links`, `two_way` and `capacity`. No link is a node here."""

    links: Array
    two_way: Array
    capacity: Array
    output: Array
    demand: Array
    value: Array
    grain: Array
    worth: Array  # the value of a grain received
    mean_worth: Array  # this and the next are over the node's network
    top_worth: Array
    rank: Array  # from 0, for the nodes of a network that have most value per demand

    @classmethod
    def of(
        cls,
        network: Array,
        links: Array,
        two_way: Array,
        value: Array,
        *amounts: Array,
        ceiling: Array | float = np.inf,
    ) -> Limits:
        """`network` numbers each node's; `amounts` are the capacities, outputs and demands.

        Each network is known to deliver at most its `ceiling`.
        """
        capacity, output, demand = amounts
        around = np.bincount(links.ravel(), np.tile(capacity, 2), len(value))
        offered, wanted = np.minimum(output, demand + around), np.minimum(demand, output + around)
        most = np.minimum(np.bincount(network, offered), np.bincount(network, wanted))
        most = np.minimum(most, ceiling)
        grain = np.ldexp(1.0, np.frexp(most)[1] - _DIGITS).clip(np.finfo(float).tiny)[network]
        draws = demand > 0
        grains = np.maximum(demand / grain, draws).round()
        ratio = np.divide(value, demand, out=np.zeros(len(value)), where=draws)
        # Equal ratios keep one worth, unless a demand is so small that its rounding matters.
        values, worth = np.bincount(network, value * draws), ratio * grain
        is_coarse = draws & (abs(worth * grains - value) > 1e-15 * values[network])
        worth[is_coarse] = value[is_coarse] / grains[is_coarse]
        mean, top = np.ones(len(most)), np.zeros(len(most))
        np.divide(values, np.bincount(network, grains), out=mean, where=values > 0)
        np.maximum.at(top, network, worth)
        amounts = _whole(capacity, grain[links[0]]), _whole(output, grain), _whole(grains, 1)
        worths = worth, mean[network], top[network]
        return cls(links, two_way, *amounts, value, grain, *worths, _ranks(network, ratio, draws))

    @property
    def n(self) -> int:
        return len(self.demand)

    def delivered(self, received: Array, working: Array) -> Array:
        """Return the value that each node has from what it receives; 0 unless it is `working`."""
        value = np.where(self.is_short(received), received * self.worth, self.value)
        return np.asarray(value * working[: self.n])

    def is_short(self, received: Array) -> Array:
        """Tell whether each node lacks more than rounding: 0.3 is enough for 0.1 and 0.2."""
        lack = self.demand - received
        is_dear = lack * self.worth > _ROUNDING * self.mean_worth
        return np.asarray(is_dear | (lack > np.minimum(_ROUNDING, self.demand >> 30)))


def _whole(amounts: Array, grain: Array | int) -> Array:
    with np.errstate(over="ignore"):
        return np.asarray(np.clip(amounts / grain, amounts > 0, UNLIMITED).round().astype(np.int64))


def _ranks(network: Array, ratio: Array, draws: Array) -> Array:
    fraction, exponent = np.frexp(ratio)
    ratio = np.ldexp(np.ldexp(fraction, _TIED_DIGITS).round(), exponent - _TIED_DIGITS)
    rank = np.zeros(len(ratio), np.int64)
    for number in distinct(network[draws]):
        members = draws & (network == number)
        rank[members] = np.unique(-ratio[members], return_inverse=True)[1]
    return rank

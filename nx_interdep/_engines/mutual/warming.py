"""A tiny job for each kernel, which compiles it or loads it; and the kernels that tasks need."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from nx_interdep._core.common.budget import unit_prices
from nx_interdep._core.common.steps import complete
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.mutual.bounds.demands import Finder
from nx_interdep._engines.mutual.bounds.mixture import size_bounds
from nx_interdep._engines.mutual.exact.proof import Question
from nx_interdep._engines.mutual.heuristic.articulation import articulation_nodes
from nx_interdep._engines.mutual.heuristic.chain import Aim, Chain
from nx_interdep._engines.mutual.heuristic.ordering.chain import Orderer
from nx_interdep._engines.mutual.heuristic.shattering.chain import Shatterer
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade

_PATH = np.array([[0, 1, 2], [1, 2, 3]], np.int32)
_ONE, _TWO, _COST = Layers(4, (_PATH,)), Layers(4, (_PATH, _PATH)), np.ones(4)


@cache
def cascading() -> None:
    LiveCascade(_ONE)


@cache
def articulating() -> None:
    articulation_nodes(_ONE, np.zeros(4, bool))


@cache
def swapping() -> None:
    chain = Chain(_COST, 0, 0, math.inf)
    chain.aim(Aim(np.array([0]), 3, 1, 2, 1, 1))
    chain.advanced(_ONE, 1)


@cache
def cutting() -> None:
    Shatterer(_COST, 1, 0, 0).advanced(_ONE, 1)


@cache
def peeling() -> None:
    Shatterer(_COST, 1, 0, 0).advanced(_TWO, 1)


@cache
def ordering() -> None:
    orderer = Orderer(_COST, 0, 0)
    while orderer.order is None:
        orderer = orderer.advanced(_ONE, 10**6)


@cache
def searching() -> None:
    question, finder = Question(_ONE, _COST, 1, 2), Finder(_ONE, _COST)
    question.explorer().explore(question.whole_tree(), 1)
    complete(finder.survivors(np.zeros(4), 1))


@cache
def bounding() -> None:
    next(size_bounds(_ONE, unit_prices(4), 1))
    complete(Finder(_ONE, _COST).unmet([np.zeros(4)], 1))


def for_annealing(layers: Layers, *more: Callable[[], None]) -> list[Callable[[], None]]:
    return [cascading, swapping, cutting if len(layers.distinct().links) == 1 else peeling, *more]


def for_proving(layers: Layers) -> list[Callable[[], None]]:
    return for_annealing(layers, searching, bounding)


# Jobs that share subroutines go together, the slowest first.
GROUPS = [
    [searching],
    [cascading, swapping],
    [cutting, ordering],
    [bounding, peeling, articulating],
]

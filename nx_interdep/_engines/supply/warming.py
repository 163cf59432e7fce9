"""A tiny job for each kernel, which compiles it or loads it."""

import math
from functools import cache

import numpy as np

from nx_interdep._core.common.arrays import node_array
from nx_interdep._core.common.steps import complete
from nx_interdep._core.supply.wiring import Wiring
from nx_interdep._engines.jit.random_numbers import new_dice
from nx_interdep._engines.supply.exact.proof import Question
from nx_interdep._engines.supply.heuristic.annealing import Chain, Span
from nx_interdep._engines.supply.stakes import Stakes
from nx_interdep._engines.supply.toggles import LiveCascade
from nx_interdep._engines.supply.vitality import losses

_ONES, _LINK = np.ones(2), node_array([[0], [1]])
# A source, and a node that it both feeds and supplies.
_WIRING = Wiring(_ONES, np.array([True, False]), _LINK, np.ones(1, bool), _LINK[1], 0 * _LINK)


@cache
def cascading() -> None:
    LiveCascade(_WIRING, _ONES).by_promise(node_array([0]))


@cache
def searching() -> None:
    stakes = Stakes(_ONES)
    Chain(_ONES, 1, Span(0, stakes), new_dice(0), math.inf).advanced(_WIRING, 1)
    question = Question(_WIRING, stakes, _ONES, np.zeros(2, bool), 1, 0)
    question.explorer().explore(subtree := question.whole_tree(), 1)
    subtree.levels[1] = 1
    subtree.move_on()


@cache
def measuring() -> None:
    complete(loss for loss in losses(_WIRING, node_array([0])))


FOR_PROVING = [cascading, searching]
GROUPS = [[cascading, searching, measuring]]

"""Run the mutual model's search with some of its bounds, and no annealing."""

import numpy as np
import oracle
import pytest
from systems import as_layers

from nx_interdep._engines.drivers import sharing
from nx_interdep._engines.drivers.sharing import SOLVED, UNFINISHED
from nx_interdep._engines.mutual.exact.proof import Question

WITNESSES = {"trees": False, "pairs": False}
TREES = {"witnesses": False, "pairs": False}
PAIRS = {"witnesses": False, "trees": False}
each_bound = pytest.mark.parametrize(
    "bounds", [WITNESSES, TREES, PAIRS, {}], ids=["witnesses", "trees", "pairs", "all"]
)


def ask(graphs, cost, budget, target):
    layers = as_layers(graphs)
    return Question(layers, np.array(cost, float), budget, target)


def search_alone(graphs, cost, budget, target, bounds, split=False):
    """Run the kernel on a whole system; with `split`, one state at a time, splitting each time."""
    question = ask(graphs, cost, budget, target)
    pool = [question.whole_tree()]
    while pool:
        subtree = pool.pop(0)
        verdict = question.explorer(**bounds).explore(subtree, 1 if split else 2**60)
        if verdict == SOLVED:
            return subtree.attack.tolist()
        if verdict == UNFINISHED:
            pool += (
                [sharing.split(subtree), subtree]
                if len(subtree.attack) > subtree.levels[0]
                else [subtree]
            )
    return None


def check_threshold(graphs, cost, budget, least, search):
    """The search must reach the least size, and must not reach one less."""
    attack = search(least)
    assert attack is not None
    assert sum(cost[node] for node in attack) <= budget
    assert oracle.size(graphs, attack) == least
    assert least == 1 or search(least - 1) is None


def check_kernel(graphs, cost, budget, least, bounds, split=False):
    def search(target):
        return search_alone(graphs, cost, float(budget), target, bounds, split)

    check_threshold(graphs, cost, budget, least, search)

"""What the annealer keeps up to date, against a fresh computation after long runs of moves."""

import math
import random

import large_oracles as large
import networkx as nx
import numpy as np
import pytest
from supply_oracle import Plain

from nx_interdep._core.common.steps import complete
from nx_interdep._core.supply.wiring import Wiring
from nx_interdep._engines.jit.random_numbers import new_dice
from nx_interdep._engines.supply import live as statuses
from nx_interdep._engines.supply import toggles
from nx_interdep._engines.supply.heuristic import walk as supply_walk


@pytest.mark.parametrize("seed", range(9))
def test_the_supply_state(seed):
    rng = random.Random(seed)
    graph = large.banded(rng.random(), 200)[0]
    cost = np.array(list(large.amounts(list(large.AMOUNTS)[seed], range(200), rng).values()), float)
    nodes = [("a", node) for node in graph]
    needs = [(node, rng.sample(nodes, rng.randint(1, 3))) for node in rng.sample(nodes, 5 * seed)]
    plain = Plain({"a": graph}, nodes[::9], needs, {node: rng.randint(0, 9) for node in nodes})
    wiring = plain.system()._nodes_only
    live, walker = (
        statuses.new_live(wiring),
        supply_walk.new_walker(cost, wiring.value, new_dice(0)),
    )
    now = walker.now
    now.budget, now.goal, now.step = np.sort(cost)[:15].sum(), -1, 1
    for _ in range(15):
        now.heat, now.steps, now.best_served = rng.choice([1, 30]), 300, math.inf
        supply_walk.walk(live, walker, 10**9)
        attack, works = walker.attack[: now.count], live.status == statuses.WORKING
        assert set(np.flatnonzero(live.status == statuses.ATTACKED)) == set(attack)
        assert {nodes[i] for i in np.flatnonzero(works)} == plain.working(nodes[i] for i in attack)
        assert live.now.served == wiring.value[works].sum()
        assert live.now.customers == np.count_nonzero(wiring.value[works])
        assert now.best_served == plain.served(nodes[i] for i in walker.best[: now.best_count])
        for node in np.flatnonzero(works & ~wiring.source):
            parent = live.parent[node]
            assert works[parent] and live.rank[parent] < live.rank[node]
            assert graph.has_edge(nodes[node][1], nodes[parent][1])


def test_losing_many_suppliers_of_one_need_takes_linear_work():
    """Source 0 feeds every supplier but the last, which is a source itself."""
    n = 10_000
    suppliers, dependent = np.arange(1, n - 1), n - 1
    wiring = Wiring(
        value=np.ones(n),
        source=np.isin(np.arange(n), [0, n - 2, dependent]),
        links=np.array([0 * suppliers[:-1], suppliers[:-1]]),
        two_way=np.ones(n - 3, bool),
        dependent=np.array([dependent]),
        supplies=np.array([0 * suppliers, suppliers]),
    )
    cascade = toggles.LiveCascade(wiring, np.ones(n))
    complete(cascade.remove([0]))
    assert cascade.served == 2
    assert cascade.work < 100 * n


def test_steps_that_can_afford_nothing_use_up_their_slice():
    wiring = Plain({"a": nx.path_graph(5)}, [("a", 0)], [], None).system()._nodes_only
    walker = supply_walk.new_walker(np.ones(5), wiring.value, new_dice(0))
    walker.now.budget, walker.now.steps, walker.now.best_served = 0.5, 10**7, 5
    supply_walk.walk(statuses.new_live(wiring), walker, 10**4)
    assert 10**7 - 10**4 < walker.now.steps < 10**7

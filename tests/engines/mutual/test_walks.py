"""What the annealers keep up to date, against a fresh computation after long runs of moves."""

import math
import random
from collections import Counter

import large_oracles as large
import networkx as nx
import numpy as np
import oracle
import pytest
from systems import as_layers

from nx_interdep._engines.mutual.heuristic import forest as rows
from nx_interdep._engines.mutual.heuristic import walk as mutual_walk
from nx_interdep._engines.mutual.heuristic.chain import Aim, Chain
from nx_interdep._engines.mutual.heuristic.ordering.chain import Orderer
from nx_interdep._engines.mutual.heuristic.shattering.chain import Shatterer
from nx_interdep._engines.mutual.heuristic.shattering.peeling import REMOVED

N = 200
each_seed = pytest.mark.parametrize("seed", range(9))


def some_system(seed):
    rng = random.Random(seed)
    graphs = [large.banded(rng.random(), N)[0] for _ in range(1 + seed % 3)]
    cost = large.amounts(list(large.AMOUNTS)[seed], range(N), rng)
    return rng, graphs, np.array(list(cost.values()), float)


def check_forest(forest, graphs, attack):
    home, size = forest.table[rows.HOME], forest.table[rows.SIZE]
    assert set(np.flatnonzero(home == rows.ATTACKED)) == set(attack)
    tracked = {root: set(np.flatnonzero(home == root)) for root in set(home[home >= 0])}
    for nodes in oracle.mutual_components(graphs, set(range(N)) - set(attack)):
        assert len(nodes) <= forest.now.floor or nodes in tracked.values()
        assert nodes in tracked.values() or (home[list(nodes)] == rows.DUST).all()
    assert size.tolist() == [len(tracked.get(node, ())) for node in range(N)]
    census = Counter(map(len, tracked.values()))
    assert forest.census[1:].tolist() == [census[count] for count in range(1, N + 1)]
    assert forest.now.excess == np.maximum(size - forest.now.target, 0).sum()
    assert forest.now.ceiling >= size.max()
    for layer, graph in enumerate(graphs):
        parent, rank = forest.table[rows.PARENT + 2 * layer], forest.table[rows.RANK + 2 * layer]
        for node in np.flatnonzero((home >= 0) & (home != np.arange(N))):
            assert graph.has_edge(node, parent[node]) and home[parent[node]] == home[node]
            assert rank[parent[node]] < rank[node]


@each_seed
def test_the_mutual_forest(seed):
    rng, graphs, cost = some_system(seed)
    forest, walker = rows.new_forest(as_layers(graphs), seed), mutual_walk.new_walker(cost)
    now = walker.now
    now.budget = np.sort(cost)[: rng.choice([10, 40, 80])].sum() * 1.01
    for _ in range(25):
        if rng.random() < 0.5:  # As when a cycle starts again from the best attack.
            order = np.array(rng.sample(range(N), N))
            attack = order[np.cumsum(cost[order]) <= now.budget]
            now.count, walker.attack[: len(attack)] = len(attack), attack
        now.heat, now.steps, now.best_size = rng.choice([0.3, 3, 30]), 500, N + 1
        forest.now.target = rng.choice([1, 3, 20, 100])
        mutual_walk.walk(forest, walker, 10**8)
        attack = walker.attack[: now.count].tolist()
        check_forest(forest, graphs, attack)
        assert now.spare == pytest.approx(now.budget - cost[attack].sum(), abs=1e-12 * now.budget)
        assert oracle.size(graphs, walker.best[: now.best_count].tolist()) == now.best_size


@each_seed
def test_the_shatterers_ledger_and_certificate(seed):
    _, graphs, cost = some_system(seed)
    chain, drift = Shatterer(cost, 1 + 2 * seed, seed, 0), 1e-12 * cost.sum()
    for _ in range(25):
        chain = chain.advanced(as_layers(graphs), 10**6)
        ledger, (fate, time) = chain._ledger, chain.certificate
        attack = ledger.attack[: ledger.now.count]
        assert sorted(attack) == np.flatnonzero(fate == REMOVED).tolist()
        for layer, graph in enumerate(graphs):
            for cluster in nx.connected_components(graph.subgraph(np.flatnonzero(fate == layer))):
                (when,) = set(time[list(cluster)])
                around = list(nx.node_boundary(graph, cluster))
                assert len(cluster) <= chain.cap
                assert ((fate[around] == REMOVED) | (time[around] < when)).all()
                if len(graphs) == 1:
                    (label,) = set(chain._state.label[list(cluster)])
                    assert chain._state.size[label] == len(cluster)
        assert ledger.now.spent == pytest.approx(cost[attack].sum(), abs=drift)
        assert ledger.now.best_spent == pytest.approx(chain.best[1], abs=drift)


def test_a_dear_node_leaves_no_rounding_in_the_ledger():
    graph, cost = large.banded(0, N)[0], np.append(1e12, np.linspace(1e-9, 2e-9, N - 1))
    chain = Shatterer(cost, 1, 0, 0)
    for _ in range(6):
        chain = chain.advanced(as_layers([graph]), 10**6)
    assert chain._ledger.now.best_spent == pytest.approx(chain.best[1], rel=1e-9, abs=0)


@each_seed
def test_the_timetable(seed):
    _, graphs, _ = some_system(seed)
    chain = Orderer(np.ones(N), seed, 0)
    for _ in range(20):
        chain = chain.advanced(as_layers(graphs), 10**6)
        for layer, graph in enumerate(graphs if chain._steps or chain.order is not None else ()):
            fate, time = chain._table.fate, chain._table.time
            for cluster in nx.connected_components(graph.subgraph(np.flatnonzero(fate == layer))):
                (when,) = set(time[list(cluster)])
                assert len(cluster) <= chain._table.now.cap
                assert (time[list(nx.node_boundary(graph, cluster))] < when).all()
    assert chain._sweeps > 2


def test_steps_that_can_afford_nothing_use_up_their_slice():
    walker = mutual_walk.new_walker(np.ones(5))
    walker.now.budget, walker.now.steps = 0.5, 10**7
    mutual_walk.walk(rows.new_forest(as_layers([nx.path_graph(5)])), walker, 10**4)
    assert 10**7 - 10**4 < walker.now.steps < 10**7


def test_a_walk_ends_even_if_its_counts_are_wrong():
    """The census claims a large component that is not there."""
    forest = rows.new_forest(as_layers([nx.empty_graph(5)]))
    forest.census[4], forest.now.ceiling, forest.now.target = 1, 4, 1
    walker = mutual_walk.new_walker(np.ones(5))
    walker.now.budget, walker.now.steps = 1, 50
    mutual_walk.walk(forest, walker, 10**9)
    assert walker.now.steps == 0


def test_a_chain_at_its_goal_is_not_owed_its_turn_again():
    chain = Chain(np.ones(5), 0, 0, math.inf)
    chain.aim(Aim(np.array([2]), size=2, budget=1, target=2, goal=2, worth=1))
    assert chain.advanced(as_layers([nx.path_graph(5)]), 1000).work == 1000

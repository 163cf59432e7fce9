"""The annealers that never run a cascade, against one that does."""

import math
import pickle
import random

import joblib
import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from systems import as_layers, random_costs, seeds, systems

import nx_interdep as nxi
from nx_interdep._core.common.budget import unit_prices
from nx_interdep._core.common.steps import complete
from nx_interdep._core.common.workers import Effort, Workers
from nx_interdep._core.mutual.system import System
from nx_interdep._engines.mutual.attacks import cheapest_attack
from nx_interdep._engines.mutual.heuristic.ordering.chain import Orderer
from nx_interdep._engines.mutual.heuristic.ordering.merging import merging_order
from nx_interdep._engines.mutual.heuristic.shattering.chain import Shatterer
from nx_interdep._engines.mutual.heuristic.shattering.peeling import REMOVED
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade


def random_pair(n):
    return [nx.gnm_random_graph(n, 5 * n // 2, seed=seed) for seed in (1, 2)]


def size(graphs, attack):
    return oracle.size(graphs, attack.tolist())


def shattered(graphs, cost, cap, sweeps):
    chain = Shatterer(np.array(cost, float), cap, 0, 0)
    while chain.sweeps < sweeps:
        chain = chain.advanced(as_layers(graphs), 10**9)
    return chain.best


@given(systems(most=40, layers=(1, 2, 3)), seeds)
def test_every_state_is_a_sufficient_attack(graphs, seed):
    rng, n, layers = random.Random(seed), len(graphs[0]), as_layers(graphs)
    cost, cap = np.array(rng.choice([[1] * n, random_costs(n, rng)]), float), rng.randint(1, 12)
    chain = Shatterer(cost, cap, seed, 0)
    for _ in range(15):
        chain = chain.advanced(layers, rng.choice([1, 3000, 100_000]))
        assert size(graphs, np.flatnonzero(chain.certificate[0] == REMOVED)) <= chain.cap
        nodes, price = chain.best
        assert size(graphs, nodes) <= chain.cap
        assert price == pytest.approx(cost[nodes].sum())
        chain.cap = rng.choice([chain.cap] * 4 + [rng.randint(1, 12)])


@given(systems(most=40, layers=(1,)), seeds)
def test_one_networks_components_are_kept_exactly(graphs, seed):
    chain = Shatterer(np.ones(len(graphs[0])), 1 + seed % 15, seed, 0)
    for _ in range(6):
        chain = chain.advanced(as_layers(graphs), 50_000)
        label, sizes = chain._state.label, chain._state.size
        found = {frozenset(np.flatnonzero(label == i)) for i in np.flatnonzero(sizes)}
        spared = graphs[0].subgraph(np.flatnonzero(label >= 0))
        assert found == set(map(frozenset, nx.connected_components(spared)))
        assert sizes.tolist() == np.bincount(label[label >= 0], minlength=len(sizes)).tolist()


@settings(max_examples=40)
@given(systems(most=11, layers=(1,)), seeds)
def test_shattering_alone_finds_the_optimum_of_a_small_network(graphs, seed):
    cap = 1 + seed % 4
    fewest = next(k for k in range(12) if oracle.least_size(graphs * 2, k) <= cap)
    assert shattered(graphs, [1] * len(graphs[0]), cap, 1000)[1] == fewest


@pytest.mark.slow
def test_longer_cycles_keep_gaining_and_pass_adaptive_hubs():
    graphs = random_pair(2000)
    counts = [shattered(graphs, [1] * 2000, 44, sweeps)[1] for sweeps in (8, 64, 512)]
    by_hubs = len(nxi.dismantling_order(*graphs, time_limit=0)[0])
    assert by_hubs > counts[0] > counts[1] > counts[2]
    assert counts[2] < 0.19 * 2000


def test_no_moment_of_a_large_run_is_without_progress():
    graphs = random_pair(20_000)
    solutions = cheapest_attack(as_layers(graphs), unit_prices(20_000), 141, Effort(0, Workers(1)))
    values = [next(solutions).value for _ in range(3)]
    assert values[-1] < 0.35 * 20_000


@pytest.mark.slow
def test_a_budget_that_hubs_waste_collapses_the_system():
    graphs = random_pair(3000)
    assert nxi.annealing_attack(*graphs, 630, steps=0, seed=0).size > 1000
    assert nxi.critical_nodes(*graphs, 630, seed=0).size == 1


@settings(max_examples=60)
@given(systems(least=8, most=40, layers=(1, 2, 3)), seeds)
def test_a_timetable_never_loses_a_node_too_soon(graphs, seed):
    rng, n, layers = random.Random(seed), len(graphs[0]), as_layers(graphs)
    cost = np.array([rng.choice([1] * 9 + [math.inf]) for _ in range(n)], float)
    chain = Orderer(cost, seed, 0)
    for _ in range(10):
        chain = chain.advanced(layers, rng.choice([10_000, 10**6]))
        if chain.order is None:
            continue
        assert np.isfinite(cost[chain.order]).all()
        time = chain._table.time
        for count, node in enumerate(chain.order):
            lost = set(np.flatnonzero(time < time[node]))
            spared = set(range(n)) - set(chain.order[:count].tolist())
            for component in oracle.mutual_components(graphs, spared):
                assert len(component) <= math.isqrt(n) or not lost & set(component)


def test_an_annealed_timetable_beats_hubs():
    graphs = random_pair(1000)
    chain, areas = Orderer(np.ones(1000), 0, 0), []
    while len(areas) < 6:
        chain = chain.advanced(as_layers(graphs), 10**9)
        if chain.order is not None:
            areas.append(sum(nxi.attack_curve(*graphs, chain.order.tolist())))
    assert areas[-1] < areas[0]
    assert areas[-1] < 0.8 * sum(nxi.dismantling_order(*graphs, time_limit=0)[1])


@given(systems(least=3, most=40, layers=(1,)), seeds)
def test_merging_arranges_every_node_once(graphs, seed):
    rng = random.Random(seed)
    nodes = np.array(rng.sample(list(graphs[0]), rng.randint(0, len(graphs[0]))), int)
    split = rng.randint(0, len(nodes))
    order = complete(merging_order(as_layers(graphs), nodes[:split], nodes[split:]))
    assert sorted(order) == sorted(nodes[split:])


def test_merging_puts_the_narrow_cut_first():
    """Four paths of 20 nodes. The middle two are joined by one node, and the others by three."""
    graph = nx.disjoint_union_all([nx.path_graph(20)] * 4)
    joints = {80: 0, 81: 0, 82: 0, 83: 20, 84: 40, 85: 40, 86: 40}
    graph.add_edges_from((joint, at + step) for joint, at in joints.items() for step in (0, 20))
    order = complete(merging_order(as_layers([graph]), np.array([], int), np.array(list(joints))))
    assert order[0] == 83
    assert set(order[1:4]) in ({80, 81, 82}, {84, 85, 86})


@pytest.mark.parametrize("layers", [1, 2])
@pytest.mark.parametrize("kind", [Shatterer, Orderer])
def test_a_chain_is_left_as_it_was_and_goes_on_after_a_journey(kind, layers):
    system = as_layers(random_pair(200)[:layers])
    chain = Shatterer(np.ones(200), 10, 0, 0) if kind is Shatterer else Orderer(np.ones(200), 0, 0)
    travelled = chain
    for _ in range(12):
        stored = pickle.dumps(chain)
        chain, before = chain.advanced(system, 200_000), chain
        assert pickle.dumps(before) == stored
        travelled = pickle.loads(pickle.dumps(travelled)).advanced(system, 200_000)
        assert travelled.work == chain.work


@pytest.mark.slow
def test_processes_find_what_threads_do():
    graphs = random_pair(300)
    on_threads = nxi.annealing_attack(*graphs, 52, steps=3000, seed=0, n_jobs=2)
    with joblib.parallel_config(prefer="processes"):
        assert nxi.annealing_attack(*graphs, 52, steps=3000, seed=0, n_jobs=2) == on_threads


def test_identical_layers_are_held_once():
    graph, other = random_pair(30)
    shuffled = nx.empty_graph(30)
    shuffled.add_edges_from((v, u) for u, v in reversed(list(graph.edges)))
    same = System(graph, graph).layers
    assert same.links[0] is same.links[1]
    assert len(LiveCascade(System(graph, shuffled).layers).layers.links) == 1
    assert len(System(graph, other, [shuffled, other]).layers.distinct().links) == 2


def test_layers_with_the_same_degrees_are_not_identical():
    rings = nx.cycle_graph(6), nx.cycle_graph([0, 2, 4, 1, 3, 5])
    assert len(System(*rings).layers.distinct().links) == 2


@pytest.mark.slow
@given(systems(most=11, layers=(1,)), seeds)
def test_one_network_given_twice(graphs, seed):
    pair = [graphs[0], graphs[0].copy()]
    k = seed % (min(4, len(graphs[0])) + 1)
    assert nxi.critical_nodes(*pair, k, seed=seed).size == oracle.least_size(pair, k)
    if seed % 10 == 0:
        safe = [node for node in pair[0] if (node + seed) % 4 == 0]
        order, sizes = nxi.dismantling_order(*pair, protected=safe, time_limit=None, seed=seed)
        assert sizes == [oracle.size(pair, order[: i + 1]) for i in range(len(order))]
        assert oracle.size(pair, order) == oracle.size(pair, set(pair[0]) - set(safe))
        assert not set(safe) & set(order)

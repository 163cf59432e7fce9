"""Every claim of the pair bound, checked against every attack within the budget."""

import random
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import settings
from searches import PAIRS, TREES, ask, check_kernel, search_alone
from systems import OWN_DATA, as_layers, sparse_system

import nx_interdep as nxi
from nx_interdep._engines.drivers.sharing import PRUNED
from nx_interdep._engines.jit.compiling import by_address, kernel
from nx_interdep._engines.mutual.exact import subtree
from nx_interdep._engines.mutual.exact.components import new_flood
from nx_interdep._engines.mutual.exact.pairs.anchors import find_anchors
from nx_interdep._engines.mutual.exact.pairs.bound import new_pair_bound
from nx_interdep._engines.mutual.exact.pairs.lookahead import split_pairs
from nx_interdep._engines.mutual.exact.pairs.probing import probe
from nx_interdep._engines.mutual.exact.pairs.supports import bundle_up
from nx_interdep._engines.mutual.exact.pairs.weights import strike, weigh_pairs
from nx_interdep._engines.mutual.exact.safety import find_safe, keep_root, new_safety
from nx_interdep._engines.mutual.exact.state import new_state

ROUNDS = settings().max_examples


@kernel
def weigh(state, flood, safety, bound, with_anchors):
    state, flood = by_address(state), by_address(flood)
    safety, bound = by_address(safety), by_address(bound)
    packing, bundles = bound.packing, bound.bundles
    keep_root(state)
    find_safe(state, flood, safety)
    if with_anchors:
        find_anchors(state, safety, packing, bundles, bound.anchors, np.inf)
    bundled = bundle_up(state, packing, state.loose, bundles, np.inf)
    return bundled and weigh_pairs(state, bundles, bound.pairs)


@kernel
def struck(state, bound, node, sign):
    state, bound = by_address(state), by_address(bound)
    return strike(state, bound.bundles, bound.pairs, node, sign)


@kernel
def probed(state, bound, loss):
    state, bound = by_address(state), by_address(bound)
    split_pairs(state, bound.pairs, bound.lookahead, loss)
    return probe(state, bound.packing, bound.bundles, bound.pairs, bound.lookahead, loss, 2**40)


def members(words):
    return {node for node in range(64) if int(words[0]) >> node & 1}


def weighed(graphs, cost, budget, fixed, with_anchors):
    n, layers = len(cost), as_layers(graphs)
    free = sorted(set(range(n)) - fixed)
    state, bound = new_state(layers.rows, cost, budget, 1), new_pair_bound(layers.adjacency)
    state.component[0], state.fixed[0] = 2**n - 1, sum(1 << node for node in fixed)
    state.free[: len(free)], state.now.free, state.now.size = free, len(free), n
    state.now.budget, state.now.patience = budget, 2**60
    assert weigh(state, new_flood(n), new_safety(n), bound, with_anchors)
    return state, bound


def outcomes(graphs, cost, budget, free, root):
    """Yield each attack within the budget, and what it leaves mutually connected to the root."""
    for attack in (nodes for k in range(budget + 1) for nodes in combinations(free, k)):
        if cost[list(attack)].sum() <= budget:
            components = oracle.mutual_components(graphs, set(graphs[0]) - set(attack))
            yield attack, next((nodes for nodes in components if root in nodes), {root})


def is_misled(graphs, loose, attack, kept):
    """Tell whether lost nodes are in a set that has paths in each layer to nodes held there."""
    nodes, before = set(graphs[0]) - set(attack), None
    while nodes != before and nodes - kept:
        before = nodes
        for graph, not_held in zip(graphs, loose, strict=True):
            pieces = nx.connected_components(graph.subgraph(nodes))
            nodes = {node for piece in pieces if piece - not_held for node in piece}
    return bool(nodes - kept)


def check_claims(seed):
    rng = random.Random(seed)
    graphs = sparse_system(rng, rng.randint(12, 24))
    n, budget = len(graphs[0]), rng.choice([1, 2, 2, 3])
    cost = np.array([rng.choice([1, 1, 1, 1 + seed % 2 * 0.5]) for _ in range(n)])
    fixed = {0} | {node for node in range(n) if rng.random() < (0.7 if node < 6 else 0.1)}
    free = sorted(set(range(n)) - fixed)
    state, bound = weighed(graphs, cost, budget, fixed, seed % 3 > 0)
    pairs, root, weight = bound.pairs, state.now.root, {}
    for node in free:
        for at in range(pairs.first[node], pairs.last[node]):
            weight[node, pairs.partner[at]] = pairs.weight[at]
    assert all(weight[u, v] == pytest.approx(weight[v, u]) for u, v in weight)
    loose, unsupported = list(map(members, state.loose)), members(bound.bundles.unsupported)
    tight = 0
    for attack, kept in outcomes(graphs, cost, budget, free, root):
        assert not is_misled(graphs, loose, attack, kept)
        most = len(unsupported) + pairs.alone[list(attack)].sum()
        most += sum(weight.get(pair, 0) for pair in combinations(attack, 2))
        assert n - len(kept) <= most + 1e-9
        tight += n - len(kept) > most - 1e-9 and any(p in weight for p in combinations(attack, 2))
        before = pairs.alone.copy()
        for picked in range(len(attack) + 1):
            done, rest = attack[:picked], attack[picked:]
            most = len(unsupported) + sum(struck(state, bound, node, 1) for node in done)
            most += pairs.alone[list(rest)].sum()
            most += sum(weight.get(pair, 0) for pair in combinations(rest, 2))
            assert n - len(kept) <= most + 1e-9
            for node in reversed(done):
                struck(state, bound, node, -1)
        assert abs(pairs.alone - before).max() < 1e-9
    anchored = not np.array_equal(weighed(graphs, cost, budget, fixed, False)[0].loose, state.loose)
    return Counter(tight=int(tight > 0), anchored=int(anchored))


@pytest.mark.slow
def test_what_is_held_stays_and_weights_cover_the_loss():
    seen = sum(map(check_claims, range(4 * ROUNDS)), Counter())
    assert min(seen["tight"], seen["anchored"]) > ROUNDS / 4


def check_probes(seed):
    """Return how many holds were right only because of the loss asked for."""
    rng = random.Random(seed)
    n, budget = rng.randint(13, 16), rng.choice([4, 4, 5])
    graphs = [nx.gnm_random_graph(n, rng.randint(2 * n, 3 * n), rng) for _ in range(2)]
    cost = np.array([rng.choice([1, 1, 1, 1 + seed % 2 * 0.5]) for _ in range(n)])
    fixed = {0} | {node for node in range(n) if rng.random() < 0.15}
    if not all(map(nx.is_connected, graphs)):
        return 0
    results = list(outcomes(graphs, cost, budget, sorted(set(range(n)) - fixed), 0))
    worst, conditional = n - min(len(kept) for _, kept in results), 0
    for loss in range(max(1, worst - 2), worst + 2):
        state, bound = weighed(graphs, cost, budget, fixed, False)
        need, alone = loss - len(members(bound.bundles.unsupported)), bound.pairs.alone.copy()
        if need > 0 and probed(state, bound, need):
            loose = list(map(members, state.loose))
            cut_off = [kept for hit, kept in results if is_misled(graphs, loose, hit, kept)]
            assert all(n - len(kept) < loss for kept in cut_off)
            conditional += bool(cut_off)
        assert abs(bound.pairs.alone - alone).max() < 1e-9
    return conditional


@pytest.mark.slow
def test_a_probe_holds_only_what_no_attack_of_that_loss_cuts_off():
    assert sum(map(check_probes, range(ROUNDS))) > ROUNDS / 10


@pytest.mark.parametrize("seed", range(ROUNDS // 5))
def test_the_search_with_pairs_alone(seed):
    rng = random.Random(seed)
    graphs, budget = sparse_system(rng, rng.randint(18, 24)), rng.choice([3, 3, 4])
    cost = [rng.choice([1, 1, 1, 1 + seed % 2 * 0.5]) for _ in graphs[0]]
    check_kernel(graphs, cost, budget, oracle.least_size_within(graphs, cost, budget), PAIRS)


@pytest.mark.parametrize("seed", range(ROUNDS // 25))
def test_pairs_and_trees_agree_beyond_enumeration(seed):
    graphs, cost = nxi.scale_free_pair(80, seed=seed), [1] * 80
    least = 80
    while attack := search_alone(graphs, cost, 5.0, least - 1, TREES):
        least = oracle.size(graphs, attack)
    check_kernel(graphs, cost, 5, least, PAIRS)


@pytest.mark.parametrize(("n", "k", "least"), [(100, 8, 70), (200, 10, 166), (500, 5, 486)])
def test_pairs_alone_meet_the_table_of_optima(n, k, least):
    graphs = nxi.read_multiplex(OWN_DATA / f"synthetic/scale_free_{n}.edges").values()
    check_kernel(list(graphs), [1] * n, k, least, PAIRS)


def test_levels_that_keep_nothing_do_not_probe_for_ever(monkeypatch):
    monkeypatch.setattr(subtree, "_MOST_KEPT", 0)
    question = ask([nx.barabasi_albert_graph(200, 3, seed=0)], [1] * 200, 6.0, 188)
    assert question.explorer(**PAIRS).explore(question.whole_tree(), 10**8) == PRUNED

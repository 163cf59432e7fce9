"""`giant_cascade` and `percolation_curve`, against a plain simulation and against theory."""

import random

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from systems import random_layer, random_system, seeds

import nx_interdep as nxi


def plain_giant_cascade(graphs, failed, needs, min_size):
    alive = [set(graph) - set(nodes) for graph, nodes in zip(graphs, failed, strict=True)]
    while True:
        before = list(alive)
        for i, graph in enumerate(graphs):
            held = [v for v in alive[i] if v not in needs[i] or alive[1 - i] & set(needs[i][v])]
            pieces = list(nx.connected_components(graph.subgraph(held)))
            pieces.sort(key=lambda nodes: (-len(nodes), min(map(list(graph).index, nodes))))
            kept = pieces[:1] if min_size is None else [p for p in pieces if len(p) >= min_size]
            alive[i] = set().union(*kept)
        if alive == before:
            return tuple(alive)


@given(seeds, seeds)
def test_giant_cascade_matches_a_plain_simulation(seed, choice):
    rng = random.Random(seed)
    graphs = [random_layer(rng.randint(3, 20), rng) for _ in range(2)]
    failed = [rng.sample(list(graph), rng.randint(0, 2)) for graph in graphs]
    min_size = rng.choice([None, None, 1, 3])
    if choice % 2:
        given_needs, needs = None, [{v: [v] for v in graphs[0] if v in graphs[1]}] * 2
    else:
        given_needs = needs = [
            {v: rng.sample(list(other), rng.randint(0, 3)) for v in own if rng.random() < 0.5}
            for own, other in (graphs, graphs[::-1])
        ]
    result = nxi.giant_cascade(*graphs, *failed, dependencies=given_needs, min_size=min_size)
    assert result == plain_giant_cascade(graphs, failed, needs, min_size)


def test_ties_go_to_the_first_node_and_one_supplier_needs_no_list():
    grid, radio = nx.path_graph([4, 3, 2, 1, 0]), nx.path_graph(["north", "south"])
    needs = {}, {"north": 4, "south": 0}
    assert nxi.giant_cascade(grid, radio, 2, dependencies=needs) == ({3, 4}, {"north"})


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"failed_B": 0}, nx.NodeNotFound, "failed_B names 0, which is not a node of G_B"),
        ({"dependencies": {0: "a", 1: "b"}}, TypeError, "pair of mappings"),
        ({"dependencies": ({0: ["c"]}, {})}, nx.NodeNotFound, "'c'"),
        ({"dependencies": ({}, {0: 0})}, nx.NodeNotFound, r"dependencies\[1\] names 0"),
        ({"min_size": 0}, ValueError, "min_size"),
    ],
)
def test_bad_giant_options(options, error, message):
    with pytest.raises(error, match=message):
        nxi.giant_cascade(nx.path_graph(2), nx.path_graph("ab"), **options)


def test_both_models_follow_the_theory_for_random_graphs():
    n = 50_000
    graphs = [nx.fast_gnp_random_graph(n, 4 / n, seed=seed) for seed in range(2)]
    surviving, theory = np.array([0.8, 0.7, 0.6]), [0.709, 0.558, 0]  # Collapse is at 0.614.
    curve = nxi.percolation_curve(*graphs, 1 - surviving, trials=3, seed=0)
    failures = [random.Random(0).sample(range(n), round((1 - p) * n)) for p in surviving]
    giant = [len(nxi.giant_cascade(*graphs, failed)[0]) / n for failed in failures]
    assert curve.mean(axis=1) == pytest.approx(theory, abs=0.01)
    assert giant == pytest.approx(theory, abs=0.01)


def test_percolation_draws_every_attack_equally_often():
    graphs = nx.path_graph(6), nx.cycle_graph(6), nx.path_graph([1, 0, 2, 3, 5, 4])
    curve = nxi.percolation_curve(
        *graphs[:2], [2 / 6, 0, 1], trials=2000, more_layers=graphs[2], seed=0
    )
    expected = np.mean([oracle.size(graphs, attack) for attack in oracle.attacks(graphs, 2)])
    assert curve.shape == (3, 2000)
    assert 6 * curve.mean(axis=1) == pytest.approx([expected, 6, 1], abs=0.07)


def test_percolation_is_the_same_for_any_number_of_workers():
    graphs = [nx.compose(graph, nx.cycle_graph(60)) for graph in random_system(60, 1)]
    one, three = (
        nxi.percolation_curve(*graphs, [0.2, 0.4], trials=7, seed=3, n_jobs=n) for n in (1, 3)
    )
    assert np.array_equal(one, three)
    assert one.std(axis=1).max() > 0
    assert nxi.percolation_curve(*graphs, []).shape == (0, 10)


@pytest.mark.parametrize("fractions", [0.5, [1.5], [-0.1], ["a"], [np.nan]])
def test_bad_fractions(fractions):
    with pytest.raises((TypeError, ValueError), match="fractions"):
        nxi.percolation_curve(nx.path_graph(2), nx.path_graph(2), fractions)

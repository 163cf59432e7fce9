"""Work comes in short slices on any shape of system, and cutting it short costs no rightness."""

import random

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from searches import ask, check_kernel, each_bound
from systems import as_layers, random_costs, seeds, systems, zipper

import nx_interdep as nxi
from nx_interdep._engines.mutual import shrinking
from nx_interdep._engines.mutual.exact import state
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade

N = 10_000
SHAPES = {
    "lattice": lambda: nx.convert_node_labels_to_integers(nx.grid_2d_graph(100, 100)),
    "ring": lambda: nx.cycle_graph(N),
    "tree": lambda: nx.random_labeled_tree(N, seed=0),
    "star": lambda: nx.star_graph(N - 1),
    "random": lambda: nx.gnm_random_graph(N, 5 * N // 2, seed=0),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("coupled", [False, True])
def test_a_state_of_the_search_takes_its_allowance_and_a_cascade(shape, coupled, monkeypatch):
    monkeypatch.setattr(state, "STATE_WORK", 100_000)
    a = SHAPES[shape]()
    graphs = [a, nxi.couple(a, a, "random", seed=0) if coupled else a]
    question = ask(graphs, np.ones(N), 0, 0)
    for budget, target in (3, 1), (3, 100), (3, N // 2), (3, N - 99), (N // 3, 1), (N // 3, N - 9):
        explorer = question._replace(budget=budget, target=target).explorer()
        subtree = question.whole_tree()
        for _ in range(20):
            before = explorer.work
            explorer.explore(subtree, 1)
            assert explorer.work - before < 500 * N


@each_bound
@given(graphs=systems(most=13, layers=(2, 2, 3)), seed=seeds)
def test_the_search_is_exact_with_no_allowance(bounds, graphs, seed):
    rng = random.Random(seed)
    cost, budget = random_costs(len(graphs[0]), rng), rng.choice([1, 2.5, 3, 4.25])
    least = oracle.least_size_within(graphs, cost, budget)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(state, "STATE_WORK", rng.choice([-1, 30, 100]))
        check_kernel(graphs, cost, budget, least, bounds, rng.random() < 0.3)


@given(systems(least=10, most=60, layers=(2, 2, 3)), seeds)
def test_stages_are_the_same_on_a_mended_forest(graphs, seed):
    rng = random.Random(seed)
    attack = rng.sample(list(graphs[0]), rng.randrange(len(graphs[0]) // 3))
    plain = nxi.cascade(*graphs[:2], attack, more_layers=graphs[2:])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shrinking, "_LIGHT", 0)
        patch.setattr(shrinking, "_PLANTING", 1)
        patch.setattr(shrinking, "_LINKS_PER_LEVEL", rng.choice([0, 1000]))
        mended = nxi.cascade(*graphs[:2], attack, more_layers=graphs[2:])
    assert mended == plain
    assert mended.size == oracle.size(graphs, attack)


def test_a_long_cascade_does_not_visit_every_node_in_every_stage(monkeypatch):
    graphs, labelled, label = zipper(3000), [], shrinking.component_labels
    monkeypatch.setattr(
        shrinking, "component_labels", lambda n, links: labelled.append(n) or label(n, links)
    )
    assert nxi.cascade(*graphs, 0).stages > 2900
    assert sum(labelled) < 200 * 3000


def test_nor_does_the_compiled_one():
    cascade = LiveCascade(as_layers(zipper(3000)), np.array([0]))
    assert cascade.size == 1
    assert cascade._forest.now.work < 1000 * 3000

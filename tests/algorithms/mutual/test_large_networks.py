import random

import networkx as nx
import oracle
import pytest
from hypothesis import given, settings
from systems import as_layers, seeds, systems, zipper

import nx_interdep as nxi
from nx_interdep._core.common.budget import unit_prices
from nx_interdep._core.common.run import Run
from nx_interdep._core.common.workers import Effort, Workers
from nx_interdep._engines.drivers.minimize import minimize
from nx_interdep._engines.mutual import attacks
from nx_interdep._engines.mutual.attacks import size_problem
from nx_interdep._engines.mutual.heuristic.one_by_one import choose_one_by_one


def medium_pair():
    return [nx.barabasi_albert_graph(400, 2, seed=i) for i in range(2)]


@given(systems(most=25), seeds)
def test_annealing_is_no_worse_than_the_papers_heuristics(graphs, seed):
    k = seed % (len(graphs[0]) + 1) // 2
    attack = nxi.annealing_attack(*graphs, k, steps=seed % 3 * 100, seed=seed)
    assert (len(attack.nodes), attack.size) == (k, oracle.size(graphs, attack.nodes))
    assert attack.size <= min(
        nxi.greedy_attack(*graphs, k).size, nxi.maxcas_attack(*graphs, k).size
    )
    assert not attack.optimal or attack.size == nxi.critical_nodes(*graphs, k).size


def test_the_papers_heuristics_get_a_tenth_of_a_time_limit(monkeypatch):
    """Each of their choices is made to take a second, so that either would end in under half."""
    chosen = {}

    def slowly(layers, allowed, k, maxcas):
        for order in choose_one_by_one(layers, allowed, k, maxcas):
            chosen[maxcas] = len(order)
            yield order

    monkeypatch.setattr(attacks, "choose_one_by_one", slowly)
    monkeypatch.setattr(Run, "elapsed", property(lambda run: sum(chosen.values())))
    nxi.annealing_attack(*medium_pair(), 30, steps=10, time_limit=100, seed=0)
    assert 0 < sum(chosen.values()) <= 10


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_annealing_repeats_and_improves_on_its_start(n_jobs):
    first, again, start = (
        nxi.annealing_attack(*medium_pair(), 15, steps=steps, seed=4, n_jobs=n_jobs)
        for steps in (4000, 4000, 0)
    )
    assert first == again
    assert oracle.size(medium_pair(), first.nodes) == first.size < start.size


@pytest.mark.parametrize("limit", [0, 0.3])
def test_time_limits_return_checked_answers(limit):
    graphs = medium_pair()
    attack = nxi.annealing_attack(*graphs, 15, time_limit=limit)
    assert (len(attack.nodes), attack.size) == (15, oracle.size(graphs, attack.nodes))
    attack = nxi.smallest_attack(*graphs, 20, time_limit=limit)
    assert attack.size == oracle.size(graphs, attack.nodes) <= 20
    assert 1 <= attack.lower_bound < len(attack.nodes)
    assert not attack.optimal
    order, sizes = nxi.dismantling_order(*graphs, time_limit=limit)
    assert sizes == nxi.attack_curve(*graphs, order)
    assert sizes[-1] == 1


@pytest.mark.slow
def test_near_a_collapse_annealing_goes_before_a_hopeless_proof():
    graphs = [nx.gnm_random_graph(5000, 12_500, seed=seed) for seed in (1, 2)]
    problem = size_problem(as_layers(graphs), unit_prices(5000), Effort(0, Workers(1)), 800)
    annealed = []  # as each slice of the proof begins

    def never_ends(value, frontiers):
        while True:
            annealed.append(problem.annealing.work)
            yield 10**6

    for _ in minimize(problem._replace(decide=never_ends, bounds=(), closing_bounds=())):
        if len(annealed) == 100:
            break
    assert annealed[-1] - annealed[0] > 100 * 10**6


@given(systems(most=11), seeds)
def test_smallest_attack_matches_enumeration(graphs, seed):
    max_size = 1 + seed % 5
    fewest = next(k for k in range(12) if oracle.least_size(graphs, k) <= max_size)
    attack = nxi.smallest_attack(*graphs, max_size, seed=seed)
    assert (len(attack.nodes), attack.lower_bound, attack.optimal) == (fewest, fewest, True)
    assert attack.size == oracle.size(graphs, attack.nodes) <= max_size


@given(systems(most=40), seeds)
def test_attack_curve_matches_a_cascade_per_node(graphs, seed):
    order = random.Random(seed).sample(list(graphs[0]), len(graphs[0]))
    expected = [oracle.size(graphs, order[: i + 1]) for i in range(len(order))]
    assert nxi.attack_curve(*graphs, iter(order)) == expected


def test_attack_curve_ranks_scores_and_refuses_repeats():
    graphs = nx.path_graph(5), nx.cycle_graph(5)
    assert nxi.attack_curve(*graphs, {4: 0.5, 0: 0.1, 2: 0.5}) == nxi.attack_curve(
        *graphs, [2, 4, 0]
    )
    assert nxi.attack_curve(*graphs, []) == []
    with pytest.raises(ValueError, match="names 1 twice"):
        nxi.attack_curve(*graphs, [1, 2, 1, 3])


@pytest.mark.slow
@settings(max_examples=15)
@given(systems(most=12), seeds)
def test_dismantling_ends_at_size_one(graphs, seed):
    order, sizes = nxi.dismantling_order(*graphs, time_limit=None, seed=seed)
    curve = [oracle.size(graphs, order[:i]) for i in range(len(order) + 1)]
    assert sizes == curve[1:]
    assert curve.index(1) == len(order) == len(set(order))


@pytest.mark.slow
def test_dismantling_beats_a_degree_ranking_and_repeats():
    graphs = nxi.scale_free_pair(24, m=3, seed=5)
    order, sizes = nxi.dismantling_order(*graphs, time_limit=None, seed=0)
    assert (order, sizes) == nxi.dismantling_order(*graphs, time_limit=None, seed=0)
    by_degree = nxi.attack_curve(*graphs, nx.degree_centrality(nx.compose(*graphs)))
    assert sum(sizes) - len(sizes) < sum(by_degree) - len(by_degree)


def test_long_chains_need_no_recursion():
    path = nx.path_graph(20_001)
    assert nxi.attack_curve(path, path, path)[:3] == [20_000, 19_999, 19_998]
    assert nxi.annealing_attack(path, path, 0).size == 20_001
    short = nx.path_graph(3001)
    assert nxi.maxcas_attack(short, short, 1).order == (1500,)
    assert nxi.critical_nodes(short, short, 1) == nxi.Attack({1500}, 1500, 1500, True)


def test_a_cascade_of_thousands_of_stages():
    graphs = zipper(2100)
    assert nxi.cascade(*graphs).size == 2100
    result = nxi.cascade(*graphs, 0)
    assert (result.size, result.stages > 2000) == (1, True)
    assert nxi.attack_curve(*graphs, [0]) == [1]

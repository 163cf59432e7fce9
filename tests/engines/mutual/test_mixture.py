"""The mixture bound alone, against enumeration."""

import math
import random
from itertools import combinations, islice

import networkx as nx
import oracle
import pytest
from hypothesis import given, settings
from systems import as_layers, optimum_rows, seeds, some_prices, systems

from nx_interdep._core.common.budget import unit_prices
from nx_interdep._core.common.workers import Effort, Workers
from nx_interdep._core.mutual.system import System
from nx_interdep._engines.drivers import minimize, pacing
from nx_interdep._engines.drivers.problem import Problem
from nx_interdep._engines.mutual.bounds import mixture, structure
from nx_interdep._engines.mutual.bounds.mixture import cost_bounds, size_bounds
from nx_interdep._engines.mutual.heuristic.annealing import SizeAnnealing


def highest(bounds, slices=12):
    return max((bound for _, bound in islice(bounds, slices)), default=0)


@settings(max_examples=60)
@given(systems(least=2, most=9, layers=(1, 2, 2, 3)), seeds)
def test_the_mean_inequality_holds_for_every_attack(graphs, seed):
    rng, n = random.Random(seed), len(graphs[0])
    attacks = [list(nodes) for k in range(n + 1) for nodes in combinations(range(n), k)]
    sizes = [oracle.size(graphs, attack) for attack in attacks]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(structure, "PATIENCE", rng.choice([100, 300, 10**9]))
        means = mixture._mixtures(as_layers(graphs), some_prices(n, rng), rng.choice([1, 2, 3.5]))
        for _, mean in islice(means, 3):
            for attack, size in zip(attacks, sizes, strict=True):
                assert mean.now.members - math.fsum(mean.damage[attack]) <= size


@given(systems(least=2, most=13, layers=(1, 2, 2, 3)), seeds)
def test_size_bounds_stay_below_the_optimum(graphs, seed):
    rng = random.Random(seed)
    prices, budget = some_prices(len(graphs[0]), rng), rng.choice([1, 1, 2, 2.5, 3.25])
    least = oracle.least_size_within(graphs, prices.cost, budget)
    assert highest(size_bounds(as_layers(graphs), prices, budget)) <= least


@given(systems(least=2, most=10, layers=(1, 2, 2, 3)), seeds)
def test_no_attack_is_cheaper_than_a_cost_bound(graphs, seed):
    rng, n = random.Random(seed), len(graphs[0])
    prices, max_size = some_prices(n, rng), rng.randint(1, n)
    bound = highest(cost_bounds(as_layers(graphs), prices, max_size))
    assert (
        bound <= 0 or oracle.least_size_within(graphs, prices.cost, bound * (1 - 1e-9)) > max_size
    )


def test_both_are_tight_on_a_wheel_with_a_protected_hub():
    layers, prices = as_layers([nx.wheel_graph(30)]), unit_prices(30).protecting([0])
    assert highest(size_bounds(layers, prices, 7), 100) == 23
    assert highest(cost_bounds(layers, prices, 23), 100) == 7


def test_a_bound_that_meets_the_attack_is_a_proof(monkeypatch):
    def never_ends(value, frontiers):
        while True:
            yield 10**7

    monkeypatch.setattr(pacing, "LONG_PROOF", 1)
    layers, prices = as_layers([nx.wheel_graph(30)]), unit_prices(30).protecting([0])
    annealing = SizeAnnealing(layers, prices, Effort(0, Workers(1)), 7)
    problem = Problem(annealing, never_ends, [size_bounds(layers, prices, 7)])
    *_, last = islice(minimize.minimize(problem, anneal=False), 10_000)
    assert last.lower_bound == last.value == 23


@pytest.mark.slow
def test_known_optima_are_never_passed(data_dir):
    ratios = []
    for row, graphs in optimum_rows(data_dir):
        layers, k, size = System(*graphs).layers, int(row["k"]), int(row["size"])
        bound = highest(size_bounds(layers, unit_prices(layers.n), k), 30)
        assert bound <= size
        assert highest(cost_bounds(layers, unit_prices(layers.n), size), 30) <= k
        ratios.append(bound / size)
    assert max(ratios) > 0.9

"""The covering bound alone, against enumeration."""

import math
import random
from contextlib import closing
from itertools import chain, combinations, islice

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from systems import as_layers, optimum_rows, seeds, some_prices, systems

import nx_interdep as nxi
from nx_interdep._core.common.budget import Prices, unit_prices
from nx_interdep._core.common.steps import complete
from nx_interdep._core.common.workers import Effort, Workers
from nx_interdep._core.mutual.system import System
from nx_interdep._engines.drivers import pacing
from nx_interdep._engines.drivers.minimize import minimize
from nx_interdep._engines.mutual.attacks import cost_problem, size_problem
from nx_interdep._engines.mutual.bounds.cover import Cover, dual_bound
from nx_interdep._engines.mutual.bounds.demands import Finder
from nx_interdep._engines.process import child

EFFORT = Effort(0, Workers(1))
small_systems = systems(least=2, most=10, layers=(1, 2, 2, 3))


def sufficient_attacks(graphs, target):
    n = len(graphs[0])
    attacks = (list(nodes) for k in range(n + 1) for nodes in combinations(range(n), k))
    return [attack for attack in attacks if oracle.size(graphs, attack) <= target]


def by_covering_alone(problem, monkeypatch):
    """Return every solution of a run in which the search and the mixture find nothing."""

    def never_ends(value, frontiers):
        for _ in range(200):
            yield 10**9
        pytest.fail("the covering bound did not close")

    monkeypatch.setattr(pacing, "LONG_PROOF", 1)
    return list(minimize(problem._replace(decide=never_ends, bounds=()), anneal=False))


@settings(max_examples=80)
@given(small_systems, seeds)
def test_every_sufficient_attack_meets_every_demand(graphs, seed):
    rng, n, target = np.random.default_rng(seed), len(graphs[0]), 1 + seed % 4
    cost = rng.choice([1, 2.5], n)
    finder, fractions = Finder(as_layers(graphs), cost), rng.random((3, n)) / (2 + target)
    demands = complete(finder.cliques(target))
    demands = demands.joined(complete(finder.unmet([np.zeros(n), *fractions], target)))
    demands = demands.joined(complete(finder.survivors(rng.random(n) < 0.1, target)))
    bound = dual_bound(demands, cost, rng.normal(0.3, 0.5, len(demands.needed)))
    for attack in sufficient_attacks(graphs, target):
        assert (demands.rows @ np.isin(range(n), attack) >= demands.needed).all()
        assert bound <= cost[attack].sum()


@settings(max_examples=60)
@given(small_systems, seeds)
def test_the_least_cost_is_reached_and_never_passed(graphs, seed):
    rng = random.Random(seed)
    prices, target = some_prices(len(graphs[0]), rng), rng.randint(1, 4)
    least = min(map(prices.of, sufficient_attacks(graphs, target)))
    if least < math.inf:
        with closing(Cover(as_layers(graphs), prices)) as cover:
            steps = list(chain(cover.relax(target), cover.branch(lambda: least + seed % 3)))
        assert least - 1e-3 <= max(step.cost for step in steps) <= least
        assert prices.of(steps[-1].attack) == least
        assert oracle.size(graphs, steps[-1].attack) <= target


@settings(max_examples=40)
@given(small_systems, seeds)
def test_it_proves_the_least_size(graphs, seed):
    rng = random.Random(seed)
    prices, budget = some_prices(len(graphs[0]), rng), rng.choice([1, 2, 2.5, 3.25])
    least = oracle.least_size_within(graphs, prices.cost, budget)
    problem = size_problem(as_layers(graphs), prices, EFFORT, budget)
    bounds = [bound for _, bound in problem.closing_bounds[0]]
    assert max(bounds) == least
    assert problem.annealing.value == least == oracle.size(graphs, problem.annealing.nodes)
    assert prices.of(problem.annealing.nodes) <= budget


def test_witnesses_whose_members_need_each_other(monkeypatch):
    """A five-ring and its complement share no link, so no structure can grow in them."""
    rings = nx.disjoint_union_all([nx.cycle_graph(5)] * 4)
    others = nx.disjoint_union_all([nx.complement(nx.cycle_graph(5))] * 4)
    problem = cost_problem(as_layers([rings, others]), unit_prices(20), EFFORT, 1)
    assert by_covering_alone(problem, monkeypatch)[-1][1:] == (8, 8)


def test_the_integer_solver_is_not_trusted_with_a_wide_range_of_costs():
    prices = Prices(np.array([1, 1, 1, 1, 1, 1e5]), 1.0)
    with closing(
        Cover(as_layers([nx.disjoint_union(nx.cycle_graph(5), nx.path_graph(1))]), prices)
    ) as cover:
        assert max(step.cost for step in cover.relax(1)) == 3
        assert not list(cover.branch(lambda: 10))


def test_a_short_proof_starts_no_solver(monkeypatch):
    child._stop_idle()
    monkeypatch.setattr(child, "_Child", lambda: pytest.fail("a solver was started"))
    graphs = nxi.scale_free_pair(60, seed=0)
    assert nxi.smallest_attack(*graphs, 3, seed=0).optimal
    assert nxi.critical_nodes(*graphs, 8, seed=0).optimal


def test_it_shares_a_process_with_the_two_phases():
    graphs = nxi.scale_free_pair(9, seed=0)
    for _ in range(2):
        assert nxi.critical_nodes(*graphs, 1, method="sat-ilp").size == oracle.least_size(graphs, 1)
        problem = cost_problem(as_layers([nx.petersen_graph()]), unit_prices(10), EFFORT, 1)
        assert max(bound for _, bound in problem.closing_bounds[0]) == 6


def test_the_search_goes_on_if_no_solver_starts(monkeypatch):
    def refuse():
        raise OSError("no more processes")

    child._stop_idle()
    monkeypatch.setattr(child, "_Child", refuse)
    problem = cost_problem(as_layers([nx.petersen_graph()]), unit_prices(10), EFFORT, 1)
    with pytest.warns(RuntimeWarning, match="without its covering bound: no more processes"):
        list(problem.closing_bounds[0])
    assert list(minimize(problem))[-1][1:] == (6, 6)


@pytest.mark.slow
def test_known_optima_are_never_passed(data_dir):
    met = 0
    for row, graphs in optimum_rows(data_dir):
        layers, k, size = System(*graphs).layers, int(row["k"]), int(row["size"])
        for target in {size, max(1, size - 1)} if size <= 30 else ():
            with closing(Cover(layers, unit_prices(layers.n))) as cover:
                steps = chain(cover.relax(target), cover.branch(lambda k=k: k))
                bound = max(step.cost for step in islice((s for s in steps if s.work), 25))
            assert bound <= k or target < size
            met += bound > k
    assert met >= 5

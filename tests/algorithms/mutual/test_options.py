"""`protected`, `cost` and `more_layers`, alone and together, against enumeration."""

import math
import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import oracle
import pytest
from hypothesis import given, settings
from systems import seeds, systems

import nx_interdep as nxi

any_system = systems(most=9, layers=(2, 2, 3, 4))


def draw_options(graphs, seed):
    """Return a random source, protected nodes, and exact costs or None."""
    rng, nodes = random.Random(seed), list(graphs[0])
    protected = rng.sample(nodes, rng.choice([0, len(nodes) // 3]))
    draw = rng.choice(
        [
            None,
            lambda: Fraction(2 * rng.randint(1, 4)),
            lambda: Fraction(rng.randint(1, 5), 10),
            lambda: Fraction(rng.uniform(0.2, 3)),
            lambda: Fraction(10) ** rng.choice([-3, 0, 0, 15]),
        ]
    )
    return rng, protected, draw and {node: draw() for node in nodes if node not in protected}


def keywords(graphs, protected, cost):
    floats = None if cost is None else {node: float(value) for node, value in cost.items()}
    return {"more_layers": iter(graphs[2:]), "protected": protected, "cost": floats, "seed": 0}


def price(nodes, cost):
    return len(nodes) if cost is None else sum(cost[node] for node in nodes)


def all_attacks(graphs, protected):
    return [
        nodes for k in range(len(graphs[0]) + 1) for nodes in oracle.attacks(graphs, k, protected)
    ]


@settings(max_examples=2 * settings().max_examples)
@given(any_system, seeds)
def test_attacks_within_a_budget(graphs, seed):
    rng, protected, cost = draw_options(graphs, seed)
    attacks = all_attacks(graphs, protected)
    # The budget is some attack's exact cost, where rounding would bite.
    k = price(rng.choice([a for a in attacks if len(a) <= 3 and price(a, cost) < 100]), cost)
    least = min(oracle.size(graphs, nodes) for nodes in attacks if price(nodes, cost) <= k)
    given_k = k if cost is None else float(k)
    exact = nxi.critical_nodes(*graphs[:2], given_k, **keywords(graphs, protected, cost))
    annealed = nxi.annealing_attack(
        *graphs[:2], given_k, steps=200, **keywords(graphs, protected, cost)
    )
    assert (exact.size, exact.optimal) == (least, True)
    for attack in exact, annealed:
        assert attack.nodes.isdisjoint(protected)
        assert len(attack.nodes) == k if cost is None else price(attack.nodes, cost) <= k
        assert attack.lower_bound <= least <= attack.size == oracle.size(graphs, attack.nodes)


@settings(max_examples=2 * settings().max_examples)
@given(any_system, seeds)
def test_cheapest_attacks(graphs, seed):
    rng, protected, cost = draw_options(graphs, seed)
    max_size, options = rng.randint(1, 4), keywords(graphs, protected, cost)
    enough = [a for a in all_attacks(graphs, protected) if oracle.size(graphs, a) <= max_size]
    if not enough:
        with pytest.raises(ValueError, match="No attack reaches"):
            nxi.smallest_attack(*graphs[:2], max_size, **options)
        return
    attack = nxi.smallest_attack(*graphs[:2], max_size, **options)
    least = pytest.approx(float(min(price(nodes, cost) for nodes in enough)), rel=1e-8)
    assert (float(price(attack.nodes, cost)), attack.lower_bound, attack.optimal) == (
        least,
        least,
        True,
    )
    assert attack.size == oracle.size(graphs, attack.nodes) <= max_size


@given(any_system, seeds)
def test_heuristics_and_curves(graphs, seed):
    rng, protected, _ = draw_options(graphs, seed)
    k, more = rng.randint(0, len(graphs[0]) - len(protected)), graphs[2:]
    for maxcas, heuristic in enumerate([nxi.greedy_attack, nxi.maxcas_attack]):
        order = list(heuristic(*graphs[:2], k, protected=protected, more_layers=more).order)
        assert order == oracle.one_by_one(graphs, k, maxcas, protected)
    order, sizes = nxi.dismantling_order(
        *graphs[:2], protected=protected, more_layers=more, time_limit=0.02
    )
    curve = [oracle.size(graphs, order[:i]) for i in range(len(order) + 1)]
    assert set(order).isdisjoint(protected)
    assert sizes == curve[1:] == nxi.attack_curve(*graphs[:2], order, more_layers=more)
    assert curve.index(oracle.size(graphs, set(graphs[0]) - set(protected))) == len(order)


@settings(max_examples=40)
@given(systems(least=3, most=8), seeds)
def test_protection_in_the_two_phases(graphs, seed):
    protected = random.Random(seed).sample(list(graphs[0]), len(graphs[0]) // 2)
    k = 1 + seed % 2
    attack = nxi.critical_nodes(*graphs, k, method="sat-ilp", protected=protected)
    assert (attack.size, attack.optimal) == (oracle.least_size(graphs, k, protected), True)
    stages, longest = nxi.max_cascade_stages(*graphs, k, protected=protected, return_attack=True)
    lengths = (
        len(oracle.staged_cascade(graphs, a)[1]) for a in oracle.attacks(graphs, k, protected)
    )
    assert stages == max(lengths)
    assert (attack.nodes | longest).isdisjoint(protected)
    problem, _ = nxi.ilp_problem(*graphs, k, stages, protected=protected)
    assert round(problem.solve(solver="HIGHS")) == attack.size


@settings(max_examples=settings().max_examples * 2 // 3)
@given(systems(least=4, most=10, layers=(2, 2, 3)), seeds)
def test_best_defense_against_enumerating_both_sides(graphs, seed):
    rng, protected, _ = draw_options(graphs, seed)
    open_nodes = [node for node in graphs[0] if node not in protected]
    k = rng.choice([0, 1, 2, 2, 3, 3])
    budget = min(rng.randint(0, 3), len(open_nodes) - k)
    sizes = {frozenset(a): oracle.size(graphs, a) for a in combinations(open_nodes, k)}

    def worst(defense):
        return min(size for attack, size in sizes.items() if attack.isdisjoint(defense))

    result = nxi.best_defense(
        *graphs[:2], k, budget, protected=protected, more_layers=graphs[2:], seed=0
    )
    assert result.size == worst(result.nodes) == max(map(worst, combinations(open_nodes, budget)))
    assert (result.optimal, result.attack.optimal, len(result.nodes)) == (True, True, budget)
    assert sizes[frozenset(result.attack.nodes)] == result.size
    assert result.nodes.isdisjoint([*protected, *result.attack.nodes])


@pytest.mark.parametrize("limit", [0, 0.5])
def test_a_defense_cut_short_says_what_is_proved(limit):
    graphs = [nx.gnm_random_graph(200, 600, seed=i) for i in range(2)]
    defense = nxi.best_defense(*graphs, 25, 4, time_limit=limit)
    assert (len(defense.nodes), len(defense.attack.nodes - defense.nodes)) == (4, 25)
    assert (defense.optimal, defense.attack.optimal) == (False, False)
    assert defense.attack.lower_bound < defense.size == oracle.size(graphs, defense.attack.nodes)


def test_costs_from_an_attribute_and_an_unlimited_budget():
    path = nx.path_graph(5)
    nx.set_node_attributes(path, {0: 0.1, 1: 0.1, 2: 5, 3: 0.2, 4: 0.1}, "guards")
    assert nxi.critical_nodes(path, path, 0.3, cost="guards") == nxi.Attack({1, 3}, 1, 1, True)
    assert nxi.critical_nodes(path, path, math.inf, cost="guards", protected=[0, 1]).size == 2


@pytest.mark.parametrize("bad", [None, 0, -1, math.inf, math.nan, "3", True])
def test_a_bad_cost_names_the_node(bad):
    path = nx.path_graph("abc")
    with pytest.raises((ValueError, TypeError), match=r"ode 'b'"):
        nxi.critical_nodes(path, path, 1, cost={"a": 1, "b": bad, "c": 1})


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"protected": [0, 1]}, ValueError, "only 1 of the 3 nodes can be attacked"),
        ({"protected": 7}, nx.NodeNotFound, "protected names 7"),
        ({"cost": [1, 1, 1]}, TypeError, "mapping"),
        ({"cost": "price"}, ValueError, "Node 0 has no cost"),
        ({"more_layers": [nx.path_graph(4)]}, nx.NetworkXError, r"only more_layers\[0\] has 3"),
        ({"more_layers": 3}, TypeError, "more_layers"),
        ({"method": "sat-ilp", "cost": "price"}, ValueError, "cannot honour cost"),
        ({"method": "sat-ilp", "more_layers": nx.path_graph(3)}, ValueError, "honour more_layers"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        nxi.critical_nodes(nx.path_graph(3), nx.path_graph(3), 2, **options)

"""The supply model's proofs, against exact answers on hundreds of nodes and odd values."""

import random
from itertools import combinations

import large_oracles as large
import networkx as nx
import numpy as np
import pytest
from supply_oracle import Plain

from nx_interdep import supply
from nx_interdep._algorithms.supply.game import Game
from nx_interdep._core.common.steps import complete
from nx_interdep._core.common.workers import Effort, Workers
from nx_interdep._engines.drivers.sharing import answer


def named(mapping):
    return {("a", node): amount for node, amount in mapping.items()}


def check(plain, cost, budget, least):
    """The whole search, and then its bounds with no attack to go by, must come to `least`."""
    system, protected = plain.system(), [v for v in plain.assets("nodes") if v not in cost]
    intact = large.total(plain.value, plain.working())
    # As in the manual, and the last digits of a float.
    close = 1e-9 * min(intact, len(plain.value) * min(least, intact - least)) + 2e-15 * least

    def served(assets):
        assert large.fits(large.total(cost, assets), budget)
        return large.total(plain.value, plain.working(assets))

    attack = supply.critical_assets(system, budget, cost=cost, protected=protected, seed=0)
    assert attack.optimal
    assert least <= served(attack.assets) <= least + close
    game = Game(system, budget, "nodes", protected, cost)
    attacker = game.attacker(Effort(0, Workers(1)))
    step = attacker.problem(np.array([], int)).annealing.step(float(least))
    question = attacker.question(float(least), game._budget.limit)._replace(dominance=True)
    found = complete(answer(question, Workers(1), {}))
    assert served(system._assets.labels(found)) <= least + close
    assert complete(answer(question._replace(target=float(least) - step), Workers(1), {})) is None


@pytest.mark.slow
@pytest.mark.parametrize("values", large.AMOUNTS)
@pytest.mark.parametrize("costs", ["equal", "tenths", "whole near ties", "near ties", "outliers"])
def test_forests(values, costs):
    rng = random.Random(values + costs)
    graph = large.forest(rng, 200, trees=rng.choice([1, 5, 20]))
    sources = [min(nodes) for nodes in nx.connected_components(graph)]
    value = large.amounts(values, graph, rng)
    cost = large.amounts(costs, sorted(set(graph) - set(sources)), rng)
    budget = sum(rng.sample(sorted(cost.values())[:100], 4))
    plain = Plain({"a": graph}, [("a", node) for node in sources], [], named(value))
    check(plain, named(cost), budget, large.least_served_in_forest(graph, value, cost, budget))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_meshes(seed):
    rng = random.Random(seed)
    graph, value = large.banded(seed, 200)
    sources, cost = rng.sample(range(200), 16), {v: rng.randint(1, 1 + seed % 3) for v in graph}
    plain = Plain({"a": graph}, [("a", node) for node in sources], [], named(value))
    check(plain, named(cost), 5, large.least_served_by_program(graph, sources, value, cost, 5))


@pytest.mark.slow
@pytest.mark.parametrize("values", large.AMOUNTS)
def test_needs(values):
    """Few nodes are open to attack, so that enumeration is exact."""
    rng = random.Random(values)
    networks = {name: large.banded(rng.random(), 100)[0] for name in "ab"}
    nodes = [(name, node) for name in "ab" for node in range(100)]
    sources = nodes[::20]
    needs = [(node, rng.sample(nodes, rng.randint(1, 2))) for node in rng.sample(nodes, 50)]
    plain = Plain(networks, sources, needs, large.amounts(values, nodes, rng))
    cost = dict.fromkeys(rng.sample(nodes, 6) + [need[1][0] for need in needs[:4]], 1)
    least = min(large.total(plain.value, plain.working(a)) for a in combinations(cost, 3))
    check(plain, cost, 3, least)


def padded(graph, sources, value, how):
    """Add a node of huge value that changes no best attack; return what is then protected."""
    graph, protected = graph.copy(), [*sources, ("a", "huge")]
    graph.add_node("huge")
    if how == "fed for sure":
        graph.add_node("dead")
        sources, value = [*sources, ("a", "huge")], value | {("a", "dead"): 1e18}
    elif how == "beyond the budget":
        for feeder in "uvwxyz":
            graph.add_edge(feeder, "huge")
        sources = [*sources, *(("a", feeder) for feeder in "uvwxyz")]
    elif how == "always attacked":
        sources, protected = [*sources, ("a", "huge")], sources
    return Plain({"a": graph}, sources, [], value | {("a", "huge"): 1e12}).system(), protected


@pytest.mark.parametrize("how", ["dead", "fed for sure", "beyond the budget", "always attacked"])
@pytest.mark.parametrize("scale", [1, 0.1])
def test_a_huge_value_does_not_blur_a_proof(how, scale):
    rest, k = 1e12 * (how in ("fed for sure", "beyond the budget")), 4 + (how == "always attacked")
    for seed in range(8):
        rng, graph = random.Random(seed), nx.gnm_random_graph(40, 55, seed=seed)
        value = {v: rng.randint(1, 9) for v in graph}
        roots = [min(part) for part in nx.connected_components(graph)]
        cost = dict.fromkeys(set(graph) - set(roots), 1)
        least = scale * large.least_served_by_program(graph, roots, value, cost, 4)
        sources, value = [("a", v) for v in roots], {("a", v): scale * value[v] for v in graph}
        system, protected = padded(graph, sources, value, how)
        attack = supply.critical_assets(system, k, protected=protected, seed=0)
        ranking = supply.worst_attacks(system, k, count=2, protected=protected, seed=0)
        defense = supply.best_defense(system, k, 0, protected=protected, seed=0)
        for found in attack, ranking[0], defense:
            assert found.optimal
            assert found.served - rest == pytest.approx(least, abs=1e-3)

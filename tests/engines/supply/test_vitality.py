"""`vitality` on shapes that make one failure reach far."""

import math
import random

import large_oracles as large
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from supply_oracle import Plain, random_plain
from systems import seeds

from nx_interdep import supply
from nx_interdep._engines.supply import vitality
from nx_interdep._engines.supply.dominators import dominator_tree
from nx_interdep._engines.supply.toggles import LiveCascade


@given(seeds)
def test_dominators_are_those_of_networkx(seed):
    rng = random.Random(seed)
    n = rng.randint(1, 150)
    graph = nx.gnm_random_graph(n, int(n * rng.uniform(1, 3)), rng, directed=seed % 3 > 0)
    sources = {rng.randrange(n) for _ in range(3)}
    wiring = Plain({"a": graph}, [("a", v) for v in sources], [], None).system()._nodes_only
    order, above = dominator_tree(LiveCascade(wiring, np.ones(n)).live)
    fed = nx.DiGraph([*graph.to_directed().edges, *((-1, v) for v in sources)])
    expected = {v: by for v, by in nx.immediate_dominators(fed, -1).items() if v >= 0}
    assert dict(zip(order, np.where(above < 0, -1, order[above]), strict=True)) == expected


def check(plain, targets):
    intact = plain.served()
    expected = {asset: intact - plain.served([asset]) for asset in plain.assets(targets)}
    assert supply.vitality(plain.system(), targets=targets) == pytest.approx(expected, abs=1e-9)


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_keeping_new_routes_changes_no_loss(seed):

    plain = random_plain(seed, 30)
    wiring = plain.system()._with_links.wiring
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(vitality, "_LONG_DETOUR", -math.inf)
        *_, losses = vitality.losses(wiring, np.arange(wiring.n))
    expected = [plain.served() - plain.served([asset]) for asset in plain.assets("both")]
    assert losses == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_deep_networks_with_needs(seed):
    rng = random.Random(seed)
    networks = {"a": large.forest(rng, 100), "b": large.banded(seed, 100)[0]}
    nodes = [(name, node) for name in "ab" for node in range(100)]
    needs = [(rng.choice(nodes), rng.sample(nodes, rng.randint(1, 2))) for _ in range(12)]
    plain = Plain(networks, nodes[::100], needs, large.amounts("tenths", nodes, rng))
    check(plain, ["nodes", "links"][seed % 2])


def work_for_all(graph, serves, monkeypatch):
    """Each node may be one of two suppliers of a pump of its own."""
    pumps = nx.empty_graph(len(graph) + 1)
    needs = [(("b", v), [("a", v), ("b", len(graph))]) for v in graph if serves]
    system = supply.System(
        {"a": graph, "b": pumps}, [("a", 0), *(("b", v) for v in pumps)], needs=needs
    )
    states = []
    monkeypatch.setattr(
        vitality, "LiveCascade", lambda *a: states.append(LiveCascade(*a)) or states[-1]
    )
    return supply.vitality(system), states[0].work


@pytest.mark.parametrize("serves", [False, True])
@pytest.mark.parametrize("shape", [nx.cycle_graph, nx.path_graph])
def test_rings_and_paths_take_linear_work(shape, serves, monkeypatch):
    n = 20_000
    losses, work = work_for_all(shape(n), serves, monkeypatch)
    expected = [n] + [1] * (n - 1) if shape is nx.cycle_graph else list(range(n, 0, -1))
    assert [losses["a", v] for v in range(n)] == expected
    assert work < 2000 * n

"""The incremental cascade against the plain one."""

import random

import networkx as nx
import oracle
from hypothesis import given, settings
from systems import as_layers, seeds, systems

from nx_interdep._core.common.steps import complete
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade


def components(state):
    groups = {}
    for node, home in enumerate(state.homes.tolist()):
        groups.setdefault(home if home >= 0 else -1 - node, []).append(node)
    return sorted(groups.values())


@settings(max_examples=settings().max_examples // 3)
@given(systems(most=40, layers=(2, 2, 3)), seeds)
def test_long_runs_of_removals_restorations_and_trials(graphs, seed):
    rng, n = random.Random(seed), len(graphs[0])
    state, attack = LiveCascade(as_layers(graphs)), set()
    crowd = rng.choice([2, n // 4, n // 2]) + 1
    for step in range(300):
        node = rng.choice(sorted(attack)) if len(attack) >= crowd else rng.randrange(n)
        expected = oracle.size(graphs, attack ^ {node})
        if rng.random() < 0.3:
            assert complete(state.probe([node])) == [expected]
        else:
            assert complete(state.toggle([node])) == [expected]
            attack ^= {node}
        if step % 20 == 0:
            assert components(state) == sorted(
                map(sorted, oracle.staged_cascade(graphs, attack)[0])
            )


def test_restoring_a_node_can_revive_a_ring_of_dependence():
    # Each node needs the next in one layer or the other, so the whole stands or falls together.
    graphs = [nx.path_graph(4), nx.path_graph([2, 0, 3, 1])]
    state = LiveCascade(as_layers(graphs))
    assert complete(state.toggle([0, 0])).tolist() == [1, 4]

"""Time `cascade` against the obvious NetworkX loop."""

import random

import networkx as nx
from harness import random_pair, timed

import nx_interdep as nxi


def networkx_loop(G_A, G_B, attack):
    graphs = [G_A.copy(), G_B.copy()]
    for graph in graphs:
        graph.remove_nodes_from(attack)
    idle = 0
    while idle < 2:
        components = list(nx.connected_components(graphs[0]))
        label = {node: i for i, nodes in enumerate(components) for node in nodes}
        lost = [(u, v) for u, v in graphs[1].edges if label[u] != label[v]]
        graphs[1].remove_edges_from(lost)
        idle = 0 if lost else idle + 1
        graphs.reverse()
    return max(map(len, components))


graphs = random_pair(100_000)
attack = random.Random(0).sample(range(100_000), 38_000)
for _ in range(3):
    result, ours = timed(nxi.cascade, *graphs, attack)
    size, theirs = timed(networkx_loop, *graphs, attack)
    assert size == result.size
    print(f"{result.stages} stages: {ours:.2f} s against {theirs:.2f} s, {theirs / ours:.1f} times")

"""Two published heuristics, written from their definitions. They share no code with the package."""

import heapq
import random

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import connected_components

SWEEPS = 15
STEPS = 2000  # Each step removes this share of the nodes.


def effective_multiplex_degree(graphs, max_size):
    """Return the order of Baxter, Timar and Mendes (2018), until size is `max_size` or less.

    Each step scores the largest mutually connected component, and removes its best nodes.
    """
    labels = list(graphs[0])
    layers = [nx.to_scipy_sparse_array(g, labels, weight=None, dtype=float) for g in graphs]
    nodes, order, batch = np.arange(len(labels)), [], max(1, len(labels) // STEPS)
    while True:
        nodes, layers = _giant(nodes, layers)
        if len(nodes) <= max_size:
            return [labels[node] for node in order]
        degrees = [layer.sum(axis=1) for layer in layers]
        score = sum(degrees)
        for _ in range(SWEEPS):
            score = sum(a @ (score / d) for a, d in zip(layers, degrees, strict=True)) / len(layers)
        ranked = np.argsort(-score)
        order += nodes[ranked[:batch]].tolist()
        nodes, layers = _restricted(nodes, layers, np.sort(ranked[batch:]))


def _giant(nodes, layers):
    """Keep the largest component of each layer in turn, until all are connected."""
    turn = settled = 0
    while settled < len(layers) and len(nodes) > 0:
        count, component = connected_components(layers[turn], directed=False)
        if count > 1:
            kept = np.flatnonzero(component == np.bincount(component).argmax())
            (nodes, layers), settled = _restricted(nodes, layers, kept), 0
        turn, settled = (turn + 1) % len(layers), settled + 1
    return nodes, layers


def _restricted(nodes, layers, kept):
    return nodes[kept], [layer[kept][:, kept] for layer in layers]


def core_hd(graph, max_size, seed=0):
    """Return the attack of Zdeborova, Zhang and Zhou (2016) on one network.

    It empties the 2-core by highest degree, breaks the trees that are left, and then puts back
    the nodes that it can.
    """
    links = {node: set(graph[node]) - {node} for node in graph}
    attack = _empty_the_core(links, random.Random(seed))
    attack += _break_trees(links, set(attack), max_size)
    return _put_back(links, attack, max_size)


def _empty_the_core(links, rng):
    degree = {node: len(others) for node, others in links.items()}
    heap = [(-count, rng.random(), node) for node, count in degree.items()]
    heapq.heapify(heap)
    leaving, attack = [node for node, count in degree.items() if count < 2], []
    while degree:
        while not leaving:
            count, _, node = heapq.heappop(heap)
            if degree.get(node) == -count:
                leaving.append(node)
                attack.append(node)
        node = leaving.pop()
        del degree[node]
        for other in links[node]:
            if other in degree:
                degree[other] -= 1
                if degree[other] == 1:
                    leaving.append(other)
                heapq.heappush(heap, (-degree[other], rng.random(), other))
    return attack


def _break_trees(links, gone, max_size):
    """From the leaves up, remove each node whose subtree has grown too large."""
    attack, seen = [], set(gone)
    for root in links:
        if root in seen:
            continue
        seen.add(root)
        visits, size = [(root, None)], {}
        for node, _ in visits:
            visits += [(child, node) for child in links[node] - seen]
            seen |= links[node]
        for node, parent in reversed(visits):
            if (below := size.get(node, 0) + 1) > max_size:
                attack.append(node)
            else:
                size[parent] = size.get(parent, 0) + below
    return attack


def _put_back(links, attack, max_size):
    """Restore the node that makes the smallest component, while that is small enough."""
    gone, parts = set(attack), nx.utils.UnionFind()
    for node in links.keys() - gone:
        parts.union(node, *(links[node] - gone))

    def merged_size(node):
        return 1 + sum(parts.weights[root] for root in {parts[v] for v in links[node] - gone})

    heap = sorted((merged_size(node), i, node) for i, node in enumerate(attack))
    while heap:
        promised, i, node = heapq.heappop(heap)
        if (size := merged_size(node)) > max_size:
            continue
        if size > promised:
            heapq.heappush(heap, (size, i, node))
        else:
            gone.remove(node)
            parts.union(node, *(links[node] - gone))
    return [node for node in attack if node in gone]

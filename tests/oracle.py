"""The model and the paper's heuristics in plain NetworkX. Shares no code with the package."""

from itertools import combinations, count

import networkx as nx


def component_of(graph):
    return {node: i for i, nodes in enumerate(nx.connected_components(graph)) for node in nodes}


def staged_cascade(graphs, attack=()):
    """Return the final components, and per stage the set of (link, layer) lost."""
    graphs = [nx.Graph(graph) for graph in graphs]
    for graph in graphs:
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))

    def cut(layer, links):
        graphs[layer].remove_edges_from(links)
        return {(frozenset(link), layer) for link in links}

    lost = [set().union(*(cut(i, list(g.edges(list(attack)))) for i, g in enumerate(graphs)))]
    for stage in count(2):
        layer = (stage - 1) % len(graphs)
        others = [component_of(graph) for graph in graphs if graph is not graphs[layer]]
        broken = [(u, v) for u, v in graphs[layer].edges if any(c[u] != c[v] for c in others)]
        lost.append(cut(layer, broken))
        if stage > len(graphs) and not any(lost[-len(graphs) :]):
            break
    while len(lost) > 1 and not lost[-1]:
        lost.pop()
    return list(nx.connected_components(graphs[0])), lost


def size(graphs, attack=()):
    """Return the largest set of survivors that every layer connects, by splitting sets."""
    largest, pending = 1, [set(graphs[0]) - set(attack)]
    while pending:
        nodes = pending.pop()
        if len(nodes) <= largest:
            continue
        for graph in graphs:
            piece = _reach(graph, nodes)
            if piece != nodes:
                pending += [piece, nodes - piece]
                break
        else:
            largest = len(nodes)
    return largest


def _reach(graph, nodes):
    reached = [next(iter(nodes))]
    seen = set(reached)
    for node in reached:
        new = [other for other in graph[node] if other in nodes and other not in seen]
        seen.update(new)
        reached += new
    return seen


def attacks(graphs, k, protected=()):
    return combinations([node for node in graphs[0] if node not in protected], k)


def least_size(graphs, k, protected=()):
    return min(size(graphs, attack) for attack in attacks(graphs, k, protected))


def one_by_one(graphs, k, maxcas, protected=()):
    """Algorithms 3 and 4 as the paper prints them."""
    left, chosen = [nx.Graph(graph) for graph in graphs], []
    for _ in range(k):
        candidates = pool = [node for node in left[0] if node not in protected]
        if maxcas:
            cut_nodes = {node for graph in left for node in nx.articulation_points(graph)}
            pool = [node for node in candidates if node in cut_nodes]
        if pool:
            sizes = {node: size(graphs, [*chosen, node]) for node in pool}
            candidates = [node for node in pool if sizes[node] == min(sizes.values())]
        chosen.append(max(candidates, key=lambda node: sum(g.degree(node) for g in left)))
        for graph in left:
            graph.remove_node(chosen[-1])
    return chosen

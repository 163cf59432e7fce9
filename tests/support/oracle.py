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
    return max(map(len, mutual_components(graphs, set(graphs[0]) - set(attack))), default=1)


def sizes_along(graphs, order):
    """Yield the size after each removal, splitting anew only the component that it hits."""
    components = mutual_components(graphs, set(graphs[0]))
    for node in order:
        hit = next((nodes for nodes in components if node in nodes), {node})
        components = [nodes for nodes in components if nodes is not hit]
        components += mutual_components(graphs, hit - {node})
        yield max(map(len, components), default=1)


def mutual_components(graphs, nodes):
    """Return the sets of two or more of `nodes` that every layer connects, by splitting sets."""
    found, pending = [], [nodes] if len(nodes) > 1 else []
    while pending:
        nodes = pending.pop()
        for graph in graphs:
            pieces = list(_pieces(graph, nodes))
            if len(pieces) > 1:
                pending += [piece for piece in pieces if len(piece) > 1]
                break
        else:
            found.append(nodes)
    return found


def _pieces(graph, nodes):
    left = set(nodes)
    while left:
        piece = [left.pop()]
        for node in piece:
            new = left.intersection(graph.neighbors(node))
            left -= new
            piece += new
        yield set(piece)


def attacks(graphs, k, protected=()):
    return combinations([node for node in graphs[0] if node not in protected], k)


def least_size(graphs, k, protected=()):
    return min(size(graphs, attack) for attack in attacks(graphs, k, protected))


def least_size_within(graphs, cost, budget):
    """Enumerate the attacks within a budget. Every cost must be 1 or more."""
    return min(
        size(graphs, attack)
        for k in range(int(budget) + 1)
        for attack in combinations(graphs[0], k)
        if sum(cost[node] for node in attack) <= budget
    )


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

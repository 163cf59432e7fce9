"""Results as text for people, or as one JSON object."""

from __future__ import annotations

from argparse import Namespace
from collections import Counter
from collections.abc import Collection, Hashable
from typing import Any

import networkx as nx

from nx_interdep._cli.common.output import print_json, print_line
from nx_interdep._core.common.ranking import Ranking
from nx_interdep._core.mutual.results import Attack, Cascade, Defense
from nx_interdep._core.mutual.system import layer_letter
from nx_interdep._reading.mutual.pairing import intact_size

Graphs = list[nx.Graph]


def show_attack(options: Namespace, graphs: Graphs, attack: Attack) -> None:
    if options.json:
        _print_result(graphs, attack.nodes, **_attack_fields(graphs[0], attack))
        return
    show_system(options, graphs)
    print_line("attack", names(graphs[0], attack.nodes))
    unproved = f"not proved optimal; the optimum is at least {attack.lower_bound}"
    print_line("size", f"{attack.size}, {'proved optimal' if attack.optimal else unproved}")


def print_ranking(graphs: Graphs, ranking: Ranking) -> None:
    attacks = [_attack_fields(graphs[0], attack) for attack in ranking]
    _print_result(graphs, ranking.appearances(), attacks=attacks, complete=ranking.complete)


def show_rival(name: str, graphs: Graphs, attack: Attack) -> None:
    print_line(name, f"{attack.size}, by attacking {names(graphs[0], attack.nodes)}")


def show_defense(options: Namespace, graphs: Graphs, defense: Defense) -> None:
    if options.json:
        nodes, attack = _in_order(graphs[0], defense.nodes), defense.attack
        fields = {"nodes": nodes, "size": defense.size, "optimal": defense.optimal}
        shown = defense.nodes | attack.nodes
        _print_result(graphs, shown, **fields, attack=_attack_fields(graphs[0], attack))
        return
    show_system(options, graphs)
    print_line("protect", names(graphs[0], defense.nodes))
    print_line("attack", names(graphs[0], defense.attack.nodes))
    unproved = f"not proved optimal; this defence guarantees {defense.attack.lower_bound}"
    print_line("size", f"{defense.size}, {'proved optimal' if defense.optimal else unproved}")


def show_order(options: Namespace, graphs: Graphs, curve: tuple[list[Hashable], list[int]]) -> None:
    order, sizes = curve
    area = sum(sizes) - len(sizes)
    if options.json:
        _print_result(graphs, set(order), order=order, sizes=sizes, area=area)
        return
    show_system(options, graphs)
    print_line("area", f"{area}, over {len(order)} removals")
    print_line("size", "after attacking")
    for node, size in zip(order, sizes, strict=True):
        print_line(str(size), _name(graphs[0], node))


def show_cascade(options: Namespace, graphs: Graphs, result: Cascade) -> None:
    if options.json:
        place = {node: i for i, node in enumerate(graphs[0])}
        components = [sorted(nodes, key=place.__getitem__) for nodes in result.components]
        _print_result(graphs, graphs[0], **vars(result) | {"components": components})
        return
    show_system(options, graphs)
    for stage, links in enumerate(result.failed_edges, 1):
        counts = Counter(layer for _, _, layer in links)
        lost = ", ".join(f"{count} in {layer_letter(layer)}" for layer, count in counts.items())
        print_line(f"stage {stage}", f"links lost: {lost or 'none'}")
    print_line("size", f"{result.size}, the largest of {len(result.components)} components")


def show_system(options: Namespace, graphs: Graphs) -> None:
    layers = graphs[:1] if graphs[0] is graphs[1] else graphs
    links = " + ".join(str(graph.number_of_edges()) for graph in layers)
    titles = (
        f" in {' + '.join(graph.name for graph in layers)}" if all(g.name for g in layers) else ""
    )
    source = "" if options.files else " (a generated example)"
    intact = f"size {intact_size(graphs)} when intact"
    print_line("system", f"{len(graphs[0])} nodes, {links} links{titles}{source}; {intact}")


def _print_result(graphs: Graphs, shown: Collection[Hashable], /, **fields: Any) -> None:
    """Print JSON, with the labels of the nodes `shown` if they have any."""
    labels = {
        node: text
        for node in graphs[0]
        if node in shown and (text := label(graphs[0], node)) is not None
    }
    print_json(**fields, intact_size=intact_size(graphs), **{"labels": labels} if labels else {})


def _attack_fields(graph: nx.Graph, attack: Attack) -> dict[str, Any]:
    return {
        "nodes": _in_order(graph, attack.nodes),
        "size": attack.size,
        "lower_bound": attack.lower_bound,
        "optimal": attack.optimal,
    }


def _in_order(graph: nx.Graph, nodes: Collection[Hashable]) -> list[Hashable]:
    return [node for node in graph if node in nodes]


def names(graph: nx.Graph, nodes: Collection[Hashable]) -> str:
    return ", ".join(_name(graph, node) for node in _in_order(graph, nodes)) or "nothing"


def label(graph: nx.Graph, node: Hashable) -> Any:
    """Return a node's label, or None if it has none but its id."""
    text = graph.nodes[node].get("label")
    return None if str(text) == str(node) else text


def _name(graph: nx.Graph, node: Hashable) -> str:
    return with_label(node, graph.nodes[node].get("label", node))


def with_label(key: Hashable, label: Any) -> str:
    return str(key) if str(label) == str(key) else f"{key} ({label})"

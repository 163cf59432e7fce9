"""One function per subcommand. Its name and docstring are those that users see."""

from __future__ import annotations

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Collection, Hashable
from functools import partial
from typing import Any

import networkx as nx

import nx_interdep as nxi
from nx_interdep._cli.inputs import EXAMPLE_K, find_nodes, load_graphs

METHODS: dict[str, Callable[..., nxi.Attack]] = {
    "search": nxi.critical_nodes,
    "sat-ilp": partial(nxi.critical_nodes, method="sat-ilp"),
    "annealing": nxi.annealing_attack,
    "greedy": nxi.greedy_attack,
    "maxcas": nxi.maxcas_attack,
}


def critical(options: Namespace) -> None:
    """Find the k nodes whose failure leaves the smallest largest component."""
    k = _k(options)
    function, fixed_course = METHODS[options.method], options.method in ("greedy", "maxcas")
    if fixed_course and (options.time_limit is not None or options.jobs is not None):
        raise ValueError(f"--method {options.method} takes neither --time-limit nor --jobs.")
    graphs = load_graphs(options)
    effort = {} if fixed_course else _effort(options)
    _show_best(partial(function, *graphs, k, **effort), partial(_show_attack, options, graphs))
    if not options.files and not options.json:
        for name, heuristic in ("greedy", nxi.greedy_attack), ("Max-Cas", nxi.maxcas_attack):
            nodes, size = heuristic(graphs[0], graphs[1], k)
            _line(name, f"{size}, by attacking {_name(graphs[0], nodes)}")


def dismantle(options: Namespace) -> None:
    """Find an order of attack that brings the largest component down fastest."""
    graphs = load_graphs(options)

    def show(result: tuple[list[Hashable], list[int]]) -> None:
        order, sizes = result
        area = sum(sizes) - len(sizes)
        if options.json:
            _json(order=order, sizes=sizes, area=area)
            return
        _show_system(options, graphs)
        _line("area", f"{area}, over {len(order)} removals")
        _line("size", "after attacking")
        for node, size in zip(order, sizes, strict=True):
            _line(str(size), _label(graphs[0], node))

    _show_best(partial(nxi.dismantling_order, *graphs, **_effort(options)), show)


def cascade(options: Namespace) -> None:
    """Simulate the cascade that follows an attack."""
    graphs = load_graphs(options)
    result = nxi.cascade(graphs[0], graphs[1], find_nodes(graphs[0], options.attack, "--attack"))
    if options.json:
        place = {node: i for i, node in enumerate(graphs[0])}
        components = [sorted(nodes, key=place.__getitem__) for nodes in result.components]
        _json(**vars(result) | {"components": components})
        return
    _show_system(options, graphs)
    for stage, links in enumerate(result.failed_edges, 1):
        counts = Counter(layer for _, _, layer in links)
        lost = ", ".join(f"{count} in {chr(ord('A') + layer)}" for layer, count in counts.items())
        _line(f"stage {stage}", f"links lost: {lost or 'none'}")
    _line("size", f"{result.size}, the largest of {len(result.components)} components")


def _k(options: Namespace) -> int:
    if options.k is None and options.files:
        raise ValueError("Say how many nodes to attack with -k.")
    return EXAMPLE_K if options.k is None else int(options.k)


def _effort(options: Namespace) -> dict[str, Any]:
    limit = {} if options.time_limit is None else {"time_limit": options.time_limit}
    return {"seed": options.seed, "n_jobs": options.jobs, **limit}


def _show_best(search: Callable[[], Any], show: Callable[[Any], None]) -> None:
    try:
        result = search()
    except nxi.SearchInterrupted as interruption:
        show(interruption.best)
        raise
    show(result)


def _show_attack(options: Namespace, graphs: list[nx.Graph], attack: nxi.Attack) -> None:
    if options.json:
        nodes = _in_order(graphs[0], attack.nodes)
        _json(nodes=nodes, size=attack.size, lower_bound=attack.lower_bound, optimal=attack.optimal)
        return
    _show_system(options, graphs)
    _line("attack", _name(graphs[0], attack.nodes))
    unproved = f"not proved optimal; the optimum is at least {attack.lower_bound}"
    _line("size", f"{attack.size}, {'proved optimal' if attack.optimal else unproved}")


def _show_system(options: Namespace, graphs: list[nx.Graph]) -> None:
    links = " + ".join(str(graph.number_of_edges()) for graph in graphs)
    source = "" if options.files else " (a generated example)"
    _line("system", f"{len(graphs[0])} nodes, {links} links{source}")


def _in_order(graph: nx.Graph, nodes: Collection[Hashable]) -> list[Hashable]:
    return [node for node in graph if node in nodes]


def _name(graph: nx.Graph, nodes: Collection[Hashable]) -> str:
    return ", ".join(_label(graph, node) for node in _in_order(graph, nodes)) or "nothing"


def _label(graph: nx.Graph, node: Hashable) -> str:
    label = graph.nodes[node].get("label", node)
    return str(node) if label == node else f"{node} ({label})"


def _line(heading: str, text: str) -> None:
    print(f"{heading:<9} {text}")


def _json(**fields: Any) -> None:
    print(json.dumps(fields))

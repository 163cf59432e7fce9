"""One function per subcommand. Its name and docstring are those that users see."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import networkx as nx

import nx_interdep as nxi
from nx_interdep._cli.common.plotting import save_plot
from nx_interdep._cli.common.searching import effort, show_best
from nx_interdep._cli.common.table import ranking_length, save_table, show_table
from nx_interdep._cli.mutual import output
from nx_interdep._cli.mutual.inputs import EXAMPLE_K, find_nodes, load_graphs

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
    if count := ranking_length(options, options.files):
        _rank(options, k, count)
        return
    graphs = load_graphs(options)
    settings = {} if fixed_course else effort(options)

    def show(attack: nxi.Attack) -> None:
        output.show_attack(options, graphs, attack)
        plot(options, nxi.draw_attack, graphs, attack)

    show_best(partial(_bind(function, options, graphs), k, **settings), show)
    if not options.files and not options.json:
        for name, heuristic in ("greedy", nxi.greedy_attack), ("Max-Cas", nxi.maxcas_attack):
            output.show_rival(name, graphs, _bind(heuristic, options, graphs)(k))


def _rank(options: Namespace, k: int, count: int) -> None:
    if options.method != "search":
        raise ValueError(f"--top and --csv need the search: drop --method {options.method}.")
    graphs = load_graphs(options)

    def show(ranking: nxi.Ranking) -> None:
        if options.json:
            output.print_ranking(graphs, ranking)
        else:
            output.show_system(options, graphs)
            show_table(ranking, "size", str, partial(output.names, graphs[0]))
        label = partial(output.label, graphs[0])
        save_table(options, ranking, ("size", "node"), lambda node: node, label)
        plot(options, nxi.draw_attack, graphs, ranking[0] if ranking else ())

    search = _bind(nxi.worst_attacks, options, graphs)
    show_best(partial(search, k, count=count, **effort(options)), show)


def defend(options: Namespace) -> None:
    """Find the nodes to protect so that the worst attack on k others leaves the most."""
    k, graphs = _k(options), load_graphs(options)

    def show(defense: nxi.Defense) -> None:
        output.show_defense(options, graphs, defense)
        plot(options, nxi.draw_attack, graphs, defense.attack)

    search = _bind(nxi.best_defense, options, graphs)
    show_best(partial(search, k, options.budget, **effort(options)), show)


def dismantle(options: Namespace) -> None:
    """Find an order of attack that brings the largest component down fastest."""
    graphs = load_graphs(options)

    def show(curve: tuple[list[Any], list[int]]) -> None:
        output.show_order(options, graphs, curve)
        plot(options, nxi.plot_attack_curves, graphs, {"dismantling order": curve[0]})

    show_best(partial(_bind(nxi.dismantling_order, options, graphs), **effort(options)), show)


def cascade(options: Namespace) -> None:
    """Simulate the cascade that follows an attack."""
    graphs = load_graphs(options)
    attack = find_nodes(graphs[0], options.attack, "--attack")
    result = nxi.cascade(graphs[0], graphs[1], attack, more_layers=graphs[2:])
    if graphs[0] is graphs[1]:  # One network loses each link once.
        once = tuple(link for link in result.failed_edges[0] if link[2] == 0)
        result = replace(result, failed_edges=(once,))
    output.show_cascade(options, graphs, result)
    plot(options, nxi.draw_cascade, graphs, attack)


def _bind(
    function: Callable[..., Any], options: Namespace, graphs: list[nx.Graph]
) -> Callable[..., Any]:
    """Give `function` the system: its layers and its protected nodes."""
    protected = find_nodes(graphs[0], options.protect, "--protect")
    return partial(function, *graphs[:2], more_layers=graphs[2:], protected=protected)


def _k(options: Namespace) -> int:
    if options.k is None and options.files:
        raise ValueError("Say how many nodes to attack with -k.")
    return EXAMPLE_K if options.k is None else int(options.k)


def plot(options: Namespace, draw: Callable[..., Any], graphs: list[nx.Graph], what: Any) -> None:
    save_plot(options, lambda: draw(*graphs[:2], what, more_layers=graphs[2:]).figure)

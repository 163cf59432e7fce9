"""The graphs and nodes that the command line names."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Hashable

import networkx as nx

from nx_interdep._generators import scale_free_pair
from nx_interdep._reading import read_layer_files, read_multiplex

EXAMPLE_NODES, EXAMPLE_K = 30, 6
_EXAMPLE_SEED = 1


def load_graphs(options: Namespace) -> list[nx.Graph]:
    files = options.files
    if options.layers and len(files) != 1:
        raise ValueError("--layers picks from a multiplex file: give exactly one FILE before it.")
    if options.layers and len(options.layers) < 2:
        raise ValueError("--layers needs two or more layers.")
    if not files:
        return list(scale_free_pair(EXAMPLE_NODES, seed=_EXAMPLE_SEED))
    if len(files) > 1:
        return read_layer_files(files, encoding=options.encoding)
    layers = read_multiplex(files[0], options.layers, encoding=options.encoding)
    if len(layers) < 2:
        raise ValueError(f"{files[0]} has one layer: give a second file for the other network.")
    if len(layers) > 2 and not options.layers:
        shown = " ".join(map(str, list(layers)[:12])) + (" ..." if len(layers) > 12 else "")
        raise ValueError(f"{files[0]} has the layers {shown}: choose two or more with --layers.")
    return list(layers.values())


def find_nodes(graph: nx.Graph, names: list[str], flag: str) -> list[Hashable]:
    """Return the nodes with these ids or, failing that, these labels."""
    by_id = {str(node): node for node in graph}
    found: list[Hashable] = []
    for name in names:
        matches = [by_id[name]] if name in by_id else _labelled(graph, name)
        if not matches:
            raise ValueError(f"{flag} names {name}, which is not a node of the chosen layers.")
        if len(matches) > 1:
            raise ValueError(f"{flag} names {name}, the label of several nodes: give an id.")
        found += matches
    return found


def _labelled(graph: nx.Graph, name: str) -> list[Hashable]:
    return [node for node, label in graph.nodes(data="label") if label == name]

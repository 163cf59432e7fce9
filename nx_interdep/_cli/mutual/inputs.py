"""The graphs and nodes that the command line names."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Hashable
from itertools import islice

import networkx as nx

from nx_interdep._algorithms.mutual.generators import scale_free_pair
from nx_interdep._cli.common.columns import named_roles
from nx_interdep._cli.mutual.output import with_label
from nx_interdep._reading.common.messages import file_error
from nx_interdep._reading.mutual.columns import chosen_columns
from nx_interdep._reading.mutual.contents import Request
from nx_interdep._reading.mutual.layer_files import read_layers
from nx_interdep._reading.mutual.multiplex import Multiplex, no_shared_node
from nx_interdep._reading.mutual.pairing import share_no_node, warn_of_poor_pairing

EXAMPLE_NODES, EXAMPLE_K = 30, 6
_EXAMPLE_SEED = 1


def load_graphs(options: Namespace) -> list[nx.Graph]:
    """Return two or more layers. One network is given twice, as the same object."""
    files = options.files
    if options.layers and len(files) != 1:
        raise ValueError("--layers picks from a multiplex file: give exactly one FILE before it.")
    if not files:
        return list(scale_free_pair(EXAMPLE_NODES, seed=_EXAMPLE_SEED))
    keep, roles = options.keep_out_of_service, named_roles(options.columns) or {}
    last = {role: names[-1] if names else None for role, names in roles.items()}
    columns = last or options.columns or None
    if len(files) > 1:
        graphs = read_layers(
            files, encoding=options.encoding, columns=columns, keep_out_of_service=keep
        )
        # Labels are shown from the first graph, and any file may give them.
        for graph in graphs[1:]:
            for node, label in nx.get_node_attributes(graph, "label").items():
                graphs[0].nodes[node].setdefault("label", label)
        return graphs
    request = Request(
        True if options.layers else None, options.encoding, chosen_columns(columns), keep
    )
    multiplex = Multiplex(files[0], request)
    if len(labels := multiplex.labels) > 2 and not options.layers:
        shown = " ".join(with_label(key, labels[key] or key) for key in islice(labels, 12))
        raise ValueError(
            f"{multiplex.place} has the layers {shown}{' ...' if len(labels) > 12 else ''}: choose "
            "some with --layers or, if it is one network, give its ends with --columns FROM TO."
        )
    layers = multiplex.graphs(options.layers)
    if share_no_node(layers.values()):
        raise file_error(multiplex.place, None, *no_shared_node(layers))
    graphs = list(layers.values())
    warn_of_poor_pairing(graphs, [f"layer {with_label(k, g.name or k)}" for k, g in layers.items()])
    return graphs * 2 if len(graphs) == 1 else graphs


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


def add_file_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="a multiplex file, a file per layer, or one network; by default a generated pair",
    )
    parser.add_argument(
        "--layers", nargs="+", metavar="LAYER", help="the layers of a multiplex file to use"
    )
    parser.add_argument(
        "--columns",
        nargs="+",
        default=[],
        metavar="COLUMN",
        help="a table's columns, by name or by position from 0: FROM TO, or LAYER FROM TO",
    )
    parser.add_argument(
        "--keep-out-of-service",
        action="store_true",
        help="keep the links that a status column marks as out of service",
    )

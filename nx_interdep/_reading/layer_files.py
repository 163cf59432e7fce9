"""Read a network whose layers are in separate files."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from .graphs import Attributes, Links, layer_graph, linked_nodes
from .ids import typed_ids
from .links import parse_links
from .markup import markup_format, parse_markup
from .messages import file_error, listing
from .text import read_text, uncompressed_name


class _Layer(NamedTuple):
    path: Path
    links: Links
    nodes: set[str]
    attributes: Attributes


def read_layer_files(
    paths: Iterable[str | os.PathLike[str]], *, encoding: str | None = None
) -> list[nx.Graph]:
    """Read each edge list, table, GraphML or GML file as one undirected layer.

    Every graph is named after its file and has the nodes of all the files, sorted. They
    are ``int`` if all of them are plain integers, and ``str`` otherwise.
    """
    layers = [_read_layer(Path(path), encoding) for path in paths]
    for layer in layers:
        others = set().union(*(other.nodes for other in layers if other is not layer))
        if others and others.isdisjoint(layer.nodes):
            cause = (
                f"none of its nodes ({listing(sorted(layer.nodes), 3)}) "
                f"is in another file ({listing(sorted(others), 3)})"
            )
            raise file_error(layer.path, None, cause, "give a node the same id in every layer")
    ids = typed_ids(set().union(*(layer.nodes for layer in layers)))
    graphs = []
    for layer in layers:
        graphs.append(layer_graph(layer.links, ids, ids, layer.attributes))
        graphs[-1].name = uncompressed_name(layer.path).stem
    return graphs


def _read_layer(path: Path, encoding: str | None) -> _Layer:
    text = read_text(path, encoding)
    if markup := markup_format(path, text):
        links, attributes = parse_markup(path, text, markup)
        return _Layer(path, links, set(attributes), attributes)
    links = [(u, v) for u, v in parse_links(path, text, layered=False)]
    return _Layer(path, links, linked_nodes(links), {})

"""Read one layer from GraphML or GML."""

import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx

from .graphs import Attributes, Links
from .header import plain_name
from .messages import file_error, listing
from .text import uncompressed_name

_GML_START = re.compile(r"^\s*graph\s*\[", re.MULTILINE)
# NetworkX lets built-in errors through when a file is well formed but makes no sense.
_PARSE_ERRORS = (nx.NetworkXError, ParseError, ValueError, LookupError, TypeError, AttributeError)


def markup_format(path: Path, text: str) -> str | None:
    suffix = uncompressed_name(path).suffix.lower()
    if suffix == ".graphml" or re.match(r"\s*<(\?xml|graphml|!--)", text):
        return "GraphML"
    if suffix == ".gml" or _GML_START.search(text, endpos=1000):
        return "GML"
    return None


def parse_markup(path: Path, text: str, markup: str) -> tuple[Links, Attributes]:
    """Return the links, and the attributes of every node, linked or not."""
    try:
        graph = _parse_gml(text) if markup == "GML" else nx.parse_graphml(text.lstrip())
    except _PARSE_ERRORS as error:
        cause = f"not valid {markup} ({' '.join(str(error).split())[:200]})"
        raise file_error(path, None, cause, "mend it or export it again") from error
    if not graph:
        raise file_error(path, None, "the graph has no nodes", "export it again")
    keys = {key for *_, data in graph.edges(data=True) for key in data}
    for key in sorted(key for key in keys if plain_name(str(key)) == "layer"):
        layers = sorted({str(layer) for *_, layer in graph.edges(data=key)})
        if len(layers) > 1:
            cause = f"the file holds several layers ({listing(layers)})"
            raise file_error(path, None, cause, "give each layer a file of its own")
    names = _node_names(path, graph, markup)
    links = [(names[u], names[v]) for u, v in graph.edges()]
    return links, {names[node]: data for node, data in graph.nodes(data=True)}


def _parse_gml(text: str) -> nx.Graph:
    # NetworkX refuses a repeated link unless the file calls itself a multigraph.
    return nx.parse_gml(_GML_START.sub(r"\g<0> multigraph 1 ", text, count=1), label=None)


def _node_names(path: Path, graph: nx.Graph, markup: str) -> dict[Any, str]:
    """Name the nodes by what they share with other files.

    GML ids, and GraphML ids n0, n1, ... from igraph or yEd, only count the nodes of one file.
    """
    if markup == "GML" or all(re.fullmatch(r"n\d+", node) for node in graph):
        for key in "label", "name":
            names = {node: str(data[key]) for node, data in graph.nodes(data=True) if key in data}
            if len(names) == len(graph):
                if len(set(names.values())) < len(names):
                    cause = f"several nodes have the same {key}"
                    raise file_error(path, None, cause, f"give each node its own {key}")
                return names
    return {node: str(node) for node in graph}

"""Take links, layers and names from a graph that NetworkX has parsed."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx

from ...common.header import layer_columns, named, plain_name
from ...common.messages import KEEP_ROWS, Place, file_error, file_warning, listing
from ...common.status import in_service, status_columns
from ...common.table import Row
from ..contents import Contents, Request

_MOST_STATUSES = 20
# NetworkX lets built-in errors through when a file is well formed but makes no sense.
_PARSE_ERRORS = (
    nx.NetworkXError, ParseError, ValueError, LookupError, TypeError, AttributeError, OverflowError
)  # fmt: skip


def parsed(place: Place, kind: str, parse: Callable[[], Any]) -> Any:
    try:
        return parse()
    except _PARSE_ERRORS as error:
        cause = f"not valid {kind} ({' '.join(str(error).split())[:200]})"
        raise file_error(place, None, cause, "mend it or export it again") from error


def add_graph(contents: Contents, graph: nx.Graph, layer: str, request: Request) -> None:
    """Add the graph's links to the layers that they name, or else to `layer`."""
    place = contents.place
    if not graph:
        raise file_error(place, None, "the graph has no nodes", "export it again")
    names = _node_names(contents, graph)
    for node, data in graph.nodes(data=True):
        contents.declared.setdefault(names[node], {}).update(data)
    keys = sorted({key for *_, data in graph.edges(data=True) for key in data}, key=str)
    column = _layer_attribute(place, list(map(str, keys)), request)
    if column is not None and _only_describes_links(place, graph, keys[column], request):
        column = None
    status = [] if request.keep_out_of_service else status_columns(list(map(str, keys)))
    # A table of the attributes that matter, with the layer first and the ends last.
    keys = [keys[i] for i in dict.fromkeys([column, *status[:_MOST_STATUSES]]) if i is not None]
    header = Row(0, list(map(str, keys)))
    rows = [
        Row(0, [*(str(data.get(key, "")).strip() for key in keys), names[u], names[v]])
        for u, v, data in graph.edges(data=True)
    ]
    rows = in_service(place, header, rows, list(range(column is not None, len(keys))), KEEP_ROWS)
    if column is None or not rows:
        contents.links[layer] += [(fields[-2], fields[-1]) for _, fields in rows]
        return
    for _, fields in rows:
        if not fields[0]:
            cause = f"the link {listing(fields[-2:])} has no {header.fields[0]!r}, as others do"
            raise file_error(place, None, cause, "give it one")
        contents.add_link(0, fields[0], fields[-2], fields[-1])


def _layer_attribute(place: Place, keys: list[str], request: Request) -> int | None:
    if request.columns and "layer" in request.columns:
        name = request.columns["layer"]
        columns = [] if name is None else named(keys, [name])
        if name is not None and not columns:
            cause = f"no link has the attribute {name!r}"
            raise file_error(place, None, cause, f"choose among {listing(keys)}")
    elif request.layered is False:
        columns = [column for column, key in enumerate(keys) if plain_name(key) == "layer"]
    else:
        columns = layer_columns(keys, only_sure=not request.layered)
    if len(columns) > 1:
        cause = (
            f"the attributes {listing(keys[column] for column in columns)} all may hold the layer"
        )
        raise file_error(place, None, cause, "use columns={'layer': 'NAME'} (--columns layer=NAME)")
    return columns[0] if columns else None


def _only_describes_links(place: Place, graph: nx.Graph, key: str, request: Request) -> bool:
    """Tell a layer from a note on some links, such as the Topology Zoo's LinkType."""
    if request.layered or "layer" in (request.columns or {}) or "layer" in plain_name(key):
        return False
    if all(str(value).strip() for *_, value in graph.edges(data=key, default="")):
        return False
    cause = f"only some links have a {key!r}, so all were read as one network"
    file_warning(place, None, cause, "if it names their layer, give each link one")
    return True


def _node_names(contents: Contents, graph: nx.Graph) -> dict[Any, str]:
    """Name the nodes by what they share with other files.

    GML ids, and GraphML ids n0, n1, ... from igraph or yEd, only count the nodes of one file.
    """
    if contents.kind == "GML" or all(re.fullmatch(r"n\d+(::n\d+)*", node) for node in graph):
        repeated = []
        for key in "label", "name":
            names = {node: str(data[key]) for node, data in graph.nodes(data=True) if key in data}
            if len(names) == len(graph):
                ((name, count),) = Counter(names.values()).most_common(1)
                if count == 1:
                    return names
                repeated.append((key, name))
        for key, name in repeated[:1]:
            cause = f"several nodes have the same {key} ({listing([name])}), so all go by their ids"
            mend = f"give each its own {key} to match them by name"
            file_warning(contents.place, None, cause, mend)
    return {node: str(node) for node in graph}

"""Read a network whose layers are in separate files."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import networkx as nx

from nx_interdep._core.common.garbage_collection import garbage_collection_paused

from ..common.frames import is_frame
from ..common.ids import typed_ids
from ..common.messages import READ_AS_MULTIPLEX, file_error, listing
from .columns import chosen_columns
from .contents import Contents, Request
from .formats import read_contents
from .graphs import in_order, layer_graph
from .lookalikes import warn_of_lookalikes
from .pairing import SEPARATE_NETWORKS, warn_of_poor_pairing
from .source import open_document


def read_layers(
    paths: Iterable[Any],
    *,
    encoding: str | None = None,
    columns: Sequence[Any] | Mapping[str, Any] | None = None,
    keep_out_of_service: bool = False,
) -> list[nx.Graph]:
    r"""Read each file as one undirected layer, all on the same nodes.

    A file may be an edge list, a table, an adjacency matrix, a workbook, GraphML, GML or Pajek, and
    formats may be mixed; see :doc:`/files`.

    Parameters
    ----------
    paths : iterable of paths, open files or DataFrames
    encoding, keep_out_of_service : optional
        As in :func:`read_multiplex`.
    columns : sequence or mapping, optional
        As in :func:`read_multiplex`. Names apply to each file that has them, and positions to all.

    Returns
    -------
    list of networkx.Graph
        Each is named after its file, and has the nodes of all the files in sorted order. They are
        ``int`` if all of them are plain integers, and ``str`` otherwise.

    Raises
    ------
    ValueError
        If a file is broken or ambiguous, holds several layers, or shares no node with the others.
    OSError
        If a file cannot be opened.

    Warns
    -----
    UserWarning
        If the files' node sets differ much, or little stands before any attack. They may then be
        separate networks, for :mod:`nx_interdep.supply` or :func:`couple`.

    Examples
    --------
    >>> from io import StringIO
    >>> power, radio = nxi.read_layers([StringIO("bus0,bus1\n1,2\n2,3\n"), StringIO("1 3\n3 2\n")])
    >>> list(power.edges), list(radio.edges)
    ([(1, 2), (2, 3)], [(1, 3), (2, 3)])
    """
    is_one = isinstance(paths, str | os.PathLike) or is_frame(paths) or hasattr(paths, "read")
    sources = [paths] if is_one else list(paths)
    if not sources:
        raise ValueError("paths is empty: give a file for each layer.")
    request = Request(False, encoding, chosen_columns(columns), keep_out_of_service)
    with garbage_collection_paused():
        documents = [open_document(source, encoding) for source in sources]
        files = read_contents(documents, request)
        node_sets = list(map(_nodes_of_one_layer, files))
        _check_overlap(files, node_sets)
        ids = typed_ids(set().union(*node_sets))
        warn_of_lookalikes(files, ids, ())
        order, graphs = in_order(ids, ids), []
        for document, file in zip(documents, files, strict=True):
            graphs.append(layer_graph(file, next(iter(file.links)), order, ids))
            graphs[-1].name = document.name.stem
        warn_of_poor_pairing(graphs, [str(file.place) for file in files], node_sets)
    return graphs


def _nodes_of_one_layer(file: Contents) -> set[str]:
    if len(file.links) > 1:
        cause = f"the file holds several layers ({listing(file.links)})"
        raise file_error(file.place, file.lines.get(list(file.links)[1]), cause, READ_AS_MULTIPLEX)
    return file.nodes()


def _check_overlap(files: list[Contents], node_sets: list[set[str]]) -> None:
    for file, nodes in zip(files, node_sets, strict=True):
        others = set().union(*(other for other in node_sets if other is not nodes))
        if others and others.isdisjoint(nodes):
            cause = (
                f"none of its nodes ({listing(sorted(nodes), 3)}) "
                f"is in another file ({listing(sorted(others), 3)})"
            )
            mend = f"give a node the same id in every layer, or {SEPARATE_NETWORKS}"
            raise file_error(file.place, None, cause, mend)

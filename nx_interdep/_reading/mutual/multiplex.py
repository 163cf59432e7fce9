"""Read a file that holds all the layers of a multiplex network."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import networkx as nx

from nx_interdep._core.common.garbage_collection import garbage_collection_paused

from ..common.ids import is_integer, typed_ids
from ..common.limits import MOST_NODES_IN_ALL_LAYERS
from ..common.messages import NAME_COLUMNS, READ_AS_LAYER, Place, file_error, file_warning, listing
from .columns import chosen_columns
from .contents import UNNAMED, Request
from .formats import read_contents
from .graphs import in_order, layer_graph
from .labels import add_label_files
from .lookalikes import warn_of_lookalikes
from .pairing import SEPARATE_NETWORKS, share_no_node
from .source import open_document

Choice = Iterable[int | str] | int | str | None

_FEW_LAYERS = 20


def read_multiplex(
    path: Any,
    layers: Choice = None,
    *,
    encoding: str | None = None,
    columns: Sequence[Any] | Mapping[str, Any] | None = None,
    keep_out_of_service: bool = False,
) -> dict[Any, nx.Graph]:
    r"""Read a multiplex network as one graph per layer, all on the same nodes.

    In an edge list each row is a link, ``layer node node [weight]``. With a header, such as
    ``source,target,layer``, the columns may come in any order. The formats of muxViz, multinet,
    Pajek and Infomap are read too, as are workbooks, and GraphML or GML with the layer as a link
    attribute; see :doc:`/files`. Links are undirected; weights are ignored, and a self-loop adds
    its node but no link.

    Parameters
    ----------
    path : str, path-like, open file or DataFrame
        The file may be compressed with gzip.
    layers : iterable of int or str, optional
        The layers to read, each given by its key (``1`` or ``"1"``) or its label.
        By default all are read: numbered layers in ascending order, named layers in
        the order of the file.
    encoding : str, optional
        The encoding of files without a byte-order mark. By default UTF-8 and UTF-16
        are recognized, and anything else is read as Windows-1252 with a warning.
    columns : sequence or mapping, optional
        The columns to read where they are not recognised, by name or by position from 0:
        ``[FROM, TO]``, ``[LAYER, FROM, TO]`` or ``[FROM, ITS_LAYER, TO, ITS_LAYER]``. A mapping
        has the keys ``layer``, ``source``, ``target``, ``source_layer`` and ``target_layer``.
    keep_out_of_service : bool
        Whether to keep the links that a status column marks as out of service. By default they
        are dropped with a warning.

    Returns
    -------
    dict
        A :class:`networkx.Graph` for each layer key, in the order of `layers`. Every graph has the
        nodes that are linked in any chosen layer, or that the file declares, in sorted order.

    Raises
    ------
    ValueError
        If the file is broken or ambiguous, or a layer is unknown or chosen twice.
        The message names the file, the line, the cause and the mend.
    OSError
        If the file cannot be opened.

    Warns
    -----
    UserWarning
        If links are left out, ids look alike, or the chosen layers share no node.

    See Also
    --------
    read_layers : A file per layer.

    Notes
    -----
    Nodes are ``int`` if every node of the file is a plain integer and ``str``
    otherwise, so ``007`` is not ``7``. The same holds for the layer keys. A DataFrame's labels
    stay as they are.

    ``NAME_nodes.txt`` and ``NAME_layers.txt`` are read if they lie beside
    ``NAME_multiplex.edges`` or ``NAME.edges``. Nodes keep their ids and gain a ``label``
    and the other columns as attributes. A layer's label becomes the graph's ``name``.

    Examples
    --------
    >>> from io import StringIO
    >>> city = StringIO("power 1 2\npower 2 3\nwater 1 3\ngas 3 4\n")
    >>> layers = nxi.read_multiplex(city, ["water", "power"])
    >>> list(layers)
    ['water', 'power']
    >>> G_A, G_B = layers.values()
    >>> list(G_A.nodes), list(G_A.edges)
    ([1, 2, 3], [(1, 3)])
    """
    request = Request(True, encoding, chosen_columns(columns), keep_out_of_service)
    multiplex = Multiplex(path, request)
    graphs = multiplex.graphs(layers)
    # Among all the layers of a file, it is common that no node is in every one.
    if (layers is not None or len(graphs) == 2) and share_no_node(graphs.values()):
        file_warning(multiplex.place, None, *no_shared_node(graphs))
    return graphs


def no_shared_node(graphs: Mapping[Any, nx.Graph]) -> tuple[str, str]:
    """Return the cause and the mend."""
    cause = f"the layers {listing(graphs)} share no node, so nothing stands even with no attack"
    return cause, f"choose other layers, or {SEPARATE_NETWORKS}"


class Multiplex:
    """A file that has been read. Unless the request insists on layers, one network will do."""

    def __init__(self, source: Any, request: Request) -> None:
        with garbage_collection_paused():
            document = open_document(source, request.encoding)
            (file,) = read_contents([document], request)
            self._file, self.place = file, file.place
            if request.layered and UNNAMED in file.links:
                cause = f"this is {file.kind} of one network, with no layers"
                raise file_error(file.place, None, cause, READ_AS_LAYER)
            # Types come from the whole file, so that ids do not change with the choice of layers.
            self._nodes = {key: file.linked_nodes(key) for key in file.links}
            self._ids = typed_ids(set(file.declared).union(*self._nodes.values()))
            if document.path is not None:
                add_label_files(file, document.path, self._ids, request.encoding)
            warn_of_lookalikes([file], self._ids, file.links)
        order = sorted(file.links, key=int) if all(map(is_integer, file.links)) else file.links
        # Each layer's key as the file spells it, and its label if it has one.
        self.labels = {key: file.layer_labels.get(key, {}).get("label", "") for key in order}

    def graphs(self, layers: Choice) -> dict[Any, nx.Graph]:
        file, chosen = self._file, _choose(self.place, self.labels, layers)
        nodes = set(file.declared).union(*(self._nodes[key] for key in chosen))
        if len(chosen) > _FEW_LAYERS and len(chosen) * len(nodes) > MOST_NODES_IN_ALL_LAYERS:
            cause = (
                f"{len(chosen):,} layers of {len(nodes):,} nodes each pass the limit of "
                f"{MOST_NODES_IN_ALL_LAYERS:,} nodes in all"
            )
            raise file_error(self.place, None, cause, f"choose fewer layers, or {NAME_COLUMNS}")
        keys, order = typed_ids(file.links), in_order(nodes, self._ids)
        graphs = {}
        with garbage_collection_paused():
            for key in chosen:
                graph = graphs[keys[key]] = layer_graph(file, key, order, self._ids)
                graph.graph.update(file.layer_labels.get(key, {}))
                if label := graph.graph.pop("label", ""):
                    graph.name = label
        return graphs


def _choose(place: Place, labels: dict[str, str], layers: Choice) -> list[str]:
    """Return the keys of `layers`, as the file spells them."""
    if layers is None:
        return list(labels)
    known = (f"{key} ({label})" if label else key for key, label in labels.items())
    mend = f"choose among {listing(known, limit=20)}"
    if isinstance(layers, str) or not isinstance(layers, Iterable):
        layers = [layers]
    chosen: list[str] = []
    for layer in layers:
        name = str(layer).strip()
        matches = [name] if name in labels else [k for k in labels if name and labels[k] == name]
        if not matches:
            guess = _nearest(name, [label or key for key, label in labels.items()])
            offer = f'write "{guess}", or {mend}' if guess else mend
            raise file_error(place, None, f"there is no layer {name!r}", offer)
        if len(matches) > 1:
            cause = f"several layers are called {name!r}"
            raise file_error(place, None, cause, f"{mend} by key")
        if matches[0] in chosen:
            raise file_error(place, None, f"layer {name!r} is chosen twice", "list it once")
        chosen += matches
    if not chosen:
        raise file_error(place, None, "no layer is chosen", mend)
    return chosen


def _nearest(name: str, known: list[str]) -> str | None:
    names = [text for text in known[:1000] if len(text) < 200 and not is_integer(text)]
    longer = [text for text in names if name and name.casefold() in text.casefold()]
    return next(iter(longer or get_close_matches(name[:200], names, 1)), None)

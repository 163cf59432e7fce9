"""Read a file that holds all the layers of a multiplex network."""

import os
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import networkx as nx

from nx_interdep._core.collector import collector_paused

from .graphs import Links, layer_graph, linked_nodes
from .ids import is_integer, typed_ids
from .labels import read_labels
from .links import parse_links
from .markup import markup_format
from .messages import file_error, listing
from .text import read_text


def read_multiplex(
    path: str | os.PathLike[str],
    layers: Iterable[int | str] | int | str | None = None,
    *,
    encoding: str | None = None,
) -> dict[Any, nx.Graph]:
    r"""Read a multiplex edge list as one graph per layer, all on the same nodes.

    Each row is a link, ``layer node node [weight]``. With a header, such as
    ``source,target,layer``, the columns may come in any order. Fields are split at
    blanks, tabs, commas or semicolons and may be quoted. Links are undirected; weights
    are ignored, and a self-loop adds its node but no link.

    Parameters
    ----------
    path : str or path-like
        The file, which may be compressed with gzip.
    layers : iterable of int or str, optional
        The layers to read, each given by its key (``1`` or ``"1"``) or its label.
        By default all are read: numbered layers in ascending order, named layers in
        the order of the file.
    encoding : str, optional
        The encoding of files without a byte-order mark. By default UTF-8 and UTF-16
        are recognized, and anything else is read as Windows-1252 with a warning.

    Returns
    -------
    dict
        A :class:`networkx.Graph` for each layer key, in the order of `layers`. Every
        graph has the nodes that are linked in any chosen layer, in sorted order.

    Raises
    ------
    ValueError
        If the file is broken or ambiguous, or a layer is unknown or chosen twice.
        The message names the file, the line, the cause and the mend.
    OSError
        If the file cannot be opened.

    Notes
    -----
    Nodes are ``int`` if every node of the file is a plain integer and ``str``
    otherwise, so ``007`` is not ``7``. The same holds for the layer keys.

    ``NAME_nodes.txt`` and ``NAME_layers.txt`` are read if they lie beside
    ``NAME_multiplex.edges`` or ``NAME.edges``. Nodes keep their ids and gain a ``label``
    and the other columns as attributes. A layer's label becomes the graph's ``name``.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import nx_interdep as nxi
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "city.edges")
    ...     _ = path.write_text("power 1 2\npower 2 3\nwater 1 3\ngas 3 4\n")
    ...     layers = nxi.read_multiplex(path, ["water", "power"])
    >>> list(layers)
    ['water', 'power']
    >>> G_A, G_B = layers.values()
    >>> list(G_A.nodes), list(G_A.edges)
    ([1, 2, 3], [(1, 3)])
    """
    with collector_paused():
        return _read(Path(path), layers, encoding)


def _read(
    path: Path, layers: Iterable[int | str] | int | str | None, encoding: str | None
) -> dict[Any, nx.Graph]:
    text = read_text(path, encoding)
    if markup := markup_format(path, text):
        cause = f"this is {markup}, not a multiplex edge list"
        raise file_error(path, None, cause, "read it as a single layer")
    links: dict[str, Links] = defaultdict(list)
    for layer, u, v in parse_links(path, text, layered=True):
        links[layer].append((u, v))

    # Types come from the whole file, so that ids do not change with the choice of layers.
    keys = typed_ids(links)
    nodes_of = {key: linked_nodes(pairs) for key, pairs in links.items()}
    ids = typed_ids(set().union(*nodes_of.values()))
    node_attributes = read_labels(path, "node", ids, encoding)
    layer_attributes = read_labels(path, "layer", keys, encoding)
    order = sorted(keys, key=int) if all(map(is_integer, keys)) else keys
    labels = {key: layer_attributes.get(key, {}).pop("label", "") for key in order}

    chosen = list(labels) if layers is None else _choose(path, layers, labels)
    nodes = set().union(*(nodes_of[key] for key in chosen))
    graphs = {}
    for key in chosen:
        graph = graphs[keys[key]] = layer_graph(links[key], nodes, ids, node_attributes)
        graph.graph.update(layer_attributes.get(key, {}))
        if labels[key]:
            graph.name = labels[key]
    return graphs


def _choose(
    path: Path, layers: Iterable[int | str] | int | str, labels: dict[str, str]
) -> list[str]:
    """Return the keys of `layers`, as the file spells them."""
    known = (f"{key} ({label})" if label else key for key, label in labels.items())
    mend = f"choose among {listing(known, limit=20)}"
    if isinstance(layers, str) or not isinstance(layers, Iterable):
        layers = [layers]
    chosen: list[str] = []
    for layer in layers:
        name = str(layer).strip()
        matches = [name] if name in labels else [k for k in labels if name and labels[k] == name]
        if not matches:
            raise file_error(path, None, f"there is no layer {name!r}", mend)
        if len(matches) > 1:
            raise file_error(path, None, f"several layers are called {name!r}", f"{mend} by key")
        if matches[0] in chosen:
            raise file_error(path, None, f"layer {name!r} is chosen twice", "list it once")
        chosen += matches
    if not chosen:
        raise file_error(path, None, "no layer is chosen", mend)
    return chosen

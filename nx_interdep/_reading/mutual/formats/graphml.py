"""GraphML, through NetworkX, which alone would skip nested graphs, later graphs and defaults."""

import re
from collections.abc import Callable
from functools import partial
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import networkx as nx

from ...common.limits import MOST_DEFAULTS, check_nesting
from ...common.messages import Place, file_error
from ..contents import UNNAMED, Contents, Request
from .attributed import add_graph, parsed

_NAMESPACE = "{http://graphml.graphdrawing.org/xmlns}"
_GRAPH, _NODE, _EDGE, _KEY, _DATA, _DEFAULT, _HYPEREDGE = (
    _NAMESPACE + tag for tag in ("graph", "node", "edge", "key", "data", "default", "hyperedge")
)
# No namespace, or one of the earlier ones.
_OTHER_NAMESPACE = re.compile(r"\{https?://graphml\.graphdrawing\.org/[^}]*\}|(?!\{)")
_TYPES: dict[str, Callable[[str], object]] = {
    "int": int, "integer": int, "long": int, "float": float, "double": float,
    "boolean": lambda text: ["true", "false", "1", "0"].index(text.lower()),
}  # fmt: skip
_CHUNK = 65_536


def parse_graphml(place: Place, text: str, request: Request) -> Contents:
    if "<!ENTITY" in text:
        cause = "it defines XML entities, which can unpack without limit"
        raise file_error(place, None, cause, "write them out, or export it again")
    root = _tree(place, text.lstrip())
    keys, graphs = root.findall(_KEY), root.findall(_GRAPH)
    if not graphs:
        raise file_error(
            place, None, "this is GraphML or other XML with no graph", "export it again"
        )
    defaults = sum(key.find(_DEFAULT) is not None for key in keys)
    if defaults > MOST_DEFAULTS or (len(graphs) - 1) * len(keys) > len(text):
        cause = f"it passes the limit of {MOST_DEFAULTS} defaults, or has far more keys than data"
        raise file_error(place, None, cause, "delete the keys that are not needed")
    contents, ids = Contents(place, "GraphML"), {graph.get("id") for graph in graphs}
    # Several graphs are layers.
    has_names = len(ids) == len(graphs) and all(ids)
    for number, graph in enumerate(graphs, 1):
        name = graph.get("id", "") if has_names else str(number)
        flat = parsed(place, "GraphML", partial(_flattened, keys, graph))
        add_graph(contents, flat, name if len(graphs) > 1 else UNNAMED, request)
    return contents


def _tree(place: Place, text: str) -> Element:
    parser: ElementTree.XMLPullParser[Element] = ElementTree.XMLPullParser(["start", "end"])
    depth, root = 0, Element("")

    def events(chunk: str) -> list[tuple[str, Element]]:
        parser.feed(chunk) if chunk else parser.close()
        return list(parser.read_events())  # type: ignore[arg-type]

    for start in range(0, len(text) + _CHUNK, _CHUNK):
        for event, element in parsed(
            place, "GraphML", partial(events, text[start : start + _CHUNK])
        ):
            depth, root = depth + (1 if event == "start" else -1), element
            check_nesting(place, depth)
            if not element.tag.startswith(_NAMESPACE) and (
                other := _OTHER_NAMESPACE.match(element.tag)
            ):
                element.tag = _NAMESPACE + element.tag[other.end() :]
    return root


def _flattened(keys: list[Element], graph: Element) -> nx.Graph:
    """Parse one graph, with all that is nested in it, and with every default written out."""
    if graph.find(f".//{_HYPEREDGE}") is not None:
        raise ValueError("it has hyperedges")
    nodes, edges = list(graph.iter(_NODE)), list(graph.iter(_EDGE))
    for number, edge in enumerate(edges):
        edge.set("id", str(number))  # Links with the same ends and id would replace each other.
        edge.attrib.pop("directed", None)
        if edge.get("source") is None or edge.get("target") is None:
            raise ValueError("an edge lacks its source or target")
    if any(node.get("id") is None for node in nodes):
        raise ValueError("a node has no id")
    for element in *nodes, *edges:
        element.attrib.pop("yfiles.foldertype", None)
        element[:] = element.findall(_DATA)
    _write_defaults(keys, nodes, "node")
    _write_defaults(keys, edges, "edge")
    root, flat = Element(_NAMESPACE + "graphml"), Element(_GRAPH, edgedefault="undirected")
    flat.extend([*nodes, *edges])
    root.extend([*_fitting_keys(keys, flat), flat])
    return nx.parse_graphml(ElementTree.tostring(root, "unicode"), force_multigraph=True)


def _fitting_keys(keys: list[Element], graph: Element) -> list[Element]:
    """Give the data new keys. One with no name goes by its id, and what fits no type is text."""
    declared = {key.get("id"): key.attrib for key in keys}
    ids: dict[tuple[str, str], str] = {}
    for data in graph.iterfind(f"*/{_DATA}"):
        key = declared.get(data.get("key"), {})
        name = key.get("yfiles.type") or key.get("attr.name") or data.get("key", "")
        kind, text = key.get("attr.type", "").lower(), (data.text or "").strip()
        try:
            _TYPES[kind](text)
            data.text = text
        except (KeyError, ValueError):
            kind = "string"
        data.set("key", ids.setdefault((name, kind), str(len(ids))))
    return [
        Element(_KEY, {"id": number, "attr.name": name, "attr.type": kind})
        for (name, kind), number in ids.items()
    ]


def _write_defaults(keys: list[Element], owners: list[Element], kind: str) -> None:
    texts = {
        key.get("id", ""): key.findtext(_DEFAULT)
        for key in keys
        if key.get("for", "all") in (kind, "all") and key.findtext(_DEFAULT)
    }
    for owner in owners if texts else ():
        given = {data.get("key") for data in owner.findall(_DATA)}
        for name, text in texts.items():
            if name not in given:
                ElementTree.SubElement(owner, _DATA, key=name).text = text

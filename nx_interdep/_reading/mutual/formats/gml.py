"""GML. NetworkX's reader refuses what common programs write, such as NaN and bare words."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

import networkx as nx
from networkx.readwrite.gml import LIST_START_VALUE, unescape

from ...common.limits import check_nesting
from ...common.messages import Place, file_error, listing
from ..contents import UNNAMED, Contents, Request
from .attributed import add_graph, parsed

_GRAPH_ON_A_LINE = re.compile(r"^[ \t]*graph\s*\[", re.MULTILINE)
_GRAPH_AFTER_HEADER = re.compile(r'(?:(?:#.*+|\w++\s++(?:"[^"]*+"|[\w.]++))\s*+)*?graph\s*\[')
_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*+"(?![^\s\]])|"[^"]*+"?|#.*|[][]|[^\s\]["#]+')
_INTEGER = re.compile(r"[-+]?[0-9]{1,4000}")
_REAL = re.compile(r"(?i)[-+]?(([0-9]++\.?[0-9]*+|\.[0-9]++)(e[-+]?[0-9]++)?|nan|inf(inity)?)")
_NAMING = ("id", "label", "name", "source", "target")


class _Entry(NamedTuple):
    key: str
    value: Any  # a list of entries for what stands in brackets
    start: int


def is_gml(head: str) -> bool:
    return bool(_GRAPH_ON_A_LINE.search(head, endpos=1000) or _GRAPH_AFTER_HEADER.match(head))


def parse_gml(place: Place, text: str, request: Request) -> Contents:
    graphs = [entry for entry in _entries(place, text) if entry.key == "graph"]
    if len(graphs) != 1 or not isinstance(graphs[0].value, list):
        start = graphs[-1].start if graphs else 0
        mend = "give each graph a file" if graphs[1:] else "export it again"
        raise _error(place, text, start, "it must hold one 'graph [ ... ]'", mend)
    entries = graphs[0].value
    is_directed = any(key == "directed" and value for key, value, _ in entries)
    graph = nx.MultiDiGraph() if is_directed else nx.MultiGraph()
    for kind, keys in ("node", ["id"]), ("edge", ["source", "target"]):
        for _, value, start in (entry for entry in entries if entry.key == kind):
            record = _record(value) if isinstance(value, list) else {}
            ids = [record.pop(key, None) for key in keys]
            if not all(isinstance(node, str | int | float) for node in ids):
                raise _error(place, text, start, f"the {kind} needs one {' and one '.join(keys)}")
            if kind == "node" and ids[0] in graph:
                raise _error(place, text, start, f"a second node has the id {listing(ids)}")
            if kind == "node":
                graph.add_nodes_from([(ids[0], record)])
            elif unknown := [node for node in ids if node not in graph]:
                raise _error(place, text, start, f"no node has the id {listing(unknown[:1])}")
            else:
                graph.add_edges_from([(*ids, None, record)])
    contents = Contents(place, "GML")
    add_graph(contents, graph, UNNAMED, request)
    return contents


def _entries(place: Place, text: str) -> list[_Entry]:
    unclosed = [_Entry("", [], 0)]
    key, start = "", 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if token[0] == '"' and (len(token) == 1 or token[-1] != '"'):
            raise _error(place, text, match.start(), "a quote is not closed", "close it")
        if key and token != "]":
            entry = _Entry(key, [] if token == "[" else _value(place, key, token), start)
            unclosed[-1].value.append(entry)
            key = ""
            if token == "[":
                check_nesting(place, len(unclosed))
                unclosed.append(entry)
        elif token == "]" and not key and len(unclosed) > 1:
            unclosed.pop()
        elif token[0].isalpha() or token[0] == "_":
            key, start = token, match.start()
        else:
            cause = f"expected {'a value' if key else 'a key'} but found {listing([token])}"
            raise _error(place, text, match.start(), cause, "mend it, with quotes around each text")
    if key or len(unclosed) > 1:
        cause = f"the file ends within {listing([key or unclosed[-1].key])}"
        raise _error(place, text, start if key else unclosed[-1].start, cause)
    return list(unclosed[0].value)


def _value(place: Place, key: str, token: str) -> Any:
    if _INTEGER.fullmatch(token):
        return int(token)
    if token[0] != '"':
        is_name = key in _NAMING and token.isalpha()  # Nan may be a town.
        return float(token) if _REAL.fullmatch(token) and not is_name else token
    text = token[1:-1].replace('\\"', '"')
    if "\n" in text:
        text = " ".join(map(str.strip, text.split("\n")))
    return parsed(place, "GML", lambda: unescape(text)) if "&" in text else text


def _record(entries: list[_Entry]) -> dict[str, Any]:
    """Follow NetworkX, which writes a list as a repeated key, and an empty one as text."""
    lists: dict[str, list[Any]] = defaultdict(list)
    for key, value, _ in entries:
        if isinstance(value, list):
            lists[key].append(_record(value))
        else:
            lists[key].append([] if value == "[]" else () if value == "()" else value)
    return {
        key: values[values[0] == LIST_START_VALUE :] if len(values) > 1 else values[0]
        for key, values in lists.items()
    }


def _error(
    place: Place, text: str, start: int, cause: str, mend: str = "mend it or export it again"
) -> ValueError:
    return file_error(place, text.count("\n", 0, start) + 1, f"not valid GML ({cause})", mend)

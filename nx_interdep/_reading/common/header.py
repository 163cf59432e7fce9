"""Tell from column names where the layer and the two nodes are."""

import re
from collections import defaultdict

from .ids import is_number
from .messages import NAME_COLUMNS, READ_AS_LAYER, Place, file_error, listing
from .table import Row

# Earlier patterns win, so Gephi's "Type" yields to "Layer", and "start, end" to "from, to".
_NODE_NAMES = (
    r"(node|vertex)?(source|src|from|target|tgt|trg|to|dst|dest|destination|origin)(node|vertex)?",
    r"(node|vertex|actor|n|v)[0-2abijuv]?|id[12ab]|(first|second)node",
    r"(start|end|head|tail)(node|vertex)?|ego|alter|sender|receiver|recipient",
    r"(source|target|from|to)(?!layer).{3,}",
    r"[uv]",
    r"[ij]",
)
# These may as well be voltages, dates or coordinates, and yield to names such as "bus0".
_VAGUE_NAMES = r"v[0-2]|start|end|(source|target|from|to)(?!node|vertex).+"
_LAYER_NAMES = (
    r"(edge|link)?layer",
    r"network|net|relation(ship)?(type)?|(edge|link|tie|interaction)type",
    r"type|kind|mode|line|level|tie|interaction|category|channel|l",
)
_LAYER_OF_ONE_END = re.compile(r"(source|src|from|target|tgt|dst|to)layer|layer(from|to|[12abij])")
_FIRST_LAYER = re.compile(r"(source|src|from)layer|layer(from|[1ai])")

# Two columns are the ends of a link if their words differ only in such a pair.
_END_PAIRS = [
    ("from", "to"), ("start", "end"), ("begin", "end"), ("source", "target"), ("source", "sink"),
    ("src", "dst"), ("origin", "destination"), ("upstream", "downstream"), ("up", "down"),
    ("us", "ds"), ("sending", "receiving"), ("inlet", "outlet"), ("in", "out"), ("head", "tail"),
    ("first", "second"), ("left", "right"), ("hv", "lv"), ("hv", "mv"), ("high", "low"),
    ("primary", "secondary"), ("f", "t"), ("fr", "to"), ("0", "1"), ("1", "2"), ("a", "b"),
    ("a", "z"), ("i", "j"), ("u", "v"),
]  # fmt: skip
_END_WORDS = {word for pair in _END_PAIRS for word in pair}
_NODE_WORDS = {
    "node", "bus", "busbar", "vertex", "junction", "station", "substation", "site", "stop",
    "terminal", "manhole", "router", "airport", "port", "facility", "endpoint", "end",
}  # fmt: skip
_ID_WORDS = {"id", "no", "nr", "num", "number", "code", "name", "label", "index", "idx"}
_GLUED = re.compile(r"(f|t|from|to|start|end|hv|lv)(bus|node)(id)?")
_NOTE = re.compile(r"\([^()]*\)|\[[^][]*]")
_LONGEST_NAME, _MOST_COLUMNS = 200, 1000


def plain_name(field: str) -> str:
    """Reduce 'Source ID', 'source_id' and 'sourceId' to 'source'."""
    name = re.sub(r"\(.*\)|[\W_]", "", field[:_LONGEST_NAME]).casefold()
    return re.sub(r"(?<=.)(id|name|label|index)(?=[12ab]?$)|^id(?=...)", "", name)


def words(name: str) -> list[str]:
    """Split 'fromBus1 (kV)' or 'FROM_BUS_1' into 'from', 'bus' and '1'."""
    name = _NOTE.sub(" ", name[:_LONGEST_NAME])
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def named(fields: list[str], names: list[str]) -> list[int]:
    """Return the columns with one of `names`: exactly or, failing that, in any case."""
    exact = [column for column, field in enumerate(fields) if field in names]
    folded = {name.strip().casefold() for name in names}
    return exact or [column for column, field in enumerate(fields) if field.casefold() in folded]


def is_link_header(fields: list[str]) -> bool:
    return bool(node_columns(fields))


def is_dependency_header(fields: list[str]) -> bool:
    roles = {"dependee", "depender", "dependent", "dependant", "supplier"}
    named_roles = [field for field in fields[:_MOST_COLUMNS] if not roles.isdisjoint(words(field))]
    has_digits = any(re.search(r"\d", field) for field in fields)
    return len(named_roles) >= 2 and not has_digits and not listed_node_columns(fields)


def node_columns(fields: list[str]) -> list[int]:
    """Return the columns named like the ends of a link: none unless `fields` is a header."""
    listed, worded = listed_node_columns(fields), worded_node_columns(fields)
    is_vague = all(re.fullmatch(_VAGUE_NAMES, plain_name(fields[column])) for column in listed)
    if len(listed) == 2 and (not is_vague or set(listed) <= set(worded)):
        return listed
    return worded or listed


def listed_node_columns(fields: list[str]) -> list[int]:
    """Return the columns that have one of the usual names for an end."""
    names = [plain_name(field) for field in fields[:_MOST_COLUMNS]]
    if columns := _matching(names, _NODE_NAMES, at_least=2):
        # "node1 node2" may be a link between nodes so named, but "node1 node2 3" must be.
        return [] if any(name.isdigit() for name in names) else columns
    if layer_columns(fields):  # then any pair will do: "gene1, gene2" or "city_a, city_b"
        pairs = defaultdict(list)
        for column, name in enumerate(names):
            if len(name) > 3 and name[-1] in "12ab" and "layer" not in name:
                pairs[name[:-1]].append(column)
        columns = next((pair for pair in pairs.values() if len(pair) >= 2), [])
    if not columns and "layer" in names:  # or the only two columns that are left
        columns = [c for c, name in enumerate(names) if name not in ("", "layer", "weight")]
    return columns if len(columns) == 2 and not any(map(str.isdigit, names)) else []


def worded_node_columns(fields: list[str]) -> list[int]:
    """Return the columns such as 'hv_bus' and 'lv_bus': a word for a node, and one for its end."""
    ends: dict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    for column, field in enumerate(fields[:_MOST_COLUMNS]):
        if is_number(field):
            return []
        glued = _GLUED.fullmatch(field.casefold())
        parts = list(filter(None, glued.groups())) if glued else words(field)
        for at, word in enumerate(parts):
            rest = (*parts[:at], *parts[at + 1 :])
            nouns = [part for part in rest if part not in _ID_WORDS]
            if word in _END_WORDS and nouns and nouns[-1] in _NODE_WORDS:
                ends[rest][word] = column
    found = {
        rest: {group[word] for pair in _END_PAIRS if group.keys() >= set(pair) for word in pair}
        for rest, group in ends.items()
    }
    # Ids go before the names that may stand beside them.
    by_id = [pair for rest, pair in found.items() if {"name", "label"}.isdisjoint(rest)]
    return sorted(set().union(*by_id) or set().union(*found.values()))


def layer_columns(fields: list[str], *, only_sure: bool = False) -> list[int]:
    patterns = _LAYER_NAMES[:2] if only_sure else _LAYER_NAMES
    return _matching([plain_name(field) for field in fields[:_MOST_COLUMNS]], patterns, at_least=1)


def header_roles(
    place: Place, header: Row, chosen: dict[str, int], layered: bool | None, find_layer: bool
) -> dict[str, int]:
    """Return the columns of the ends and of any layer, where they are not `chosen` already.

    Unless `layered` is False, a column such as "type" counts as the layer too.
    """
    line, fields = header
    roles = dict(chosen)
    if "source" not in roles:
        roles |= _ends(place, header)
    if not find_layer or "source_layer" in roles:
        return roles
    rest = ["" if column in roles.values() else field for column, field in enumerate(fields)]
    of_ends = [c for c, field in enumerate(rest) if _LAYER_OF_ONE_END.fullmatch(plain_name(field))]
    if len(of_ends) == 2:
        is_first = [bool(_FIRST_LAYER.fullmatch(plain_name(fields[c]))) for c in of_ends]
        # The ends go by their place, unless their names say otherwise.
        if is_first[1] != is_second_end(fields[roles["source"]]):
            of_ends.reverse()
        return roles | {"source_layer": of_ends[0], "target_layer": of_ends[1]}
    layers = layer_columns(rest, only_sure=layered is False)
    if len(layers) > 1:
        cause = f"the columns {listing(fields[c] for c in layers)} all may hold the layer"
        raise file_error(place, line, cause, NAME_COLUMNS)
    if layered and not layers:
        cause = f"the header {listing(fields)} has no layer column"
        raise file_error(place, line, cause, f"{READ_AS_LAYER}, or {NAME_COLUMNS}")
    return roles | {"layer": layers[0]} if layers else roles


def is_second_end(name: str) -> bool:
    second = {
        "to",
        "target",
        "end",
        "dst",
        "dest",
        "destination",
        "tgt",
        "trg",
        "head",
        "2",
        "b",
        "j",
    }
    return not second.isdisjoint(words(name))


def _ends(place: Place, header: Row) -> dict[str, int]:
    line, fields = header
    if is_dependency_header(fields):
        cause = f"{listing(fields)} head a table of dependencies, which is no layer"
        mend = f"make it the needs of the supply model (nx-interdep supply), or {NAME_COLUMNS}"
        raise file_error(place, line, cause, mend)
    of_one_end = [bool(_LAYER_OF_ONE_END.fullmatch(plain_name(field))) for field in fields]
    nodes = node_columns(["" if skip else f for f, skip in zip(fields, of_one_end, strict=True)])
    if len(nodes) > 2:
        cause = f"the columns {listing(fields[c] for c in nodes)} all may hold the nodes"
        raise file_error(place, line, cause, NAME_COLUMNS)
    if not nodes:
        cause = f"no two of the columns {listing(fields)} are known to hold the nodes"
        raise file_error(place, line, cause, NAME_COLUMNS)
    return {"source": nodes[0], "target": nodes[1]}


def _matching(names: list[str], patterns: tuple[str, ...], *, at_least: int) -> list[int]:
    for pattern in patterns:
        columns = [column for column, name in enumerate(names) if re.fullmatch(pattern, name)]
        if len(columns) >= at_least:
            return columns
    return []

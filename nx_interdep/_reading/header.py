"""Tell from column names where the layer and the two nodes are."""

import re
from pathlib import Path

from .messages import file_error, listing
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
_LAYER_NAMES = (
    r"(edge|link)?layer",
    r"network|net|relation(ship)?(type)?|(edge|link|tie|interaction)type",
    r"type|kind|mode|line|level|tie|interaction|category|channel|l",
)
_LAYER_OF_ONE_END = re.compile(r"(source|src|from|target|tgt|dst|to)layer|layer(from|to|[12abij])")

_NOTE = re.compile(r"\([^()]*\)|\[[^][]*]")

NAME_COLUMNS = "name the columns in a header, such as 'layer source target' or 'source target'"


def plain_name(field: str) -> str:
    """Reduce 'Source ID', 'source_id' and 'sourceId' to 'source'."""
    name = re.sub(r"\(.*\)|[\W_]", "", field).casefold()
    return re.sub(r"(?<=.)(id|name|label|index)(?=[12ab]?$)|^id(?=...)", "", name)


def words(name: str) -> list[str]:
    """Split 'fromBus1 (kV)' or 'FROM_BUS_1' into 'from', 'bus' and '1'."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", _NOTE.sub(" ", name))
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def node_columns(fields: list[str]) -> list[int]:
    """Return the columns named like the ends of a link: none unless `fields` is a header."""
    names = [plain_name(field) for field in fields]
    if columns := _matching(names, _NODE_NAMES, at_least=2):
        # "node1 node2" may be a link between nodes so named, but "node1 node2 3" must be.
        return [] if any(name.isdigit() for name in names) else columns
    if layer_columns(fields):  # then any pair will do: "gene1, gene2" or "city_a, city_b"
        pairs = [f"{re.escape(name[:-1])}[12ab]" for name in names if len(name) > 3]
        columns = _matching(names, tuple(p for p in pairs if "layer" not in p), at_least=2)
    if not columns and "layer" in names:  # or the only two columns that are left
        columns = [c for c, name in enumerate(names) if name not in ("", "layer", "weight")]
    return columns if len(columns) == 2 and not any(map(str.isdigit, names)) else []


def layer_columns(fields: list[str], *, only_sure: bool = False) -> list[int]:
    patterns = _LAYER_NAMES[:2] if only_sure else _LAYER_NAMES
    return _matching([plain_name(field) for field in fields], patterns, at_least=1)


def link_columns(path: Path, header: Row, *, layered: bool) -> list[int]:
    """Return the columns of the layer, if `layered`, and of the two nodes."""
    line, fields = header
    if sum(bool(_LAYER_OF_ONE_END.fullmatch(plain_name(field))) for field in fields) > 1:
        raise extended_form_error(path, line)
    nodes = node_columns(fields)
    layers = layer_columns(fields) if layered else []
    for role, columns, wanted in ("nodes", nodes, 2), ("layer", layers, 1):
        if len(columns) > wanted:
            cause = f"the columns {listing(fields[c] for c in columns)} all may hold the {role}"
            raise file_error(path, line, cause, "rename those that do not")
    if layered and not layers:
        cause = f"the header {listing(fields)} has no layer column"
        raise file_error(path, line, cause, "name one 'layer', or read the file as a single layer")
    return layers + nodes


def extended_form_error(path: Path, line: int) -> ValueError:
    cause = "this looks like muxViz's extended form, 'node layer node layer [weight]'"
    return file_error(path, line, cause, "write the links within layers as 'layer node node'")


def _matching(names: list[str], patterns: tuple[str, ...], *, at_least: int) -> list[int]:
    for pattern in patterns:
        columns = [column for column, name in enumerate(names) if re.fullmatch(pattern, name)]
        if len(columns) >= at_least:
            return columns
    return []

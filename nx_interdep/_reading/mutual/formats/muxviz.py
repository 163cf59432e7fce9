"""muxViz's configuration files, which name other files.

A row is ``edges;label;layout`` for each layer, or one ``extended edges;layers;layout`` for all.
"""

import os
from collections.abc import Callable
from pathlib import Path, PureWindowsPath

from ...common.messages import Place, file_error
from ...common.table import Row, Table, split_table
from ...common.text import read_text
from ..contents import Contents, Request
from ..labels import read_labels
from ..source import Document
from .extended import EXTENDED_ROLES

ParseTable = Callable[[Place, Table, Request], Contents]

_LONGEST = 1_000_000
_EXTENDED = {role: str(column) for role, column in EXTENDED_ROLES.items()}


def configuration_rows(document: Document) -> list[Row]:
    """Return the rows of a configuration, and none for any other file."""
    text = document.content
    if not isinstance(text, str) or len(text) > _LONGEST or ";" not in text:
        return []
    lines = enumerate(map(str.strip, text.split("\n")), 1)
    rows = [
        Row(number, [field.strip().strip('"') for field in line.split(";")])
        for number, line in lines
        if line and not line.startswith("#")
    ]
    if not rows or not all(2 <= len(fields) <= 3 and "." in fields[0] for _, fields in rows):
        return []
    first = rows[0].fields[0]
    is_named = "config" in document.name.stem.lower() or first.endswith(".edges")
    return rows if is_named or _find(document, first) else []


def parse_configuration(document: Document, request: Request, parse_table: ParseTable) -> Contents:
    def read(row: Row, column: int) -> Path:
        if path := _find(document, row.fields[column]):
            return path
        cause = f"this muxViz configuration names {row.fields[column][:200]!r}, which is not there"
        raise file_error(
            document.place, row.line, cause, "put that file beside it, or mend the path"
        )

    def parse(row: Row, request: Request) -> Contents:
        path = read(row, 0)
        return parse_table(path, split_table(path, read_text(path, request.encoding)), request)

    rows = configuration_rows(document)
    if len(rows) == 1 and (layers := _find(document, rows[0].fields[1])):
        columns = request.columns or dict(_EXTENDED)
        contents = parse(rows[0], request._replace(layered=True, columns=columns))
        contents.layer_labels = read_labels(layers, "layer", contents.links, request.encoding)
    else:
        contents = Contents(document.place, "a muxViz configuration")
        for key, row in zip(map(str, range(1, len(rows) + 1)), rows, strict=True):
            layer = parse(row, request._replace(layered=False))
            contents.links[key] = [link for links in layer.links.values() for link in links]
            contents.layer_labels[key] = {"label": row.fields[1]}
            contents.declared |= layer.declared
    nodes = contents.nodes()
    for layout in dict.fromkeys(read(row, 2) for row in rows if any(row.fields[2:])):
        contents.node_labels = (
            read_labels(layout, "node", nodes, request.encoding) | contents.node_labels
        )
    return contents


def _find(document: Document, name: str) -> Path | None:
    """Paths start at muxViz's own folder, which is seldom at hand, so look beside the file too."""
    folder = document.path.parent if document.path else Path()
    places = folder / name, folder / PureWindowsPath(name).name, Path(name)
    return next((path for path in places if os.path.isfile(path)), None)

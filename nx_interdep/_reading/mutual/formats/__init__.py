"""Tell a file's format, in this one place. Each other module reads one."""

import re
from collections.abc import Sequence

from ...common.messages import Place, file_error
from ...common.table import Table, split_table
from ..columns import are_positions
from ..contents import Contents, Request
from ..source import Document
from .edge_list import has_chosen_names, parse_edge_list
from .foreign import refuse_foreign
from .gml import is_gml, parse_gml
from .graphml import parse_graphml
from .matrix import parse_matrix
from .multinet import parse_multinet
from .multinet_signs import is_multinet
from .muxviz import configuration_rows, parse_configuration
from .numbered import parse_numbered
from .pajek import is_pajek, parse_pajek
from .sheets import parse_workbook

_HEAD = 20_000


def read_contents(documents: Sequence[Document], request: Request) -> list[Contents]:
    """Read each document. Columns chosen by name apply to those that have them, if any has."""
    columns = request.columns
    lacking = [False] * len(documents)
    if columns and len(documents) > 1 and not are_positions(columns):
        lacking = [not _has_names(document, request) for document in documents]
    files = []
    for document, lacks in zip(documents, lacking, strict=True):
        own = request._replace(columns=None) if lacks and not all(lacking) else request
        files.append(file := _parse(document, own))
        if not (any(file.links.values()) or file.numbered or (file.links and file.declared)):
            form = "layer node node" if request.layered else "node node"
            raise file_error(
                file.place, None, "the file has no links", f"write one '{form}' per line"
            )
        file.warn_of_crossings()
    return files


def _format(document: Document, request: Request) -> str:
    if not isinstance(document.content, str):
        return "sheets"
    head, suffix = document.content[:_HEAD].lstrip(), document.name.suffix.lower()
    refuse_foreign(document.place, head, suffix)
    if suffix == ".graphml" or re.match(r"<(\?xml|graphml|!--|!DOCTYPE)", head):
        return "graphml"
    if suffix == ".gml" or is_gml(head):
        return "gml"
    if is_pajek(head):
        return "pajek"
    if is_multinet(document.content, head, suffix, request):
        return "multinet"
    return "configuration" if configuration_rows(document) else "table"


def _parse(document: Document, request: Request) -> Contents:
    place, _, content = document
    if not isinstance(content, str):
        return parse_workbook(place, content, request, _parse_table)
    match _format(document, request):
        case "graphml":
            return parse_graphml(place, content, request)
        case "gml":
            return parse_gml(place, content, request)
        case "pajek":
            return parse_pajek(place, content)
        case "multinet":
            return parse_multinet(place, content)
        case "configuration":
            return parse_configuration(document, request, _parse_table)
    numbered = parse_numbered(place, content, request)
    return numbered or _parse_table(place, split_table(place, content), request)


def _parse_table(place: Place, table: Table, request: Request) -> Contents:
    matrix = None if request.columns else parse_matrix(place, table)
    return matrix or parse_edge_list(place, table, request)


def _has_names(document: Document, request: Request) -> bool:
    place, _, content = document
    if not isinstance(content, str):
        return any(has_chosen_names(table, request) for table in content.values())
    is_table = _format(document, request) == "table"
    return is_table and has_chosen_names(split_table(place, content), request)

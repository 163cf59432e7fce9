"""A workbook or a DataFrame: one table, or a sheet per layer."""

from ...common.messages import Place, file_warning
from ...common.table import Table
from ..contents import UNNAMED, Contents, Request
from .edge_list import has_header
from .matrix import parse_matrix
from .muxviz import ParseTable


def parse_workbook(
    place: Place, sheets: dict[str, Table], request: Request, parse_table: ParseTable
) -> Contents:
    places = {name: f"{place}, sheet {name!r}" if name else place for name in sheets}
    if len(sheets) > 1:
        plain = [name for name, table in sheets.items() if not _has_links(place, table, request)]
        for name in plain if len(plain) < len(sheets) else ():
            _warn_of_skipping(places.pop(name), sheets[name])
    if len(places) == 1:
        ((name, where),) = places.items()
        return parse_table(where, sheets[name], request)
    contents = Contents(place, "a workbook")
    for name, where in places.items():
        sheet = parse_table(where, sheets[name], request._replace(layered=False))
        for key, links in sheet.links.items():
            contents.links[name if key == UNNAMED else key] += links
        contents.declared |= sheet.declared
        contents.lines = sheet.lines | contents.lines
        contents.crossings += sheet.crossings
    return contents


def _warn_of_skipping(place: Place, table: Table) -> None:
    cause = "not read, since it has no header that names two ends"
    mend = "if it holds links, head them 'from' and 'to'"
    if table.bad_cells:
        cause += f", and {table.bad_cells[0].cause()}"
        mend += f", and {table.bad_cells[0].mend()}"
    file_warning(place, None, cause, mend)


def _has_links(place: Place, table: Table, request: Request) -> bool:
    return has_header(table, request) or parse_matrix(place, table) is not None

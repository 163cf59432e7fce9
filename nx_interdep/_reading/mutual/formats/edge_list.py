"""Tables with a link per row, with or without a header."""

from operator import itemgetter

from ...common.bad_cells import refuse_bad_cells
from ...common.checks import bad_cells_in, check_ids, check_widths, warn_of_bad_names
from ...common.header import header_roles, is_link_header
from ...common.ids import is_integer, is_number
from ...common.merged import filled_across, whole_header
from ...common.messages import KEEP_ROWS, Place, file_error, listing
from ...common.status import in_service, status_columns
from ...common.table import Row, Table, trimmed
from ...common.top_rows import MAX_TITLE_ROWS, below, find_header, short_header_error
from ..columns import are_positions, find_named
from ..contents import UNNAMED, Contents, Request
from .headerless import guess_roles

Roles = dict[str, int]


def has_chosen_names(table: Table, request: Request) -> bool:
    return _chosen_header(table, request) is not None


def has_header(table: Table, request: Request) -> bool:
    return has_chosen_names(table, request) or find_header(table) is not None


def parse_edge_list(place: Place, table: Table, request: Request) -> Contents:
    contents = Contents(place, "an edge list")
    header, chosen = _chosen_header(table, request) or (find_header(table), {})
    try:
        rows, roles = _rows_and_roles(place, table, request, header, chosen)
    except ValueError:
        # A bad cell is the likely cause, unless a header shows that it is not.
        top = header.line if header else None
        refuse_bad_cells(place, (cell for cell in table.bad_cells if top in (None, cell.line)))
        raise
    if not rows:
        refuse_bad_cells(place, bad_cells_in(table, header, table.rows))
        return contents
    if header is not None:
        warn_of_bad_names(place, table, header)
    else:  # What was dropped as a title may be a link with an end missing.
        refuse_bad_cells(place, table.bad_cells, set(roles.values()))
        if request.layered is None and not chosen and len(rows[0].fields) == 2:
            refuse_bad_cells(place, table.bad_cells, [2])  # It decides whether there are layers.
    if header is not None and not request.keep_out_of_service:
        status = [
            column for column in status_columns(header.fields) if column not in roles.values()
        ]
        refuse_bad_cells(place, bad_cells_in(table, header, rows), set(status))
        rows = in_service(place, header, rows, status, KEEP_ROWS)
    refuse_bad_cells(place, bad_cells_in(table, header, rows), set(roles.values()))
    ends = [roles["source"], roles["target"]]
    layers = [roles[role] for role in ("layer", "source_layer", "target_layer") if role in roles]
    names = check_ids(place, rows, layers) | check_ids(place, rows, ends)
    link = itemgetter(*ends)
    if "source_layer" in roles:
        layer, other = roles["source_layer"], roles["target_layer"]
        for line, fields in rows:
            contents.add_link(line, fields[layer], fields[ends[0]], fields[ends[1]], fields[other])
    elif "layer" in roles:
        layer, links = roles["layer"], contents.links
        for _, fields in rows:
            links[fields[layer]].append(link(fields))
    else:
        contents.links[UNNAMED] = [link(fields) for _, fields in rows]
    # Lines are wanted for messages on names that look alike, and on a second layer.
    if names or (layers and request.layered is False):
        contents.lines = {f[column]: line for line, f in reversed(rows) for column in layers + ends}
    return contents


def _rows_and_roles(
    place: Place, table: Table, request: Request, header: Row | None, chosen: Roles
) -> tuple[list[Row], Roles]:
    columns = request.columns or {}
    rows = filled_across(table, table.rows) if header is None else below(table, header)
    if are_positions(columns) and not chosen:
        chosen = {role: int(name) for role, name in columns.items() if name is not None}
        rows = rows if header else _without_text_on_top(rows, chosen)
    elif any(columns.values()) and not chosen and rows:
        top = header or table.rows[0]
        cause = f"no header has the columns {listing(filter(None, columns.values()))}"
        raise file_error(place, top.line, cause, f"choose among {listing(top.fields, 20)}")
    if not rows:
        return rows, chosen
    if header is not None:
        # With its ends chosen, a table is split into layers only by a column that is surely that.
        layered = False if request.layered is None and "source" in chosen else request.layered
        roles = header_roles(place, header, chosen, layered, "layer" not in columns)
        width = len(trimmed(header.fields))
        if all(len(trimmed(fields)) > width for _, fields in rows):
            if _has_unnamed_weights(header, rows, table):
                width += 1
            elif len(rows) > 1:
                raise short_header_error(place, header, rows[0])
        check_widths(
            place,
            rows,
            max(max(roles.values()) + 1, width - 1),
            max(width, max(roles.values()) + 1),
        )
        return rows, roles
    if "source" in chosen:
        least = max(chosen.values()) + 1
        check_widths(
            place, rows, least, max(least, *(len(fields) for _, fields in rows)), strict=False
        )
        return rows, chosen
    if chosen:
        raise file_error(
            place, None, "there is no header to name the ends", "give their columns too"
        )
    return guess_roles(place, table._replace(rows=rows), request.layered)


def _chosen_header(table: Table, request: Request) -> tuple[Row, Roles] | None:
    """Return the row that has the chosen names. A header may be made of numbers, if it is sure."""
    if request.columns is None or (are_positions(request.columns) and not table.has_header):
        return None
    for row in [*table.rows[:MAX_TITLE_ROWS], *reversed(table.comments)]:
        if roles := find_named(request.columns, row.fields):
            return whole_header(table, row), roles
    return None


def _without_text_on_top(rows: list[Row], roles: Roles) -> list[Row]:
    """Drop titles, and a header with unknown names, from above numbered nodes."""
    ends = [roles[role] for role in ("source", "target") if role in roles]

    def numbered(row: Row) -> bool:
        return any(column < len(row.fields) and is_number(row.fields[column]) for column in ends)

    first = next((i for i, row in enumerate(rows[:MAX_TITLE_ROWS]) if numbered(row)), 0)
    all_numbers = all(is_integer(f[c]) for _, f in rows[first:] for c in ends if c < len(f))
    return rows[first:] if all_numbers else rows


def _has_unnamed_weights(header: Row, rows: list[Row], table: Table) -> bool:
    """Tell whether a header in a comment leaves out only a last column of weights."""
    width = len(trimmed(header.fields))
    counts = len({fields[0] for _, fields in rows}) == len(rows) > 3  # as R's row names do
    return (
        header in table.comments
        and is_link_header(header.fields)
        and not (counts and width > 2)
        and all(
            len(trimmed(f)) == width + 1 and (is_number(f[width]) or f[width] == "{}")
            for _, f in rows
        )
    )

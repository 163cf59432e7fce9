"""Find the links in a table, with or without a header."""

from operator import itemgetter
from pathlib import Path
from string import digits

from .checks import check_headerless, check_ids, check_one_layer, check_widths
from .header import layer_columns, link_columns, node_columns, plain_name
from .ids import is_number, is_weight
from .messages import file_error
from .table import Row, Table, split_table, trimmed

_MAX_TITLE_ROWS = 10


def parse_links(path: Path, text: str, *, layered: bool) -> list[tuple[str, ...]]:
    """Return a ``(layer, node, node)`` per row, or a ``(node, node)`` unless `layered`."""
    table = split_table(path, text)
    header, rows = _split_header(table)
    if not rows:
        form = "layer node node" if layered else "node node"
        raise file_error(path, None, "the file has no links", f"write one '{form}' per line")
    if header:
        columns = link_columns(path, header, layered=layered)
        width = len(trimmed(header.fields))
        check_widths(path, rows, max(max(columns) + 1, width - 1), width)
        if not layered:
            for column in layer_columns(header.fields, only_sure=True):
                check_one_layer(path, rows, column)
    else:
        columns = [0, 1, 2] if layered else [0, 1]
        rows = _without_titles(rows, len(columns))
        check_headerless(path, rows, len(columns))
    check_ids(path, rows, columns)
    pick = itemgetter(*columns)
    return [pick(row.fields) for row in rows]


def _split_header(table: Table) -> tuple[Row | None, list[Row]]:
    """Return the header, if there is one, and the rows below it."""
    rows = table.rows
    for index, row in enumerate(rows[:_MAX_TITLE_ROWS]):
        # Joining files repeats their header.
        below = [other for other in rows[index + 1 :] if other.fields != row.fields]
        if _is_header(row, below):
            return row, below
        if below and _width(row) == _width(below[-1]) and _is_data(row, below):
            break
    for comment in reversed(table.comments):
        widths = {_width(comment), sum(plain_name(name) != "weight" for name in comment.fields)}
        if rows and _width(rows[-1]) in widths and _is_header(comment, rows):
            return comment, rows
    return None, rows


def _is_header(row: Row, below: list[Row]) -> bool:
    ends = [row.fields[column] for column in node_columns(row.fields)]
    if not ends or (below and _width(row) > _width(below[0]) + 1 and _is_prose(row)):
        return False
    if layer_columns(row.fields, only_sure=True):
        return True
    # "u v" and "node1 node2" are a link if other nodes are named that way.
    stems = {end.rstrip(digits) for end in ends if len(end) == 1 or end[-1] in digits}
    return not stems or all(f.rstrip(digits) not in stems for _, fields in below for f in fields)


def _is_prose(row: Row) -> bool:
    """Tell 'Flights from Paris to Rome' from a header."""
    return {"from", "to"} <= set(row.fields) and not layer_columns(row.fields, only_sure=True)


def _without_titles(rows: list[Row], width: int) -> list[Row]:
    """Drop the leading rows that are neither shaped like the links below nor share a name."""
    widths = set(map(_width, rows[len(rows) // 2 :]))
    for index, row in enumerate(rows[:_MAX_TITLE_ROWS]):
        has_weight = _width(row) == width + 1 and is_weight(row.fields[width])
        if _width(row) in widths or has_weight or _is_data(row, rows[index + 1 :]):
            return rows[index:]
    return rows


def _is_data(row: Row, below: list[Row]) -> bool:
    """Tell whether `row` starts with a number or has a name that comes up again."""
    names = {field for field in row.fields if field and not is_number(field)}
    return is_number(row.fields[0]) or any(not names.isdisjoint(fields) for _, fields in below)


def _width(row: Row) -> int:
    return len(trimmed(row.fields))

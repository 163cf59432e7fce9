"""Tell a table's header and titles from its first links."""

from bisect import bisect_right
from string import digits

from .header import (
    is_dependency_header,
    layer_columns,
    listed_node_columns,
    plain_name,
    worded_node_columns,
)
from .ids import is_number, is_weight
from .merged import filled_across, whole_header
from .messages import Place, file_error, listing
from .table import Row, Table, trimmed

MAX_TITLE_ROWS = 10


def below(table: Table, header: Row) -> list[Row]:
    # Joining files repeats their header.
    rows = [row for row in table.rows if row.line > header.line and row.fields != header.fields]
    return filled_across(table, rows, {c for c, name in enumerate(header.fields) if name})


def find_header(table: Table) -> Row | None:
    rows = table.rows
    if table.has_header:
        return rows[0]
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        header = whole_header(table, row)
        rest = rows[bisect_right(rows, header.line, index, key=lambda row: row.line) :]
        if _is_header(header, rest):
            return header
        last = next((other for other in reversed(rest) if other.fields != row.fields), None)
        if last and width(row) == width(last) and _is_data(row, rest):
            break
    for comment in reversed(table.comments if rows else []):
        widths = {width(comment), sum(plain_name(name) != "weight" for name in comment.fields)}
        # A header that is short still rules out reading the layer from the wrong column.
        moves_layer = layer_columns(comment.fields, only_sure=True) not in ([], [0])
        is_short = moves_layer and width(rows[-1]) == width(comment) + 1
        if (width(rows[-1]) in widths or is_short) and _is_header(comment, rows):
            return comment
    return None


def without_titles(rows: list[Row], ids: int) -> list[Row]:
    """Drop the leading rows that are neither shaped like the links below nor share a name."""
    widths = set(map(width, rows[len(rows) // 2 :]))
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        has_weight = width(row) == ids + 1 and is_weight(row.fields[ids])
        if width(row) in widths or has_weight or _is_data(row, rows[index + 1 :]):
            return rows[index:] if index else rows
    return rows


def short_header_error(place: Place, header: Row, row: Row) -> ValueError:
    lack = width(row) - width(header)
    short = "one name" if lack == 1 else f"{lack} names"
    cause = f"the header {listing(header.fields)} is {short} short of the rows' {width(row)} fields"
    mend = "name every column, or put quotes around names that hold a space or the delimiter"
    return file_error(place, header.line, cause, mend)


def width(row: Row) -> int:
    return len(trimmed(row.fields))


def _is_header(row: Row, rest: list[Row]) -> bool:
    if is_dependency_header(row.fields):
        return True
    listed = listed_node_columns(row.fields)
    ends = [row.fields[column] for column in listed or worded_node_columns(row.fields)]
    if not ends:
        return False
    rest = [other for other in rest if other.fields != row.fields]
    if rest and width(row) > width(rest[0]) + 1 and _is_prose(row):
        return False
    if layer_columns(row.fields, only_sure=True):
        return True
    # "u v", "node1 node2" and "bus_a bus_b" are a link if other nodes are named that way.
    stems = {end.rstrip(digits) for end in ends if len(end) == 1 or end[-1] in digits}
    if listed:
        return not stems or all(f.rstrip(digits) not in stems for _, fields in rest for f in fields)
    first = zip(row.fields, rest[0].fields if rest else [], strict=False)
    if any(is_number(cell) and not is_number(name) for name, cell in first):
        return True
    stems |= {end[:-1] for end in ends}
    alike = (
        f in ends or f[:-1] in stems or f.rstrip(digits) in stems for _, fs in rest for f in fs
    )
    return bool(rest) and not any(alike)


def _is_prose(row: Row) -> bool:
    """Tell 'Flights from Paris to Rome' from a header."""
    return {"from", "to"} <= set(row.fields) and not layer_columns(row.fields, only_sure=True)


def _is_data(row: Row, rest: list[Row]) -> bool:
    """Tell whether `row` starts with a number or has a name that comes up again."""
    if is_number(row.fields[0]):
        return True
    names = {field for field in row.fields if field and not is_number(field)}
    return any(not names.isdisjoint(fields) and fields != row.fields for _, fields in rest)

"""Adjacency matrices, with or without labels. Any number but 0 is a link."""

from collections.abc import Iterator

from ...common.bad_cells import is_error
from ...common.header import node_columns
from ...common.ids import is_missing, is_number, is_one, is_zero
from ...common.merged import filled_across
from ...common.messages import Place, file_error
from ...common.table import Row, Table, trimmed
from ...common.top_rows import MAX_TITLE_ROWS, width
from ..contents import UNNAMED, Contents

# An edge list has at most this many columns of numbers, so a small square table may be either.
_WIDEST_EDGE_LIST = 5


def parse_matrix(place: Place, table: Table) -> Contents | None:
    """Return None if the table is not a matrix."""
    rows = table.rows
    if not rows or len(rows) > len(rows[-1].fields) + 1 + MAX_TITLE_ROWS:
        return None
    for rows in map(_without_titles, _without_padding(filled_across(table, table.rows))):
        if found := _labels_and_cells(rows):
            break
    else:
        return None
    row_labels, column_labels, cells = found
    _check_cells(place, table, rows, *found)
    if len(set(row_labels)) < len(cells):
        raise file_error(place, None, "two rows of the matrix have one label", "give each its own")
    contents = Contents(place, "an adjacency matrix", declared={label: {} for label in row_labels})
    contents.lines = {label: row.line for label, row in zip(row_labels, cells, strict=True)}
    links = contents.links[UNNAMED]
    for u, (line, fields) in zip(row_labels, cells, strict=True):
        if odd := [text for text in set(fields) if not _is_entry(text)]:
            cause = f"the matrix has {min(odd)[:60]!r}, which is not a number"
            raise file_error(place, line, cause, "write 1 for a link and 0 for none")
        linking = set(filter(_is_link, set(fields)))
        links += [(u, v) for v, text in zip(column_labels, fields, strict=True) if text in linking]
    return contents


def _without_padding(rows: list[Row]) -> Iterator[list[Row]]:
    """Yield the likelier readings first: empty cells at the end of a row may also be zeros."""
    widths = list(map(width, rows))
    if len(set(widths[len(rows) // 2 :])) == 1:
        yield [Row(line, trimmed(fields)) for line, fields in rows]
    yield rows
    widest = max(widths)
    yield [Row(line, fields[:widest]) for line, fields in rows]


def _without_titles(rows: list[Row]) -> list[Row]:
    columns, start = len(rows[-1].fields), 0
    for row in rows[: max(0, len(rows) - max(1, columns - 1))]:
        if width(row) >= columns - 2 or is_number(row.fields[0]) or _starts_with_blank_zeros(row):
            break
        start += 1
    return rows[start:]


def _check_cells(
    place: Place,
    table: Table,
    rows: list[Row],
    down: list[str],
    across: list[str],
    cells: list[Row],
) -> None:
    """Refuse a bad label or entry. The corner and the diagonal say nothing."""
    columns = len(rows[-1].fields)
    column_of = {label: c for c, label in enumerate(across, columns - len(across))}
    unused = {(row.line, column_of[label]) for label, row in zip(down, cells, strict=True)}
    if len(rows) > len(cells) and len(rows[0].fields) > len(across):
        unused.add((rows[0].line, 0))
    for cell in table.bad_cells:
        is_inside = rows[0].line <= cell.line <= rows[-1].line and cell.column < columns
        if is_inside and (cell.line, cell.column) not in unused:
            raise cell.error(place)


def _labels_and_cells(rows: list[Row]) -> tuple[list[str], list[str], list[Row]] | None:
    (_, top), body = rows[0], rows[1:]
    n = len(body)
    firsts = [fields[0] for _, fields in body]
    if (
        n >= 2
        and len(top) in (n, n + 1)
        and _all_have(body, n + 1)
        and set(top[-n:]) == set(firsts)
    ):
        cells = _without_first(body)
        has_corner = len(top) == n or not is_number(top[0])
        are_labels = 2 * len(set(firsts)) > n  # A column of entries may match the top row too.
        if has_corner and are_labels and all(map(_is_entry, cells[0].fields)):
            return firsts, top[-n:], cells
    if len(node_columns(top)) == 2:
        return None
    if _all_have(rows, len(rows)) and _is_matrix(rows):
        numbers = list(map(str, range(len(rows))))
        return numbers, numbers, rows
    if _all_have(rows, n) and _are_labels(top) and _is_matrix(body):
        return top, top, body
    labels = [top[0], *firsts]
    if _all_have(rows, n + 2) and _are_labels(labels) and _is_matrix(_without_first(rows)):
        return labels, labels, _without_first(rows)
    return None


def _starts_with_blank_zeros(row: Row) -> bool:
    return not row.fields[0] and all(map(is_one, filter(None, row.fields)))


def _all_have(rows: list[Row], width: int) -> bool:
    return all(len(fields) == width for _, fields in rows)


def _without_first(rows: list[Row]) -> list[Row]:
    return [Row(line, fields[1:]) for line, fields in rows]


def _are_labels(texts: list[str]) -> bool:
    return all(texts) and len(set(texts)) == len(texts)


def _is_matrix(rows: list[Row]) -> bool:
    """Tell a square of numbers from an edge list that happens to be square."""
    if len(rows) < 3 or not all(map(_is_entry, {*rows[0].fields, *rows[-1].fields})):
        return False
    if len(rows) > _WIDEST_EDGE_LIST:
        return True
    entries = [text for _, fields in rows for text in fields]
    no_loops = not any(_is_link(fields[i]) for i, (_, fields) in enumerate(rows))
    symmetric = [fields for _, fields in rows] == [
        list(c) for c in zip(*(f for _, f in rows), strict=True)
    ]
    binary = all(not _is_link(text) or is_one(text) for text in entries)
    return binary or (no_loops and (symmetric or 2 * sum(map(_is_link, entries)) < len(entries)))


def _is_entry(text: str) -> bool:
    return is_number(text) or text.casefold() == "true" or not _is_link(text)


def _is_link(text: str) -> bool:
    return not (is_missing(text) or is_zero(text) or is_error(text) or text.casefold() == "false")

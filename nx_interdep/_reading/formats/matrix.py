"""Adjacency matrices, with or without labels. Any number but 0 is a link."""

import re

from ..contents import UNNAMED, Contents
from ..header import node_columns
from ..ids import is_missing, is_number
from ..messages import Place, file_error
from ..table import Row, Table, trimmed
from .top_rows import MAX_TITLE_ROWS

_ZERO = re.compile(r"[-+\u2212]?[0.,]+([eE][-+]?\d+)?%?")
# An edge list has at most this many columns of numbers, so a small square table may be either.
_WIDEST_EDGE_LIST = 5


def parse_matrix(place: Place, table: Table) -> Contents | None:
    """Return None if the table is not a matrix."""
    rows = table.rows
    if not rows or len(rows) > len(rows[-1].fields) + 1 + MAX_TITLE_ROWS:
        return None
    width = len(rows[-1].fields)
    while len(trimmed(rows[0].fields)) < width - 2 and not is_number(rows[0].fields[0]):
        if len(rows) <= max(1, width - 1):
            break
        rows = rows[1:]  # a title
    if not (found := _labels_and_cells(rows)):
        return None
    row_labels, column_labels, cells = found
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
        if has_corner and len(set(firsts)) > 1 and all(map(_is_entry, cells[0].fields)):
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
    binary = all(
        not _is_link(text) or re.fullmatch(r"1([.,]0*)?(e\+0+)?", text) for text in entries
    )
    return binary or (no_loops and (symmetric or 2 * sum(map(_is_link, entries)) < len(entries)))


def _is_entry(text: str) -> bool:
    return is_number(text) or is_missing(text) or text.casefold() in ("true", "false")


def _is_link(text: str) -> bool:
    return not (is_missing(text) or _ZERO.fullmatch(text) or text.casefold() == "false")

"""Merged cells, whose value a workbook keeps in the top left one alone."""

from bisect import bisect_left, bisect_right
from collections.abc import Container, Sequence

from .table import Block, Row, Table


def rows_in(rows: Sequence[Row], block: Block) -> Sequence[Row]:
    start = bisect_left(rows, block.top, key=lambda row: row.line)
    return rows[start : bisect_right(rows, block.bottom, key=lambda row: row.line)]


def fill_down(rows: list[Row], blocks: Sequence[Block]) -> None:
    """Rows with nothing of their own are gone by now, so a tall row does not count twice."""
    for block in blocks:
        covered = rows_in(rows, block)
        if covered and covered[0].line == block.top:
            for _, fields in covered:
                fields[block.left] = fields[block.left] or covered[0].fields[block.left]


def filled_across(
    table: Table, rows: list[Row], columns: Container[int] | None = None
) -> list[Row]:
    """Fill `columns`, or all. This is for rows of data: a wide name heads its first column only."""
    if not table.merged:
        return rows
    rows = [Row(line, list(fields)) for line, fields in rows]
    titles = {line for line, fields in rows if sum(map(bool, fields)) == 1}
    for block in table.merged:
        for line, fields in rows_in(rows, block):
            for column in range(block.left + 1, block.right + 1):
                if line not in titles and (columns is None or column in columns):
                    fields[column] = fields[column] or fields[block.left]
    return rows


def whole_header(table: Table, header: Row) -> Row:
    """Join the tiers of a header that has names merged downwards, as one on its last line."""
    blocks = [block for block in table.merged if block.top <= header.line <= block.bottom]
    named = [
        block.bottom for block in blocks if header.fields[block.left] and block.top == header.line
    ]
    *_, last = header, *rows_in(table.rows, Block(header.line, 0, max(named, default=0), 0))
    # A name across several columns gives way to those below it.
    wide = {block.left for block in blocks if block.left < block.right}
    if last.line == header.line:
        return header
    tiers = enumerate(zip(header.fields, last.fields, strict=True))
    return Row(last.line, [(low or up) if c in wide else (up or low) for c, (up, low) in tiers])

"""Tell what the columns of a table with no header hold, and refuse to guess where it is unclear."""

from collections import Counter

from ...common.checks import QUOTE_NAMES, check_widths
from ...common.header import is_link_header
from ...common.ids import is_number, is_weight
from ...common.messages import (
    NAME_COLUMNS,
    READ_AS_LAYER,
    READ_AS_MULTIPLEX,
    Place,
    file_error,
    file_warning,
    listing,
)
from ...common.table import Row, Table
from ...common.top_rows import short_header_error, width, without_titles
from .extended import EXTENDED_ROLES, is_extended

_ONE_NETWORK = "for one network with weights use columns=[0, 1] (--columns 0 1)"


def guess_roles(
    place: Place, table: Table, layered: bool | None
) -> tuple[list[Row], dict[str, int]]:
    """Return the rows that are links, and the columns of their layer and ends."""
    if layered is None:
        layered = not _is_one_network(table.rows[len(table.rows) // 2 :])
    ids = 3 if layered else 2
    rows = without_titles(table.rows, ids)
    if is_extended(place, rows, layered):
        return rows, EXTENDED_ROLES
    try:
        _check_rows(place, rows, ids)
    except ValueError:
        comment = table.comments[-1] if table.comments else Row(0, [])
        if is_link_header(comment.fields) and all(width(row) > width(comment) for row in rows):
            raise short_header_error(place, comment, rows[0]) from None
        raise
    _check_order(place, table, rows, ids)
    return rows, {"layer": 0, "source": 1, "target": 2} if layered else {"source": 0, "target": 1}


def _is_one_network(rows: list[Row]) -> bool:
    return all(width(row) == 2 for row in rows) or _has_weights_third(rows)


def _has_weights_third(rows: list[Row]) -> bool:
    """Tell whether the third of three columns holds what the second, of nodes, does not."""
    if not all(len(fields) == 3 for _, fields in rows):
        return False
    third = {fields[2] for _, fields in rows if not fields[2].isdigit()}
    if not third or not all(map(is_weight, third)) or _decimals({f[1] for _, f in rows}):
        return False
    third |= {fields[2] for _, fields in rows}
    # A spreadsheet may write a node as 2.0, though hardly in one column alone and in every row.
    return third in ({"{}"}, _decimals(third)) or any(
        not text.endswith(".0") for text in _decimals(third)
    )


def _decimals(texts: set[str]) -> set[str]:
    return {text for text in texts if is_number(text) and not text.lstrip("-").isdigit()}


def _check_rows(place: Place, rows: list[Row], ids: int) -> None:
    """Check that rows are `ids` ids, the last two of them nodes, and perhaps a weight."""
    form = _form(ids)
    if ids == 3 and _is_one_network(rows):
        cause = f"the rows are '{_form(2)}', with no layer"
        raise file_error(place, rows[0].line, cause, READ_AS_LAYER)
    if all(width(row) > ids + 1 for row in rows):
        mend = NAME_COLUMNS if ids == 3 else f"{READ_AS_MULTIPLEX}, or {NAME_COLUMNS}"
        raise file_error(place, rows[0].line, f"the rows have more fields than '{form}'", mend)
    check_widths(place, rows, ids, ids + 1)
    _check_stray_text(place, rows, ids)
    for line, fields in rows:
        if len(fields) > ids and not (fields[ids].isdigit() or is_weight(fields[ids])):
            cause = f"expected '{form}' but {listing([fields[ids]])} is not a weight"
            raise file_error(place, line, cause, f"{QUOTE_NAMES}, or {NAME_COLUMNS}")


def _check_order(place: Place, table: Table, rows: list[Row], ids: int) -> None:
    """Catch three columns that come in another order than is usual."""
    if not all(len(fields) >= 3 for _, fields in rows):
        return
    first, second, third = ({fields[column] for _, fields in rows} for column in range(3))
    if ids == 3 and _is_layer_column(third, first, second, ratio=4):
        cause = f"the rows look like 'node node layer' or 'node node weight', not '{_form(3)}'"
        mend = f"for layers use columns=[2, 0, 1] (--columns 2 0 1), and {_ONE_NETWORK}"
        raise file_error(place, rows[0].line, cause, mend)
    if ids == 2 and _is_layer_column(first, second, third, ratio=2):
        cause = f"the rows look like a multiplex file's 'layer node node', not '{_form(2)}'"
        raise file_error(place, rows[0].line, cause, f"{READ_AS_MULTIPLEX}, or {_ONE_NETWORK}")
    if ids == 2:
        _check_row_numbers(place, table, rows, second, third)


def _check_row_numbers(
    place: Place, table: Table, rows: list[Row], second: set[str], third: set[str]
) -> None:
    comment = table.comments[-1] if table.comments else Row(0, [])
    is_headed = width(comment) == 3 and not any(map(is_number, comment.fields))
    numbered = len(rows) > 3 and any(
        all(fields[0] == str(i) for i, (_, fields) in enumerate(rows, start)) for start in (0, 1)
    )
    like_nodes = 2 * len(second & third) >= min(len(second), len(third)) and 2 * len(third) > len(
        second
    )
    mend = f"if the first column is no node use columns=[1, 2] (--columns 1 2), and {_ONE_NETWORK}"
    if numbered and like_nodes:
        cause = "the first column counts the rows, and the third looks like nodes"
        if is_headed:
            raise file_error(
                place, comment.line, f"{listing(comment.fields)} are unknown names, {cause}", mend
            )
        file_warning(place, rows[0].line, f"{cause}, yet they were read as '{_form(2)}'", mend)
    elif is_headed and like_nodes and table.comment_is_delimited:
        cause = (
            f"{listing(comment.fields)} are unknown names, so the rows were read as '{_form(2)}'"
        )
        file_warning(place, comment.line, cause, mend)


def _form(ids: int) -> str:
    return "layer node node [weight]" if ids == 3 else "node node [weight]"


def _is_layer_column(column: set[str], ends: set[str], other_ends: set[str], ratio: int) -> bool:
    """Tell whether `column` holds a few values beside two columns that share their nodes."""
    fewest = min(len(ends), len(other_ends))
    if 3 * len(ends & other_ends) < fewest:
        return False
    is_apart = column.isdisjoint(ends | other_ends) and not any(map(is_number, column))
    return ratio * len(column) < fewest or (is_apart and len(column) < fewest)


def _check_stray_text(place: Place, rows: list[Row], ids: int) -> None:
    """Catch a title, a footer or an unknown header that has as many words as a link."""
    mend = f"delete it if it is a title, or else {NAME_COLUMNS}"
    if all(is_number(field) for row in (rows[0], rows[-1]) for field in row.fields[:ids]):
        return
    counts = Counter(field for _, fields in rows for field in fields[:ids])
    names = {text for text in counts if not is_number(text)}
    strays = [row for row in rows if all(counts[field] == 1 for field in row.fields[:ids])]
    for line, fields in rows[0], rows[-1]:
        own = names.intersection(fields[:ids])
        if len(rows) == 1 or len(own) < 2 or any(counts[name] > 1 for name in own):
            continue
        cause = f"{listing(fields)} may be a title, a header with unknown names or a link"
        if own == names:
            raise file_error(place, line, cause, mend)
        if strays == [rows[0]] and line == rows[0].line:
            if ids == 3:
                raise file_error(place, line, cause, mend)
            # In one layer, a pair of nodes with no other link is common enough to let pass.
            file_warning(place, line, f"{cause}, and was read as a link", mend)

"""Refuse rows that would otherwise be read as something they are not."""

from collections import Counter
from pathlib import Path

from .header import NAME_COLUMNS, extended_form_error
from .ids import is_integer, is_missing, is_number, is_weight
from .messages import Place, file_error, file_warning, listing
from .table import Row, trimmed

_READ_AS_MULTIPLEX = "read it as a multiplex file, or give each layer a file of its own"
_QUOTE_NAMES = "put quotes around names that hold a space or the delimiter"


def check_widths(path: Place, rows: list[Row], least: int, most: int) -> None:
    """Require `most` fields of a row, or `least` if the last one is optional."""
    last_fields = [fields[most - 1] for _, fields in rows if len(fields) >= most]
    weights = set(last_fields) if 2 * len(last_fields) > len(rows) else set()
    for line, fields in rows:
        if len(fields) == most:
            continue
        if len(fields) > most and any(fields[most:]):
            cause = f"expected at most {most} fields but found {listing(trimmed(fields))}"
            raise file_error(path, line, cause, _QUOTE_NAMES)
        if len(fields) < least:
            cause = f"short row: expected at least {least} fields but found {listing(fields)}"
            raise file_error(path, line, cause, "complete the row, or start it with # to skip it")
        if len(fields) < most and fields[-1] in weights:
            cause = f"short row: {listing(fields)} may lack a node or only its last field"
            raise file_error(path, line, cause, f"give it {most} fields like most rows")


def check_ids(path: Path, rows: list[Row], columns: list[int]) -> None:
    """Refuse ids that a spreadsheet or a data frame has left out or respelled."""
    for group in columns[:-2], columns[-2:]:
        ids = {fields[column] for column in group for _, fields in rows}
        names = {text for text in ids if not is_integer(text)}
        stands_out = len(names) < len(ids) and all(map(is_missing, names))
        causes = {}
        for name in names:
            if not name or stands_out:
                causes[name] = f"an id is missing ({name!r})", "fill it in or remove the row"
            elif "\n" in name:
                causes[name] = "a quoted id runs over several lines", "close the quote"
            elif name.endswith((".0", ",", ";")) and (twin := _twin(name)) in ids:
                causes[name] = f"{name!r} and {twin!r} may be one id", "spell them alike"
        for line, fields in rows if causes else ():
            for column in group:
                if fields[column] in causes:
                    raise file_error(path, line, *causes[fields[column]])


def check_one_layer(path: Path, rows: list[Row], column: int) -> None:
    first = rows[0].fields[column : column + 1]
    for line, fields in rows:
        if (layer := fields[column : column + 1]) != first:
            cause = f"the file holds several layers ({listing(first + layer)})"
            raise file_error(path, line, cause, _READ_AS_MULTIPLEX)


def check_headerless(path: Path, rows: list[Row], width: int) -> None:
    """Check that rows are `width` ids, the last two of them nodes, and perhaps a weight."""
    layered = width == 3
    form = "layer node node [weight]" if layered else "node node [weight]"
    if layered and _is_extended(rows):
        raise extended_form_error(path, rows[0].line)
    if all(len(trimmed(fields)) > width + 1 for _, fields in rows):
        cause = f"the rows have more fields than '{form}'"
        mend = NAME_COLUMNS if layered else f"read it as a multiplex file, or {NAME_COLUMNS}"
        raise file_error(path, rows[0].line, cause, mend)
    check_widths(path, rows, width, width + 1)
    _check_stray_text(path, rows, width)
    for line, fields in rows:
        if len(fields) > width and not (fields[width].isdigit() or is_weight(fields[width])):
            cause = f"expected '{form}' but {listing([fields[width]])} is not a weight"
            raise file_error(path, line, cause, f"{_QUOTE_NAMES}, or {NAME_COLUMNS}")
    if all(len(fields) >= 3 for _, fields in rows):
        first, second, third = ({fields[column] for _, fields in rows} for column in range(3))
        if layered and _is_layer_column(third, first, second, ratio=4):
            cause = f"the rows look like 'node node layer', not '{form}'"
            raise file_error(path, rows[0].line, cause, NAME_COLUMNS)
        if not layered and _is_layer_column(first, second, third, ratio=2):
            cause = f"the rows look like a multiplex file's 'layer node node', not '{form}'"
            mend = f"{_READ_AS_MULTIPLEX}, or add the header 'source target weight'"
            raise file_error(path, rows[0].line, cause, mend)


def _twin(name: str) -> str:
    return name.removesuffix(".0").rstrip(",;")


def _is_extended(rows: list[Row]) -> bool:
    """Tell whether each row is a link within a layer or between the copies of a node."""
    if all(len(trimmed(fields)) == 5 and is_number(fields[4]) for _, fields in rows):
        return True
    # With four fields this could be chance, so ask for several rows and layers.
    return (
        len(rows) > 3
        and all(len(f) > 3 and (f[1] == f[3] or f[0] == f[2]) for _, f in rows)
        and len({fields[3] for _, fields in rows}) > 1
    )


def _is_layer_column(column: set[str], ends: set[str], other_ends: set[str], ratio: int) -> bool:
    """Tell whether `column` holds a few values beside two columns that share their nodes."""
    fewest = min(len(ends), len(other_ends))
    if 3 * len(ends & other_ends) < fewest:
        return False
    is_apart = column.isdisjoint(ends | other_ends) and not any(map(is_number, column))
    return ratio * len(column) < fewest or (is_apart and len(column) < fewest)


def _check_stray_text(path: Path, rows: list[Row], width: int) -> None:
    """Catch a title, a footer or an unknown header that has as many words as a link."""
    mend = f"start it with # if it is no link, or {NAME_COLUMNS}"
    if all(is_number(field) for row in (rows[0], rows[-1]) for field in row.fields[:width]):
        return
    counts = Counter(field for _, fields in rows for field in fields[:width])
    names = {text for text in counts if not is_number(text)}
    strays = [row for row in rows if all(counts[field] == 1 for field in row.fields[:width])]
    for line, fields in rows[0], rows[-1]:
        own = names.intersection(fields[:width])
        if len(rows) == 1 or len(own) < 2 or any(counts[name] > 1 for name in own):
            continue
        cause = f"{listing(fields)} may be a title, a header with unknown names or a link"
        if own == names:
            raise file_error(path, line, cause, mend)
        if strays == [rows[0]] and line == rows[0].line:
            if width == 3:
                raise file_error(path, line, cause, mend)
            # In one layer, a pair of nodes with no other link is common enough to let pass.
            file_warning(path, line, f"{cause}, and was read as a link", mend)

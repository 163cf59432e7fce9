"""Refuse rows that would otherwise be read as something they are not."""

from .bad_cells import BadCell
from .ids import is_integer, is_missing
from .messages import Place, file_error, listing
from .table import Row, Table, trimmed

QUOTE_NAMES = "put quotes around names that hold a space or the delimiter"


def check_widths(place: Place, rows: list[Row], least: int, most: int, strict: bool = True) -> None:
    """Require `most` fields of a row, or `least` if the last are optional.

    If `strict`, a row that ends in what others have as their last field is short too.
    """
    if all(len(fields) == most for _, fields in rows):
        return
    last_fields = [fields[most - 1] for _, fields in rows if len(fields) >= most]
    weights = set(last_fields) if strict and 2 * len(last_fields) > len(rows) else set()
    for line, fields in rows:
        if len(fields) > most and any(fields[most:]):
            cause = f"expected at most {most} fields but found {listing(trimmed(fields))}"
            raise file_error(place, line, cause, QUOTE_NAMES)
        if len(fields) < least:
            cause = f"short row: expected at least {least} fields but found {listing(fields)}"
            raise file_error(place, line, cause, "complete the row or delete it")
        if len(fields) < most and fields[-1] in weights:
            cause = f"short row: {listing(fields)} may lack a node or only its last field"
            raise file_error(place, line, cause, f"give it {most} fields like most rows")


def bad_cells_in(table: Table, header: Row | None, rows: list[Row]) -> list[BadCell]:
    """Return those of `rows`, and of the lines below `header` that hold only unsaved formulas."""
    if not table.bad_cells:
        return []
    left_out = {row.line for row in table.rows} - {row.line for row in rows}
    top = header.line if header else 0
    return [cell for cell in table.bad_cells if cell.line > top and cell.line not in left_out]


def warn_of_bad_names(place: Place, table: Table, header: Row) -> None:
    if cell := next((cell for cell in table.bad_cells if cell.line == header.line), None):
        cell.warn(place, "its column is not recognised")


def check_ids(place: Place, rows: list[Row], columns: list[int]) -> set[str]:
    """Refuse ids that a spreadsheet has left out or respelled. Return all but the integers."""
    ids = {fields[column] for column in columns for _, fields in rows}
    names = {text for text in ids if not is_integer(text)}
    stands_out = len(names) < len(ids) and all(map(is_missing, names))
    causes = {}
    for name in names:
        if not name or stands_out:
            causes[name] = f"an id is missing ({name!r})", "fill it in or remove the row"
        elif "\n" in name:
            causes[name] = "a quoted id runs over several lines", "close the quote"
        elif name.endswith(".0") and name[:-2] in ids:
            causes[name] = f"{name!r} and {name[:-2]!r} may be one id", "spell them alike"
    for line, fields in rows if causes else ():
        for column in columns:
            if fields[column] in causes:
                raise file_error(place, line, *causes[fields[column]])
    return names

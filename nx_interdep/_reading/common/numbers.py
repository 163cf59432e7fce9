"""Read a column of numbers or of yes and no, however they are spelled."""

import math
import re

from .frames import Cell
from .ids import is_missing
from .messages import Place, file_error
from .table import Row

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
# By decimal mark. The other mark, a blank or an apostrophe may group thousands.
_NUMBER = {
    mark: re.compile(
        r"[-+\u2212]?"
        rf"((\d+|[1-9]\d{{0,2}}([{other}\s']\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"([eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_YES = {"true", "t", "yes", "y", "x"}
_NO = {"false", "f", "no", "n", "", "-"}


def read_numbers(
    place: Place, rows: list[Row], column: int, name: str, delimiter: str | None
) -> list[float | None]:
    """Return each row's number, or None where it is missing."""
    mark = _decimal_mark(place, rows, column, name, delimiter)
    numbers: list[float | None] = []
    for line, fields in rows:
        text = re.sub(rf"[^-+\deE{mark}]", "", fields[column].replace("\u2212", "-")).replace(
            ",", "."
        )
        if is_missing(fields[column]):
            numbers.append(None)
        elif _NUMBER[mark].fullmatch(fields[column]) and math.isfinite(float(text)):
            numbers.append(float(text))
        else:
            cause = f"{name!r} is {str(fields[column])!r}, which is not a number"
            raise file_error(place, line, cause, "write it plainly, as in 1234.5")
    return numbers


def read_flags(place: Place, rows: list[Row], column: int, name: str) -> list[bool]:
    """Return whether each row says yes. Any number above zero does, and an empty cell says no."""
    flags = []
    for line, fields in rows:
        text = fields[column].casefold().replace(",", ".")
        if text not in _YES | _NO and not (_PLAIN.fullmatch(text) and float(text) >= 0):
            cause = f"{name!r} is {str(fields[column])!r}, which is neither yes nor no"
            raise file_error(place, line, cause, "write 1 or 0")
        flags.append(text in _YES or (text not in _NO and float(text) > 0))
    return flags


def attribute_values(
    place: Place, rows: list[Row], column: int, delimiter: str | None
) -> list[object]:
    """Return a column as numbers if it holds nothing else, and None for its empty cells."""
    texts = [fields[column] for _, fields in rows]
    if not any(isinstance(text, Cell) or re.match(r"0\d", text) for text in texts):
        try:
            numbers = read_numbers(place, rows, column, "", delimiter)
        except ValueError:
            pass
        else:
            whole = all(re.fullmatch(r"[-+]?\d{1,100}|", text) for text in texts)
            return [int(text) if text else None for text in texts] if whole else list(numbers)
    return [text.original if isinstance(text, Cell) else text or None for text in texts]


def _decimal_mark(
    place: Place, rows: list[Row], column: int, name: str, delimiter: str | None
) -> str:
    """Return the mark that starts a column's decimals. Refuse to guess at one like 1,234."""
    marked = [row for row in rows if re.search(r"\d[.,]\d", row.fields[column])]
    texts = [fields[column] for _, fields in marked]
    if delimiter != ";" and not any("," in text for text in texts):
        return "."
    fitting = [mark for mark in ".," if all(_NUMBER[mark].fullmatch(text) for text in texts)]
    if len(fitting) == 1 or not texts:
        return fitting[0]
    line, fields = next((row for row in marked if "," in row.fields[column]), marked[0])
    cause = f"{name!r} is {str(fields[column])!r}, whose mark may group thousands or not"
    raise file_error(
        place, line, cause, "write it as in 1234, or as in 1.2340 if they are decimals"
    )

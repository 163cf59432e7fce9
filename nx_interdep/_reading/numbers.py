"""Read a column of numbers or of yes and no, however they are spelled."""

import math
import re

from .frames import Cell
from .ids import is_missing
from .messages import Place, file_error
from .table import Row

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_YES = {"true", "t", "yes", "y", "x"}
_NO = {"false", "f", "no", "n", "", "-"}


def read_numbers(
    place: Place, rows: list[Row], column: int, name: str, delimiter: str | None
) -> list[float | None]:
    """Return each row's number, or None where it is missing."""
    texts = [fields[column].replace("\u2212", "-") for _, fields in rows]
    commas = any("," in text for text in texts)
    if commas or delimiter == ";":
        _check_marks(place, rows, texts, name, commas)
    numbers: list[float | None] = []
    for (line, fields), text in zip(rows, texts, strict=True):
        text = text.replace(",", ".")
        if is_missing(text):
            numbers.append(None)
        elif _PLAIN.fullmatch(text) and math.isfinite(float(text)):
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


def _check_marks(place: Place, rows: list[Row], texts: list[str], name: str, commas: bool) -> None:
    """Refuse a column in which a mark may as well group thousands as start the decimals."""
    marked = [
        (row.line, text)
        for row, text in zip(rows, texts, strict=True)
        if re.search(r"\d[.,]\d", text)
    ]
    mixed = commas and any("." in text for _, text in marked)
    if mixed or (marked and all(_GROUPED.fullmatch(text) for _, text in marked)):
        line, text = next(pair for pair in marked if "," in pair[1] or not commas)
        cause = f"{name!r} is {text!r}, in which the mark may group thousands or start the decimals"
        mend = "leave out the marks between thousands, or give some number four decimals"
        raise file_error(place, line, cause, mend)

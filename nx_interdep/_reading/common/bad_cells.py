"""Cells that hold no value: a spreadsheet's errors, and formulas with no saved result.

A table only notes them, since they do no harm in a column that is not used.
"""

import re
from collections.abc import Container, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from .messages import Place, file_error, file_warning

# In every language, most errors are capitals between # and ! or ?, as a few comments are too.
ERROR = (
    r"(?:#(?!NOTE|TODO|FIXME|WARNING|IMPORTANT|ATTENTION)[¡¿]?[^\W\d_a-z]{2}[^\s,;|#!?a-z]{0,30}[!?]"
    r"|#(?:N/[ABDV]!?|NV|I/T|YOK|\u041d/\u0414|\u0394/\u03a5|HIÁNYZIK|NENÍ_K_DISPOZICI|GETTING_DATA)"
    r"|(?:Err|Errore|Fehler) ?:[57]\d\d)"
)
_ERROR = re.compile(ERROR)


class BadCell(NamedTuple):
    line: int
    column: int
    text: str  # empty for a formula with no saved result

    def cause(self) -> str:
        letters, number = "", self.column + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        held = f"the error {self.text}" if self.text else "a formula with no saved result"
        return f"cell {letters}{self.line} holds {held}"

    def mend(self) -> str:
        if self.text:
            return "mend the formula behind it, or write the value"
        return "open the workbook in a spreadsheet program and save it"

    def error(self, place: Place) -> ValueError:
        return file_error(place, self.line, self.cause(), self.mend())

    def warn(self, place: Place, outcome: str) -> None:
        file_warning(place, self.line, f"{self.cause()}, so {outcome}", self.mend())


def is_error(text: str) -> bool:
    return bool(_ERROR.fullmatch(text))


def may_hold_errors(text: str) -> bool:
    """Spare most files a look at each cell."""
    return bool(re.search(r"#[^\sa-z\d]", text) or re.search(r":[57]\d\d", text))


def error_cells(rows: Sequence[tuple[int, list[str]]]) -> list[BadCell]:
    errors = set(filter(_ERROR.fullmatch, set(chain.from_iterable(row[1] for row in rows))))
    return [
        BadCell(line, column, str(text))
        for line, fields in (rows if errors else ())
        for column, text in enumerate(fields)
        if text in errors
    ]


def refuse_bad_cells(
    place: Place, cells: Iterable[BadCell], columns: Container[int] | None = None
) -> None:
    """Refuse the first that is in one of `columns`, which by default are all."""
    for cell in cells:
        if columns is None or cell.column in columns:
            raise cell.error(place)

"""One-line errors and warnings that name the file, the line, the cause and the mend."""

import warnings
from collections.abc import Iterable
from pathlib import Path

# A file, or words for a table that is not one, such as a workbook's sheet.
Place = Path | str


def file_error(path: Place, line: int | None, cause: str, mend: str) -> ValueError:
    return ValueError(_message(path, line, cause, mend))


def file_warning(path: Place, line: int | None, cause: str, mend: str) -> None:
    warnings.warn(_message(path, line, cause, mend), stacklevel=2)


def listing(items: Iterable[object], limit: int = 8) -> str:
    """Quote the first few items."""
    shown = [text if len(text) <= 60 else f"{text[:57]}..." for text in map(repr, items)]
    return ", ".join(shown[:limit]) + (", ..." if len(shown) > limit else "")


def _message(path: Place, line: int | None, cause: str, mend: str) -> str:
    place = f"{path}, line {line}" if line else path
    return f"{place}: {cause}; {mend}"

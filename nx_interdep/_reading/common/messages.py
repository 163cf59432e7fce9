"""One-line errors and warnings that name the file, the line, the cause and the mend."""

import warnings
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

# A file, or words for a table that is not one, such as a workbook's sheet.
Place = Path | str

# Mends that several messages offer. Each serves callers of the library and of the command.
NAME_COLUMNS = (
    "say which columns to read, by name or by position from 0: columns=[FROM, TO] or "
    "[LAYER, FROM, TO] (--columns FROM TO)"
)
READ_AS_MULTIPLEX = "read it with read_multiplex (give the command this file alone)"
READ_AS_LAYER = "read it with read_layers (give the command no --layers)"
KEEP_ROWS = "use keep_out_of_service=True (--keep-out-of-service)"


def file_error(path: Place, line: int | None, cause: str, mend: str) -> ValueError:
    return ValueError(_message(path, line, cause, mend))


def file_warning(path: Place, line: int | None, cause: str, mend: str) -> None:
    warnings.warn(_message(path, line, cause, mend), stacklevel=2)


def listing(items: Iterable[object], limit: int = 8) -> str:
    """Quote the first few items."""
    texts = map(repr, islice(items, limit + 1))
    shown = [text if len(text) <= 60 else f"{text[:57]}..." for text in texts]
    return ", ".join(shown[:limit]) + (", ..." if len(shown) > limit else "")


def _message(path: Place, line: int | None, cause: str, mend: str) -> str:
    place = f"{path}, line {line}" if line else path
    return f"{place}: {cause}; {mend}"

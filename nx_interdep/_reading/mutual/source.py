"""Open what the user gave: a path, an open file or a DataFrame."""

import os
from pathlib import Path
from typing import Any, NamedTuple

from ..common.frames import frame_table, is_frame
from ..common.messages import Place
from ..common.table import Table
from ..common.text import checked_text, decoded, uncompressed_name
from ..common.workbook import holds_workbook, parse_sheets


class Document(NamedTuple):
    place: Place
    path: Path | None  # where to look for the files that go with it
    content: str | dict[str, Table]  # text, or tables by name

    @property
    def name(self) -> Path:
        return uncompressed_name(self.path or Path())


def open_document(source: Any, encoding: str | None) -> Document:
    if is_frame(source):
        return Document("the DataFrame", None, {"": frame_table(source)})
    path: Path | None
    data: str | bytes
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        data = path.read_bytes()
    elif hasattr(source, "read"):
        name = getattr(source, "name", None)
        path = Path(name) if isinstance(name, str) and os.path.isfile(name) else None
        data = _read_open_file(source, path or "the open file")
    else:
        raise TypeError(
            f"Expected a path, an open file or a DataFrame, not {type(source).__name__}."
        )
    place = path or "the open file"
    if isinstance(data, str):
        return Document(place, path, checked_text(place, data))
    if holds_workbook(data):
        return Document(place, path, parse_sheets(place, data))
    return Document(place, path, decoded(place, data, encoding))


def _read_open_file(file: Any, place: Place) -> str | bytes:
    try:
        data: str | bytes = file.read()
    except UnicodeDecodeError as error:
        raise ValueError(f"{place}: not valid {error.encoding}; open it in binary mode") from None
    return data

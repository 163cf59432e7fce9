"""Turn a pandas DataFrame, or any cells that are not text, into a table."""

from collections.abc import Iterable
from typing import Any, Self

from .table import Row, Table
from .text import normalized


class Cell(str):
    """The text of a cell that keeps what it was made from."""

    original: Any
    label: Any  # the same, as an id

    @classmethod
    def of(cls, value: Any) -> Self:
        # One empty cell is enough to turn a column of ids into floats.
        label = int(value) if isinstance(value, float) and value.is_integer() else value
        cell = cls("" if value is None else normalized(str(label)).strip())
        cell.original, cell.label = value, label
        return cell


def is_frame(thing: Any) -> bool:
    return hasattr(thing, "columns") and hasattr(thing, "itertuples")


def frame_table(frame: Any) -> Table:
    """Number the rows as in a CSV file, the header being line 1. A named index is a column."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    cells = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    return cell_table([frame.columns, *cells])


def cell_table(rows: Iterable[Iterable[Any]]) -> Table:
    numbered = (Row(line, [Cell.of(value) for value in row]) for line, row in enumerate(rows, 1))
    return Table([row for row in numbered if any(row.fields)], [], "\t")

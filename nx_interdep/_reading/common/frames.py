"""Turn a pandas DataFrame into a table."""

from typing import Any, Self

from .bad_cells import error_cells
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
    """Number the rows as in a CSV file, the header being line 1.

    An index is a column if it has a name, or is that of an adjacency matrix.
    """
    counted = list(frame.columns) == list(range(frame.shape[1]))
    is_matrix = frame.shape[0] == frame.shape[1] and set(frame.index) == set(frame.columns)
    names, cells = list(frame.columns), frame.astype(object).where(frame.notna(), None)
    rows = list(cells.itertuples(index=False, name=None))
    if is_matrix and not (counted and list(frame.index) == names):
        names, rows = (
            [None, *names],
            [(key, *row) for key, row in zip(frame.index, rows, strict=True)],
        )
    elif not is_matrix and any(
        name is not None and name not in names for name in frame.index.names
    ):
        return frame_table(frame.reset_index())
    # Columns that pandas has only counted are no header.
    has_header = not counted or len(names) > frame.shape[1]
    numbered = enumerate([names, *rows] if has_header else rows, 1)
    filled = (Row(line, [Cell.of(value) for value in row]) for line, row in numbered)
    kept = [row for row in filled if any(row.fields)]
    return Table(kept, [], "\t", has_header, bad_cells=error_cells(kept))

"""Read the sheets of an Excel workbook as tables."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any

from .bad_cells import BadCell, error_cells
from .frames import Cell
from .limits import MOST_CELLS, check_unpacked
from .merged import fill_down, rows_in
from .messages import Place, file_error
from .sheet_xml import UNSAVED, awaits_calculation, merged_blocks, with_unsaved_marked
from .table import Row, Table, trimmed

_LAST_ROW = 2**20
_EXPORT = "export it as CSV"


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm")


def holds_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def read_sheets(path: Path) -> dict[str, Table]:
    return parse_sheets(path, path.read_bytes())


def parse_sheets(place: Place, data: bytes) -> dict[str, Table]:
    """Return the sheets that hold anything, by name. A formula gives its last saved result."""
    try:
        import openpyxl
    except ImportError as error:
        raise ImportError(
            f'Reading {place} needs openpyxl, which comes with the extra "excel": install '
            "nx-interdep[excel]."
        ) from error
    with _damage_named(place), zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
    check_unpacked(place, len(data), unpacked, _EXPORT)
    with _damage_named(place), zipfile.ZipFile(io.BytesIO(data)) as archive:
        uncalculated = awaits_calculation(archive.read("xl/workbook.xml"))
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        tables = {sheet.title: _table(sheet, uncalculated) for sheet in book.worksheets}
    return {name: table for name, table in tables.items() if table.rows or table.bad_cells}


@contextmanager
def _damage_named(place: Place) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            yield
    except (
        Exception
    ) as error:  # openpyxl passes on whatever a damaged part makes its helpers raise.
        cause = f"not a readable workbook ({' '.join(str(error).split())[:100]})"
        raise file_error(place, None, cause, f"save it again as .xlsx, or {_EXPORT}") from error


def _table(sheet: Any, uncalculated: bool) -> Table:
    """Make the sheet what its CSV export would be: plain text, in rows of one width."""
    # openpyxl has no public way to a sheet's XML, and its full mode takes far more time and memory.
    with sheet._get_source() as source:
        xml = with_unsaved_marked(source.read(), uncalculated)
    sheet._get_source = lambda: io.BytesIO(xml)
    rows = _filled_rows(sheet)
    del sheet._get_source
    bad = {(cell.line, cell.column): cell.text for cell in error_cells(rows)}
    if UNSAVED in bad.values():
        bad = {at: text.replace(UNSAVED, "") for at, text in bad.items()}
        blanked = (Row(line, [f.replace(UNSAVED, "") for f in fields]) for line, fields in rows)
        rows = [Row(line, trimmed(fields)) for line, fields in blanked if any(fields)]
    width = max((len(fields) for _, fields in rows), default=0)
    rows = [Row(line, fields + [""] * (width - len(fields))) for line, fields in rows]
    blocks, room = merged_blocks(xml, width), len(rows) * width
    for block in blocks:
        lines, columns = [r.line for r in rows_in(rows, block)], range(block.left, block.right + 1)
        if (room := room - len(lines) * len(columns)) < 0:
            raise ValueError("merged cells overlap")
        if (text := bad.get((block.top, block.left))) is not None:
            bad |= dict.fromkeys(product(lines, columns), text)
    fill_down(rows, blocks)
    bad_cells = sorted(BadCell(*at, text) for at, text in bad.items())
    return Table(rows, [], "\t", bad_cells=bad_cells, merged=blocks)


def _filled_rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    rows: list[Row] = []
    width = 0
    for line, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        width = max(width, len(cells))
        if line > _LAST_ROW or (len(rows) + 1) * width > MOST_CELLS:
            raise ValueError(
                f"a sheet passes the limit of {MOST_CELLS:,} cells or {_LAST_ROW:,} rows"
            )
        if any(fields := ["" if cell is None else str(Cell.of(cell)) for cell in cells]):
            rows.append(Row(line, trimmed(fields)))
    return rows

"""Read the sheets of an Excel workbook as tables."""

import io
import warnings
from pathlib import Path

from .frames import cell_table
from .messages import file_error
from .table import Row, Table, trimmed


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm")


def read_sheets(path: Path) -> dict[str, Table]:
    """Return the sheets that hold anything, by name. A formula gives its last saved result."""
    try:
        import openpyxl
    except ImportError as error:
        raise ImportError(
            f'Reading {path} needs openpyxl, which comes with the extra "excel": install '
            "nx-interdep[excel]."
        ) from error
    data, tables = path.read_bytes(), {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some programs state them wrongly.
                tables[sheet.title] = _as_text(cell_table(sheet.iter_rows(values_only=True)))
    except (
        Exception
    ) as error:  # openpyxl passes on whatever a damaged part makes its helpers raise.
        cause = f"not a readable workbook ({type(error).__name__}: {str(error)[:100]})"
        raise file_error(path, None, cause, "save it again as .xlsx, or export CSV") from error
    return {name: table for name, table in tables.items() if table.rows}


def _as_text(table: Table) -> Table:
    """Make the sheet what its CSV export would be: plain text, in rows of one width."""
    rows = [Row(line, list(map(str, trimmed(fields)))) for line, fields in table.rows]
    width = max((len(fields) for _, fields in rows), default=0)
    for _, fields in rows:
        fields += [""] * (width - len(fields))
    return table._replace(rows=rows)

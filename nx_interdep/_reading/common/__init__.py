"""From a file to `text` or a `workbook`'s sheets, from those to a `table`, and its cells."""

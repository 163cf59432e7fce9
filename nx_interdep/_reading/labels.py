"""Read the ``_nodes.txt`` and ``_layers.txt`` files that come with a multiplex file."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from .graphs import Attributes
from .ids import is_integer
from .messages import file_error, file_warning, listing
from .table import Row, Table, split_table, trimmed
from .text import read_text, uncompressed_name

_DECIMAL = re.compile(r"[-+]?(0|[1-9]\d*)?(\.\d+)?(?<=\d)([eE][-+]?\d+)?")


def read_labels(beside: Path, kind: str, ids: Collection[str], encoding: str | None) -> Attributes:
    """Return the attributes of each `kind` ("node" or "layer"), if a file lists them."""
    path = _companion(beside, kind)
    if path is None:
        return {}
    names, table = _split_header(path, read_text(path, encoding), kind)
    records: Attributes = {}
    for row in table.rows:
        record = _record(path, row, names, spaced=table.delimiter is None)
        key = record.pop("id", "")
        if records.setdefault(key, record) != record:
            raise file_error(path, row.line, f"{kind} {key!r} is listed twice", "keep one row")
    if records and records.keys().isdisjoint(ids):
        cause = f"no {kind} of {beside.name} is listed here, so the labels were not used"
        file_warning(path, None, cause, "use the same ids in both files")
    _convert_numbers(records.values(), set(names) - {"label"})
    return records


def _companion(beside: Path, kind: str) -> Path | None:
    stem = uncompressed_name(beside).stem
    for prefix in stem, re.sub(r"_(multiplex|edges)$", "", stem):
        for suffix in ".txt", ".txt.gz":
            path = beside.with_name(f"{prefix}_{kind}s{suffix}")
            if path != beside and path.is_file():
                return path
    return None


def _split_header(path: Path, text: str, kind: str) -> tuple[list[str], Table]:
    """Return the names of the columns and the table below them."""
    lines = text.split("\n")
    for index, line in enumerate(lines[:10]):
        # Labels may hold commas and spaces, so the header alone gives the delimiter.
        header = "\n" * index + line.lstrip("#% ")
        found = split_table(path, header).rows if line.count('"') % 2 == 0 else []
        names = _names(found[0].fields, kind) if found else []
        if "id" in names and not any(map(is_integer, names)):
            table = split_table(path, "\n".join([header, *lines[index + 1 :]]), sample=1)
            return names, table._replace(rows=table.rows[1:])
    return ["id", "label"], split_table(path, text)


def _names(fields: list[str], kind: str) -> list[str]:
    """Call the id column "id" and the label column "label", and keep the other names."""
    names = list(trimmed(fields))
    plain = [re.sub(r"[\W_]", "", name).casefold() for name in names]
    for role, other in ("id", kind), ("label", "name"):
        for spelling in role, kind + role, other, kind + other:
            # "Node labels" is a title, and "node label" a header.
            if spelling in plain and (spelling != kind or {"label", "name"} & set(plain)):
                names[plain.index(spelling)] = role
                break
    return names


def _record(path: Path, row: Row, names: list[str], *, spaced: bool) -> dict[str, Any]:
    fields = list(row.fields if len(row.fields) <= len(names) else trimmed(row.fields))
    extra = len(fields) - len(names)
    if extra > 0 and spaced and "label" in names:  # a label of several words, without quotes
        start = names.index("label")
        fields[start : start + extra + 1] = [" ".join(fields[start : start + extra + 1])]
    elif extra > 0 or len(row.fields) < len(names):
        cause = f"expected the fields {listing(names)} but found {listing(fields)}"
        raise file_error(path, row.line, cause, "mend the row, or move the file away")
    return {name: field for name, field in zip(names, fields, strict=False) if name and field}


def _convert_numbers(records: Collection[dict[str, Any]], names: set[str]) -> None:
    for name in names:
        filled = [record for record in records if name in record]
        if all(_DECIMAL.fullmatch(record[name]) for record in filled):
            convert = int if all(is_integer(record[name]) for record in filled) else float
            for record in filled:
                record[name] = convert(record[name])

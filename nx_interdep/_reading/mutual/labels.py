"""Read the ``_nodes.txt`` and ``_layers.txt`` files that come with a multiplex file."""

import os
import re
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any

from ..common.ids import is_integer
from ..common.limits import split_lines
from ..common.messages import file_error, file_warning, listing
from ..common.table import Row, Table, split_table, trimmed
from ..common.text import read_text, uncompressed_name
from .contents import UNNAMED, Attributes, Contents

_DECIMAL = re.compile(r"[-+]?(0|[1-9]\d*+)?(\.\d++)?(?<=\d)([eE][-+]?\d+)?")


def add_label_files(
    contents: Contents, beside: Path, nodes: Collection[str], encoding: str | None
) -> None:
    """Add the labels in the files that are named after `beside`, unless there are some already."""
    if not contents.node_labels:
        contents.node_labels = _companion_labels(beside, "node", nodes, encoding)
    if not contents.layer_labels and UNNAMED not in contents.links:
        contents.layer_labels = _companion_labels(beside, "layer", contents.links, encoding)


def read_labels(path: Path, kind: str, ids: Collection[str], encoding: str | None) -> Attributes:
    """Return the attributes of each `kind`, "node" or "layer", that a file lists."""
    names, table = _split_header(path, read_text(path, encoding), kind)
    records: Attributes = {}
    for row in table.rows:
        record = _record(path, row, names, spaced=table.delimiter is None)
        key = record.pop("id", "")
        if records.setdefault(key, record) != record:
            raise file_error(path, row.line, f"{kind} {key!r} is listed twice", "keep one row")
    by_label = {record.get("label"): record for record in records.values()}
    if records.keys().isdisjoint(ids) and by_label.keys() >= set(ids):  # as muxViz allows
        records = {key: by_label[key] for key in ids}
    if records and records.keys().isdisjoint(ids):
        cause = f"no {kind} of the network is listed here, so the labels were not used"
        file_warning(path, None, cause, "use the same ids in both files")
    _convert_numbers(records.values(), set(names) - {"label"})
    return records


def _companion_labels(
    beside: Path, kind: str, ids: Collection[str], encoding: str | None
) -> Attributes:
    stem = uncompressed_name(beside).stem
    prefixes = [f"{stem}_", re.sub(r"_(multiplex|edges)$", "", stem) + "_"]
    sure = [f"{prefix}{kind}s" for prefix in prefixes]
    # Files with these names may be something else, and must not stop the reading.
    likely = [f"{kind}s"] * (stem in ("edges", "multiplex"))
    likely += [f"{prefix}layout" for prefix in prefixes if kind == "node"]
    for name in *sure, *likely:
        for path in beside.with_name(f"{name}.txt"), beside.with_name(f"{name}.txt.gz"):
            if path == beside or not os.path.isfile(path):
                continue
            try:
                return read_labels(path, kind, ids, encoding)
            except ValueError as error:
                if name in sure:
                    raise
                warnings.warn(f"{error} (its labels were not used)", stacklevel=2)
    return {}


def _split_header(path: Path, text: str, kind: str) -> tuple[list[str], Table]:
    """Return the names of the columns and the table below them."""
    lines = split_lines(path, text)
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

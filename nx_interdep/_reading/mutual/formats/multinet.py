"""The format of the multinet library, ``.mpx``."""

import csv
import re
from collections.abc import Iterator

from ...common.bad_cells import BadCell, is_error, may_hold_errors
from ...common.limits import split_lines
from ...common.messages import Place, file_error, listing
from ...common.table import Row
from ..contents import Contents

SECTIONS = (
    r"VERSION|TYPE|LAYERS|NETWORKS|ACTORS|(?:INTRALAYER )?VERTICES|VERTEXES|NODES"
    r"|(?:INT(?:RA|ER)LAYER )?EDGES|[A-Z]+ ATTRIBUTES"
)
HEADING = re.compile(rf"# ?({SECTIONS})(?: +([^\s,]+))?,*", re.IGNORECASE)
_SAME_AS = {
    "NETWORKS": "LAYERS", "NODES": "VERTICES", "VERTEXES": "VERTICES",
    "INTRALAYER VERTICES": "VERTICES",
}  # fmt: skip
_WIDTHS = {"VERTICES": 2, "INTRALAYER EDGES": 3, "INTERLAYER EDGES": 4}


def parse_multinet(place: Place, text: str) -> Contents:
    contents = Contents(place, "a multinet file")
    edges, attribute_names = "INTRALAYER EDGES", []
    may_be_bad, doubled = may_hold_errors(text), []
    for line, heading, fields in _rows(place, text):
        section = edges if heading == "EDGES" else _SAME_AS.get(heading, heading)
        wanted = _WIDTHS.get(section, 1)
        for column, field in enumerate(fields[:wanted] if may_be_bad else ()):
            if is_error(field):
                raise BadCell(line, column, field).error(place)
        if len(fields) < wanted or not all(fields[:wanted]):
            cause = f"short row: #{heading} takes {wanted} fields, but found {listing(fields)}"
            raise file_error(place, line, cause, "complete the row or delete it")
        if section == "TYPE":
            if fields[0].lower() not in ("multiplex", "multilayer"):
                cause = f"unknown type {listing(fields[:1])}"
                raise file_error(place, line, cause, "write multiplex or multilayer")
            edges = "INTERLAYER EDGES" if fields[0].lower() == "multilayer" else "INTRALAYER EDGES"
        elif section == "LAYERS":
            contents.links.setdefault(fields[0], [])
            contents.lines.setdefault(fields[0], line)
        elif section == "ACTOR ATTRIBUTES":
            attribute_names.append((fields[0], "".join(fields[1:2]).upper()))
        elif section in ("ACTORS", "VERTICES"):
            record = contents.declared.setdefault(fields[0], {})
            contents.lines.setdefault(fields[0], line)
            pairs = zip(attribute_names, fields[1:], strict=False) if section == "ACTORS" else ()
            record.update((name, _typed(kind, value)) for (name, kind), value in pairs)
        elif section == "INTERLAYER EDGES":
            contents.add_link(line, fields[1], fields[0], fields[2], fields[3])
        elif section == "INTRALAYER EDGES":
            if (
                len(fields) > 3
                and {fields[1], fields[3]} <= contents.links.keys()
                and fields[2] not in contents.links
            ):
                raise _multilayer_error(place, line)
            contents.add_link(line, fields[2], fields[0], fields[1])
            if len(fields) > 3 and fields[1] == fields[3]:
                doubled.append(Row(line, fields))
    # With no list of layers, such rows show by their number.
    is_usual = 2 * len(doubled) > sum(map(len, contents.links.values()))
    if is_usual and len({fields[1] for _, fields in doubled}) < len(contents.links):
        raise _multilayer_error(place, doubled[0].line)
    return contents


def _multilayer_error(place: Place, line: int) -> ValueError:
    cause = "the row looks like 'actor,layer,actor,layer', but the type is multiplex"
    return file_error(place, line, cause, "start the file with #TYPE multilayer")


def _rows(place: Place, text: str) -> Iterator[tuple[int, str, list[str]]]:
    section = "EDGES"
    for number, line in enumerate(map(str.strip, split_lines(place, text)), 1):
        if heading := HEADING.fullmatch(line.partition("--")[0].rstrip()):
            section, line = heading[1].upper(), heading[2] or ""
        elif line.startswith("#") and "," not in line:
            cause = f"unknown section {listing([line])}"
            raise file_error(place, number, cause, "delete it, or start a comment with --")
        if line.strip(",") and not line.startswith("--"):
            try:
                fields = next(csv.reader([line], skipinitialspace=True, strict=True))
            except csv.Error as error:
                raise file_error(
                    place, number, f"broken row ({error})", "mend its quotes"
                ) from None
            yield number, section, [field.strip() for field in fields]


def _typed(kind: str, value: str) -> object:
    try:
        return {"NUMERIC": float, "DOUBLE": float, "INTEGER": int}.get(kind, str)(value)
    except ValueError:
        return value

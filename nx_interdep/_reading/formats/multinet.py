"""The format of the multinet library, ``.mpx``."""

import csv
import re
from collections.abc import Iterator

from ..contents import Contents
from ..limits import split_lines
from ..messages import Place, file_error, listing

_SECTIONS = r"VERSION|TYPE|LAYERS|ACTORS|VERTICES|NODES|EDGES|[A-Z]+ ATTRIBUTES"
_HEADING = re.compile(rf"# ?({_SECTIONS})(?: +(\S+))?", re.IGNORECASE)


def is_multinet(head: str, suffix: str) -> bool:
    # Elsewhere one heading could be a comment. In an .mpx file, rows with none are its edges.
    headings = re.findall(rf"(?m)^#(?:{_SECTIONS})\b", head)
    if suffix != ".mpx":
        return len(headings) >= 2 and head.startswith(("#", "--"))
    top = head.partition("\n")[0]
    return bool(headings) or ("," in head and not re.search(r"(?i)\blayer\b", top))


def parse_multinet(place: Place, text: str) -> Contents:
    contents = Contents(place, "a multinet file")
    between_layers, attribute_names = False, []
    for line, section, fields in _rows(place, text):
        wanted = {"EDGES": 4 if between_layers else 3, "VERTICES": 2, "NODES": 2}.get(section, 1)
        if len(fields) < wanted or not all(fields[:wanted]):
            cause = f"short row: #{section} takes {wanted} fields, but found {listing(fields)}"
            raise file_error(place, line, cause, "complete the row or delete it")
        if section == "TYPE":
            if fields[0].lower() not in ("multiplex", "multilayer"):
                cause = f"unknown type {listing(fields[:1])}"
                raise file_error(place, line, cause, "write multiplex or multilayer")
            between_layers = fields[0].lower() == "multilayer"
        elif section == "LAYERS":
            contents.links.setdefault(fields[0], [])
            contents.lines.setdefault(fields[0], line)
        elif section == "ACTOR ATTRIBUTES":
            attribute_names.append((fields[0], "".join(fields[1:2]).upper()))
        elif section in ("ACTORS", "VERTICES", "NODES"):
            record = contents.declared.setdefault(fields[0], {})
            contents.lines.setdefault(fields[0], line)
            pairs = zip(attribute_names, fields[1:], strict=False) if section == "ACTORS" else ()
            record.update((name, _typed(kind, value)) for (name, kind), value in pairs)
        elif section == "EDGES" and between_layers:
            contents.add_link(line, fields[1], fields[0], fields[2], fields[3])
        elif section == "EDGES":
            if (
                len(fields) > 3
                and {fields[1], fields[3]} <= contents.links.keys()
                and fields[2] not in contents.links
            ):
                cause = "the row looks like 'actor,layer,actor,layer', but the type is multiplex"
                raise file_error(place, line, cause, "start the file with #TYPE multilayer")
            contents.add_link(line, fields[2], fields[0], fields[1])
    return contents


def _rows(place: Place, text: str) -> Iterator[tuple[int, str, list[str]]]:
    section = "EDGES"
    for number, line in enumerate(map(str.strip, split_lines(place, text)), 1):
        if heading := _HEADING.fullmatch(line.partition("--")[0].rstrip()):
            section, line = heading[1].upper(), heading[2] or ""
        elif line.startswith("#") and "," not in line:
            cause = f"unknown section {listing([line])}"
            raise file_error(place, number, cause, "delete it, or start a comment with --")
        if line and not line.startswith("--"):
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

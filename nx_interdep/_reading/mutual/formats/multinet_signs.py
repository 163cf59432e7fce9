"""Tell a multinet file, whose headings are optional and look like comments, from a table."""

import re

from ...common.ids import is_integer, is_weight
from ...common.table import Row, Table
from ...common.top_rows import find_header
from ..contents import Request
from .multinet import HEADING, SECTIONS

_EDGES_HEADING = re.compile(r"(?im)^[ \t]*# ?(int(?:ra|er)layer )?edges[ \t,]*$")
_SAMPLED = 100_000


def is_multinet(text: str, head: str, suffix: str, request: Request) -> bool:
    capitals = len(re.findall(rf"(?m)^#(?:{SECTIONS})\b", head))
    if suffix == ".mpx" and (capitals or ("," in head and not _starts_with_header(head))):
        return True
    if not head.startswith(("#", "--")):
        return False
    has_heading = any(HEADING.fullmatch(line.strip()) for line in head.split("\n"))
    return capitals >= 2 or (has_heading and _has_edges_section(text, request))


def _sample(text: str) -> list[list[str]]:
    lines = map(str.strip, text[:_SAMPLED].split("\n"))
    kept = (line for line in lines if line.strip(",") and not line.startswith(("#", "--")))
    return [[field.strip(' "') for field in line.split(",")] for line in kept]


def _starts_with_header(text: str) -> bool:
    rows, top = _sample(text), text.partition("\n")[0]
    names_layer = not top.startswith("--") and bool(re.search(r"(?i)\blayer\b(?! ?\d)", top))
    # A link's layer comes up again in other rows, and a column's name does not.
    if not rows or any(row != rows[0] and row[2:3] == rows[0][2:3] != [] for row in rows):
        return names_layer and top.startswith("#")
    table = Table([Row(*numbered) for numbered in enumerate(rows)], [], ",")
    return names_layer or find_header(table) is not None


def _has_edges_section(text: str, request: Request) -> bool:
    if not (heading := _EDGES_HEADING.search(text)):
        return False
    above, section = text[: heading.start()], text[heading.end() :].lstrip()[:_SAMPLED]
    rows = _sample(section)
    if not rows or len(rows[0]) < 3 or _starts_with_header(section):
        return False
    if heading[1] or _sample(above) or re.search(r"(?i)# ?type +multi", above):
        return True
    return not request.columns and _has_layer_third(rows, heading[0].strip(), request.layered)


def _has_layer_third(rows: list[list[str]], heading: str, layered: bool | None) -> bool:
    """Tell 'actor,actor,layer' from 'layer,node,node' and from 'node,node,weight'."""
    first, second, third = ({row[c] for row in rows if len(row) > 2} for c in range(3))
    may_be_numbered = layered is not False and " " not in heading and all(map(is_integer, third))
    if all(map(is_weight, third)) and not may_be_numbered:
        return False
    lead = len(first & second) - len(second & third)
    return lead > 0 or (lead == 0 and heading.startswith("#EDGES"))

"""Recognise muxViz's extended edge list, ``node layer node layer [weight]``, with no header."""

from ...common.ids import is_weight
from ...common.messages import Place, file_error, file_warning
from ...common.table import Row
from ...common.top_rows import width

EXTENDED_ROLES = {"source": 0, "source_layer": 1, "target": 2, "target_layer": 3}

_AS_EXTENDED = "columns=[0, 1, 2, 3] (--columns 0 1 2 3) for muxViz's 'node layer node layer'"
_AS_PLAIN = "columns=[0, 1, 2] (--columns 0 1 2) for 'layer node node weight'"
_AS_INFOMAP = "columns=[1, 0, 3, 2] (--columns 1 0 3 2) for 'layer node layer node'"
_AS_ONE = "columns=[0, 1] (--columns 0 1) for one network"
# The share of rows that lie within a layer or join copies of a node.
_SURE, _POSSIBLE = 0.75, 0.25
_ENOUGH_ROWS = 10


def is_extended(place: Place, rows: list[Row], layered: bool) -> bool:
    widths = {width(rows[0]), width(rows[-1])}
    if not widths <= {4, 5} or not all(4 <= width(row) <= 5 for row in rows):
        return False
    layers, other_layers = ({fields[column] for _, fields in rows} for column in (1, 3))
    weighted = all(width(row) == 5 and is_weight(row.fields[4]) for row in rows)
    # Four fields are mostly 'layer node node weight', and a few rows can fit by chance.
    if not weighted and (widths != {4} or len(rows) <= 3 or len(other_layers) < 2):
        return False
    within = sum(fields[1] == fields[3] for _, fields in rows)
    share = (within + sum(f[1] != f[3] and f[0] == f[2] for _, f in rows)) / len(rows)
    if not weighted and share < 1 and (layers != other_layers or share < _POSSIBLE):
        return False
    nodes = {fields[column] for _, fields in rows for column in (0, 2)}
    is_sure = share >= _SURE and within > 0 and len(layers | other_layers) <= len(nodes)
    is_sure &= weighted or share == 1 or len(rows) >= _ENOUGH_ROWS
    line = rows[0].line
    if (
        weighted
        and not is_sure
        and (layers != other_layers or len(layers) > len(nodes) or not within)
    ):
        cause = "rows of five fields can be read in several ways"
        raise file_error(
            place, line, cause, f"use {_AS_EXTENDED}, {_AS_INFOMAP}, {_AS_PLAIN}, or {_AS_ONE}"
        )
    if not weighted and not is_sure and layered:
        cause = "the rows were read as 'layer node node weight', but may be muxViz's extended form"
        file_warning(place, line, cause, f"settle it with {_AS_PLAIN}, or {_AS_EXTENDED}")
    return weighted or is_sure

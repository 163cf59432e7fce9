"""A short cut for the field's large files: integers alone, in columns that leave no doubt.

It gives what the reader of edge lists would, and leaves every other file to that.
"""

import io
import re

import numpy as np

from nx_interdep._core.common.arrays import distinct

from ...common.messages import Place
from ..contents import UNNAMED, Contents, Request

SMALLEST = 100_000
_MOST_LAYERS = 1000
_ID = r"(?:0|[1-9][0-9]{0,14}+)"
_WEIGHT = r"[0-9]{1,15}+(?:\.[0-9]{1,20}+)?+"
_FORMS = {2: [_ID] * 2, 3: [_ID] * 3, 4: [*[_ID] * 3, _WEIGHT]}


def parse_numbered(place: Place, text: str, request: Request) -> Contents | None:
    top = text[:100].partition("\n")[0]
    width, blank = len(top.split()), "\t" if "\t" in top else " "
    if len(text) < SMALLEST or request.columns or width not in _FORMS:
        return None
    row = blank.join(_FORMS[width])
    if request.layered == (width == 2) or not re.fullmatch(rf"(?:{row}(?:\n|\Z))++\n*", text):
        return None
    # Floats hold integers of 15 digits exactly.
    columns = np.loadtxt(io.BytesIO(text.encode()), ndmin=2).T
    contents = Contents(place, "an edge list")
    if width == 2:
        contents.links[UNNAMED], contents.numbered[UNNAMED] = [], columns.astype(np.int64)
        return contents
    layers, ends = distinct(columns[0]), columns[1:3].astype(np.int64)
    if len(layers) > _MOST_LAYERS or 4 * len(layers) > min(
        len(distinct(end[:SMALLEST])) for end in ends
    ):
        return None
    if width == 4 and np.mean((columns[0] == columns[2]) | (columns[1] == columns[3])) > 0.2:
        return None  # perhaps muxViz's extended form
    for layer in layers:
        key = str(int(layer))
        contents.links[key], contents.numbered[key] = [], ends[:, columns[0] == layer]
    return contents

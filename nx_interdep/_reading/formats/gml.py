"""GML, through NetworkX."""

import re

import networkx as nx

from ..contents import UNNAMED, Contents, Request
from ..limits import check_nesting
from ..messages import Place, file_error
from .attributed import add_graph, parsed

GML_START = re.compile(r"^[ \t]*graph\s*\[", re.MULTILINE)
_STRUCTURE = re.compile(r'"[^"]*"?|#.*|[][]')


def parse_gml(place: Place, text: str, request: Request) -> Contents:
    depth = 0
    for token in _STRUCTURE.findall(text):
        depth += (token == "[") - (token == "]")
        check_nesting(place, depth)
        if token.startswith('"') and (len(token) == 1 or not token.endswith('"')):
            raise file_error(place, None, "not valid GML (a quote is not closed)", "close it")
    # NetworkX refuses a repeated link unless the file calls itself a multigraph.
    text = GML_START.sub(r"\g<0> multigraph 1 ", text, count=1)
    contents = Contents(place, "GML")
    add_graph(
        contents, parsed(place, "GML", lambda: nx.parse_gml(text, label=None)), UNNAMED, request
    )
    return contents

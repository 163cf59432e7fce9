"""What a file holds, whatever its format: ids as it spells them, and links by layer."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

from nx_interdep._core.common.arrays import Array, distinct

from ..common.messages import Place, file_warning
from .columns import Columns

Attributes = dict[str, dict[str, Any]]  # by id
Links = list[tuple[str, str]]

# The key of the links in a file that names no layers.
UNNAMED = ""


class Request(NamedTuple):
    """What the user has said of a file."""

    layered: bool | None  # whether it should hold layers; None leaves that to the file
    encoding: str | None = None
    columns: Columns | None = None
    keep_out_of_service: bool = False


@dataclass
class Contents:
    place: Place
    kind: str  # the format, as in "this is an edge list"
    links: dict[str, Links] = field(default_factory=lambda: defaultdict(list))
    numbered: dict[str, Array] = field(default_factory=dict)  # further links, as (2, m) integers
    declared: Attributes = field(default_factory=dict)  # nodes that count even with no link
    node_labels: Attributes = field(default_factory=dict)
    layer_labels: Attributes = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)  # where ids and layers first stand
    crossings: list[int] = field(default_factory=list)  # lines of links between layers

    def add_link(
        self, line: int, layer: str, u: str, v: str, layer_of_v: str | None = None
    ) -> None:
        """Of the links between layers, note those that do not just join the copies of a node."""
        for name in layer, u, v:
            self.lines.setdefault(name, line)
        if layer_of_v in (None, layer):
            self.links[layer].append((u, v))
        elif u != v:
            self.crossings.append(line)

    def warn_of_crossings(self) -> None:
        if count := len(self.crossings):
            links = "1 link joins" if count == 1 else f"{count} links join"
            cause = f"{links} different nodes in different layers, which the model leaves out"
            mend = "if such links are dependencies, make them the needs of the supply model"
            file_warning(self.place, self.crossings[0], cause, mend)

    def linked_nodes(self, layer: str) -> set[str]:
        """Return the ends of a layer's links. Published node counts include those of self-loops."""
        numbers = distinct(self.numbered[layer]).tolist() if layer in self.numbered else []
        return {*chain.from_iterable(self.links[layer]), *map(str, numbers)}

    def nodes(self) -> set[str]:
        return set(self.declared).union(*map(self.linked_nodes, self.links))

"""Pajek's ``.net`` and ``.paj``, and Infomap's multilayer form of them.

NetworkX's reader knows neither several relations nor several networks in a file.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...common.ids import is_number, is_zero
from ...common.limits import MOST_UNLISTED_NODES, split_lines
from ...common.messages import Place, file_error, file_warning, listing
from ..contents import UNNAMED, Contents

_FIELD = re.compile(r'"((?:[^"\\]|\\.)*+)"(?!\S)|"([^"]*)"(?!\S)|(\S+)')
_RELATION = re.compile(r':\s*(\d+)\s*(?:"([^"]*)"|(\S.*))?')
_START = re.compile(r"(?i)(?:[%#].*\n\s*)*+\*(network|vertices|edges|arcs|links|intra|multi\w+)\b")
# How many fields a row has at least.
_WIDTHS = {
    "vertices": 1, "edges": 2, "arcs": 2, "links": 2, "edgeslist": 1, "arcslist": 1, "matrix": 1,
    "intra": 3, "inter": 3, "multilayer": 4, "multiplex": 4,
}  # fmt: skip
# Parts of a project file that hold no links. Each has a *Vertices line of its own.
_NO_NETWORK = {"partition", "vector", "permutation", "cluster", "hierarchy"}


@dataclass
class _Network:
    name: str
    count: int = 0
    first_mode: int = 0  # in a two-mode network, how many vertices the rows of a matrix stand for
    labels: dict[str, tuple[int, str]] = field(default_factory=dict)  # with their lines
    links: list[tuple[int, str, str, str, str]] = field(default_factory=list)
    relations: dict[str, str] = field(default_factory=dict)  # their labels


def is_pajek(head: str) -> bool:
    return bool(_START.match(head))


def parse_pajek(place: Place, text: str) -> Contents:
    networks = [network for network in _networks(place, text) if network.count or network.links]
    unlisted = sum(max(0, net.count - len(net.labels) - 2 * len(net.links)) for net in networks)
    if unlisted > MOST_UNLISTED_NODES:
        cause = f"it counts over {MOST_UNLISTED_NODES:,} vertices that it neither lists nor links"
        raise file_error(place, None, cause, "lower the number after *Vertices")
    contents, uses = Contents(place, "a Pajek file"), Counter(net.name for net in networks)
    for number, network in enumerate(networks, 1):
        names = _node_names(contents, network)
        # Several networks are layers too, named before their relations.
        own = UNNAMED
        if len(networks) > 1:
            own = network.name if network.name and uses[network.name] == 1 else f"network {number}"
        keys = {key: f"{own} {key}".strip() for key in network.relations} or {UNNAMED: own}
        for key, layer in keys.items():
            if UNNAMED in keys and len(keys) > 1 and key == UNNAMED:
                layer = keys[key] = own or "0"  # as Pajek numbers links that have no relation
            contents.links.setdefault(layer, [])
            if label := network.relations.get(key):
                contents.layer_labels[layer] = {"label": label}
        for line, layer, u, v, other in network.links:
            contents.add_link(line, keys[layer], names[u], names[v], keys[other])
    return contents


def _networks(place: Place, text: str) -> Iterator[_Network]:
    network, section, relation, row = _Network(""), "", UNNAMED, 0
    for number, line in enumerate(map(str.strip, split_lines(place, text)), 1):
        if not line or line.startswith(("%", "#")):
            continue
        if not line.startswith("*"):
            if section not in _NO_NETWORK:
                row += 1
                _add_row(place, number, network, section, relation, row, line)
            continue
        word = re.match(r"\*([A-Za-z]*)", line)[1].lower()  # type: ignore[index]
        rest = line[1 + len(word) :].strip()
        if word == "network":
            yield network
            network, section = _Network(rest.strip('"')), ""
        elif word in _NO_NETWORK or section not in _NO_NETWORK:
            if word not in _WIDTHS.keys() | _NO_NETWORK:
                cause = f"unknown section {listing([line])}"
                raise file_error(place, number, cause, "write the links under *Edges or *Intra")
            section, row, relation = word, 0, UNNAMED
            if word == "vertices":
                counts = [
                    int(count) for count in rest.split()[:2] if re.fullmatch(r"[0-9]{1,18}", count)
                ]
                network.count, network.first_mode = [*counts, 0, 0][:2]
            elif word in _WIDTHS and (named := _RELATION.match(rest)):
                relation = _plain(named[1])
                network.relations[relation] = (
                    named[2] or named[3] or network.relations.get(relation, "")
                )
    yield network


def _add_row(
    place: Place, line: int, network: _Network, section: str, relation: str, row: int, text: str
) -> None:
    fields = [a.replace('\\"', '"') or b or c for a, b, c in _FIELD.findall(text)]
    if re.fullmatch(r"[0-9]+:", fields[0]):
        relation = _plain(fields.pop(0)[:-1])
    width = _WIDTHS.get(section, len(fields) + 1)
    ids = fields if section.endswith("list") else fields[:width]
    is_id = is_number if section == "matrix" else str.isdecimal
    if len(fields) < width or not all(map(is_id, fields if section == "matrix" else ids)):
        cause = f"{listing(fields)} is no row of *{section.title() or 'Network'}"
        raise file_error(
            place, line, cause, "start it with the numbers of its vertices, or delete it"
        )
    ids = list(map(_plain, ids))
    if section == "vertices":
        if ids[0] in network.labels:
            raise file_error(place, line, f"vertex {ids[0]} is listed twice", "keep one row")
        network.labels[ids[0]] = line, fields[1].strip() if fields[1:] else ""
        return
    if section == "matrix":
        if len(fields) != network.count - network.first_mode:
            cause = f"the matrix has a row of {len(fields)} for {network.count} vertices"
            raise file_error(place, line, cause, "write one whole row per line")
        zeros = set(filter(is_zero, set(fields)))
        heads = (i for i, cell in enumerate(fields, network.first_mode + 1) if cell not in zeros)
        ids = [str(row), *map(str, heads)]
    if section == "intra":
        links = [(ids[0], ids[1], ids[2], ids[0])]
    elif section == "inter":
        links = [(ids[0], ids[1], ids[1], ids[2])]
    elif section in ("multilayer", "multiplex"):
        links = [(ids[0], ids[1], ids[3], ids[2])]
    else:
        links = [(relation, ids[0], head, relation) for head in ids[1:]]
    for link in links:
        network.links.append((line, *link))
        network.relations.setdefault(link[0], "")
        network.relations.setdefault(link[3], "")


def _node_names(contents: Contents, network: _Network) -> dict[str, str]:
    """Name the nodes by their labels, since numbers only count the vertices of one network."""
    place, labels = contents.place, network.labels
    linked = {node: line for line, _, u, v, _ in reversed(network.links) for node in (u, v)}
    # Infomap numbers freely, and lists every vertex if it counts them.
    counted = map(str, range(1, network.count + 1)) if len(labels) < network.count else ()
    names = {node: node for node in (*labels, *counted)}
    for node, line in linked.items():
        if node not in names and network.count:
            cause = f"vertex {node[:60]} is not among the {network.count} under *Vertices"
            raise file_error(place, line, cause, "list it there, and raise the count")
        names[node] = node
    labelled = names | {node: label for node, (_, label) in labels.items() if label}
    if len(set(labelled.values())) == len(names):
        names = labelled
    else:
        cause = "several vertices have the same label, so all go by their numbers"
        file_warning(place, None, cause, "give each its own label to match them by name")
    for node, name in names.items():
        contents.declared.setdefault(
            name, {} if name == labelled[node] else {"label": labelled[node]}
        )
        if node in labels:
            contents.lines.setdefault(name, labels[node][0])
    return names


def _plain(number: str) -> str:
    return number.lstrip("0") or "0"

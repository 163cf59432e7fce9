"""What an attack leaves."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from nx_interdep._core.mutual.system import System, as_graphs
from nx_interdep._drawing.common import look
from nx_interdep._drawing.mutual.canvas import Canvas, layer_names
from nx_interdep._engines.mutual.stages import run_stages

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COMPONENT_COLORS = (look.BLUE, look.ORANGE, look.GREEN, look.PURPLE)
# Wide and pale under narrow and dark, so that a link in both networks shows both.
_LAYER_STYLES: list[tuple[float, dict[str, Any]]] = [
    (2.6, {"color": "#A0A0A0"}),
    (0.8, {"color": "black"}),
    (1.2, {"color": look.VERMILLION, "linestyle": ":"}),
]
_LOST: dict[str, Any] = {"color": look.PALE_GREY}


def draw_attack(
    G_A: nx.Graph,
    G_B: nx.Graph,
    attack: Any = (),
    *,
    more_layers: Iterable[nx.Graph] = (),
    pos: Mapping[Any, Any] | None = None,
    ax: Axes | None = None,
    with_labels: bool | None = None,
) -> Axes:
    """Draw the end of a cascade, with the nodes coloured by component.

    The four largest components get a colour each. Links that remain are drawn in a style per
    network, and lost links faintly.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    attack, more_layers : optional
        As in :func:`cascade`.
    pos, with_labels : optional
        As in :func:`draw_cascade`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> nxi.draw_attack(nx.path_graph(7), nx.cycle_graph(7), attack=3).get_title()
    '1 attacked, largest component 3 of 7'
    """
    graphs = [G_A, G_B, *as_graphs(more_layers)]
    system = System(G_A, G_B, graphs[2:])
    attacked, n = system.numbers(attack, "attack"), system.layers.n
    outcome = run_stages(system.layers, attacked)
    drawing = Canvas(system, pos, with_labels)
    axes: Axes = ax or look.new_figure(7, 6.5).add_subplot()

    entries: list[tuple[str, dict[str, Any]]] = [("attacked", look.CROSS)]
    colors, groups = np.full(n, "#FFFFFF"), outcome.groups(above=1)
    for nodes, color in zip(groups, _COMPONENT_COLORS, strict=False):
        colors[nodes] = color
        entries.append((f"component of {len(nodes)}", look.dot(color)))
    if smaller := groups[len(_COMPONENT_COLORS) :]:
        colors[np.concatenate(smaller)] = look.GREY
        entries.append((f"{len(smaller)} more of up to {len(smaller[0])}", look.dot(look.GREY)))
    if len(attacked) + sum(map(len, groups)) < n:
        entries.append(("alone", look.dot("white")))

    names = layer_names(graphs, system, "network")
    styles = cycle(_LAYER_STYLES if len(names) > 1 else _LAYER_STYLES[1:])
    for layer, (name, (weight, style)) in enumerate(zip(names, styles, strict=False)):
        links = system.layers.links[layer]
        kept = outcome.component[links[0]] == outcome.component[links[1]]
        drawing.links(axes, links[:, ~kept], 0.7, zorder=1, **_LOST)
        drawing.links(axes, links[:, kept], weight, zorder=2, **style)
        entries.append((name, style | {"linewidth": 1.3 * weight}))
    drawing.nodes(axes, colors, attacked)
    axes.set_title(f"{len(attacked)} attacked, largest component {outcome.size} of {n}")
    entries.append(("lost link", _LOST))
    look.legend(
        axes, entries, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, fontsize="small"
    )
    return axes

"""A cascade, stage by stage."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.common.checks import whole_number
from nx_interdep._core.mutual.system import System, as_graphs
from nx_interdep._drawing.common import look
from nx_interdep._drawing.mutual.canvas import Canvas, layer_names
from nx_interdep._engines.mutual.shrinking import component_labels
from nx_interdep._engines.mutual.stages import Outcome, run_stages

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KEPT: dict[str, Any] = {"color": "#777777"}
_LOST: dict[str, Any] = {"color": look.VERMILLION, "linestyle": (0, (2, 1.2))}


def draw_cascade(
    G_A: nx.Graph,
    G_B: nx.Graph,
    attack: Any = (),
    *,
    more_layers: Iterable[nx.Graph] = (),
    pos: Mapping[Any, Any] | None = None,
    fig: Figure | None = None,
    max_columns: int = 4,
    with_labels: bool | None = None,
) -> Figure:
    """Draw a cascade with a row per network and a column per stage, all on one layout.

    Each picture marks the attacked nodes, the links lost since the picture before, and that
    network's largest component. A network with a ``name`` is titled by it. One network that is
    given twice gets one row.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    attack, more_layers : optional
        As in :func:`cascade`.
    pos : mapping, optional
        Each node's (x, y). By default the networks are laid out together, up to 3,000 nodes.
    fig : matplotlib.figure.Figure, optional
        An empty figure to draw in. By default a new one, of a fitting size.
    max_columns : int
        A longer cascade shows stage 1 and shares the rest among the other columns.
    with_labels : bool, optional
        Whether to name the nodes. By default, if there are at most 40.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = nxi.draw_cascade(nx.path_graph(5), nx.cycle_graph(5), attack=2)
    >>> [ax.get_title() for ax in figure.axes[:2]]
    ['Stage 1', 'Stage 2']
    """
    graphs = [G_A, G_B, *as_graphs(more_layers)]
    system = System(G_A, G_B, graphs[2:])
    attacked = system.numbers(attack, "attack")
    outcome = run_stages(system.layers, attacked)
    spans = list(
        pairwise(_last_stages(len(outcome.losses), whole_number(max_columns, "max_columns", 2)))
    )
    drawing, names = Canvas(system, pos, with_labels), layer_names(graphs, system, "Network")
    side = float(np.clip(2 + system.layers.n**0.5 / 6, 2.6, 4)) if len(names) > 1 else 6
    figure: Figure = fig or look.new_figure(max(side * len(spans), 6), side * len(names) + 0.6)
    axes = figure.subplots(len(names), len(spans), squeeze=False)
    for layer, (row, name) in enumerate(zip(axes, names, strict=True)):
        links = system.layers.links[layer]
        for ax, (shown, stage) in zip(row, spans, strict=True):
            lost = _lost(outcome, layer, shown, stage)
            links = links[:, ~np.isin(_keys(links), _keys(lost))]
            drawing.links(ax, links, **_KEPT)
            drawing.links(ax, lost, **_LOST)
            drawing.nodes(ax, _colors(system.layers.n, links), attacked)
            if layer == 0:
                ax.set_title(
                    f"Stage {stage}" if stage == shown + 1 else f"Stages {shown + 1} to {stage}"
                )
        row[0].set_ylabel(name, parse_math=False, size="large")
    entries: list[tuple[str, dict[str, Any]]] = [
        ("attacked", look.CROSS),
        ("largest component", look.dot(look.BLUE)),
        ("cut off", look.dot(look.GREY)),
        ("link", _KEPT),
        ("link just lost", _LOST),
    ]
    outside = "outside " if figure.get_constrained_layout() else ""
    look.legend(
        figure, entries, loc=f"{outside}lower center", ncols=5, columnspacing=1, handletextpad=0.4
    )
    return figure


def _last_stages(stages: int, columns: int) -> Sequence[int]:
    """Return 0, then the last stage of each column."""
    return [0, *np.linspace(1, stages, min(stages, columns)).round().astype(int).tolist()]


def _lost(outcome: Outcome, layer: int, after: int, until: int) -> Array:
    losses = [links for stage in outcome.losses[after:until] for at, links in stage if at == layer]
    return np.hstack([np.zeros((2, 0), int), *losses])


def _keys(links: Array) -> Array:
    return np.asarray(links[0].astype(np.int64) << 32 | links[1])


def _colors(n: int, links: Array) -> Array:
    labels = component_labels(n, links)
    sizes = np.bincount(labels)[labels]
    return np.where(sizes == max(2, sizes.max()), look.BLUE, look.GREY)

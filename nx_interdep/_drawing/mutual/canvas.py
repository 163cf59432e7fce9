"""The nodes and links of a multiplex system, at a legible size."""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.system import System, layer_letter
from nx_interdep._drawing.common.layout import given_places, lay_out
from nx_interdep._drawing.common.look import (
    DARK_GREY,
    PALE_GREY,
    label,
    require_matplotlib,
)

_MOST_LABELS = 40


def layer_names(graphs: list[nx.Graph], system: System, noun: str) -> list[str]:
    """Name the layers to draw. One network that was given twice is drawn once."""
    if len(system.layers.distinct().links) == len({graph.name for graph in graphs}) == 1:
        return [graphs[0].name or noun]
    return [graph.name or f"{noun} {layer_letter(i)}" for i, graph in enumerate(graphs)]


class Canvas:
    """Draws one system, in the same place on any number of axes."""

    def __init__(self, system: System, pos: Any, with_labels: bool | None) -> None:
        require_matplotlib()
        self._system = system
        n, links = system.layers.n, np.hstack(system.layers.links)
        self._xy = lay_out(n, links) if pos is None else given_places(system.nodes, pos)
        self._with_labels = n <= _MOST_LABELS if with_labels is None else with_labels
        self._width = float(np.clip(7 / n**0.5, 0.5, 1.6))

    def links(self, ax: Any, links: Array, weight: float = 1, **style: Any) -> None:
        from matplotlib.collections import LineCollection

        # A crowd of links fades, so that the nodes show through.
        alpha = float(np.clip((100 / max(1, links.shape[1])) ** 0.5, 0.2, 1))
        segments = list(self._xy[links.T])
        ax.add_collection(LineCollection(segments, lw=weight * self._width, alpha=alpha, **style))

    def nodes(self, ax: Any, colors: Array, attack: Array) -> None:
        # Nodes take a fixed share of the axes, however many there are and however large it is.
        inches = min(ax.bbox.size) / ax.figure.dpi
        area = float(np.clip(330 * inches**2 / len(colors), 16, 130))
        spared = np.setdiff1d(np.arange(len(colors)), attack)
        ax.scatter(*self._xy[spared].T, area, colors[spared], ec=DARK_GREY, lw=0.4, zorder=3)
        ax.scatter(
            *self._xy[attack].T, 1.5 * area + 25, "black", marker="X", ec="white", lw=0.5, zorder=4
        )
        if self._with_labels:
            for node, xy in zip(self._system.nodes, self._xy, strict=True):
                label(ax, node, xy, area**0.5 / 2 + 1.5, float(np.clip(area**0.5, 6, 9)))
        ax.margins(0.1)
        ax.set(xticks=[], yticks=[])
        ax.spines[:].set_color(PALE_GREY)

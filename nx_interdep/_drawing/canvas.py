"""What the pictures share: Matplotlib, colours, a layout, and nodes and links at a legible size."""

from __future__ import annotations

from typing import Any

import numpy as np

from nx_interdep._core.arrays import Array
from nx_interdep._core.system import System
from nx_interdep._drawing.layout import given_places, lay_out

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILLION = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"
)  # fmt: skip
PALE_GREY, GREY, DARK_GREY = "#DEDEDE", "#C8C8C8", "#555555"

_MOST_LABELS = 40


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise ImportError(
            'Drawing needs Matplotlib, which comes with the extra "plot": install '
            "nx-interdep[plot]."
        ) from error


def new_figure(width: float, height: float) -> Any:
    require_matplotlib()
    import matplotlib.pyplot as plt

    return plt.figure(figsize=(width, height), layout="constrained")


def legend(owner: Any, entries: list[tuple[str, dict[str, Any]]], **placement: Any) -> None:
    """Add a legend of (text, line style) entries, in which ``$`` is just a dollar."""
    from matplotlib.lines import Line2D

    handles = [Line2D([], [], **style) for _, style in entries]
    box = owner.legend(handles, ["-"] * len(entries), frameon=False, **placement)
    for artist, (text, _) in zip(box.get_texts(), entries, strict=True):
        artist.set(text=text, parse_math=False)


def label(ax: Any, node: Any, xy: Array, offset: float, size: float) -> None:
    from matplotlib.patheffects import withStroke

    ax.annotate(
        str(node), xy, (0, offset), textcoords="offset points", ha="center", size=size,
        parse_math=False, path_effects=[withStroke(linewidth=2, foreground="white")], zorder=5,
    )  # fmt: skip


def dot(color: str) -> dict[str, Any]:
    return {"marker": "o", "linestyle": "", "color": color, "mec": DARK_GREY, "mew": 0.5, "ms": 8}


CROSS = {"marker": "X", "linestyle": "", "color": "black", "ms": 9, "mew": 0}


class Canvas:
    """Draws one system, in the same place on any number of axes."""

    def __init__(self, system: System, pos: Any, with_labels: bool | None) -> None:
        require_matplotlib()
        self._system = system
        self._xy = lay_out(system.layers) if pos is None else given_places(system.nodes, pos)
        n = system.layers.n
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

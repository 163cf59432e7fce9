"""What the pictures share: Matplotlib, colours, labels and legends."""

from __future__ import annotations

from typing import Any

from nx_interdep._core.common.arrays import Array

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILLION, YELLOW = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442"
)  # fmt: skip
PALE_GREY, GREY, DARK_GREY = "#DEDEDE", "#C8C8C8", "#555555"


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

"""Orders of attack, compared."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any

import networkx as nx

from nx_interdep._algorithms.mutual.cascades import cascade
from nx_interdep._algorithms.mutual.dismantling import attack_curve
from nx_interdep._core.mutual.system import as_graphs
from nx_interdep._drawing.common import look

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLORS = (
    look.BLUE,
    look.VERMILLION,
    look.GREEN,
    look.ORANGE,
    look.PURPLE,
    look.SKY,
    "black",
)
_DASHES = ("-", "--", "-.", ":")


def plot_attack_curves(
    G_A: nx.Graph,
    G_B: nx.Graph,
    orders: Mapping[Any, Iterable[Any]],
    *,
    more_layers: Iterable[nx.Graph] = (),
    ax: Axes | None = None,
) -> Axes:
    """Plot size against the number of attacked nodes, for several orders of attack.

    Each curve starts with no node attacked, and ends with its order or at size 1.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    orders : mapping
        From a name for the legend to anything that :func:`attack_curve` takes as an order.
    more_layers : optional
        As in :func:`cascade`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> G_A, G_B = nx.path_graph(5), nx.cycle_graph(5)
    >>> orders = {"in turn": range(5), "betweenness": nx.betweenness_centrality(G_A)}
    >>> nxi.plot_attack_curves(G_A, G_B, orders).lines[1].get_ydata().tolist()
    [5, 2, 2, 1]
    """
    look.require_matplotlib()
    if not isinstance(orders, Mapping) or not all(isinstance(o, Iterable) for o in orders.values()):
        raise TypeError('orders must map names to orders, such as {"mine": order}.')
    more = as_graphs(more_layers)
    intact = cascade(G_A, G_B, more_layers=more).size
    curves = [
        [intact, *attack_curve(G_A, G_B, order, more_layers=more)] for order in orders.values()
    ]
    axes: Axes = ax or look.new_figure(6.4, 4).add_subplot()
    entries = []
    for name, sizes, color, dashes in zip(orders, curves, cycle(_COLORS), cycle(_DASHES)):
        style: dict[str, Any] = {"color": color, "linestyle": dashes}
        axes.plot(sizes[: sizes.index(1) + 1] if 1 in sizes else sizes, label=str(name), **style)
        entries.append((str(name), style))
    axes.set(xlabel="attacked nodes", ylabel="size of the largest component", ylim=(0, None))
    axes.locator_params(integer=True)
    look.legend(axes, entries, loc="best")
    return axes

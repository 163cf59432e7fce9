import io
import sys

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from systems import random_system

import nx_interdep as nxi


def on_a_line(n):
    return {node: (node, node**2) for node in range(n)}


def links_in(collection):
    return {frozenset(segment[:, 0].astype(int).tolist()) for segment in collection.get_segments()}


@pytest.mark.parametrize("columns", [2, 3, 20])
def test_every_lost_link_is_marked_once(columns):
    graphs = nxi.scale_free_pair(30, seed=1)
    attack = nxi.greedy_attack(*graphs, 6)
    result = nxi.cascade(*graphs, attack)
    figure = nxi.draw_cascade(*graphs, attack, pos=on_a_line(30), max_columns=columns)
    assert result.stages > 3
    assert len(figure.axes) == 2 * min(columns, result.stages)
    for layer, row in enumerate(np.reshape(figure.axes, (2, -1))):
        lost = {
            frozenset((u, v)) for stage in result.failed_edges for u, v, at in stage if at == layer
        }
        marked = [link for ax in row for link in links_in(ax.collections[1])]
        assert (len(marked), set(marked)) == (len(lost), lost)
        assert links_in(row[-1].collections[0]) == set(map(frozenset, graphs[layer].edges)) - lost
        assert set(row[0].collections[3].get_offsets()[:, 0]) == attack.nodes


def test_one_network_is_drawn_once():
    path = nx.path_graph(7)
    for twin in path, path.copy():
        (ax,) = nxi.draw_cascade(path, twin, 3, pos=on_a_line(7)).axes
        assert ax.get_ylabel() == "Network"
        assert links_in(ax.collections[1]) == {frozenset([2, 3]), frozenset([3, 4])}
        legend = nxi.draw_attack(path, twin, 3).get_legend().get_texts()
        assert [text.get_text() for text in legend[-3:]] == [
            "component of 3",
            "network",
            "lost link",
        ]
    assert len(nxi.draw_cascade(path, nx.Graph(path, name="water"), 3).axes) == 2


def test_components_get_their_own_colours():
    _, ax = plt.subplots()
    assert nxi.draw_attack(nx.path_graph(9), nx.cycle_graph(9), [3, 5], ax=ax) is ax
    colors = list(map(tuple, ax.collections[-2].get_facecolors()))
    assert [colors.index(color) for color in colors] == [0, 0, 0, 3, 4, 4, 4]
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert legend[:4] == ["attacked", "component of 3", "component of 3", "alone"]


def test_curves_start_intact():
    graphs = nx.path_graph(5), nx.cycle_graph(5)
    ax = nxi.plot_attack_curves(*graphs, {"_ends": [0, 4], 2: iter([2, 0, 3, 1])})
    assert [list(line.get_ydata()) for line in ax.lines] == [[5, 4, 3], [5, 2, 2, 1]]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["_ends", "2"]
    with pytest.raises(TypeError, match="map names to orders"):
        nxi.plot_attack_curves(*graphs, [0, 4])


def test_dollars_are_plain_text():
    graph = nx.path_graph([r"$\nonsense$", "$5 or $6", "c"])
    graph.name = name = r"$\bad{$"
    for drawn in (
        nxi.draw_cascade(graph, graph, "c"),
        nxi.draw_attack(graph, graph, "c"),
        nxi.plot_attack_curves(graph, graph, {name: graph}),
    ):
        drawn.figure.savefig(io.BytesIO())
        with_dollars = [text for text in drawn.figure.findobj(Text) if "$" in text.get_text()]
        assert with_dollars
        assert not any(text.get_parse_math() for text in with_dollars)


@pytest.mark.parametrize(("n", "layers"), [(1, 2), (2, 2), (12, 3), (12, 4), (450, 2)])
def test_odd_systems_render_in_a_given_figure(n, layers):
    graphs, figure = random_system(n, n, layers), Figure()
    assert nxi.draw_cascade(*graphs[:2], 0, more_layers=graphs[2:], fig=figure) is figure
    assert not plt.get_fignums()
    ax = nxi.draw_attack(*graphs[:2], more_layers=graphs[2:])
    for drawn in figure, ax.figure:
        drawn.savefig(io.BytesIO(), dpi=20)
    assert np.isfinite(ax.collections[-2].get_offsets()).all()


def test_bad_positions():
    path = nx.path_graph(3)
    with pytest.raises(nx.NetworkXError, match="no position for 2"):
        nxi.draw_attack(path, path, pos=on_a_line(2))
    with pytest.raises(ValueError, match=r"\(x, y\)"):
        nxi.draw_attack(path, path, pos=dict.fromkeys(path, (0, 0, 0)))
    with pytest.raises(ValueError, match="pass pos"):
        nxi.draw_attack(*[nx.path_graph(3001)] * 2)


@pytest.mark.parametrize("draw", [nxi.draw_cascade, nxi.draw_attack, nxi.plot_attack_curves])
def test_without_matplotlib_the_error_names_the_extra(draw, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"nx-interdep\[plot\]"):
        draw(nx.path_graph(2), nx.path_graph(2), {})

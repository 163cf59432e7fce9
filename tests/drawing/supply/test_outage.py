"""`supply.draw_outage`."""

import networkx as nx
import pytest
from matplotlib.colors import to_hex
from matplotlib.patches import ConnectionPatch

from nx_interdep import supply
from nx_interdep._drawing.common import look

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def marks(ax):
    """The places and areas of the round marks, the square ones and the crosses."""
    scatters = [part for part in ax.collections if hasattr(part, "get_sizes")][-3:]
    return [(part.get_offsets().tolist(), part.get_sizes().tolist()) for part in scatters]


def test_the_picture(folder):
    figure = supply.draw_outage(supply.read_tables(folder()), ("power", 1))
    assert [ax.get_title() for ax in figure.axes] == [
        "power: 0 of 30.5 served",
        "water: 0 of 40 served",
    ]
    (consumers, areas), (sources, _), (failures, _) = marks(figure.axes[0])
    assert (consumers, sources, failures) == ([[2, 0.5], [1, 0]], [[0, 0]], [[0, 0]])
    assert areas[0] > areas[1]
    (arrow,) = [artist for artist in figure.artists if isinstance(artist, ConnectionPatch)]
    assert (arrow.xy1, arrow.xy2) == ((1, 0), (0, 1))


def test_places_in_the_picture():
    line = nx.path_graph(3, nx.DiGraph)
    nx.set_node_attributes(line, {0: (0, 0), 2: (4, 2)}, "pos")
    system = supply.System({"$a": line, "b": nx.empty_graph(1)}, [("$a", 0), ("b", 0)])

    def cross(**options):
        figure = supply.draw_outage(system, ("$a", 1), **options)
        figure.canvas.draw()
        return marks(figure.axes[0])[2][0]

    assert cross() == [[2, 1]]
    layout = {0: (0, 0), 1: (7, 7), 2: (1, 0)}
    assert cross(pos={"$a": layout}) == [[7, 7]]
    assert cross(pos={("$a", node): xy for node, xy in layout.items()}) == [[7, 7]]
    with pytest.raises(ValueError, match="as its keys"):
        cross(pos=layout)
    with pytest.raises(nx.NetworkXError, match="no position for"):
        cross(pos={("$a", 0): (0, 0)})


def feeder(**limits):
    """Two sources, at the ends of a line, and three loads."""
    line = nx.path_graph(5)
    nx.set_node_attributes(line, {node: (node, 0) for node in line}, "pos")
    line.add_edge(0, 4)
    value = {("p", 1): 10, ("p", 2): 30, ("p", 3): 10}
    return supply.System({"p": line}, [("p", 0), ("p", 4)], value=value, **limits)


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_short_nodes_and_a_full_link():
    system = feeder(capacity={("p", 0, 1): 15}, demand={("p", 1): 5})
    figure = supply.draw_outage(system, ("p", 3))
    (ax,) = figure.axes
    assert ax.get_title() == "p: 20 of 50 served"
    (places, areas), *_ = marks(ax)
    # Node 2 lacks 20, node 3 has lost 10, and node 1 has all that it wants.
    assert places == [[2, 0], [3, 0], [1, 0]]
    assert areas[0] - areas[2] == pytest.approx(2 * (areas[1] - areas[2]))
    colors = [to_hex(color).upper() for color in ax.collections[-3].get_facecolor()]
    assert colors == [look.YELLOW, look.ORANGE, look.BLUE]
    (full,) = [part for part in ax.collections if look.VERMILLION in rims(part)]
    assert [segment.tolist() for segment in full.get_segments()] == [[[0, 0], [1, 0]]]


def rims(collection):
    return [to_hex(color).upper() for color in collection.get_edgecolor()]


def test_a_full_source():
    system = feeder(output={("p", 0): 15})
    (ax,) = supply.draw_outage(system, [("p", 0, 4), ("p", 2, 3)]).axes
    assert marks(ax)[1][0] == [[0, 0], [4, 0]]
    assert rims(ax.collections[-2]) == [look.VERMILLION, look.DARK_GREY]


def test_the_legend_speaks_of_limits_only_where_there_are_some():
    plain = legend(supply.draw_outage(feeder(), ()))
    assert plain == ["failed", "source", "working", "lost, sized by value", "need unmet"]
    limited = legend(supply.draw_outage(feeder(output={("p", 0): 15}), ()))
    assert set(limited) - set(plain) == {
        "short, sized by lack",
        "bottleneck link",
        "bottleneck source",
    }


def test_a_network_that_is_short_when_intact_says_so():
    with pytest.warns(UserWarning, match="hold back"):
        system = feeder(output={("p", 0): 15, ("p", 4): 25})
    (ax,) = supply.draw_outage(system, ("p", 0)).axes
    assert ax.get_title() == "p: 25 of 50 served (intact: 40)"

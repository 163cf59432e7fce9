"""`supply.draw_outage`."""

import networkx as nx
import pytest
from matplotlib.patches import ConnectionPatch

from nx_interdep import supply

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

import networkx as nx
import pytest

from nx_interdep import read_layers

# These tiny layers have few nodes in common.
pytestmark = pytest.mark.filterwarnings("error", "ignore:the node sets differ")


@pytest.fixture
def read(tmp_path):
    def read(*texts):
        paths = [tmp_path / f"layer{index}.txt" for index in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text.encode())
        return read_layers(paths)

    return read


@pytest.mark.parametrize("compression", ["", ".gz"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    ("write", "suffix"),
    [
        (nx.write_edgelist, ".edgelist"),
        (nx.write_weighted_edgelist, ".txt"),
        (lambda graph, path: nx.write_edgelist(graph, path, delimiter=","), ".csv"),
        (nx.write_graphml, ".graphml"),
        (nx.write_gml, ".gml"),
    ],
)
def test_files_written_by_networkx(tmp_path, write, suffix, kind, compression):
    graph = kind([(3, 2), (2, 3), (3, 3)])
    graph.add_edge(2, 1, weight=0.5, color="dark red")
    power, water = tmp_path / f"power{suffix}{compression}", tmp_path / "water.txt"
    write(graph, str(power))
    water.write_text("1 10\n")
    G_A, G_B = read_layers([power, water])
    assert type(G_A) is nx.Graph
    assert (G_A.name, G_B.name) == ("power", "water")
    assert list(G_A) == list(G_B) == [1, 2, 3, 10]
    assert sorted(G_A.edges(data=True)) == [(1, 2, {}), (2, 3, {})]
    assert list(G_B.edges) == [(1, 10)]


@pytest.mark.parametrize(
    "text",
    [
        "1 2 0,5\n2 3 1\n",
        "Power grid edges\n1 2\n2 3\n",
        "# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
        "weight;to;from\n7;2;1\n8;3;2\n",
        "node1,node2\n1,2\n2,3\n",
        "u v\n1 2\n2 3\n",
        "layer,source,target\npower,1,2\npower,2,3\n",
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ]"
        " edge [ source 2 target 1 ] edge [ source 2 target 3 ] ]",
    ],
)
def test_ordinary_forms(read, text):
    assert list(read(text)[0].edges) == [(1, 2), (2, 3)]


def test_ids_are_typed_over_all_files(read):
    assert [list(graph) for graph in read("1 2\n", "2 x\n")] == [["1", "2", "x"]] * 2


def test_graphml_keeps_names_attributes_and_lone_nodes(read):
    graph = nx.Graph([("n0", "n1")])
    graph.add_nodes_from((f"n{i}", {"name": name, "cost": i}) for i, name in enumerate("cba"))
    G_A, _ = read("\n".join(nx.generate_graphml(graph)), "a b\n")
    assert list(G_A.edges) == [("b", "c")]
    assert dict(G_A.nodes(data="cost")) == {"a": 2, "b": 1, "c": 0}


def test_first_row_that_may_be_a_header(read):
    with pytest.warns(UserWarning, match="line 1: .* was read as a link"):
        assert read("von nach\na b\nb c\n")[0].has_edge("von", "nach")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("7 8\n", r"none of its nodes \('7', '8'\) is in another file \('1', '2'\)"),
        ("1 2\n3\n", "line 2: short row"),
        ("von nach\n1 2\n2 3\n", "line 1: .* header with unknown names"),
        ("1 1 2 1\n2 1 3 1\n", "line 1: the rows have more fields"),
        ("".join(f"{1 + i % 2} {i} {i + 1}\n" for i in range(9)), "line 1: .*multiplex"),
        ("bus a b\nbus b c\n", "line 1: .*'b' is not a weight"),
        ("from,to,layer\n1,2,bus\n2,3,tram\n", "line 3: the file holds several layers"),
        (
            "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 layer 1 ]"
            " edge [ source 1 target 2 layer 2 ] ]",
            "several layers",
        ),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "a second node has the id 1"),
        ("graph [ node [ id 1 ]", "not valid GML"),
        ("<graphml>\n<graph>", "not valid GraphML .*line 2"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(ValueError, match=rf"^.*layer0\.txt.*{message}.*; .+\Z"):
        read(text, "1 2\n")

"""Every format: random networks read back equal, and damaged files fail cleanly."""

import gzip
import io
import random
import re
import warnings
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import writers
from hypothesis import settings

from nx_interdep import read_layers, read_multiplex
from nx_interdep._reading.common import limits
from nx_interdep._reading.mutual.contents import Request
from nx_interdep._reading.mutual.formats import numbered

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ODD_LABELS = [
    "Zürich", "New York", "Washington, DC", "O'Hare", 'The "Hub"', "Pump #2", "007", "7", "東京",
    "a;b", "x|y", "<tag>&amp;", "*star", "50%", "NA", "from", "-1", "1.5", "[0]", "😀",
]  # fmt: skip
SEEDS = range(settings().max_examples // 15)


def by_name(function):
    return function.__name__


def random_layers(seed):
    rng = random.Random(seed)
    n = rng.randint(6, 14)
    nodes = rng.sample(ODD_LABELS if seed % 3 else range(-3, 500), n)
    layers = {}
    for name in rng.sample(["grid", "rail road", "Straße", "x2"], rng.randint(2, 3)):
        graph = layers[name] = nx.empty_graph(nodes)
        nx.add_path(graph, rng.sample(nodes, n))
        graph.add_edges_from(rng.sample(nodes, 2) for _ in range(rng.randrange(n)))
    return layers


def same(graph, other):
    return set(graph) == set(other) and nx.utils.edges_equal(graph.edges, other.edges)


@pytest.mark.parametrize("write", writers.MULTIPLEX, ids=by_name)
def test_multiplex_round_trip(write, tmp_path):
    for seed in SEEDS:
        layers = random_layers(seed)
        names = range(1, len(layers) + 1) if write is writers.infomap else layers
        read = read_multiplex(write(layers, tmp_path), names)
        assert all(map(same, read.values(), layers.values())), seed
        assert len(read_multiplex(write(layers, tmp_path))) == len(layers)


@pytest.mark.parametrize("write", writers.ONE_LAYER, ids=by_name)
def test_layer_round_trip(write, tmp_path):
    for seed in SEEDS:
        graphs = list(random_layers(seed).values())
        read = read_layers(write(graph, tmp_path / f"{i}.txt") for i, graph in enumerate(graphs))
        assert all(map(same, read, graphs)), seed


@pytest.mark.parametrize("n", [3, 4, 5, 6, 9])
def test_matrices_with_few_labels(n, tmp_path):
    graph, path = nx.wheel_graph(n), tmp_path / "matrix.csv"
    np.savetxt(path, nx.to_numpy_array(graph) * 2.5)
    assert same(read_layers(path)[0], graph)
    named = nx.relabel_nodes(graph, lambda node: f"site {node}")
    for options in {"index": False}, {"header": False}:
        nx.to_pandas_adjacency(named, dtype=int).to_csv(path, **options)
        assert same(read_layers(path)[0], named)
    assert same(read_layers(pd.DataFrame(np.triu(nx.to_numpy_array(graph))))[0], graph)


@pytest.mark.parametrize("text", ["1 2\n2 3\n", "1 2 5\n2 3 1\n3 1 2\n", "0 1 1\n1 2 1\n2 0 1\n"])
def test_square_edge_lists_are_no_matrices(text):
    (graph,) = read_layers(io.StringIO(text))
    assert same(graph, nx.Graph(tuple(map(int, row.split()[:2])) for row in text.splitlines()))


@pytest.mark.parametrize("seed", range(40))
def test_the_short_cut_for_large_files_changes_nothing(seed, monkeypatch):
    rng = random.Random(seed)
    tops = rng.choice(
        [(40, 40), (3, 40, 40), (3, 40, 40, 5), (40, 40, 2), (40, 2, 40, 2), (2, 10**15, 30)]
    )
    rows = (rng.choice(" \t").join(["{}"] * len(tops)) + "\n") * 150
    text = rows.format(*(rng.randrange(top) for top in tops * 150)) + rng.choice(
        ["", "", "07 1 1\n"]
    )

    def outcome(read):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                result = read(io.StringIO(text))
            except ValueError as error:
                return str(error)
        graphs = list(result.items() if read is read_multiplex else enumerate(result))
        assert all(g[u][v] is g[v][u] for _, g in graphs for u, v in g.edges)
        assert all(len({id(d) for *_, d in g.edges(data=True)}) == g.size() for _, g in graphs)
        return len(caught), [(key, list(nx.to_dict_of_lists(g).items())) for key, g in graphs]

    usual = outcome(read_multiplex), outcome(read_layers)
    monkeypatch.setattr(numbered, "SMALLEST", 100)
    assert (outcome(read_multiplex), outcome(read_layers)) == usual


def test_the_short_cut_is_taken():
    text = "".join(f"{i % 2} {i} {i + 1}\n" for i in range(10_000))
    assert numbered.parse_numbered("text", text, Request(None)).numbered.keys() == {"0", "1"}


PIECES = [
    b"", b"\n", b",", b";", b'"', b" ", b"*", b"#", b"[", b"]", b"<", b">", b"0", b"-1", b"9" * 30,
    b"9" * 5000, b"\xff", b"\x00", b"1e999", b":", b"*Matrix", b"#EDGES", b"\xc2\xb2", b"&", b"nan",
]  # fmt: skip


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        at, lines = rng.randint(0, len(data)), data.split(b"\n")
        i, j = rng.randrange(len(lines)), rng.randrange(len(lines))
        tokens = re.split(rb"(\w+)", data)
        k = rng.randrange(len(tokens))
        data = rng.choice(
            [
                data[:at] + rng.choice(PIECES) + data[at + rng.choice([0, 1, 5]) :],
                b"".join([*tokens[:k], rng.choice([*PIECES, *tokens]), *tokens[k + 1 :]]),
                b"\n".join([*lines[:i], lines[j], *lines[i:]]),
                b"\n".join(lines[:i] + lines[i + rng.randint(1, 3) :]),
                data[:at],
            ]
        )
    return data


def mutated_workbook(data, rng):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
        victim = rng.choice([name for name in old.namelist() if name.startswith("xl/")])
        for name in old.namelist():
            new.writestr(name, mutated(old.read(name), rng) if name == victim else old.read(name))
    return packed.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize("write", writers.MULTIPLEX + writers.ONE_LAYER, ids=by_name)
def test_damaged_files_give_graphs_or_an_error_that_names_them(write, tmp_path):
    layers = random_layers(1)
    if write in writers.ONE_LAYER:
        path = write(next(iter(layers.values())), tmp_path / "net.txt")
    else:
        path = write(layers, tmp_path)
    path = (
        path
        if isinstance(path, Path)
        else writers.save(tmp_path / "plain", writers.rows_of(random_layers(3)))
    )
    data, rng, refused = path.read_bytes(), random.Random(0), 0
    for _ in range(settings().max_examples):
        inside = path.suffix == ".xlsx" and rng.random() < 0.8
        path.write_bytes((mutated_workbook if inside else mutated)(data, rng))
        for read in read_multiplex, read_layers:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", UserWarning)
                    result = read(path)
                graphs = result.values() if read is read_multiplex else result
                assert {type(graph) for graph in graphs} == {nx.Graph}
            except ValueError as error:
                assert str(error).startswith(str(tmp_path)), path.read_bytes()[:2000]
                refused += 1
    assert refused > 0


def graphml(body, keys=""):
    return io.StringIO(
        f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}{body}</graphml>'
    )


def test_graphml_defaults_and_later_graphs():
    keys = (
        '<key id="l" for="edge" attr.name="layer"><default>grid</default></key>'
        '<key id="c" for="node" attr.name="cost" attr.type="int"><default>2</default></key>'
    )
    links = '<edge id="e" source="a" target="b"/>'
    links += '<edge id="e" source="a" target="b"><data key="l">radio</data></edge>'
    layers = read_multiplex(graphml(f'<graph><node id="a"/><node id="b"/>{links}</graph>', keys))
    assert [(key, list(graph.edges)) for key, graph in layers.items()] == [
        ("grid", [("a", "b")]),
        ("radio", [("a", "b")]),
    ]
    assert layers["grid"].nodes["a"] == {"cost": 2}
    two = '<graph id="x"><edge source="a" target="b"/></graph>'
    two += '<graph id="y"><edge source="b" target="c"/></graph>'
    assert [list(graph.edges) for graph in read_multiplex(graphml(two)).values()] == [
        [("a", "b")],
        [("b", "c")],
    ]
    with pytest.raises(ValueError, match=r"several layers \('x', 'y'\)"):
        read_layers(graphml(two))


@pytest.mark.parametrize(
    "text",
    [
        "1 a 2 a 1\n1 b 2 b 1\n1 a 1 b 1\n1 a 2 b 1\n2 a 1 b 1\n",
        "#TYPE\nmultilayer\n#EDGES\n1,a,2,a\n1,b,2,b\n1,a,1,b\n1,a,2,b\n2,a,1,b\n",
        "*Multilayer\n1 1 1 2\n2 1 2 2\n1 1 2 1\n1 1 2 2\n1 2 2 1\n",
    ],
)
def test_links_between_layers_are_counted(text):
    with pytest.warns(UserWarning, match="2 links join different nodes in different layers"):
        assert [list(graph.edges) for graph in read_multiplex(io.StringIO(text)).values()] == [
            [(1, 2)]
        ] * 2


@pytest.mark.parametrize(
    "header",
    [
        "bus0,bus1,x", "F_BUS,T_BUS,x", "fbus,tbus,r", "FromBus,ToBus,total",
        "sub_a_node,sub_z_node,km", "Upstream Manhole,Downstream Manhole,x",
        "from_bus,to_bus,from_bus_name", "US_NODE_ID,DS_NODE_ID,x",
    ],
)  # fmt: skip
def test_headers_are_recognised_by_their_words(header):
    assert list(read_layers(io.StringIO(f"{header}\n1,2,9\n2,3,8\n"))[0].edges) == [(1, 2), (2, 3)]


@pytest.mark.parametrize("names", ["bus_a bus_b bus_c", "bus0 bus1 bus2", "hv_bus lv_bus mv_bus"])
def test_nodes_that_are_named_like_a_header(names):
    a, b, c = names.split()
    assert read_layers(io.StringIO(f"{a} {b}\n{b} {c}\n"))[0].number_of_edges() == 2


@pytest.mark.parametrize(
    ("name", "kept", "dropped"),
    [
        ("status", "1", "0"),
        ("BR_STATUS", "1.0", "0.0"),
        ("In Service", "yes", "No"),
        ("STATUS", "IN SERVICE", "Out-of-service"),
        ("outOfService", "false", "TRUE"),
        ("status", "", "planned"),
    ],
)
def test_rows_out_of_service(name, kept, dropped):
    text = f"from,to,{name}\n1,2,{kept}\n2,3,{dropped}\n1,3,{kept}\n3,4,{dropped}\n"
    with pytest.warns(UserWarning, match="line 3: 2 rows are out of service"):
        assert list(read_layers(io.StringIO(text))[0].edges) == [(1, 2), (1, 3)]


def test_links_out_of_service_in_graphml():
    graph = nx.Graph([(1, 2, {"in_service": True}), (2, 3, {"in_service": False})])
    with pytest.warns(UserWarning, match="1 row is out of service"):
        assert list(read_layers(io.StringIO("\n".join(nx.generate_graphml(graph))))[0].edges) == [
            (1, 2)
        ]


def test_ids_that_look_alike_draw_one_warning(tmp_path):
    (tmp_path / "a.csv").write_text("from,to\nBern,Chur\nChur,Sion\nSion.,Bern\n", encoding="utf-8")
    (tmp_path / "b.csv").write_text(
        "from,to\nBern,Chur\nChur,Sion\nSion.,\uff22ERN\nBern,Sion.\n", encoding="utf-8"
    )
    with pytest.warns(UserWarning) as caught:
        first, _ = read_layers([tmp_path / "a.csv", tmp_path / "b.csv"])
    (message,) = (str(warning.message) for warning in caught)
    assert re.search(r"'Bern' \(.*a.csv, line 2\) and '\uff22ERN' \(.*b.csv, line 4\)", message)
    assert re.search(r"'Sion' \(.*line 3\) and 'Sion.' \(.*line 4\)", message)
    assert len(first) == 5


def test_data_frames_keep_their_labels_and_open_files_stay_open(tmp_path):
    frame = pd.DataFrame({"u": [(0, 1), "7"], "v": ["7", 2.0], "layer": [1, 1]})
    before = frame.copy()
    assert same(read_multiplex(frame)[1], nx.path_graph([(0, 1), "7", 2]))
    assert frame.equals(before)
    assert list(read_multiplex(pd.DataFrame([[1, 5, 6], [2, 6, 7]]))[2].edges) == [(6, 7)]
    (tmp_path / "net.edges").write_bytes(gzip.compress(b"1 5 6\n"))
    (tmp_path / "net_nodes.txt").write_text("5 Bank\n")
    with open(tmp_path / "net.edges", "rb") as file:
        assert read_multiplex(file)[1].nodes[5] == {"label": "Bank"}
        assert not file.closed
    with pytest.raises(TypeError, match="a path, an open file or a DataFrame"):
        read_multiplex(3)


@pytest.mark.parametrize(
    ("columns", "error", "message"),
    [
        ("from", TypeError, "list or a mapping"),
        (["a"], ValueError, r"\[FROM, TO\]"),
        ({"source": "a"}, ValueError, "both source and target"),
        ({"colour": "a"}, ValueError, "role 'colour'"),
        (["a", "a"], ValueError, "two roles"),
        (["a", "z"], ValueError, "no header has the columns 'a', 'z'; choose among 'a', 'b'"),
        ([0, 7], ValueError, "short row"),
    ],
)
def test_bad_columns(columns, error, message):
    with pytest.raises(error, match=message):
        read_layers(io.StringIO("a,b\n1,2\n"), columns=columns)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"1 2\n" + b"," * 1_000_001, "line 2: the line is longer than the limit"),
        (b"<graphml>" + b"<graph><node>" * 100_000, "nested deeper"),
        (b"graph [" + b" a [" * 100_000, "nested deeper"),
        (b'<!DOCTYPE x [<!ENTITY a "b">]><graphml/>', "XML entities"),
        (b"*Vertices 999999999999\n*Edges\n1 2\n", "neither lists nor links"),
        (b"<graphml>" + b"<key><default/></key>" * 201 + b"<graph/></graphml>", "200 defaults"),
        (gzip.compress(b"1 2\n" * 5_000_000, mtime=0) * 200, "unpacks to more than"),
    ],
    ids=["line", "graphml", "gml", "entities", "vertices", "defaults", "gzip"],
)
def test_limits(tmp_path, data, message):
    (tmp_path / "huge").write_bytes(data)
    with pytest.raises(ValueError, match=f"huge.*{message}"):
        read_layers(tmp_path / "huge")


def test_the_limit_on_layers():
    text = "".join(f"{i} {i} {i + 1}\n" for i in range(5000))
    with pytest.raises(ValueError, match=r"5,000 layers of 5,001 nodes .* choose fewer layers"):
        read_multiplex(io.StringIO(text))
    assert list(read_multiplex(io.StringIO(text), [7, 8])[7]) == [7, 8, 9]


def test_the_limit_on_workbooks(tmp_path, monkeypatch):
    path = writers.workbook(random_layers(0), tmp_path)
    monkeypatch.setattr(limits, "MOST_UNPACKED", 5000)
    with pytest.raises(ValueError, match=r"net\.xlsx: it unpacks"):
        read_multiplex(path)

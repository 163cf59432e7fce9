import csv
import gc
import gzip

import networkx as nx
import pytest
from systems import OWN_DATA

from nx_interdep import read_multiplex

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "1 1 2\n1 2 3\n2 1 3\n2 3 10\n"
LINKS = {1: [(1, 2), (2, 3)], 2: [(1, 3), (3, 10)]}
NAMED = "rail Zürich Bern\nrail Bern Genève\nair Genève Zürich\n"
NAMED_LINKS = {"rail": [("Bern", "Genève"), ("Bern", "Zürich")], "air": [("Genève", "Zürich")]}


def links(graphs):
    return {key: sorted(graph.edges) for key, graph in graphs.items()}


def rows(form, text=CLEAN):
    return "".join(form.format(*line.split()) + "\n" for line in text.splitlines())


@pytest.fixture
def read(tmp_path):
    def read(content, *args, name="net_multiplex.edges", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_multiplex(path, *args, **options)

    return read


@pytest.mark.parametrize(
    ("top", "form"),
    [
        ("", "{} {} {}"),
        ("", "  {}   {}\t{}  1e-3 \r"),
        ("", "{} {} {}\t0.5"),
        ("", "{} {} {} 0,5"),
        ("", "{} {} {} # checked, twice\n"),
        ("", "{}, {}, {}"),
        ("", "{};{};{};0,5"),
        ("", "{}|{}|{}"),
        ("", '"{}" "{}" "{}"'),
        ("", "'{}','{}','{}'"),
        ("", "{},{},{},,\n,,,,"),
        ("# Links, by layer\n% from a survey\n\n", "{} {} {}"),
        ("Toy\n", "{} {} {}"),
        ("Toy network\nCollected in the spring of 2020\n", "{} {} {} 1"),
        ("Toy multiplex network\n", "{} {} {} 1"),
        ("Flights from Paris to Rome, by airline\n", "{} {} {}"),
        ("layer node node weight\n", "{} {} {}"),
        ("layerID nodeID nodeID weight\n", "{} {} {} 1"),
        ("# source target layer\n", "{1} {2} {0}"),
        ("# source target layer\n" + "# a note\n" * 30, "{1} {2} {0}"),
        ("", '{},{},{} # a "spur"'),
        ("", '{},{},"{}" # a "spur"'),
        ("# Columns: from to layer [weight]\n", "{1} {2} {0}"),
        ("Toy network,,\n\nFrom,To,Layer\n", "{1},{2},{0}"),
        ("Toy multiplex network\nu v layer\n", "{1} {2} {0}"),
        ("sep=;\nWeight;Target ID;Layer ID;Source ID\n", "1,5;{2};{0};{1}"),
        ("Source,Target,Type,Id,Layer\n", "{1},{2},Undirected,0,{0}"),
        (",node_1,node_2,relation\n", "0,{1},{2},{0}"),
        ("gene_a\tgene_b\tinteraction\n", "{1}\t{2}\t{0}"),
        ("a,b,layer\n", "{1},{2},{0}"),
        ("src,dst,layer,note\n", '{1},{2},{0},"two\n""lines"", quoted"'),
        ("", "{1} {0} {2} {0} 1"),
        ("", "{1} {0} {2} {0}"),
        ("node.from layer.from node.to layer.to weight\n", "{1} {0} {2} {0} 1"),
        ("source_layer,target_layer,source,target\n", "{0},{0},{1},{2}"),
        ("# source target layer\n", "{1} {2} {0} 0.5"),
        ("supplier_id,supplier_name,source,target,layer\n", "9,x,{1},{2},{0}"),
        ("node1,node2,layer,from_station,to_station\n", "{1},{2},{0},a,b"),
        ("u,v,layer,bus0,bus1\n", "{1},{2},{0},a,b"),
        ("start,end,layer,from_bus,to_bus\n", "1990,2020,{0},{1},{2}"),
        ("hv_bus,lv_bus,layer,v1,v2\n", "{1},{2},{0},110,20"),
        ("", "source,target,layer\n{1},{2},{0}"),
    ],
)
def test_ordinary_forms(read, top, form):
    graphs = read(top + rows(form))
    assert links(graphs) == LINKS
    assert [list(graph) for graph in graphs.values()] == [[1, 2, 3, 10]] * 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings(read, encoding, newline):
    data = NAMED.replace("\n", newline).encode(encoding)
    assert links(read(data)) == NAMED_LINKS
    assert links(read(gzip.compress(data), name="net.edges.gz")) == NAMED_LINKS


def test_code_page_is_guessed_aloud_or_named(read):
    with pytest.warns(UserWarning, match="line 1: .* read as Windows-1252"):
        assert links(read(NAMED.encode("cp1252"))) == NAMED_LINKS
    assert list(read("1 Омск Уфа".encode("cp1251"), encoding="cp1251")[1]) == ["Омск", "Уфа"]
    with pytest.raises(ValueError, match="unknown encoding 'ansi-9'"):
        read(CLEAN, encoding="ansi-9")


def test_accents_are_composed(read):
    assert links(read(NAMED.replace("ü", "u\u0308", 1))) == NAMED_LINKS


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("1 007 7\n1 7 8\n", ["007", "7", "8"]),
        ("1 -1 0\n1 0 4294967296\n", [-1, 0, 4294967296]),
        ("1 1 2\n1 2 x\n", ["1", "2", "x"]),
        ("1 node1 node2\n1 node2 node3\n", ["node1", "node2", "node3"]),
        ("a u v\na v w\n", ["u", "v", "w"]),
        ("a source x\na x target\na source target\n", ["source", "target", "x"]),
        ('1 "New York" O\'Hare\n', ["New York", "O'Hare"]),
        ('1,"Washington, DC",Pump #2\n', ["Pump #2", "Washington, DC"]),
        ("1,x,'Pump # 2'\n", ["Pump # 2", "x"]),
        ("1\tNew York\tNA\n", ["NA", "New York"]),
    ],
)
def test_ids(read, text, nodes):
    (graph,) = read(text).values()
    assert list(graph) == nodes
    assert graph.number_of_edges() == text.count("\n")


def test_weights_loops_and_directions_are_ignored(read):
    graphs = read("10 1 2 5\n10 2 1 0\n10 3 3 1\n9 2 4\n")
    assert list(links(graphs).items()) == [(9, [(2, 4)]), (10, [(1, 2)])]
    assert list(graphs[10]) == [1, 2, 3, 4]
    assert graphs[10].edges[1, 2] == {}
    assert gc.isenabled()


def test_choice_of_layers(read):
    graphs = read(CLEAN + "3 10 x\n", ["2", 1])
    assert list(graphs) == [2, 1]
    assert list(graphs[1]) == ["1", "10", "2", "3"]
    assert list(read(NAMED, "air")["air"]) == ["Genève", "Zürich"]
    assert list(read("01 1 2\n1 2 3\n")) == ["01", "1"]


@pytest.mark.parametrize(
    ("layers", "message"),
    [([1, 3], "no layer '3'; choose among '1', '2'"), ([1, "1"], "twice"), ([], "no layer is")],
)
def test_bad_choice_of_layers(read, layers, message):
    with pytest.raises(ValueError, match=message):
        read(CLEAN, layers)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no links"),
        ("layer,source,target\n", "no links"),
        (CLEAN + "\n2 4\n", "line 6: short row"),
        ("2 4\n" + CLEAN, "line 1: short row"),
        ("rail Bern\n" + NAMED, "line 1: short row"),
        (rows("{} {} {} 1") + "2 4 1\n", "line 5: short row"),
        ("layer,source,target\n1,2,3\n1,,3\n", "line 3: an id is missing"),
        (CLEAN + "2 NA 3\n", "line 5: an id is missing"),
        (CLEAN + "2 1.0 2\n", "line 5: '1.0' and '1' may be one id"),
        (CLEAN + "Total: 4 rows\n", "line 5: .* may be a title"),
        ("von nach ebene\n" + CLEAN, "line 1: .* header with unknown names"),
        ("Swiss transport network\n" + NAMED, "line 1: .* may be a title"),
        (NAMED + "air Bern New York\n", "line 4: .*'York' is not a weight"),
        ("layer,from,to\n1,Washington, DC,Bern\n", "line 2: expected at most 3"),
        (rows("{1} {2} {0}", NAMED + "air Bern Genève\n"), "look like 'node node layer'"),
        ("source,target,weight\n1,2,3\n", "line 1: .* no layer column"),
        ("source,target,type,mode\n1,2,3,4\n", "line 1: .*'type', 'mode' all may hold"),
        ('1,2,3\n1,"2,4\n1,3,4\n', "line 2: a quote is not closed"),
        ("from,to,layer\na,b,1\n#tag,a,1\n", "line 3: '#tag' may start a comment"),
        (NAMED.encode() + b"air Bern Z\xfcrich\n", "line 4: byte 0xfc"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "gzip data is damaged"),
        (b"PK\x03\x04\x14\x00", "workbook"),
        ("<graphml></graphml>", "this is GraphML"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(ValueError, match=rf"^.*net_multiplex\.edges.*{message}.*; .+\Z"):
        read(content)


@pytest.mark.parametrize(
    "nodes",
    [
        "nodeID nodeLabel lat\n1 Bank 51.5\n2 Baker Street 52\n99 Unused 0\n",
        "Node labels\n# nodeID nodeLabel lat\n1 Bank 51.5\n2 'Baker Street' 52\n",
        "\ufefflat;Name;ID\r\n51.5;Bank;1\r\n52;Baker Street;2\r\n",
    ],
)
def test_label_files(read, tmp_path, nodes):
    (tmp_path / "net_nodes.txt").write_bytes(nodes.encode())
    (tmp_path / "net_layers.txt").write_text("layerID layerLabel\n1 Tube, all lines\n2 DLR\n")
    graphs = read(CLEAN, ["DLR", 1])
    assert [(key, graph.name) for key, graph in graphs.items()] == [
        (2, "DLR"),
        (1, "Tube, all lines"),
    ]
    assert dict(graphs[2].nodes(data=True)) == {
        1: {"label": "Bank", "lat": 51.5},
        2: {"label": "Baker Street", "lat": 52.0},
        3: {},
        10: {},
    }


def test_label_file_without_header(read, tmp_path):
    (tmp_path / "net_nodes.txt").write_text("1 007\n2 Baker Street\n")
    graph = read(CLEAN, name="net.edges")[1]
    assert nx.get_node_attributes(graph, "label") == {1: "007", 2: "Baker Street"}


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("1 bus\n1 tram\n", "net_layers.txt, line 2: layer '1' is listed twice"),
        ("layerID layerLabel\n1\n", "net_layers.txt, line 2: expected the fields"),
        ("1 bus\n2 bus\n", "several layers are called 'bus'"),
    ],
)
def test_bad_label_files(read, tmp_path, labels, message):
    (tmp_path / "net_layers.txt").write_text(labels)
    with pytest.raises(ValueError, match=message):
        read(CLEAN, ["bus"])


def test_label_file_of_another_network(read, tmp_path):
    (tmp_path / "net_nodes.txt").write_text("77 Bank\n")
    with pytest.warns(UserWarning, match="labels were not used"):
        assert links(read(CLEAN)) == LINKS


def test_node_counts_of_benchmarks(data_dir):
    with (OWN_DATA / "optima.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith("real")]
    cases = {(row["file"], row["layer_a"], row["layer_b"], row["n"]) for row in rows}
    cases.add(("real/sacchpomb_genetic_multiplex.edges", "4", "6", "3047"))
    cases.add(("real/homo_genetic_multiplex.edges", "1", "2", "17582"))
    for name, *layers, n in cases:
        assert [len(G) for G in read_multiplex(data_dir / name, layers).values()] == [int(n)] * 2


def test_london_labels(data_dir):
    graphs = read_multiplex(data_dir / "real/london_transport_multiplex.edges", [1, "DLR"])
    assert graphs[1].name == "Tube (All underground lines aggregated)"
    assert graphs[3].nodes[1]["label"] == "westham"
    assert graphs[3].nodes[1]["nodeLat"] == pytest.approx(51.5285, abs=1e-4)

"""Follow the mend that each message proposes, and get the right graphs."""

import gzip
import io
import json
import re
import warnings
import zipfile
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from systems import INPUTS

import nx_interdep as nxi
from nx_interdep._reading.common import limits

PATH, RING = nx.path_graph(range(1, 8)), nx.cycle_graph(range(1, 8))
LINKS = [(layer, u, v) for layer, graph in enumerate([PATH, RING], 1) for u, v in graph.edges]


def both(form, top=""):
    return top + "".join(form.format(l=layer, u=u, v=v) + "\n" for layer, u, v in LINKS)


def path(form, top=""):
    links = reversed(list(PATH.edges))
    return top + "".join(form.format(i=i, u=u, v=v) + "\n" for i, (u, v) in enumerate(links, 1))


PLAIN, CSV = both("{l} {u} {v}"), both("{u},{v},{l}", "from,to,layer\n")
NOTED = both("{u},{v},{l},x", "from,to,layer,note\n")
MPX = both("{u},{v},{l}", "#TYPE multiplex\n#LAYERS\n1\n2\n#EDGES\n")
PAJEK = path("{u} {v}", "*Vertices 7\n*Edges\n")
GML = "\n".join(nx.generate_gml(PATH))
GRAPHML = "\n".join(nx.generate_graphml(PATH))
MATRIX = nx.to_pandas_adjacency(PATH, dtype=int).to_csv()


def layered_gml(**extra):
    graph = nx.MultiGraph([(u, v, {"layer": layer, **extra}) for layer, u, v in LINKS])
    return "\n".join(nx.generate_gml(graph))


def multiplex(source, **options):
    return list(nxi.read_multiplex(source, **options).values())


def layer(source, **options):
    return nxi.read_layers(source, **options)


def complaint(read):
    """Return the error or the first warning."""
    with warnings.catch_warnings(), pytest.raises((ValueError, UserWarning)) as caught:
        warnings.simplefilter("error")
        read()
    return str(caught.value)


def check(read):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        graphs = read()
    assert 1 <= len(graphs) <= 2
    for graph, expected in zip(graphs, [PATH, RING], strict=False):
        assert list(graph) == list(expected)
        assert nx.utils.edges_equal(graph.edges, expected.edges)
    return graphs


# The reader, the file, the advice, and an edit of the file that follows it.
EDITS = [
    (multiplex, "", "write one 'layer node node' per line", ("", PLAIN)),
    (multiplex, PLAIN + "2 4\n", "complete the row or delete it", ("2 4\n", "2 4 5\n")),
    (multiplex, both("{l} {u} {v} 1") + "2 7 1\n", "4 fields", ("\n2 7 1\n", "\n2 7 1 1\n")),
    (multiplex, "Our small town\n" + PLAIN, "delete it if it is a title", ("Our small town\n", "")),
    (multiplex, CSV + "4,,2\n", "fill it in or remove the row", ("4,,2", "4,5,2")),
    (multiplex, CSV + "4.0,5,2\n", "spell them alike", ("4.0", "4")),
    (multiplex, CSV + "4E+00,5,2\n", "spell them alike", ("4E+00", "4")),
    (multiplex, CSV + "4.,5,2\n", "spell them alike", ("4.,", "4,")),
    (multiplex, CSV + '"4,5,2\n', 'end the field with "', ('"4', '"4"')),
    (multiplex, CSV + '"4\n3",5,2\n', "close the quote", ('"4\n3"', '"4"')),
    (multiplex, CSV + "#old,5,2\n", "put a space after the #", ("#old", "# old")),
    (multiplex, NOTED + "4,5,2,a,b\n", "put quotes", ("a,b", '"a,b"')),
    (multiplex, "#" + NOTED.replace(",note", ""), "name every column", ("layer", "layer,note")),
    (multiplex, PLAIN.replace("\n", " " * 80_000), "one row per line", (" " * 80_000, "\n")),
    (multiplex, MPX + "4,5\n", "complete the row or delete it", ("4,5\n", "")),
    (multiplex, MPX.replace("multiplex", "plex"), "write multiplex or", ("plex", "multiplex")),
    (multiplex, MPX + "#checked\n", "start a comment with --", ("#checked", "-- checked")),
    (multiplex, MPX + '"4,5,2\n', "mend its quotes", ('"4', '"4"')),
    (
        multiplex,
        both("{u},L{l},{v},L{l}", "#LAYERS\nL1\nL2\n#EDGES\n"),
        "start the file with #TYPE multilayer",
        ("#LAYERS", "#TYPE multilayer\n#LAYERS"),
    ),
    (multiplex, layered_gml().replace("layer 2", "", 1), "give it one", ("    \n", "layer 2\n")),
    (layer, PAJEK.replace("*Edges", "*Lines"), "under *Edges", ("*Lines", "*Edges")),
    (layer, PAJEK + "four 5\n", "the numbers of its vertices", ("four", "4")),
    (layer, PAJEK.replace("s 7", "s 6"), "raise the count", ("s 6", "s 7")),
    (layer, PAJEK.replace("s 7", "s 7000000"), "lower the number", ("7000000", "7")),
    (layer, PAJEK.replace("s 7", "s 7\n1\n1"), "keep one row", ("7\n1\n1", "7\n1")),
    (layer, PAJEK.replace("s 7", 's 7\n1 "1"\n2 "1"'), "its own label", ('2 "1"', '2 "2"')),
    (layer, PAJEK + "*Matrix\n0 1 0\n0 0 0 0\n", "one whole row per line", ("0 1 0\n", "0 1 0 ")),
    (layer, MATRIX.replace("4,0,0,1", "4,0,0,x"), "write 1 for a link", ("x", "1")),
    (layer, GML.replace('"2"', '"1"'), "its own label", ('1\n    label "1"', '1\n    label "2"')),
    (layer, GML.replace('"7"', '"7'), "close it", ('"7', '"7"')),
    (layer, GRAPHML.replace("</graph>", "<graph>"), "mend it", ("<graph>", "</graph>")),
    (layer, '<!DOCTYPE x [<!ENTITY a "b">]>' + GRAPHML, "write them out", ('<!ENTITY a "b">', "")),
]  # fmt: skip


@pytest.mark.parametrize(("read", "text", "advice", "edit"), EDITS, ids=[e[2] for e in EDITS])
def test_advice_to_edit_the_file(read, text, advice, edit):
    assert advice in complaint(lambda: read(io.StringIO(text)))
    assert len(check(lambda: read(io.StringIO(text.replace(*edit))))) == 1 + (read is multiplex)


# The reader, the file, and the columns to choose. Where the message offers some, they are these.
COLUMNS = [
    (layer, path("{i},{u},{v}", "NR,VON,NACH\n"), ["VON", "NACH"]),
    (layer, path("{i},{u},{v}", "NR,VON,NACH\n"), [1, 2]),
    (layer, path("{i},{u},{v}", "#NR,VON,NACH\n"), ["VON", "NACH"]),
    (layer, path("{i},{u},{v}", "#NR,VON,NACH\n"), [1, 2]),
    (layer, path("{i} {u} {v}"), [1, 2]),
    (layer, path("{u},{v},0.4,0.1,9"), [0, 1]),
    (layer, path("{u},9,{v}", "hv_bus,mv_bus,lv_bus\n"), ["hv_bus", "lv_bus"]),
    (layer, path("{u},{v}", "supplier,dependent\n"), ["supplier", "dependent"]),
    (multiplex, both("{u} {v} {l}", "von nach ebene\n"), ["ebene", "von", "nach"]),
    (multiplex, both("{u} {v} {l}", "von an art\n"), {"from": "von", "to": "an", "layer": "art"}),
    (multiplex, both("{u} {v} L{l}"), [2, 0, 1]),
    (multiplex, both("{u},{v},{l},x", "from,to,type,mode\n"), ["from", "to", "type"]),
    (multiplex, both("{u},{v},{l}", "from,to,owner\n"), {"layer": "owner"}),
    (multiplex, both("{l} {u} {v} 0.5 2020"), [0, 1, 2]),
    (multiplex, both("{l} {u} {l} {v} 1"), [1, 0, 3, 2]),
    (multiplex, layered_gml(edge_layer=0), {"layer": "layer"}),
]  # fmt: skip


@pytest.mark.parametrize(("read", "text", "columns"), COLUMNS)
def test_advice_to_name_the_columns(read, text, columns, run, tmp_path):
    message = complaint(lambda: read(io.StringIO(text)))
    assert "columns=" in message
    assert "--columns" in message
    if re.search(r"columns=\[\d", message) and all(isinstance(c, int) for c in columns):
        assert f"columns={columns}" in message
    graphs = check(lambda: read(io.StringIO(text), columns=columns))
    (tmp_path / "net").write_text(text)
    flags = [f"{k}={v}" for k, v in columns.items()] if isinstance(columns, dict) else columns
    status, out, err = run("cascade", tmp_path / "net", "--columns", *flags)
    assert (status, err) == (0, "")
    assert f"7 nodes, {' + '.join(str(graph.size()) for graph in graphs)} links" in out


def test_four_columns_that_may_be_either_form():
    text = "1 1 2 1\n1 2 3 2\n2 1 3 2\n2 2 4 1\n1 1 4 2\n"
    message = complaint(lambda: multiplex(io.StringIO(text)))
    assert "columns=[0, 1, 2]" in message
    assert "columns=[0, 1, 2, 3]" in message
    assert list(multiplex(io.StringIO(text), columns=[0, 1, 2])[1].edges) == [(1, 3), (2, 4)]
    with pytest.warns(UserWarning, match="3 links join"):
        assert list(multiplex(io.StringIO(text), columns=[0, 1, 2, 3])[0].edges) == [(1, 2)]


def test_names_apply_to_the_files_that_have_them():
    files = (
        io.StringIO(path("{u},{v}", "VON,NACH\n")),
        io.StringIO("\n".join(nx.generate_gml(RING))),
    )
    assert len(check(lambda: layer(files, columns=["von", "nach"]))) == 2


@pytest.mark.parametrize(
    "text",
    [
        GRAPHML,
        GML,
        PAJEK,
        MATRIX,
        path("{u} {v}"),
        path("{u} {v} 0.{i}"),
        path("{u},{v}", "from,to\n"),
    ],
)
def test_advice_to_read_one_network(text, run, tmp_path):
    assert "read_layers" in complaint(lambda: multiplex(io.StringIO(text)))
    check(lambda: layer(io.StringIO(text)))
    (tmp_path / "net").write_text(text)
    assert "no --layers" in run("cascade", tmp_path / "net", "--layers", 1, 2)[2]
    assert "7 nodes, 6 links" in run("cascade", tmp_path / "net")[1]


@pytest.mark.parametrize("text", [PLAIN, both("{l} {u} {v} 1"), CSV, MPX, layered_gml()])
def test_advice_to_read_a_multiplex(text, run, tmp_path):
    assert "read_multiplex" in complaint(lambda: layer(io.StringIO(text)))
    check(lambda: multiplex(io.StringIO(text)))
    (tmp_path / "net").write_text(text)
    assert "this file alone" in run("cascade", tmp_path / "net", tmp_path / "net")[2]
    assert "7 nodes, 6 + 7 links" in run("cascade", tmp_path / "net")[1]


def test_advice_of_the_command_on_many_layers(run, tmp_path):
    (tmp_path / "net").write_text(path("{u},{v},{i}", "from,to,type\n"))
    assert (
        "--layers or, if it is one network, give its ends with --columns"
        in run("cascade", tmp_path / "net")[2]
    )
    assert "7 nodes, 6 links" in run("cascade", tmp_path / "net", "--columns", "from", "to")[1]
    assert "2 nodes, 1 links" in run("cascade", tmp_path / "net", "--layers", 3)[1]


def test_advice_on_rows_out_of_service(run, tmp_path):
    text = path("{u},{v},0", "from,to,status\n")
    assert "keep_out_of_service=True" in complaint(lambda: layer(io.StringIO(text)))
    check(lambda: layer(io.StringIO(text), keep_out_of_service=True))
    (tmp_path / "net").write_text(text)
    assert "6 links" in run("cascade", tmp_path / "net", "--keep-out-of-service")[1]
    text = path("{u},{v},closed", "from,to,status\n") + "1,7,open\n"
    assert "write 0 there" in complaint(lambda: layer(io.StringIO(text)))
    with pytest.warns(UserWarning, match="1 row is out of service"):
        assert layer(io.StringIO(text.replace("open", "0")))[0].size() == 6


def test_advice_on_choosing_layers():
    file = INPUTS / "labels" / "town_multiplex.edges"
    (offer,) = re.findall(
        'write "(.*?)"', complaint(lambda: multiplex(file, layers=["Grid", "Radio"]))
    )
    check(lambda: multiplex(file, layers=[offer, "Radio"]))
    assert "list it once" in complaint(lambda: multiplex(file, layers=[1, offer, 2]))
    check(lambda: multiplex(file, layers=[1, 2]))


def test_advice_on_label_files_and_configurations(tmp_path):
    (tmp_path / "net.edges").write_text(PLAIN)
    labels = tmp_path / "net_layers.txt"
    for text, advice, mended in [
        ("1 a\n1 b\n", "keep one row", "1 a\n"),
        ("layerID layerLabel\n1\n", "mend the row", "layerID layerLabel\n1 a\n"),
        ("8 a\n", "use the same ids", "1 a\n"),
    ]:
        labels.write_text(text)
        assert advice in complaint(lambda: multiplex(tmp_path / "net.edges"))
        labels.write_text(mended)
        assert check(lambda: multiplex(tmp_path / "net.edges"))[0].name == "a"
    (tmp_path / "config.txt").write_text("C:\\muxViz\\grid.edges;Grid\n")
    assert "put that file beside it" in complaint(lambda: multiplex(tmp_path / "config.txt"))
    (tmp_path / "grid.edges").write_text(path("{u} {v} 1"))
    check(lambda: multiplex(tmp_path / "config.txt"))


def test_advice_on_bytes(monkeypatch):
    data = ("# Омск\n" + PLAIN).encode("cp1251")
    assert "give the file's encoding" in complaint(lambda: multiplex(io.BytesIO(data)))
    assert "binary mode" in complaint(
        lambda: multiplex(io.TextIOWrapper(io.BytesIO(data), "utf-8"))
    )
    check(lambda: multiplex(io.BytesIO(data), encoding="cp1251"))
    packed = gzip.compress(PLAIN.encode())
    assert "compress it again" in complaint(lambda: multiplex(io.BytesIO(packed[:-9])))
    check(lambda: multiplex(io.BytesIO(packed)))
    monkeypatch.setattr(limits, "MOST_UNPACKED", 50)
    assert "unpack it first" in complaint(lambda: multiplex(io.BytesIO(packed)))
    check(lambda: multiplex(io.BytesIO(gzip.decompress(packed))))
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as file:
        file.writestr("net", PLAIN)
    assert "unpack it" in complaint(lambda: multiplex(io.BytesIO(archive.getvalue())))
    with zipfile.ZipFile(archive) as file:
        check(lambda: multiplex(io.BytesIO(file.read("net"))))


def test_advice_on_sheets(tmp_path):
    def write(*names):
        with pd.ExcelWriter(tmp_path / "net.xlsx") as book:
            nx.to_pandas_edgelist(PATH).to_excel(book, sheet_name="grid")
            nx.to_pandas_edgelist(RING, *names).to_excel(book, sheet_name="radio")
        return tmp_path / "net.xlsx"

    assert "head them 'from' and 'to'" in complaint(lambda: multiplex(write("von", "nach")))
    assert len(check(lambda: multiplex(write("from", "to")))) == 2


def test_advice_on_separate_networks(tmp_path):
    names = {"power.csv": "power links", "water.csv": "water links", "needs.csv": "needs"}
    files = [INPUTS / "local_ids" / name for name in names]
    assert re.search("supply.*couple", complaint(lambda: layer(files[:2])))
    nodes = [(name, v, v == 1) for name, n in [("power", 6), ("water", 4)] for v in range(1, n + 1)]
    tables = dict(zip(names.values(), files, strict=True))
    tables["nodes"] = pd.DataFrame(nodes, columns=["network", "node", "source"])
    assert nxi.supply.cascade(nxi.supply.read_tables(tables), ("power", 6)).served == 6

    ring = nx.relabel_nodes(RING, "r{}".format)
    texts = ["\n".join(nx.generate_edgelist(graph, data=False)) for graph in (PATH, ring)]
    assert re.search("same id.*couple", complaint(lambda: layer(map(io.StringIO, texts))))
    check(lambda: layer([io.StringIO(text.replace("r", "")) for text in texts]))
    grid, radio = (layer(io.StringIO(text))[0] for text in texts)
    with pytest.raises(nx.NetworkXError, match=r"same thing in both.*separate networks.*couple"):
        nxi.cascade(grid, radio)
    check(lambda: [grid, nxi.couple(grid, radio, {f"r{node}": node for node in grid})])


def from_matpower(file):
    pytest.importorskip("matpowercaseframes")
    converter = pytest.importorskip("pandapower.converter.matpower")
    graph = pytest.importorskip("pandapower.topology").create_nxgraph(converter.from_mpc(file))
    return nx.relabel_nodes(graph, lambda bus: bus + 1)  # pandapower counts from 0


def from_dl(file):
    graph = pytest.importorskip("igraph").Graph.Read_DL(file).to_networkx()
    return nx.relabel_nodes(graph, lambda node: node + 1)


MATPOWER = (
    "function mpc = grid\nmpc.version = '2';\nmpc.baseMVA = 100;\nmpc.bus = [\n"
    + "".join(f"{bus} {3 if bus == 1 else 1} 1 0 0 0 1 1 0 110 1 1.1 0.9;\n" for bus in PATH)
    + "];\nmpc.gen = [\n1 9 0 9 -9 1 100 1 9 0 0 0 0 0 0 0 0 0 0 0 0;\n];\nmpc.branch = [\n"
    + path("{u} {v} 0.01 0.05 0 9 9 9 0 0 1 -360 360;")
    + "];\n"
)
EPANET = (
    "[JUNCTIONS]\n"
    + "".join(f"{node} 10\n" for node in PATH)
    + path("P{i} {u} {v} 90 8 100", "[PIPES]\n")
    + "[OPTIONS]\nUnits GPM\n[END]\n"
)


@pytest.mark.parametrize(
    ("name", "text", "advice", "follow"),
    [
        ("net.m", MATPOWER, "MATPOWER.*from_mpc", from_matpower),
        (
            "net.inp",
            EPANET,
            "EPANET.*WaterNetworkModel",
            lambda file: pytest.importorskip("wntr.network").WaterNetworkModel(file).to_graph(),
        ),
        ("net", path("{u} {v}", "DL n=7\nformat = edgelist1\ndata:\n"), "UCINET.*Read_DL", from_dl),
        (
            "net",
            json.dumps(nx.node_link_data(PATH, edges="edges")),
            "JSON.*node_link_graph",
            lambda file: nx.node_link_graph(json.loads(Path(file).read_text()), edges="edges"),
        ),
        ("net", "\n".join(nx.generate_gexf(PATH)), "GEXF.*read_gexf", nx.read_gexf),
        (
            "net",
            path("{u} -- {v};", "graph town {\n") + "}",
            "DOT.*read_dot",
            lambda file: pytest.importorskip("pydot") and nx.nx_pydot.read_dot(file),
        ),
    ],
    ids=["matpower", "epanet", "dl", "json", "gexf", "dot"],
)
@pytest.mark.interop
def test_advice_on_formats_that_are_not_read(name, text, advice, follow, tmp_path):
    (tmp_path / name).write_text(text)
    assert re.search(f"{advice}.*write_edgelist", complaint(lambda: layer(tmp_path / name)))
    nx.write_edgelist(follow(str(tmp_path / name)), tmp_path / "mended", data=False)
    check(lambda: layer(tmp_path / "mended"))

"""Small files in the shapes of the field's public ones, through the command.

Most hold a path 1-2-...-7 and a ring on the same nodes, in which node 4, Dogwood, leaves 3.
"""

import json

import pytest
from systems import INPUTS

import nx_interdep as nxi


@pytest.fixture
def critical(run, monkeypatch):
    def critical(line, command="critical -k 1"):
        folder, *arguments = line.split()
        monkeypatch.chdir(INPUTS / folder)
        name, *flags = command.split()
        return run(name, *arguments, *flags)

    return critical


@pytest.mark.parametrize(
    ("line", "worst", "warning"),
    [
        ("muxviz_config town_config.txt", "4 (Dogwood)", ""),
        ("extended unweighted_with_cross_link.edges --layers 1 2", "4", "line 14: 1 link joins"),
        ("extended weighted.edges", "4", ""),
        ("gis_header power.csv water.csv", "4", ""),
        ("gis_header power_after_advice.csv water_after_advice.csv", "4", ""),
        ("out_of_service lines.csv radio.csv", "4", "line 8: 1 row is out of service"),
        ("graphml_forms nested.graphml radio.csv", "4", ""),
        ("graphml_forms default_layer.graphml radio.csv", "4", ""),
        ("headers power_bus0.csv water_bus0.csv", "Dogwood", ""),
        ("headers power_hv_lv.csv water_hv_lv.csv", "4", ""),
        ("mpx town.mpx", "Dogwood", ""),
        ("pajek power.net water.net", "Dogwood", ""),
        ("pajek town.paj", "Dogwood", ""),
        ("pajek town.paj --layers grid radio", "Dogwood", ""),
        ("pajek infomap.net", "Dogwood", ""),
        ("one_markup_file town.graphml --layers grid radio", "Dogwood", ""),
        ("matrix power.csv water.csv", "3", ""),
        ("workbook power.xlsx water.xlsx", "4", ""),
        ("labels edges.txt --layers grid radio", "4", ""),
    ],
)
def test_the_path_and_the_ring(critical, line, worst, warning):
    status, out, err = critical(line)
    system, attack, size = out.splitlines()
    assert system.startswith("system    7 nodes, 6 + 7 links")
    assert system.endswith("size 7 when intact")
    assert (status, attack, size) == (0, f"attack    {worst}", "size      3, proved optimal")
    assert warning in err
    assert err.count("\n") == bool(warning)


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("local_ids power.csv water.csv", ["node sets differ", "4 of 6", "supply", "couple"]),
        ("letter_case net.csv --layers grid radio", ["'Grid' (line 4) and 'grid' (line 2)"]),
    ],
)
def test_warnings(critical, line, parts):
    status, _, err = critical(line)
    assert (status, err.count("\n")) == (0, 1)
    assert all(part in err for part in parts)


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("disjoint_layers net.csv --layers bus ferry", ["share no node"]),
        ("local_ids power.csv needs.csv", ["table of dependencies", "supply"]),
        ("labels town_multiplex.edges --layers Grid Radio", ['"Grid (all voltages)"']),
        ("short_header net.csv", ["one name short"]),
        ("engineering grid.m water.inp", ["MATPOWER", "pandapower"]),
        ("engineering water.inp", ["EPANET", "wntr"]),
    ],
)
def test_refusals(critical, line, parts):
    status, out, err = critical(line)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert all(part in err for part in parts)


def test_the_library_only_warns_of_layers_that_share_no_node():
    with pytest.warns(UserWarning, match="'bus', 'ferry' share no node"):
        layers = nxi.read_multiplex(INPUTS / "disjoint_layers" / "net.csv", ["bus", "ferry"])
    assert len(layers["bus"]) == 7


def test_labels_from_the_layout_file(critical):
    result = json.loads(critical("muxviz_config town_config.txt --protect Dogwood --json")[1])
    (node,) = result["nodes"]
    assert (result["size"], result["intact_size"]) == (4, 7)
    assert result["labels"] == {str(node): {3: "Cedar", 5: "Elm"}[node]}


@pytest.mark.parametrize("line", ["one_network grid.txt", "labels edges.txt --layers grid"])
def test_one_network(critical, line):
    system, *result = critical(line)[1].splitlines()
    assert system.startswith("system    7 nodes, 6 links")
    assert result == ["attack    4", "size      3, proved optimal"]
    cascade = json.loads(critical(line, "cascade --attack 4 --json")[1])
    assert cascade["failed_edges"] == [[[3, 4, 0], [4, 5, 0]]]


@pytest.mark.parametrize("command", ["cascade", "dismantle", "defend -k 1 --budget 1"])
def test_every_command_states_the_intact_size(critical, command):
    line = "local_ids power.csv water.csv"
    assert critical(line, command)[1].splitlines()[0].endswith("size 4 when intact")
    assert json.loads(critical(f"{line} --json", command)[1])["intact_size"] == 4


def test_a_dependency_table_given_as_a_layer(run, tmp_path):
    (tmp_path / "grid.txt").write_text("".join(f"{i} {i + 1}\n" for i in range(11)))
    (tmp_path / "needs.txt").write_text("".join(f"{i} {i + 6}\n" for i in range(6)))
    err = run("cascade", tmp_path / "grid.txt", tmp_path / "needs.txt")[2]
    assert "1 of 12 nodes stand" in err
    assert "needs.txt is in small pieces, like a table of dependencies" in err


@pytest.mark.filterwarnings("error")
def test_real_files_read_with_no_warning(data_dir):
    paths = [*data_dir.glob("real/*.edges"), *data_dir.glob("synthetic/*.edges")]
    assert len(paths) > 20
    assert all(nxi.read_multiplex(path) for path in paths)
    assert all(nxi.read_layers(path)[0] for path in data_dir.glob("single/*.txt"))

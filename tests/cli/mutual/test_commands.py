import json
import os
import signal
import subprocess
import sys

import networkx as nx
import pytest

import nx_interdep as nxi


def write_multiplex(path, graphs):
    rows = (f"{i} {u} {v}\n" for i, graph in enumerate(graphs, 1) for u, v in graph.edges)
    path.write_text("".join(rows))
    return str(path)


@pytest.fixture
def file(tmp_path):
    graphs = nx.path_graph(7), nx.cycle_graph(7), nx.star_graph(6)
    return write_multiplex(tmp_path / "net.edges", graphs)


def test_json(run, file):
    status, out, err = run("critical", file, "--layers", 1, 2, "-k", 1, "--json")
    assert (status, err) == (0, "")
    assert json.loads(out) == {
        "nodes": [3],
        "size": 3,
        "lower_bound": 3,
        "optimal": True,
        "intact_size": 7,
    }


def test_two_files_of_different_formats(run, tmp_path):
    nx.write_graphml(nx.path_graph(7), tmp_path / "a.graphml")
    nx.write_edgelist(nx.cycle_graph(7), tmp_path / "b.txt")
    _, out, _ = run("critical", tmp_path / "a.graphml", tmp_path / "b.txt", "-k", 1)
    assert out.splitlines()[1:] == ["attack    3", "size      3, proved optimal"]


def test_no_file_compares_the_heuristics(run):
    status, out, _ = run("critical")
    lines = dict(line.split(maxsplit=1) for line in out.splitlines())
    assert status == 0
    assert lines["system"].startswith("30 nodes")
    optimum, greedy, maxcas = (
        int(lines[key].split(",")[0]) for key in ("size", "greedy", "Max-Cas")
    )
    assert optimum <= min(greedy, maxcas)


@pytest.mark.parametrize("method", ["sat-ilp", "annealing", "greedy", "maxcas"])
def test_methods(run, file, method):
    result = json.loads(
        run("critical", file, "--layers", 1, 2, "-k", 1, "--method", method, "--json")[1]
    )
    assert (result["nodes"], result["size"], result["optimal"]) == ([3], 3, method == "sat-ilp")


def test_dismantle(run, file):
    result = json.loads(run("dismantle", file, "--layers", 1, 2, "--json")[1])
    assert (result["order"][0], result["sizes"], result["area"]) == (3, [3, 3, 1], 4)
    assert "area      4, over 3 removals" in run("dismantle", file, "--layers", 1, 2)[1]


def test_protection_and_three_layers(run, file):
    arguments = "critical", file, "-k", 1, "--json", "--layers", 1, 2
    assert json.loads(run(*arguments, "--protect", 2, 3, "--protect", 4)[1])["size"] == 5
    assert json.loads(run(*arguments, 3)[1])["nodes"] == [0]
    assert "in C" in run("cascade", file, "--layers", 1, 2, 3, "--attack", 3)[1]


def test_defend(run, file):
    arguments = "defend", file, "--layers", 1, 2, "-k", 1, "--budget", 3
    result = json.loads(run(*arguments, "--json")[1])
    assert (result["nodes"], result["size"], result["optimal"]) == ([2, 3, 4], 5, True)
    assert result["attack"]["nodes"] in ([1], [5])
    assert "protect   2, 3, 4" in run(*arguments)[1]


@pytest.mark.parametrize(
    "command", ["critical -k 1", "cascade --attack 3", "dismantle", "defend -k 1 --budget 1"]
)
def test_plot(run, file, tmp_path, command):
    name, *flags = command.split()
    status, _, err = run(name, file, "--layers", 1, 2, *flags, "--plot", tmp_path / "out.png")
    assert (status, err) == (0, "")
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_cascade(run, file):
    _, out, _ = run("cascade", file, "--layers", 1, 2, "--attack", 3)
    assert "stage 2   links lost: 1 in B" in out
    result = json.loads(run("cascade", file, "--layers", 1, 2, "--attack", 3, "--json")[1])
    assert result["components"] == [[0, 1, 2], [4, 5, 6], [3]]
    assert result["failed_edges"][1] == [[0, 6, 1]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("critical FILE -k 1", "has the layers 1 2 3"),
        ("critical FILE --layers 1 2", "-k"),
        ("critical FILE --layers 1 9 -k 1", "9"),
        ("critical FILE --layers 1 2 -k 8", "only 7 nodes"),
        ("critical FILE --layers 1 2 -k x", "invalid int"),
        ("critical FILE --layers 1 2 -k 1 --time-limit -1", "time_limit"),
        ("critical FILE --layers 1 2 -k 1 --method greedy --jobs 2", "takes neither"),
        ("critical FILE --layers 1 2 3 -k 1 --method sat-ilp", "more_layers"),
        ("defend FILE --layers 1 2 -k 1 --budget 7", "lower budget"),
        ("critical --plot out.doc", "picture type"),
        ("critical --plot absent/out.png", "folder"),
        ("critical absent.edges -k 1", "absent.edges: No such file"),
        ("critical --layers 1 2", "exactly one FILE"),
        ("cascade FILE --layers 1 2 --attack 9", "--attack names 9"),
        ("", "COMMAND"),
    ],
)
def test_errors_are_one_line(run, file, arguments, cause):
    status, out, err = run(*(file if word == "FILE" else word for word in arguments.split()))
    assert status != 0
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_prints_the_best_so_far(tmp_path):
    graphs = [nx.gnm_random_graph(300, 1200, seed=i) for i in range(2)]
    # The child says when it is searching, so that the signal never comes too early.
    code = """
import signal, sys
from nx_interdep._cli import main
from nx_interdep._core.common.run import Run
signal.signal(signal.SIGINT, signal.default_int_handler)
Run.report = lambda self, status: print(status, file=sys.stderr)
sys.exit(main())
"""
    file = write_multiplex(tmp_path / "hard.edges", graphs)
    command = [sys.executable, "-c", code, "critical", file, "-k", "60", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        for _ in range(30):
            assert child.stderr.readline().startswith(b"best size")
        child.send_signal(signal.SIGINT)
        out, err = child.communicate()
    best = json.loads(out)
    assert child.returncode == 130
    assert b"Traceback" not in err
    assert not best["optimal"]
    assert best["size"] == nxi.cascade(*graphs, best["nodes"]).size


def test_names_that_the_terminal_cannot_show(tmp_path):
    (tmp_path / "a.edges").write_text("1 Zürich Bern\n2 Zürich Bern\n", encoding="utf-8")
    command = [sys.executable, "-m", "nx_interdep", "critical", tmp_path / "a.edges", "-k", "2"]
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert rb"Z\xfcrich" in subprocess.run(command, env=env, capture_output=True).stdout


def test_python_dash_m():
    command = [sys.executable, "-m", "nx_interdep", "--version"]
    assert nxi.__version__ in subprocess.run(command, capture_output=True, text=True).stdout


@pytest.mark.parametrize("label", ["NaN", "INF", "-INF"])
def test_json_has_no_number_that_json_lacks(run, tmp_path, label):
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": 1.5, "b": float(label), "c": 2.5}, "label")
    nx.write_graphml(graph, tmp_path / "a.graphml")
    _, out, _ = run("cascade", tmp_path / "a.graphml", "--json")
    assert json.loads(out, parse_constant=pytest.fail)["labels"] == {"a": 1.5, "b": None, "c": 2.5}

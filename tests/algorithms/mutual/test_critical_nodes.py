import random
from itertools import combinations

import networkx as nx
import oracle
import pytest
from hypothesis import given
from programs import run_python
from systems import (
    AROUND_WORD_ENDS,
    idle_second_stage,
    optimum_rows,
    random_layer,
    random_system,
    seeds,
    systems,
)

import nx_interdep as nxi
from nx_interdep._core.common.run import Run


def hard_pair():
    return [nx.gnm_random_graph(300, 1200, seed=i) for i in range(2)]


def check_proved(graphs, k, least, **options):
    attack = nxi.critical_nodes(*graphs, k, seed=0, **options)
    assert (attack.size, attack.lower_bound, attack.optimal) == (least, least, True)
    assert len(attack.nodes) == k
    assert oracle.size(graphs, attack.nodes) == least


def check_unproved(graphs, k, attack):
    assert len(attack.nodes) == k
    assert 1 <= attack.lower_bound < attack.size == oracle.size(graphs, attack.nodes)
    assert not attack.optimal


@given(systems(most=12), seeds)
def test_matches_enumeration(graphs, seed):
    n = len(graphs[0])
    k = min(n, random.Random(seed).choice([0, 1, 2, 2, 3, 3, 4, 5, n]))
    check_proved(graphs, k, oracle.least_size(graphs, k))


@pytest.mark.parametrize("n", AROUND_WORD_ENDS)
def test_node_counts_around_word_ends(n):
    graphs, k = random_system(n, 7 * n), 2 if n < 100 else 1
    check_proved(graphs, k, oracle.least_size(graphs, k))


def test_idle_second_stage():
    check_proved(idle_second_stage(), 1, 2)
    check_proved(idle_second_stage(), 2, 1)


@given(seeds)
def test_size_one_is_a_vertex_cover_when_b_is_complete(seed):
    rng = random.Random(seed)
    n = rng.randint(2, 10)
    graph, k = random_layer(n, rng), rng.randint(0, n)
    covered = any(
        all(u in cover or v in cover for u, v in graph.edges) for cover in combinations(graph, k)
    )
    assert (nxi.critical_nodes(graph, nx.complete_graph(n), k).size == 1) == covered


@pytest.mark.slow
def test_known_optima(data_dir):
    rows = [pair for pair in optimum_rows(data_dir) if pair[0]["group"] == "quick"]
    assert len(rows) >= 44
    for row, graphs in rows:
        assert len(graphs[0]) == int(row["n"])
        check_proved(graphs, int(row["k"]), int(row["size"]))


@pytest.mark.parametrize("limit", [0, 0.3])
def test_time_limit_returns_the_best_so_far(limit):
    check_unproved(hard_pair(), 60, nxi.critical_nodes(*hard_pair(), 60, time_limit=limit))


def test_ctrl_c_hands_back_the_best_so_far(monkeypatch):
    reports = iter(range(40))

    def report(self, status):
        if next(reports, None) is None:
            raise KeyboardInterrupt

    monkeypatch.setattr(Run, "report", report)
    with pytest.raises(nxi.SearchInterrupted) as caught:
        nxi.critical_nodes(*hard_pair(), 60)
    assert isinstance(caught.value, KeyboardInterrupt)
    check_unproved(hard_pair(), 60, caught.value.best)


def test_progress_shows_size_and_bound_only_when_asked(capsys):
    graphs = nxi.scale_free_pair(20, seed=0)
    nxi.critical_nodes(*graphs, 3)
    assert capsys.readouterr() == ("", "")
    nxi.critical_nodes(*graphs, 3, progress=True)
    out, err = capsys.readouterr()
    assert out == ""
    assert "best size" in err
    assert "bound" in err


def test_a_seed_repeats_with_or_without_a_time_limit():
    graphs = nxi.scale_free_pair(40, seed=3)
    assert nxi.critical_nodes(*graphs, 7, seed=5) == nxi.critical_nodes(
        *graphs, 7, seed=5, time_limit=500
    )


def test_spare_budget_goes_to_the_first_nodes():
    graph = nx.Graph()
    graph.add_nodes_from("zyx")
    nx.add_star(graph, "abc")
    assert nxi.critical_nodes(graph, nx.create_empty_copy(graph), 2).nodes == {"z", "y"}


def test_progress_in_a_notebook_without_widgets():
    code = """
import sys, types, warnings, nx_interdep as nxi
class ZMQInteractiveShell:
    config = {"IPKernelApp": {}}
for name in "IPython", "ipykernel", "ipykernel.zmqshell":
    sys.modules[name] = types.ModuleType(name)
sys.modules["IPython"].get_ipython = ZMQInteractiveShell
sys.modules["ipywidgets"], sys.stderr = None, sys.stdout
nxi.critical_nodes(*nxi.scale_free_pair(20, seed=0), 3, progress=True)
"""
    shown = run_python(code)
    assert "best size" in shown
    assert "IProgress" not in shown


def test_the_attacks_in_the_table_of_optima(data_dir):
    for row, graphs in optimum_rows(data_dir):
        attack = list(map(int, row["attack"].split()))
        assert (len(attack), oracle.size(graphs, attack)) == (int(row["k"]), int(row["size"]))

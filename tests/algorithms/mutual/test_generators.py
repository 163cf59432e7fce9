import networkx as nx
import numpy as np
import pytest

import nx_interdep as nxi
from nx_interdep._algorithms.mutual import generators as _generators


def degree_correlation(a, b):
    return np.corrcoef([a.degree(v) for v in a], [b.degree(v) for v in a])[0, 1]


@pytest.mark.parametrize("n", [3, 4, 5, 30])
def test_pairs_are_connected_and_repeat(n):
    for seed in range(10):
        a, b = nxi.scale_free_pair(n, seed=seed)
        assert set(a) == set(b) == set(range(n))
        assert nx.is_connected(a)
        assert nx.is_connected(b)
        assert nx.utils.graphs_equal(b, nxi.scale_free_pair(n, seed=seed)[1])


@pytest.mark.parametrize("seed", [np.int64(1), np.random.default_rng(1), np.random.RandomState(1)])
def test_numpy_seeds(seed):
    assert len(nxi.scale_free_pair(10, seed=seed)[1]) == 10


def test_rewiring_gives_the_exponent():
    m, p, q = 3, 0.1, _generators._rewiring(2.4, 3, 0.1)
    assert 1 + (2 * m * (1 - q) + 1 - p - q) / m == pytest.approx(2.4)


def test_gives_up_and_says_why(monkeypatch):
    monkeypatch.setattr(_generators, "_DRAWING_EFFORT", 0)
    with pytest.raises(nx.ExceededMaxIterations, match=r"None of 30 .* Raise m"):
        nxi.scale_free_pair(100, exponents=(1.5, 1.5), m=1, p=0.0, seed=0)


@pytest.mark.parametrize(
    "options",
    [{"n": 2}, {"exponents": (3, 5)}, {"exponents": 3}, {"p": 1}, {"m": 0}, {"coupling": "x"}],
)
def test_bad_parameters(options):
    with pytest.raises(ValueError, match=next(iter(options)).rstrip("s")):
        nxi.scale_free_pair(**{"n": 20} | options)


def test_couplings_order_the_degree_correlation():
    a, b = nx.barabasi_albert_graph(400, 2, seed=1), nx.barabasi_albert_graph(400, 2, seed=2)
    random, cas, degree = (
        np.mean([degree_correlation(a, nxi.couple(a, b, by, seed=seed)) for seed in range(10)])
        for by in ("random", "cas", "degree")
    )
    assert abs(random) < 0.05 < 0.1 < cas < 0.9 < degree


def test_a_mapping_relabels_a_copy():
    a, b = nx.path_graph("xyz"), nx.MultiGraph([(0, 1, {"km": 5}), (0, 2)])
    coupled = nxi.couple(a, b, {0: "z", 1: "x", 2: "y"})
    assert coupled["z"]["x"] == {0: {"km": 5}}
    assert set(b) == {0, 1, 2}


@pytest.mark.parametrize(
    ("by", "message"),
    [
        ({0: "x"}, "leaves out 1"),
        ({0: "x", 1: "x"}, "more than one node goes to 'x'"),
        ({0: "x", 1: "q"}, "G_A does not have 'q'"),
        ({0: "x", 1: "y", 2: "y"}, "G_B does not have 2"),
    ],
)
def test_bad_mappings(by, message):
    with pytest.raises(nx.NetworkXError, match=message):
        nxi.couple(nx.path_graph("xy"), nx.path_graph(2), by)


def test_unequal_node_counts():
    with pytest.raises(nx.NetworkXError, match="2 nodes and G_B has 3"):
        nxi.couple(nx.path_graph(2), nx.path_graph(3), "random")

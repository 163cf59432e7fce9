import csv
import random

import networkx as nx
import oracle
import pytest
from hypothesis import given
from systems import (
    AROUND_WORD_ENDS,
    PUBLISHED,
    as_layers,
    idle_second_stage,
    paper_example,
    random_system,
    seeds,
    systems,
)

import nx_interdep as nxi
from nx_interdep._engines.mutual import shrinking


def check_against_oracle(graphs, attack):
    result = nxi.cascade(*graphs[:2], attack, more_layers=graphs[2:])
    components, lost = oracle.staged_cascade(graphs, attack)
    assert sorted(map(sorted, result.components)) == sorted(map(sorted, components))
    assert result.components == sorted(result.components, key=lambda c: (-len(c), min(c)))
    assert result.size == max(map(len, components)) == oracle.size(graphs, attack)
    assert result.stages == len(lost)
    for links, expected in zip(result.failed_edges, lost, strict=True):
        assert len(links) == len(expected)
        assert {(frozenset((u, v)), layer) for u, v, layer in links} == expected


@given(systems(most=30, layers=(2, 2, 3, 4)), seeds)
def test_matches_a_plain_cascade(graphs, seed):
    rng, n = random.Random(seed), len(graphs[0])
    check_against_oracle(graphs, rng.sample(range(n), rng.choice([0, 1, n // 5, n // 2, n])))


@pytest.mark.parametrize("n", AROUND_WORD_ENDS)
def test_larger_systems(n):
    check_against_oracle(random_system(n, n), range(0, n, 9))


def test_the_papers_example():
    components, size = result = nxi.cascade(*paper_example(), 3)
    assert (components, size, result.stages) == ([{1}, {3}, {2}], 1, 2)


def test_stage_two_can_be_idle():
    result = nxi.cascade(*idle_second_stage())
    assert result.failed_edges == ((), (), ((1, 2, 0),))
    assert result.components == [{0, 1}, {2, 3}]


def test_a_quiet_system_has_one_stage():
    result = nxi.cascade(nx.path_graph(3), nx.path_graph(3))
    assert (result.size, result.stages, result.failed_edges) == (3, 1, ((),))


@pytest.mark.slow
@pytest.mark.parametrize("name", PUBLISHED)
def test_published_sizes(data_dir, name):
    file, *layers = PUBLISHED[name]
    graphs = nxi.read_multiplex(data_dir / "real" / f"{file}.edges", layers).values()
    with open(data_dir / "published" / f"{name}.csv") as rows:
        order, sizes = zip(
            *((int(r["node"]), int(r["size"])) for r in csv.DictReader(rows)), strict=True
        )
    for i in range(0, len(order), 1 + len(order) // 30):
        assert nxi.cascade(*graphs, order[: i + 1]).size == sizes[i]


@given(systems(most=60, layers=(1,)))
def test_few_nodes_are_labelled_as_many_are(graphs):
    n, links = len(graphs[0]), as_layers(graphs).links[0]
    few = shrinking.component_labels(n, links)
    assert few.tolist() == shrinking.component_labels(n + 1000, links)[:n].tolist()

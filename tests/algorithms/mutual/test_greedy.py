import networkx as nx
import oracle
import pytest
from hypothesis import given
from systems import seeds, systems

import nx_interdep as nxi


@pytest.mark.parametrize("heuristic", [nxi.greedy_attack, nxi.maxcas_attack])
@given(graphs=systems(most=18), seed=seeds)
def test_follows_the_papers_algorithm(heuristic, graphs, seed):
    k = seed % (len(graphs[0]) + 1)
    attack = heuristic(*graphs, k)
    assert list(attack.order) == oracle.one_by_one(graphs, k, heuristic is nxi.maxcas_attack)
    assert attack.nodes == set(attack.order)
    assert attack.size == oracle.size(graphs, attack.nodes)
    assert attack.optimal == (attack.size == 1 or k == 0)


def test_maxcas_without_articulation_nodes_takes_the_highest_degree():
    wheel = nx.wheel_graph([3, 0, 1, 2, 4])
    assert nxi.maxcas_attack(nx.cycle_graph(5), wheel, 1).order == (3,)


def test_loops_and_parallel_links_do_not_count_in_degrees():
    ring = nx.MultiGraph(nx.cycle_graph(5))
    ring.add_edges_from([(3, 3), (3, 4), (3, 4)])
    assert nxi.greedy_attack(ring, ring, 1).order == (0,)

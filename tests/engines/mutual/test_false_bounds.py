"""A bound that is wrong, or that nothing vouches for, never passes for a proof."""

import itertools
from contextlib import closing
from types import SimpleNamespace

import highspy
import large_oracles as large
import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array
from systems import as_layers

import nx_interdep as nxi
from nx_interdep._core.common.budget import unit_prices
from nx_interdep._engines.drivers import pacing
from nx_interdep._engines.mutual import attacks
from nx_interdep._engines.mutual.bounds import cover, program
from nx_interdep._engines.mutual.exact.proof import Prover
from nx_interdep._engines.mutual.paper.ilp import improve


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(pacing, "LONG_PROOF", 1)
    monkeypatch.setattr(Prover, "decide", lambda *_: itertools.repeat(10**7))


@pytest.mark.parametrize("function", [nxi.smallest_attack, nxi.critical_nodes, nxi.worst_attacks])
def test_a_bound_above_an_attack_is_an_error(function, no_search, monkeypatch):
    """With two nodes gone a path of eight keeps two, and that takes two nodes."""
    for name in "cost_bounds", "size_bounds":
        monkeypatch.setattr(attacks, name, lambda *_: (bound for bound in [(1, 3)]))
    with pytest.raises(RuntimeError, match=r"below 3, yet one reaches 2.*bug") as caught:
        function(nx.path_graph(8), nx.path_graph(8), 2, seed=0)
    best = caught.value.best
    best = best[0] if function is nxi.worst_attacks else best
    assert (best.lower_bound, best.optimal) == (1, False)


def test_an_attack_that_is_no_better_is_an_error(monkeypatch):
    def finds_nothing_of_use(*_):
        yield 1
        return np.array([], int)

    monkeypatch.setattr(Prover, "decide", finds_nothing_of_use)
    with pytest.raises(RuntimeError, match=r"was to beat.*bug"):
        nxi.critical_nodes(nx.path_graph(8), nx.path_graph(8), 2)


def steps_with(reports, monkeypatch):
    """Return the bounds of an integer program, of which the solver's process gives `reports`."""
    replies = (report for report in [program.Ended(0, []), *reports])
    monkeypatch.setattr(cover, "reports_of", lambda *_, **__: replies)
    with closing(cover.Cover(as_layers([nx.path_graph(4)]), unit_prices(4))) as solver:
        return [step.cost for step in solver.branch(lambda: 1)]


def test_a_running_solvers_figure_is_no_bound(monkeypatch):
    ended = program.Ended(1, [], is_optimal=False, bound=2.0)
    assert max(steps_with([program.Running(1, 9.0), ended], monkeypatch)) == 2


def test_a_bound_above_the_solvers_own_solution_is_refused(monkeypatch):
    with pytest.raises(RuntimeError, match="above the cost of one of its own"):
        steps_with([program.Ended(1, [np.array([0, 1, 1, 0])], bound=3.0)], monkeypatch)


def test_a_long_program_is_stopped_for_the_bound_so_far(monkeypatch):
    monkeypatch.setattr(cover, "_FIRST_PATIENCE", 1)
    graph = large.banded(34, 400)[0]
    with closing(cover.Cover(as_layers([graph]), unit_prices(400))) as solver:
        list(solver.relax(1))
        bounds = [step.cost for step in solver.branch(lambda: 400) if step.cost]
    assert bounds[0] < bounds[-1] == large.cheapest_cover(graph, dict.fromkeys(graph, 1))


def solve(rows, needed, whole):
    order = program.Order(np.array([], int), rows, np.array(needed, float), whole)
    orders, ended = iter([order, None]), []

    def report(content):
        if isinstance(content, program.Ended):
            ended.append(content)
            return next(orders)

    program.solve_orders(report, np.ones(3))
    return ended[-1]


TRIANGLE = csr_array(1 - np.eye(3))


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("status", ["kInfeasible", "kObjectiveBound", "kTimeLimit", "kUnknown"])
def test_other_statuses_give_no_bound(status, whole, monkeypatch):
    assert solve(TRIANGLE, [1, 1, 1], whole).covers[-1].sum() == (2 if whole else 1.5)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: SimpleNamespace(name=status))
    with pytest.raises(RuntimeError, match=status):
        solve(TRIANGLE, [1, 1, 1], whole)


def test_a_refused_row_is_not_passed_over():
    with pytest.raises(RuntimeError, match="refused"):
        solve(csr_array(np.ones((1, 4))), [1], whole=False)


def test_the_papers_program_has_a_bound_only_at_its_end():
    graphs, reports = nxi.scale_free_pair(12, seed=1), []
    improve(reports.append, as_layers(graphs), np.ones(12, bool), 2, 5, 13, "HIGHS")
    assert {bound for _, bound in reports[:-1]} == {1} != {reports[-1][1]}

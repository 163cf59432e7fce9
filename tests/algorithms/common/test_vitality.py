"""`vitality` in both models, cut short."""

import networkx as nx
import pytest

import nx_interdep as nxi
from nx_interdep import supply
from nx_interdep._core.common.run import Run


def both_models():
    graph = nx.cycle_graph(3000)
    nodes = [("a", v) for v in graph]
    needs = list(zip(nodes[1:], ([node] for node in nodes), strict=False))
    system = supply.System({"a": graph}, nodes, needs=needs)
    return [(nxi.vitality, (graph, graph)), (supply.vitality, (system,))]


@pytest.mark.parametrize(("function", "arguments"), both_models(), ids=["mutual", "supply"])
def test_cut_short_it_holds_what_was_tried(function, arguments, monkeypatch, capsys):
    whole = function(*arguments, progress=True)
    assert "of 3,000 failures tried" in capsys.readouterr().err
    with pytest.warns(UserWarning, match=r"of 3,000 failures tried.*raise time_limit") as caught:
        some = function(*arguments, time_limit=0)
    assert 0 < len(some) < len(whole) and some.items() <= whole.items()
    assert caught[0].filename == __file__

    def interrupt(self, status):
        raise KeyboardInterrupt

    monkeypatch.setattr(Run, "report", interrupt)
    with pytest.raises(nxi.SearchInterrupted) as stop:
        function(*arguments)
    assert some.items() <= stop.value.best.items() < whole.items()

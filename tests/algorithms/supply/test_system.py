"""`supply.System` and `supply.cascade`."""

import copy
import dataclasses
import math
import pickle
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from supply_oracle import random_plain
from systems import seeds

from nx_interdep import supply


def town(**changes):
    arguments = {
        "networks": {"power": nx.path_graph(3), "water": nx.DiGraph([("pump", "tap")])},
        "sources": [("power", 0), ("water", "pump")],
        "needs": [(("water", "pump"), [("power", 2)])],
    }
    return supply.System(**arguments | changes)


def random_failure(plain, seed):
    rng = random.Random(seed)
    assets = plain.assets(rng.choice(["nodes", "links", "both"]))
    return rng.sample(assets, min(len(assets), rng.randint(0, 4)))


@given(seeds)
def test_cascade_against_the_definition(seed):
    plain = random_plain(seed, 40)
    failed = random_failure(plain, seed)
    outage = supply.cascade(plain.system(), failed)
    assert tuple(outage) == (plain.working(failed), plain.served(failed))
    assert outage.total == math.fsum(plain.value.values())
    assert outage.failed == set(failed)
    assert outage.lost.keys() == set(plain.assets("nodes")) - outage.working
    for name, served in outage.served_by_network.items():
        assert served == math.fsum(plain.value[node] for node in outage.working if node[0] == name)


@given(seeds)
def test_rounds_and_causes(seed):
    plain = random_plain(seed, 40)
    failed = set(random_failure(plain, seed))
    outage, intact = supply.cascade(plain.system(), failed), plain.working()
    alive, number = intact - failed, 0
    while lost := alive - (plain.reached(alive, failed) - plain.starved(alive)):
        number += 1
        for node in lost:
            loss = outage.lost[node]
            assert (loss.round, loss.value) == (number, plain.value[node])
            assert loss.by in failed or outage.lost[loss.by].round == number - 1
            if node in plain.starved(alive):
                assert loss.cause == "need unmet"
                assert (node, set(loss.suppliers)) in [(v, set(s)) for v, s in plain.needs]
                assert loss.by in loss.suppliers
                assert alive.isdisjoint(loss.suppliers)
            else:
                assert (loss.cause, loss.suppliers, loss.by[0]) == ("cut off", (), node[0])
                assert nx.has_path(plain.networks[node[0]], loss.by[1], node[1])
        alive -= lost
    for row in outage.records():
        node = row["network"], row["node"]
        assert (row["cause"] == "failed") == (node in failed)
        end = outage.trace(node)[-1]
        assert row["failure"] == (end if end in failed else None)
        assert end in failed or node not in intact


def test_records_make_a_data_frame():
    frame = pd.DataFrame(supply.cascade(town(), ("power", 1)).records())
    assert frame[["network", "node", "round", "cause"]].to_numpy().tolist() == [
        ["power", 1, 0, "failed"],
        ["power", 2, 1, "cut off"],
        ["water", "pump", 2, "need unmet"],
        ["water", "tap", 3, "cut off"],
    ]
    assert set(frame.failure) == {("power", 1)}


def test_trace_refuses_what_was_not_lost():
    outage = supply.cascade(town(), ("power", 1))
    with pytest.raises(ValueError, match="still works"):
        outage.trace(("power", 0))
    with pytest.raises(nx.NodeNotFound):
        outage.trace("tap")


def test_nodes_that_need_each_other_work_until_one_stops():
    pump, plant = ("water", "pump"), ("power", 0)
    system = town(needs=[(pump, [plant]), (plant, pump), (("power", 1), [("power", 1)])])
    assert supply.cascade(system).served == 5
    assert supply.cascade(system, pump).served == 0


def test_a_long_chain_of_needs():
    n = 3000
    needs = {("a", i + 1): ("a", i) for i in range(n - 1)}
    system = supply.System({"a": nx.empty_graph(n)}, [("a", i) for i in range(n)], needs=needs)
    outage = supply.cascade(system, ("a", 0))
    assert len(outage.trace(("a", n - 1))) == n == len(outage.records())


def test_naming_links():
    grid = nx.MultiGraph([(0, 1), (0, 1), (1, 2)])
    system = supply.System({"grid": grid}, ("grid", 0))
    assert supply.cascade(system, ("grid", 1, 0, 1)).served == 3
    assert supply.cascade(system, [("grid", 1, 0, 1), ["grid", 0, 1, 0]]).served == 1
    assert supply.cascade(system, ("grid", 2, 1)).failed == {("grid", 1, 2, 0)}
    with pytest.raises(ValueError, match=r"2 parallel links.*\('grid', 0, 1, 0\)"):
        supply.cascade(system, ("grid", 0, 1))


@pytest.mark.parametrize(
    ("failed", "message"),
    [
        (("power", 9), "'power' has no node 9"),
        ([("power", "1")], "Did you mean 1"),
        (("Power", 1), "no network 'Power': choose among 'power', 'water'"),
        ([1], r"a node is \(network, node\)"),
        ("pump", r"a node is \(network, node\)"),
        (("power", 0, 2), "no such link"),
        (("water", "tap", "pump"), "one the other way"),
        (("power", 0, 1, 0), "has no key"),
        ([("power", [])], "has no node"),
    ],
)
def test_unknown_assets(failed, message):
    with pytest.raises(nx.NodeNotFound, match=message):
        supply.cascade(town(), failed)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"networks": nx.path_graph(2)}, TypeError, "map names to graphs"),
        ({"networks": {}}, ValueError, "at least one graph"),
        ({"networks": {"power": [(0, 1)]}}, TypeError, "'power' must be a NetworkX graph"),
        ({"networks": {"power": nx.Graph()}}, nx.NetworkXPointlessConcept, "no nodes"),
        ({"sources": [("power", 0)]}, ValueError, "'water' has no source"),
        ({"sources": "plant"}, ValueError, "attribute 'plant', which no node has"),
        ({"sources": [("power", 0, 1)]}, nx.NodeNotFound, "sources names"),
        ({"sources": {("power", 0): "no"}}, ValueError, "use True or False"),
        ({"sources": {("power", 0): math.nan}}, ValueError, "use True or False"),
        ({"needs": [(("power", 1), [])]}, ValueError, r"\('power', 1\) has no supplier"),
        ({"needs": [(("power", 1), [("gas", 1)])]}, nx.NodeNotFound, "no network 'gas'"),
        ({"needs": [(("power", 7), [("power", 1)])]}, nx.NodeNotFound, "no node 7"),
        ({"needs": [("power", 1, 2)]}, TypeError, "pair"),
        ({"needs": 3}, TypeError, "pairs"),
        ({"value": {("power", 1): -2}}, ValueError, r"\('power', 1\).*0 or more"),
        ({"value": {("power", 1): math.nan}}, ValueError, "finite"),
        ({"value": {("power", 1): 1e308, ("power", 2): 1e308}}, ValueError, "larger unit"),
        ({"value": {("power", 1): "2"}}, TypeError, "must be a number"),
        ({"value": {1: 2}}, nx.NodeNotFound, "value names 1"),
        ({"value": "load"}, ValueError, "attribute 'load', which no node has"),
        ({"value": [1, 2]}, TypeError, "mapping"),
    ],
)
def test_bad_systems(changes, error, message):
    with pytest.raises(error, match=message):
        town(**changes)


def test_nodes_that_never_work_draw_a_warning():
    with pytest.warns(UserWarning, match=r"1 of the 5 .* no source reaches \('water', 'pump'\)"):
        system = town(sources=[("power", 0), ("water", "tap")])
    assert supply.cascade(system).lost == {
        ("water", "pump"): supply.Loss(0, "cut off", None, (), 1)
    }


def test_attributes_views_and_any_labels():
    labels = ["a", 1, (0, 1), frozenset([2]), 2.5, np.int64(7)]
    grid = nx.MultiGraph(nx.cycle_graph(labels))
    nx.set_node_attributes(grid, {"a": {"plant": True}, 2.5: {"load": 4}, (0, 1): {"load": 3}})
    before = copy.deepcopy(grid)
    view = nx.restricted_view(grid, [], [("a", 7, 0)])
    system = supply.System({("grid", 1): view}, "plant", value="load")
    assert supply.cascade(system, (("grid", 1), frozenset([2]))).served == 3
    assert supply.critical_assets(system, 1, protected=system.sources).served == 0
    assert nx.utils.graphs_equal(grid, before)
    assert not nx.is_frozen(grid)


def test_a_system_is_immutable_and_apart_from_its_inputs():
    grid = nx.path_graph(3)
    system = supply.System({"grid": grid}, [("grid", 0)])
    grid.add_edge(0, 2)
    assert supply.cascade(system, ("grid", 1)).served == 1
    with pytest.raises(AttributeError, match="cannot be changed"):
        system.total = 0
    with pytest.raises(nx.NetworkXError):
        system.networks["grid"].add_node(5)
    with pytest.raises(TypeError):
        system.value["grid", 0] = 2


def test_systems_and_results_pickle_under_public_names():
    system = town(value={("water", "tap"): 2.5})
    twin = pickle.loads(pickle.dumps(system))
    assert (twin.sources, twin.needs, twin.value) == (system.sources, system.needs, system.value)
    for result in (
        supply.cascade(twin, ("power", 1)),
        supply.critical_assets(twin, 1),
        supply.best_defense(twin, 1, 1),
    ):
        assert result[1] == result.served == 0
        assert pickle.loads(pickle.dumps(result)) == result
        assert b"nx_interdep._" not in pickle.dumps((result, system))
        assert len(repr(result)) < 130
        with pytest.raises(dataclasses.FrozenInstanceError):
            result.served = 1

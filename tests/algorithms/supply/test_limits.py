"""`supply.System` and `supply.cascade` with limits, against a linear program."""

import math
import pickle
import random
from collections import Counter

import networkx as nx
import pytest
from flow_oracle import Limited, random_limited
from hypothesis import given, settings
from systems import seeds

from nx_interdep import supply

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def town(**changes):
    """A plant on a triangle with a spur. The direct line to the far side is the large one."""
    grid = nx.Graph()
    grid.add_weighted_edges_from([(1, 2, 25), (2, 3, 25), (1, 3, 70), (3, 4, 70)], "rating")
    nx.set_node_attributes(grid, {2: 10, 3: 20, 4: 40}, "load")
    nx.set_node_attributes(grid, {1: 100, 2: 0}, "most")
    options = {"demand": "load", "output": "most", "capacity": "rating"} | changes
    return supply.System({"a": grid}, [("a", 1)], **options)


def some_outage(seed, most_nodes):
    limited, rng = random_limited(seed, most_nodes), random.Random(seed)
    failed = {asset for asset in limited.assets("both") if rng.random() < rng.choice([0, 0.1])}
    return limited, failed, supply.cascade(limited.system(), failed)


@given(seeds)
def test_served_is_the_linear_programs_and_the_flows_deliver_it(seed):
    limited, failed, outage = some_outage(seed, 30)
    assert outage.working == limited.working(failed)
    assert outage.served == pytest.approx(limited.served(failed), abs=1e-8)
    assert outage.served == pytest.approx(sum(outage.served_by_network.values()))
    kept = sum(limited.value[node] for node in outage.working)
    assert outage.served == pytest.approx(kept - sum(outage.short.values()), abs=1e-9)
    assert outage.short.keys() <= outage.working
    inflow = Counter()
    for link, flow in outage.flows.items():
        ends = link[:2], (link[0], link[2])
        assert abs(flow) <= limited.capacity.get(link, math.inf) + 1e-9
        assert flow >= 0 or not limited.is_directed(link)
        assert flow == 0 or (link not in failed and outage.working.issuperset(ends))
        inflow[ends[0]] -= flow
        inflow[ends[1]] += flow
    for node in outage.working if outage.flows else ():
        most = limited.output.get(node, math.inf) if node in limited.sources else 0
        if limited.value[node]:
            drawn = limited.demand[node] * (1 - outage.short.get(node, 0) / limited.value[node])
            assert -1e-9 <= drawn - inflow[node] <= most + 1e-9


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_bottlenecks_are_full_and_no_other_limit_holds_delivery_back(seed):
    limited, failed, outage = some_outage(seed, 20)
    assert bool(outage.bottlenecks) == bool(outage.short)
    assert outage.bottlenecks <= limited.output.keys() | limited.capacity.keys()
    for link in outage.bottlenecks & limited.capacity.keys():
        assert abs(outage.flows[link]) == pytest.approx(limited.capacity[link], abs=1e-9)
    output, capacity = (
        {asset: most for asset, most in limits.items() if asset in outage.bottlenecks}
        for limits in (limited.output, limited.capacity)
    )
    eased = Limited(limited.plain, output, capacity, limited.demand)
    assert eased.served(failed) == pytest.approx(outage.served, abs=1e-8)


def test_an_outage_says_who_is_short_and_why():
    assert supply.cascade(town()).served == 70
    outage = supply.cascade(town(), [("a", 3, 1)])
    assert (outage.served, outage.lost, outage.bottlenecks) == (25, {}, {("a", 1, 2)})
    assert (outage.flows["a", 1, 2], outage.flows["a", 1, 3]) == (25, 0)
    assert outage == supply.cascade(town(), [("a", 1, 3)]) == pickle.loads(pickle.dumps(outage))
    rows = outage.records()
    assert {(row["network"], row["node"]): row["value"] for row in rows} == outage.short
    assert {row["cause"] for row in rows} == {"short"}
    assert rows[0].keys() == supply.cascade(town(), [("a", 4)]).records()[0].keys()


def test_the_most_valuable_demand_is_served_first():
    value = {("a", 2): 1, ("a", 3): 100, ("a", 4): 40}
    outage = supply.cascade(town(value=value), [("a", 1, 3)])
    assert (outage.served, outage.short) == (105, {("a", 2): 1, ("a", 4): 35})


def test_a_short_node_still_meets_needs():
    networks = {"power": nx.path_graph(2), "water": nx.path_graph(1)}
    with pytest.warns(UserWarning, match=r"hold back 1 of the 3 in all, from \('power', 1\)"):
        system = supply.System(
            networks, [("power", 0), ("water", 0)], needs=[(("water", 0), [("power", 1)])],
            capacity={("power", 0, 1): 0},
        )  # fmt: skip
    assert supply.cascade(system).served_by_network == {"power": 1, "water": 1}


def test_rounding_leaves_nobody_short():
    demand = {("a", v): 0.1 * v for v in range(1, 9)}
    system = supply.System(
        {"a": nx.path_graph(9)}, [("a", 0)], demand=demand, output={("a", 0): 3.6}
    )
    assert supply.cascade(system).served == system.total


@pytest.mark.parametrize("unit", [1e-12, 1e15])
def test_each_network_has_its_own_unit(unit):
    networks, nodes = dict.fromkeys("ab", nx.path_graph(2)), [("a", 1), ("b", 1)]
    with pytest.warns(UserWarning, match="hold back"):
        system = supply.System(
            networks, [("a", 0), ("b", 0)], value=dict.fromkeys(nodes, 3),
            demand={("a", 1): 3, ("b", 1): 3 * unit},
            capacity={("a", 0, 1): 1, ("b", 0, 1): 2 * unit},
        )  # fmt: skip
    assert supply.cascade(system).served_by_network == pytest.approx({"a": 1, "b": 2}, rel=1e-12)


def test_a_vast_demand_does_not_coarsen_the_flows():
    with pytest.warns(UserWarning, match="hold back"):
        system = town(demand={("a", 4): 1e18}, output=None, capacity={("a", 3, 4): 0.3})
    assert supply.cascade(system).served == pytest.approx(0.3, rel=1e-12)


@pytest.mark.parametrize("vast", [1e9, 1e18, 1e40])
def test_nor_do_a_vast_output_and_demand_with_a_narrow_way_between(vast):
    limits = {"output": {("a", 0): vast}, "capacity": {("a", 1, 2): 0.3}}
    with pytest.warns(UserWarning, match="hold back"):
        system = supply.System(
            {"a": nx.path_graph(4)}, [("a", 0)], demand={("a", 3): vast}, **limits
        )
    assert supply.cascade(system).served == pytest.approx(0.3, rel=1e-12)


def test_a_system_keeps_its_limits():
    for system in town(), pickle.loads(pickle.dumps(town())):
        assert system.output == {("a", 1): 100}
        assert (len(system.capacity), system.capacity["a", 1, 3]) == (4, 70)
        assert (
            system.demand == system.value == {("a", 1): 0, ("a", 2): 10, ("a", 3): 20, ("a", 4): 40}
        )
        assert supply.cascade(system, [("a", 1, 3)]).served == 25


def test_infinite_limits_are_none():
    unlimited = town(output={("a", 1): math.inf}, capacity={("a", 1, 2): math.inf})
    outage = supply.cascade(unlimited, [("a", 1, 3)])
    assert (unlimited.output, unlimited.capacity, outage.served) == ({}, {}, 70)
    assert (outage.short, outage.flows, outage.bottlenecks) == ({}, {}, set())


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        (
            {"output": {("a", 1): -1}},
            ValueError,
            r"output of \('a', 1\) must be 0 or more.*math.inf",
        ),
        ({"capacity": {("a", 1, 2): math.nan}}, ValueError, r"capacity of \('a', 1, 2\).*not nan"),
        ({"demand": {("a", 2): math.inf}}, ValueError, "demand of .* must be finite"),
        ({"demand": {("a", 2): "9"}}, TypeError, "demand of .* must be a number"),
        ({"output": {("a", 2): 5}}, ValueError, r"\('a', 2\), but only a source.*in sources"),
        ({"output": {("a", 9): 5}}, nx.NodeNotFound, "output names"),
        ({"output": {("a", 1, 2): 5}}, nx.NodeNotFound, "output names"),
        ({"capacity": {("a", 1, 4): 5}}, nx.NodeNotFound, "no such link"),
        ({"capacity": {("a", 1): 5}}, ValueError, "is for links"),
        ({"capacity": {("a", 1, 2): 5, ("a", 2, 1): 6}}, ValueError, "both 5 and 6"),
        ({"capacity": "load"}, ValueError, "'load', which no link has"),
        ({"output": "rating"}, ValueError, "'rating', which no node has"),
        (
            {"value": {("a", 2): 1, ("a", 3): 1}, "demand": {("a", 2): 1e-9, ("a", 3): 20}},
            ValueError,
            r"value per demand of \('a', 2\).*negligible demand as 0",
        ),
        ({"capacity": 5}, TypeError, "link attribute, or a mapping"),
    ],
)
def test_bad_limits(options, error, message):
    with pytest.raises(error, match=message):
        town(**options)

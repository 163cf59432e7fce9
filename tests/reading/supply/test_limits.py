"""`supply.read_tables` with limits."""

import csv
import math
import warnings

import pandas as pd
import pytest

from nx_interdep import supply

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TABLES = {
    "power_nodes": "node,source,value,output\n1,1,0,90\n2,0,10,0\n3,0,20,\n4,1,0,\n",
    "power_links": "from,to,capacity\n1,2,40\n2,1,5\n2,3,\n3,4,25\n",
}
SIGNED = {
    "power_nodes": "node,MW,people\n1,90,0\n2,-10,3\n3,-20,4\n",
    "power_links": "id,from,to,kind,u\n7,1,2,cable,40\n8,2,3,cable,25\n",
}
CAPACITY = {("power", 1, 2, 0): 40, ("power", 1, 2, 1): 5, ("power", 3, 4, 0): 25}


def read(path, **options):
    return supply.read_tables(path, limits=True, **options)


@pytest.mark.parametrize(
    ("output", "capacity"),
    [
        ("output", "capacity"),
        ("PMax MW", "Cont Rating"),
        ("p_nom", "s_nom"),
        ("Pmax", "RATE_A"),
        ("Output (MW)", "Rating [MVA]"),
    ],
)
def test_usual_headers(folder, output, capacity):
    path = folder(TABLES, power_nodes=("output", output), power_links=("capacity", capacity))
    system = read(path)
    assert (system.output, system.capacity) == ({("power", 1): 90}, CAPACITY)
    assert system.demand == system.value
    plain = supply.read_tables(path)
    assert (plain.output, plain.capacity) == ({}, {})


def test_unused_limits_may_be_broken(folder):
    path = folder(TABLES, power_nodes=("90", "#REF!"), power_links=("40", "-1"))
    assert supply.read_tables(path).total == 30


@pytest.mark.parametrize("cell", [",inf", ",Unlimited", ",NA", ""])
def test_ways_to_say_no_limit(folder, cell):
    assert read(folder(TABLES, power_links=("2,3,", f"2,3{cell}"))).capacity == CAPACITY


def test_frames_and_directed_links():
    nodes = pd.DataFrame({"node": [1, 2], "supply": [8.5, 0], "load": [0, 5]})
    links = pd.DataFrame({"from": [1, 2, 1], "to": [2, 1, 2], "rating": [6, math.inf, None]})
    tables = {"gas nodes": nodes, "gas links": links.assign(directed=True)}
    system = read(tables, columns={"output": "supply"})
    assert (system.output, system.capacity) == ({("gas", 1): 8.5}, {("gas", 1, 2, 0): 6})


@pytest.mark.parametrize(
    ("header", "columns", "value", "demand"),
    [
        ("value,demand", None, 3, 7),
        ("demand,other", None, 3, 3),
        ("other,MW", {"demand": "MW"}, 7, 7),
        ("population,load", {"demand": "load"}, 3, 7),
        ("value,demand", {"demand": None}, 3, 3),
        ("value,demand", {"demand": "value"}, 7, 7),
        ("value,demand", {"demand": ["value"], "value": "demand"}, 7, 3),
        ("people,MW", {"people": "value", "MW": "demand"}, 3, 7),
    ],
)
def test_value_and_demand(folder, header, columns, value, demand):
    nodes = f"node,source,{header}\n1,1,0,0\n2,0,3,7\n"
    path = folder({"nodes": nodes, "links": "from,to,capacity\n1,2,9\n"})
    system = read(path, columns=columns)
    assert (system.value["network", 2], system.demand["network", 2]) == (value, demand)


def test_a_column_with_a_limits_name_can_be_renamed_without_limits(folder):
    path = folder(TABLES, power_nodes=("value", "demand"))
    assert supply.read_tables(path, columns={"demand": "value", "output": "source"}).total == 30


def test_a_balance_is_an_output(folder):
    with pytest.warns(UserWarning, match="links.csv, line 1.*one of 'id', 'u' does.*capacity=NAME"):
        system = read(folder(SIGNED), balance="MW")
    assert (system.output, system.capacity) == ({("power", 1): 90}, {})
    assert read(folder(SIGNED), balance="MW", columns={"capacity": None}).capacity == {}
    system = read(folder(SIGNED), balance="MW", columns={"capacity": "u", "output": None})
    assert (system.output, list(system.capacity.values())) == ({}, [40, 25])


def test_a_balance_is_the_demand_only_if_asked(folder):
    columns = {"capacity": "u", "value": "people"}
    with pytest.warns(UserWarning, match="draws its value.*--columns demand=MW"):
        assert list(read(folder(SIGNED), balance="MW", columns=columns).demand.values()) == [
            0,
            3,
            4,
        ]
    system = read(folder(SIGNED), balance="MW", columns=columns | {"demand": "MW"})
    assert (list(system.demand.values()), system.total) == ([0, 10, 20], 7)


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"power_links": ("40\n2,3,30", "\n2,3,")}, "'capacity' is empty"),
        ({"power_nodes": ("output", "capacity")}, "sources are unlimited.*output=capacity"),
        ({"power_links": ("capacity\n1,2,40", "rate_a\n1,2,40\n1,2,0")}, "line 3.*carries nothing"),
        ({"power_links": (",capacity\n1,2,40\n2,3,30", "\n1,2\n2,3")}, "unlimited; add one"),
    ],
)
def test_doubts_are_spoken(folder, edits, message):
    tables = TABLES | {"power_links": "from,to,capacity\n1,2,40\n2,3,30\n"}
    with pytest.warns(UserWarning, match=message):
        read(folder(tables, **edits))


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("power_links", ",5", ",-5", "line 3: 'capacity' is negative"),
        ("power_links", ",5", ",#REF!", "line 3: cell C3 holds the error"),
        ("power_links", ",5", ",#N/A", "line 3: cell C3 holds the error"),
        ("power_links", ",5", ",5 MW", "line 3: .*not a number"),
        ("power_links", "capacity\n", "rating,s_nom\n", "line 1: .*all may hold the capacity"),
        ("power_nodes", "90", "-90", "line 2: 'output' is negative"),
        ("power_nodes", "90", "#DIV/0!", "line 2: cell D2"),
        ("power_nodes", "20,", "20,4", "line 4: 'output' is 4 at a node that is no source"),
        ("power_nodes", "output\n1,1,0,90", "demand\n1,1,0,-1", "line 2: 'demand' is negative"),
    ],
)
def test_bad_limits_name_their_place(folder, table, old, new, message):
    with pytest.raises(ValueError, match=f"{table}.csv, {message}"):
        read(folder(TABLES, **{table: (old, new)}))


@pytest.mark.parametrize("role", ["output", "capacity", "demand"])
def test_a_role_of_limits_needs_limits(folder, role):
    with pytest.raises(ValueError, match=f"'{role}'.*limits=True"):
        supply.read_tables(folder(TABLES), columns={role: "MW"})
    with pytest.raises(ValueError, match="no such column"):
        read(folder(TABLES), columns={role: "MW"})


def test_limits_is_true_or_false(folder):
    with pytest.raises(TypeError, match="True or False"):
        supply.read_tables(folder(TABLES), limits="no")


@pytest.mark.parametrize("name", ["shelby", "ieee118", "ieee300", "pegase1354"])
def test_real_systems(data_dir, name):
    rows = csv.DictReader((data_dir / "limits/optima.csv").read_text().splitlines())
    intact = next(float(row["intact"]) for row in rows if row["system"] == name)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Even when nothing has failed")
        served = supply.cascade(read(data_dir / "limits" / name)).served
    assert served == pytest.approx(intact, abs=0.006)


def test_shelby_as_published(data_dir):
    path = data_dir / "supply/shelby_as_published"
    with pytest.warns(UserWarning, match="Even when nothing has failed"):
        system = read(path, balance="Demand", columns={"capacity": "u"})
    assert (supply.cascade(system).served, system.total) == pytest.approx(
        (3873.99, 3968.6), abs=0.05
    )

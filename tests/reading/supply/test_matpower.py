"""`supply.read_matpower`."""

import csv
import math
import warnings

import pytest

from nx_interdep import supply

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CASE = """function mpc = three
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
    10 3 0 0;
    20 1 30 6;
    30 1 -5 0;
];
mpc.gen = [
    10 0 0 0 0 1 100 1 40;
    10 0 0 0 0 1 100 1 25;
    20 0 0 0 0 1 100 1 0;
];
mpc.branch = [
    10 20 0 0.5 0 50 0 0 0 0 1;
    20 10 0 0.5 0 0 0 0 1.5 0 1;
    20 30 0 -0.25 0 8 0 0 0 0 1;
];
"""
AFTER = CASE.count("\n") + 1


@pytest.fixture
def read(tmp_path):
    def read(old="", new="", after="", **options):
        assert old in CASE
        (tmp_path / "three.m").write_text(CASE.replace(old, new) + after, encoding="utf-8")
        return supply.read_matpower(tmp_path / "three.m", **options)

    return read


def test_a_case(read):
    system = read()
    assert system.value == {("power", 10): 0, ("power", 20): 30, ("power", 30): 0}
    assert system.output == {("power", 10): 65, ("power", 30): 5}
    assert system.sources == set(system.output)
    assert system.capacity == {("power", 10, 20, 0): 50, ("power", 20, 30, 0): 8}
    links = system.networks["power"].edges(keys=True, data="reactance")
    assert list(links) == [(10, 20, 0, 0.5), (10, 20, 1, 0.75), (20, 30, 0, -0.25)]


def test_options(read):
    system = read(limits=False, name="grid")
    assert (system.output, system.capacity) == ({}, {})
    assert system.sources == {("grid", 10), ("grid", 30)}
    with pytest.raises(TypeError, match="True or False"):
        read(limits="no")


def test_names_and_direct_current(read):
    system = read(
        after="mpc.bus_name = {\n'St John''s  ';\n'50% [a'; \"Süd\" % last\n};\n"
        "mpc.dcline = [20 10 1 0 0 0 0 1 1 -Inf 12];"
    )
    grid = system.networks["power"]
    assert [name for _, name in grid.nodes(data="name")] == ["St John's", "50% [a", "Süd"]
    assert (grid.edges[10, 20, 2], system.capacity["power", 10, 20, 2]) == ({"capacity": 12}, 12)


def test_comments_in_an_unknown_code_page(tmp_path):
    (tmp_path / "three.m").write_bytes(f"% 三つの母線、\n{CASE}".encode("cp932"))
    with pytest.warns(UserWarning, match="read as Latin-1"):
        assert supply.read_matpower(tmp_path / "three.m").total == 30


def test_infinite_limits(read):
    system = read(after="mpc.gen(1, 9) = Inf; mpc.branch(:, 6) = 1/0;")
    assert (system.output, system.capacity) == ({("power", 30): 5}, {})


def test_rows_that_are_left_out_are_counted(read):
    counts = "line 7.*1 of mpc.bus, 1 of mpc.gen, 2 of mpc.branch"
    with pytest.warns(UserWarning, match=counts) as caught:
        system = read("30 1 -5", "30 4 -5", "mpc.gen(2, 8) = 0; mpc.branch(1, 11) = 0;")
    assert len(caught) == 1
    assert list(system.networks["power"].edges) == [(10, 20, 0)]
    assert system.output == {("power", 10): 40}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (";\n", "\n"),
        ("\n", "\r\n"),
        (";\n", "; "),
        ("mpc", "grid"),
        ("function mpc = three\n", ""),
        ("function mpc = three", "function [mpc] = three()"),
        ("20 1 30 6;", "20, 1,30 ,6,;"),
        ("20 1 30 6;", "20 1 ... the load\n30 6 % it's [big\n\n% 40 1 9 9"),
        ("20 1 30 6;", "%{\n40 1 9 9\n%{\n%}\n50 1 9 9\n%}\n20 1 30 6"),
        ("20 1 30 6;", "2e1 +1. 90/3    -50/3"),
        ("20 1 30 6;", "20 1 35 - 5 135/sqrt(3)"),
        ("20 1 30 6;", "20 1 35-5 (-Inf)"),
        ("20 1 30 6;", "20 1 (35 -5) NaN"),
        ("20 1 30 6;", "20 true (30) 6"),
    ],
)
def test_spellings(read, old, new):
    assert list(read(old, new).value.items()) == list(read().value.items())


@pytest.mark.parametrize(
    ("statements", "load"),
    [
        ("[PQ, PV, REF, NONE, BUS_I, ...\n T, PD QD] = idx_bus;\nmpc.bus(:, [PD, QD]) = 2;", 2),
        ("define_constants;\nmpc.bus(:, [PD QD]) = mpc.bus(:, [PD, QD]) / 1e3;", 0.03),
        ("define_constants\nmpc.bus(2, PD) = ANGMIN + PF + MU_PMAX - APF;", 27),
        ("pf = 0.8; mpc.bus(:, 3) = mpc.bus(:, 3) * sin(acos(pf));", 18),
        ("v = mpc.bus(2, 4) * 10, mpc.bus(2, 3) = v^2 / mpc.baseMVA;", 36),
        ("mpc.bus(2:end, 3) = mpc.bus(2:3, 3) ./ [2; 1] .* 1.^[2; 3];", 15),
        ("mpc.bus(2, 3) = -2^2 + 2^3^2 * 2^-1 - -1;", 29),
        ("old = mpc.bus; mpc.bus(2, 3) = 1; mpc.bus(2, 3) = old(2, 3) + 1;", 31),
        ("on = 0;\nif on\n for i = 1:2\n mpc.bus(end, 3) = f(i);\n end\nend\nmpc.bus(2, 3) = 4", 4),
        ("if 1, mpc.bus(2, 3) = 7; end, mpc.bus(2, 3) = mpc.bus(2, 3) + 1;", 8),
        ("mpc.gencost = ones(3, 7)'; mpc.if.map = [1 -2]; mpc.genfuel = {'coal'};", 30),
        ("return;\nmpc.bus(2, 3) = 1;", 30),
        ("end\nfunction mpc = other\nmpc.bus(2, 3) = 1;", 30),
        ("mpc.bus(2, 3) = " + "-" * 5000 + "1" + " + 0" * 5000, 1),
    ],
    ids=lambda item: str(item)[:40],
)
def test_statements_are_followed(read, statements, load):
    assert read(after=statements).value["power", 20] == pytest.approx(load)


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("for i = 1:3, mpc.bus(i, 3) = 0; end", "starts 'for i = 1:3' may change"),
        ("while 1", "may change"),
        ("if nargin > 0, mpc.bus(2, 3) = 0; end", "'nargin' cannot be told"),
        ("if 0, x = 1; else, mpc.bus(2, 3) = 0; end", "starts 'else'"),
        ("if 1, x = 1; else, mpc.bus(2, 3) = 0; end", "starts 'else'"),
        ("if 0", "never closed"),
        ("mpc = scale_load(2, mpc);", "may change"),
        ("[mpc, x] = deal(1, 2);", "may change"),
        ("[mpc] = idx_bus;", "may change"),
        ("mpc.('bus') = 1;", "may change"),
        ("mpc(1).bus = 1;", "may change"),
        ("more_changes", "may change"),
        ("x = evalc('mpc.bus(2, 3) = 0');", "may change"),
        ("mpc.bus(2, 3) *= 2;", "cannot be followed"),
        ("x = 2; x += 1; mpc.bus(2, 3) = x;", "may change"),
        ("mpc.bus(3, :) = [];", "deleted"),
        ("mpc.bus(4, :) = [40 1 0 0];", "from 1 to 3"),
        ("mpc.bus(1.5, 3) = 0;", "from 1 to 3"),
        ("mpc.bus(1:[2 3], 3) = 0;", "range"),
        ("mpc.bus(:, 3) = [1; 2];", "differ in shape"),
        ("mpc.bus(:, PD) = 0;", "'PD' cannot be told"),
        ("x = 1; x = rand(); mpc.bus(2, 3) = x;", "'x' cannot be told"),
        ("s.a = 1; s = f(); mpc.bus(2, 3) = s.a;", "'s.a' cannot be told"),
        ("mpc.bus = [mpc.bus; 40 1 0 0];", "put together"),
        ("mpc.bus = mpc.bus * mpc.bus;", "cell by cell"),
        ("mpc.bus = mpc.bus';", "cannot be followed"),
        ("mpc.bus(2, 3) =", "ends too soon"),
        ("mpc.bus_name{2} = 'Mill';", "may change"),
        ("mpc.bus_name = {'Mill'};", "1 names for 3 buses"),
        ("mpc.dcline = [10 20 1 0 0 0 0 1 1 0 -1];", "PMAX is negative"),
        ("mpc.dcline = [10 20 1];", "3 columns, but PMAX is column 11"),
        ("x = [1 2", "never closed"),
        ("x = (1];", "closes no bracket"),
        ("%{", "never closed"),
        ("x = " + "(" * 5000, "nested deeper"),
        ("x = 1;" + "x = [x x];" * 60 + "mpc.bus(2, 3) = x;", "far more"),
    ],
    ids=lambda item: item[:40],
)
def test_what_is_not_followed_is_refused(read, statement, cause):
    with pytest.raises(ValueError, match=rf"three.m, line {AFTER}: .*({cause}).*; \w"):
        read(after=statement)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mpc.gen", "mpc.units", "no table mpc.gen"),
        ("10 3 0 0", "10 3 0", "line 5: the row has 3 cells, where others have 4"),
        ("30 1 -5", "20 1 -5", "line 7: bus 20 is listed again, after line 6"),
        ("30 1 -5", "30.5 1 -5", "line 7: the bus number is 30.5"),
        ("30 1 -5", "30 7 -5", "line 7: BUS_TYPE is 7"),
        ("20 30 0", "20 40 0", "line 17: mpc.branch names bus 40"),
        ("20 0 0 0", "21 0 0 0", "line 12: mpc.gen names bus 21"),
        (" 50 ", " -50 ", "line 15: RATE_A is negative"),
        (" 50 ", " NaN ", "line 15: RATE_A in mpc.branch comes to nan"),
        (" 50 ", " 5O ", "line 15: 'O' cannot be followed"),
        (" 50 ", " 5.0.1 ", "line 15: '.1' cannot be followed"),
        ("1 30 6", "1 9^9^9^9^9 6", "line 6: PD in mpc.bus comes to inf"),
        ("1 30 6", "1 sqrt(-1) 6", "line 6: PD in mpc.bus comes to nan"),
        ("'2'", "'1'", "line 2: version 1.*savecase"),
        ("function mpc", "function [baseMVA, bus, gen, branch]", "line 1: version 1"),
    ],
)
def test_bad_tables_name_their_place(read, old, new, message):
    with pytest.raises(ValueError, match=message):
        read(old, new)


def test_a_case_needs_a_source(read):
    with pytest.raises(ValueError, match=r"no source.*mpc\.gen"):
        read("-5", "5", "mpc.gen = [];")


def test_the_deepest_nesting_that_is_allowed(read):
    assert read("1 30 6", "1 " + "abs([" * 24 + "30" + "])" * 24 + " 6").total == 30


@pytest.mark.slow
def test_the_power_grid_library(data_dir):
    rows = csv.DictReader((data_dir / "limits/optima.csv").read_text().splitlines())
    intact = {row["system"]: float(row["intact"]) for row in rows}
    # The table has no row for this one, which serves all of its load.
    intact["pglib/pglib_opf_case240_pserc.m"] = 148817.47
    served = {
        f"pglib/{path.name}": supply.cascade(supply.read_matpower(path)).served
        for path in (data_dir / "limits/pglib").glob("*.m")
    }
    expected = {name: figure for name, figure in intact.items() if name.startswith("pglib/")}
    assert served == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize(
    ("name", "links", "load"),
    [
        ("case33bw", 32, 3.715),
        ("case141", 140, 14.0525 * 0.85),
        ("case533mt_hi", 532, 15.0976),
        ("case_RTS_GMLC", 121, 8550),
    ],
)
def test_matpowers_own_cases(data_dir, name, links, load):
    with warnings.catch_warnings(action="ignore"):  # of the rows that are out of service
        system = supply.read_matpower(data_dir / f"field/matpower/{name}.m")
    assert system.networks["power"].number_of_edges() == links
    assert math.isclose(supply.cascade(system).served, load, rel_tol=1e-5)

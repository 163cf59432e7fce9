"""The subcommand ``supply``."""

import json

import pytest

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_the_command(folder, run):
    assert run("supply", folder(), "-k", 1, "--protect", "power:1") == (
        0,
        "system    5 nodes, 4 links, 1 need; when intact, 5 nodes work and 70.5 is served\n"
        "attack    power:2 (Mill)\n"
        "served    0 of 70.5, proved optimal\n"
        "lost      power: 30.5 of 30.5 (1 failed, 1 cut off)\n"
        "          water: 40 of 40 (1 need unmet, 1 cut off)\n",
        "",
    )


def test_the_command_as_json(folder, run, tmp_path):
    def result(*flags):
        status, out, err = run("supply", folder(), "--json", *flags)
        assert (status, err) == (0, "")
        return json.loads(out)

    attack = result("-k", 2, "--targets", "links", "--jobs", 2, "--plot", tmp_path / "out.png")
    assert attack["assets"] == [["power", 1, 2, 0], ["power", 1, 2, 1]]
    assert [attack[key] for key in ("served", "total", "lower_bound", "optimal")] == [
        0,
        70.5,
        0,
        True,
    ]
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")
    outage = result("--fail", "power:3:2", "power:2:1:0")
    assert (outage["served"], outage["lost"][0]["by"]) == (50.5, ["power", 2, 3, 0])
    assert result("--fail")["served"] == 70.5
    defense = result("-k", 1, "--budget", 2, "--time-limit", 60)
    assert (defense["assets"], defense["served"]) == ([["power", 1], ["power", 2]], 30.5)
    assert defense["attack"]["assets"] in ([["water", "1"]], [["water", "tap"]])
    assert result("--fail", "--columns", "value=x")["total"] == 4


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "either -k"),
        ("-k 1 --fail power:1", "either -k"),
        ("--fail power:1 --budget 1", "--budget goes with -k"),
        ("--fail power:9", "as in power:1"),
        ("--fail power:1:2", "power:1:2:0 or power:1:2:1"),
        ("-k 1 --columns value", "ROLE=NAME"),
        ("-k 1 --targets edges", "invalid choice"),
    ],
)
def test_errors_are_one_line(folder, run, flags, cause):
    status, out, err = run("supply", folder(), *flags.split())
    assert (status != 0, out, err.count("\n")) == (True, "", 1)
    assert cause in err


def test_json_has_no_number_that_json_lacks(run, tmp_path):
    (tmp_path / "nodes.csv").write_text("node,source,name\n1,1,1.5\n2,0,1e999\n3,0,NaN\n")
    (tmp_path / "links.csv").write_text("from,to\n1,2\n2,3\n")
    _, out, _ = run("supply", tmp_path, "--fail", "network:1", "--json")
    assert json.loads(out, parse_constant=pytest.fail)["served"] == 0

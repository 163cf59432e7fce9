"""Results pickled by a release open in every later one. Never write these files again."""

import pickle
from pathlib import Path

import nx_interdep as nxi
from nx_interdep import supply

STORED = Path(__file__).parent / "stored"


def test_results_of_580fdd0():
    stored = pickle.loads((STORED / "results_580fdd0.pickle").read_bytes())
    cascade, attack, greedy, defense, interruption = stored
    failed = (((2, 3, 0), (3, 4, 0), (2, 3, 1), (3, 4, 1)), ((0, 6, 1),))
    assert cascade == nxi.Cascade([{0, 1, 2}, {4, 5, 6}, {3}], 3, 2, failed)
    assert attack == interruption.best == nxi.Attack({3}, 3, 3, True)
    assert greedy == nxi.Attack({1, 3}, 3, 1, False, order=(3, 1))
    assert defense == nxi.Defense({2, 3, 4}, 5, nxi.Attack({1}, 5, 5, True), True)
    assert isinstance(interruption, nxi.SearchInterrupted)


def test_results_of_439df77():
    stored = pickle.loads((STORED / "results_439df77.pickle").read_bytes())
    town, outage, attack = stored["system"], stored["outage"], stored["attack"]
    plant, mill, docks, hill = (("power", name) for name in ("plant", "mill", "docks", "hill"))
    pump, homes = ("water", "pump"), ("water", "homes")

    power, water = town.networks.values()
    assert (power.name, power.size(), water.is_directed()) == ("grid", 5, True)
    assert (power.nodes["mill"]["pos"], power.edges["plant", "mill", 1]["km"]) == ((1, 2), 4)
    assert (town.sources, town.needs) == ({plant, pump}, ((pump, (docks, hill)),))
    assert {node: x for node, x in town.value.items() if x} == {mill: 30, docks: 20.5, homes: 50}

    assert outage == supply.cascade(town, [hill, ("power", "mill", "docks")])
    assert (outage.working, outage.served, outage.total) == ({plant, mill}, 30, 100.5)
    assert outage.trace(homes) == [homes, pump, docks, ("power", "mill", "docks", 0)]
    assert [row["node"] for row in outage.records()] == ["hill", "docks", "pump", "tower", "homes"]
    assert stored["loss"] == supply.Loss(2, "need unmet", docks, (docks, hill), 0)

    assert attack == supply.Attack({mill, ("power", "plant", "hill", 0)}, 0, 0, True)
    assert stored["interruption"].best == attack
    assert supply.cascade(town, attack).served == 0
    worst = supply.Attack({pump}, 50.5, 50.5, True)
    assert stored["defense"] == supply.Defense({plant}, 50.5, worst, True)
    assert supply.critical_assets(town, 1, protected=stored["defense"]).served == 50.5

    assert stored["supply ranking"].records() == [
        {"rank": rank, "assets": [("water", *link)], "served": 50.5, "optimal": True}
        for rank, link in enumerate(water.edges, 1)
    ]
    ranking = stored["ranking"]
    assert ranking.complete and stored["supply ranking"].complete
    assert list(ranking) == [
        *(nxi.Attack(nodes, 2, 2, True) for nodes in ({1, 4}, {2, 4}, {2, 5})),
        nxi.Attack({3}, 3, 2, False),
    ]
    assert ranking.appearances() == {4: 2, 2: 2, 1: 1, 5: 1, 3: 1}

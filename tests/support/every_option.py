"""Call every public function with each kind of option, on systems that reach every kernel."""

import io
import warnings
from fractions import Fraction

import joblib
import networkx as nx
import numpy as np
import pandas as pd
from calls import CALLS, pair
from dc_oracle import electric_mesh
from flow_oracle import limited_mesh

import nx_interdep as nxi
from nx_interdep import supply


def mutual_searches(a, b, **options):
    """Yield calls whose time limits let them get as far as the later bounds and chains."""
    cost, brief = options.pop("cost", None), options | {"time_limit": 0.3}
    yield lambda: nxi.critical_nodes(a, b, 14, cost=cost, **brief)
    yield lambda: nxi.worst_attacks(a, b, 3, cost=cost, count=None, within=1, **brief)
    yield lambda: nxi.smallest_attack(a, b, np.int32(2), cost=cost, **brief)
    yield lambda: nxi.annealing_attack(a, b, 14, cost=cost, steps=3000, **brief)
    yield lambda: nxi.best_defense(a, b, np.int8(2), 1, **brief)
    yield lambda: nxi.dismantling_order(a, b, **brief)


def supply_searches(system, **options):
    brief = options | {"time_limit": 0.3}
    yield lambda: supply.critical_assets(system, 6, **brief)
    yield lambda: supply.worst_attacks(system, 2, within=0.5, **brief)
    yield lambda: supply.best_defense(system, 2, 1, **brief)
    yield lambda: supply.smallest_attack(system, 0.9 * supply.cascade(system).served, **brief)
    groups = {i: list(system.value)[i : i + 3] for i in range(20)}
    yield lambda: supply.worst_attacks(system, 2, targets=groups, time_limit=0.3)
    yield lambda: supply.risk(
        system, 0.1, samples=200, targets=groups, n_jobs=options.get("n_jobs"), time_limit=60
    )
    yield lambda: supply.risk(system, scenarios=[[], groups[0]], time_limit=60)


def town(kind=nx.Graph, value=None):
    grid = kind(nx.grid_2d_graph(9, 9, periodic=True))
    nodes = [("grid", node) for node in grid]
    needs = [(nodes[i], nodes[i + 5 : i + 7]) for i in range(0, 60, 4)]
    return supply.System(
        {"grid": grid}, nodes[::7], needs=needs, value=value and dict.fromkeys(nodes, value)
    )


def call_all():
    warnings.simplefilter("ignore")
    a, b = nxi.scale_free_pair(150, seed=0)
    for call in CALLS.values():
        call(*pair())
    searches = [
        *mutual_searches(a, b),
        *mutual_searches(a, a, protected=[0, 1], cost=dict.fromkeys(a, Fraction(3, 2))),
        *mutual_searches(a, b, more_layers=[nx.cycle_graph(a)], n_jobs=2, progress=True),
        *mutual_searches(*[nx.empty_graph(20)] * 2, seed=np.random.default_rng(0)),
        *supply_searches(town()),
        *supply_searches(limited_mesh(0, 80).system(), targets="links"),
        *supply_searches(limited_mesh(3, 80, needs=9).system(), n_jobs=2),
        *supply_searches(electric_mesh(1, 40, needs=3).system(), targets="both", n_jobs=2),
        *supply_searches(town(nx.MultiDiGraph, 0.1), targets="both", n_jobs=2),
        *supply_searches(town(value=np.int32(2)), cost=dict.fromkeys(town().value, 1.5)),
    ]
    for search in searches:
        search()
    with joblib.parallel_config(prefer="processes"):
        nxi.annealing_attack(a, b, 14, steps=3000, n_jobs=2)
        nxi.critical_nodes(a, b, 12, n_jobs=2, time_limit=2)
        nxi.dismantling_order(a, a, n_jobs=2, time_limit=1)
        nxi.percolation_curve(a, b, np.float32([0.1, 0.5]), n_jobs=2)
        for system in town(), limited_mesh(0, 200, needs=9).system(), electric_mesh(0, 60).system():
            supply.critical_assets(system, 8, n_jobs=2, time_limit=2)
    nxi.smallest_attack(a, b, 2, time_limit=2)
    nxi.attack_curve(a, b, np.arange(9, dtype=np.int16)[::2])
    nxi.maxcas_attack(a, b, 3, protected=[0], more_layers=[a])
    for targets in "nodes", "links", "both":
        for system in town(nx.DiGraph), limited_mesh(0, 20).system(), electric_mesh(3, 20).system():
            supply.vitality(system, targets=targets, time_limit=9)
    supply.draw_outage(town(), supply.cascade(town(), [("grid", (0, 0))]).failed)
    nxi.read_multiplex(io.StringIO("1 1 2\n2 1 2\n"))
    nxi.read_layers([io.StringIO("1 2\n")])
    nodes, links = (
        pd.DataFrame({"id": [1, 2], "source": [1, 0]}),
        pd.DataFrame({"u": [1], "v": [2]}),
    )
    supply.read_tables({"nodes": nodes, "links": links})

"""Calls that tests also make in other processes: one of each public function of two graphs."""

import warnings

import networkx as nx

import nx_interdep as nxi
from nx_interdep._core.common.workers import Workers

CALLS = {
    "cascade": lambda a, b: nxi.cascade(a, b, list(a)[:1]).size,
    "critical_nodes": lambda a, b: nxi.critical_nodes(a, b, 2, seed=0).size,
    "sat-ilp": lambda a, b: nxi.critical_nodes(a, b, 2, method="sat-ilp").size,
    "max_cascade_stages": lambda a, b: nxi.max_cascade_stages(a, b, 2),
    "sat_formula": lambda a, b: len(nxi.sat_formula(a, b, 2, 3)[0].clauses),
    "ilp_problem": lambda a, b: round(nxi.ilp_problem(a, b, 2, 3)[0].solve(solver="HIGHS")),
    "annealing_attack": lambda a, b: nxi.annealing_attack(a, b, 2, steps=500, seed=0).size,
    "smallest_attack": lambda a, b: len(nxi.smallest_attack(a, b, 2).nodes),
    "vitality": lambda a, b: list(nxi.vitality(a, b).values()),
    "worst_attacks": lambda a, b: [size for _, size in nxi.worst_attacks(a, b, 2, seed=0)],
    "attack_curve": lambda a, b: nxi.attack_curve(a, b, list(a)),
    "dismantling_order": lambda a, b: nxi.dismantling_order(a, b, seed=0)[1],
    "best_defense": lambda a, b: nxi.best_defense(a, b, 2, 1).size,
    "giant_cascade": lambda a, b: len(nxi.giant_cascade(a, b, list(a)[:1])[0]),
    "percolation_curve": lambda a, b: nxi.percolation_curve(a, b, [0.3], seed=0).tolist(),
    "couple": lambda a, b: sorted(d for _, d in nxi.couple(a, b, "degree").degree),
    "draw_cascade": lambda a, b: len(nxi.draw_cascade(a, b, list(a)[:2]).axes),
    "draw_attack": lambda a, b: nxi.draw_attack(a, b, list(a)[:2]).get_title(),
    "plot_attack_curves": lambda a, b: list(
        nxi.plot_attack_curves(a, b, {"x": a}).lines[0].get_ydata()
    ),
    "greedy_attack": lambda a, b: nxi.greedy_attack(a, b, 2).size,
    "maxcas_attack": lambda a, b: nxi.maxcas_attack(a, b, 2).size,
}


def pair():
    return nx.ladder_graph(4), nx.wheel_graph(8)


def in_a_pool(n_jobs):
    graphs = [nx.barabasi_albert_graph(300, 2, seed=i) for i in range(2)]
    with warnings.catch_warnings(action="error"):
        attack = nxi.annealing_attack(*graphs, 12, steps=300, seed=0, n_jobs=n_jobs)
        return attack, Workers(n_jobs).count

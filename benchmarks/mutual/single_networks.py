"""One network given twice, beside CoreHD and published values: medians of three seeds on one core.

Results are appended as they finish, so a stopped run resumes.
"""

import argparse
import statistics

import networkx as nx
from baselines import core_hd
from harness import checked, load_kernels, row, single_network, table, timed
from journal import run_all
from scipy.integrate import simpson

import nx_interdep as nxi

SEEDS = range(3)
# Per network and cap, the fewest nodes known. A number stands for a random graph of that size.
BEST_KNOWN = {
    10_000: {100: 1828},
    78_125: {781: "none"},
    "crime": {7: 97, 15: 49},
    "road_eu": {10: 131, 103: 38},
    "hamster": {20: 420},
    "ppi": {22: 333, 222: 269},
    "grid": {49: 248, 98: 165},
    "internet": {64: 150, 647: 97},
    "authors": {231: 2583},
}
# The area by MIND's measure: MIND's own, and that of explosive immunisation.
AREAS = {"roads_california": (237.1, 30.0), "gnutella06": (1475.6, 1666.4)}


def network(name):
    if isinstance(name, int):
        return nx.gnm_random_graph(name, int(1.75 * name), seed=1)
    return single_network(name)


def measure(name, cap, seed):
    load_kernels()
    graph = network(name)
    limit = 60 if cap is None or isinstance(name, int) else 20
    options = {"time_limit": limit, "seed": seed, "progress": False}
    if cap is None:
        order, sizes = nxi.dismantling_order(graph, graph, **options)
        count = 1 + next(i for i, size in enumerate(sizes) if size < len(graph) / 10)
        for i in [*range(0, count, count // 8), count - 1]:
            checked([graph], order[: i + 1], sizes[i])
        return simpson(sizes[:count]) / len(graph)
    rival, seconds = timed(core_hd, graph, cap, seed)
    attack = nxi.smallest_attack(graph, graph, cap, **options)
    assert max(checked([graph], *attack), nxi.cascade(graph, graph, rival).size) <= cap
    return len(attack.nodes), len(rival), seconds


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    load_kernels()
    AREAS = {name: peers for name, peers in AREAS.items() if network(name)}
    cases = [(name, cap) for name, caps in BEST_KNOWN.items() if network(name) for cap in caps]
    tasks = [(*case, s) for s in SEEDS for case in [*cases, *((name, None) for name in AREAS)]]
    results = run_all("single_networks", measure, tasks)
    table("Network", "cap", "nodes", "best known", "CoreHD", "its time, s")
    for name, cap in cases:
        runs = zip(*(results[name, cap, seed] for seed in SEEDS), strict=True)
        nodes, rival, seconds = map(statistics.median, runs)
        row(name, cap, nodes, BEST_KNOWN[name][cap], rival, f"{seconds:.2f}")
    table("Network", "area", "MIND", "explosive immunisation")
    for name, peers in AREAS.items():
        row(name, f"{statistics.median(results[name, None, s] for s in SEEDS):.1f}", *peers)

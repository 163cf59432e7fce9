"""The heuristics against published results: medians of three seeds, each run on one core.

Results are appended as they finish, so a stopped run resumes.
"""

import argparse
import math
import statistics

from harness import checked, large_network, oracle, row, table
from journal import run_all

import nx_interdep as nxi

SEEDS = range(3)
# Per k, the size left by the first k nodes of MultiDismantler's order.
BUDGETS = {
    "celegans": {15: 227, 31: 185, 50: 142, 62: 57},
    "netsci": {20: 823, 50: 596, 90: 310},
    "fb-tw": {90: 947, 180: 838, 360: 569},
    "sacchpomb": {50: 1937, 100: 1618, 200: 1134},
    "homo": {250: 5747, 1000: 1727},
}
# MultiDismantler's area, then the nodes that it and Santoro and Nicosia's best heuristic need to
# reach floor(sqrt(n)).
PEERS = {
    "aarhus": (379, 15, 12),
    "celegans": (11_498, 68, 69),
    "drosophila": (2_095, 11, 9),
    "netsci": (65_065, 132, 118),
    "fb-tw": (346_034, 515, 483),
    "sacchpomb": (456_048, 364, "not run"),
    "homo": (4_618_046, 1_094, "not run"),
}


def measure(task, name, k, seed):
    graphs = large_network(name)
    limit = (30 if task == "area" else 15) * (4 if name == "homo" else 1)
    options = {"time_limit": limit, "seed": seed, "progress": False}
    if task == "budget":
        return checked(graphs, *nxi.annealing_attack(*graphs, k, **options))
    if task == "smallest":
        target = math.isqrt(len(graphs[0]))
        attack = nxi.smallest_attack(*graphs, target, **options)
        assert checked(graphs, *attack) <= target
        return len(attack.nodes)
    order, sizes = nxi.dismantling_order(*graphs, **options)
    assert list(oracle.sizes_along(graphs, order)) == sizes
    return sum(sizes) - len(sizes)


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    PEERS = {name: peers for name, peers in PEERS.items() if large_network(name)}
    BUDGETS = {name: budgets for name, budgets in BUDGETS.items() if name in PEERS}
    cases = [("budget", name, k) for name in BUDGETS for k in BUDGETS[name]]
    cases += [(task, name, 0) for task in ("smallest", "area") for name in PEERS]
    results = run_all("large_networks", measure, [(*case, s) for s in SEEDS for case in cases])

    def median(*case):
        return statistics.median(results[(*case, seed)] for seed in SEEDS)

    table("Network", "k", "ours", "MultiDismantler")
    for name, budgets in BUDGETS.items():
        for k, published in budgets.items():
            row(name, k, median("budget", name, k), published)
    table("Network", "area", "published", "ratio", "nodes", "MultiDismantler", "Santoro-Nicosia")
    ratios = []
    for name, (area, *peers) in PEERS.items():
        ours = median("area", name, 0)
        ratios.append(ours / area)
        row(
            name,
            f"{ours:,}",
            f"{area:,}",
            f"{ours / area:.2f}",
            median("smallest", name, 0),
            *peers,
        )
    if ratios:
        print(f"\nGeometric mean of the area ratios: {statistics.geometric_mean(ratios):.2f}")

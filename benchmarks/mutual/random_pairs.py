"""Large generated systems, beside effective multiplex degree: medians of three seeds on one core.

Results are appended as they finish, so a stopped run resumes.
"""

import argparse
import math
import statistics

import networkx as nx
from baselines import effective_multiplex_degree
from harness import checked, in_fresh_process, load_kernels, row, table, timed
from journal import run_all

import nx_interdep as nxi

SEEDS = range(3)
N = 20_000
LIMITS = {10_000: 20, 50_000: 60}


def random_layers(n, count=2):
    return [nx.gnm_random_graph(n, int(2.5 * n), seed=seed + 1) for seed in range(count)]


def coupled(a, b):
    return [a, nxi.couple(a, b, "random", seed=0)]


FAMILIES = {
    "random regular, degree 4": lambda: [nx.random_regular_graph(4, N, seed=s) for s in (1, 2)],
    "scale-free": lambda: coupled(*(nx.barabasi_albert_graph(N, 3, seed=s) for s in (1, 2))),
    "lattices": lambda: coupled(*[nx.grid_2d_graph(125, 160)] * 2),
    "three random layers": lambda: random_layers(N, 3),
}


def fewest(graphs, **options):
    target = math.isqrt(len(graphs[0]))
    attack = nxi.smallest_attack(*graphs[:2], target, progress=False, **options)
    assert checked(graphs, *attack) <= target
    return len(attack.nodes)


def baseline(graphs):
    """Return its nodes, its area and its time."""
    order, seconds = timed(effective_multiplex_degree, graphs, math.isqrt(len(graphs[0])))
    sizes = nxi.attack_curve(*graphs[:2], order, more_layers=graphs[2:])
    checked(graphs, order, sizes[-1])
    return len(order), sum(sizes) - len(sizes), seconds


def measure(case, seed):
    load_kernels()
    if case in LIMITS:
        graphs = random_layers(case)
        if seed == "baseline":
            return baseline(graphs)
        return fewest(graphs, time_limit=LIMITS[case], seed=seed)
    graphs = FAMILIES[case]()
    nodes, area, seconds = baseline(graphs)
    options = {"more_layers": graphs[2:], "time_limit": seconds, "seed": seed}
    order, sizes = nxi.dismantling_order(*graphs[:2], progress=False, **options)
    for count in range(1, len(order), len(order) // 8):
        checked(graphs, order[:count], sizes[count - 1])
    left = checked(graphs, *nxi.annealing_attack(*graphs[:2], nodes, progress=False, **options))
    return seconds, fewest(graphs, **options), nodes, sum(sizes) - len(sizes), area, left


def million():
    graphs = random_layers(10**6)
    attack, seconds = timed(nxi.smallest_attack, *graphs, 1000, time_limit=590, seed=0)
    assert nxi.cascade(*graphs, attack).size == attack.size <= 1000
    return len(attack.nodes), seconds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--million", action="store_true", help="run a million nodes instead")
    load_kernels()
    if parser.parse_args().million:
        (nodes, seconds), megabytes = in_fresh_process(million)
        print(f"{nodes:,} nodes in {seconds:.0f} s and {megabytes:.0f} MB")
        raise SystemExit
    tasks = [(case, seed) for seed in SEEDS for case in [*LIMITS, *FAMILIES]]
    results = run_all("random_pairs", measure, [*tasks, *((n, "baseline") for n in LIMITS)])
    table("n", "limit, s", "nodes", "baseline", "its time, s")
    for n, limit in LIMITS.items():
        nodes, _, seconds = results[n, "baseline"]
        row(n, limit, statistics.median(results[n, s] for s in SEEDS), nodes, f"{seconds:.1f}")
    table("System", "time, s", "nodes", "baseline", "area", "baseline", "size at baseline's k")
    for name in FAMILIES:
        seconds, *counts = map(
            statistics.median, zip(*(results[name, s] for s in SEEDS), strict=True)
        )
        row(name, f"{seconds:.1f}", *(f"{count:,}" for count in counts))

"""How late a search can stop on 100,000 nodes, whenever its time limit or Ctrl-C comes.

A search stops between two slices of work and then checks its attack. So besides the overrun of
one limit, this measures the longest slice plus that check.
"""

import argparse
import itertools
import random
import time
import warnings
from unittest.mock import patch

import networkx as nx
from harness import load_kernels, row, table, timed

import nx_interdep as nxi
from nx_interdep._core.common.run import Run

SIDE = 316
N = SIDE**2
SHAPES = {
    "lattices": lambda seed: nx.convert_node_labels_to_integers(nx.grid_2d_graph(SIDE, SIDE)),
    "rings": lambda seed: nx.cycle_graph(N),
    "trees": lambda seed: nx.random_labeled_tree(N, seed=seed),
    "stars": lambda seed: nx.star_graph(N - 1),
    "random": lambda seed: nx.gnm_random_graph(N, N * 5 // 2, seed=seed),
}


def mutual_calls(a, b):
    for k in 3, 1000:
        yield f"critical_nodes, k = {k}", nxi.critical_nodes, (a, b, k)
        yield f"worst_attacks, k = {k}", nxi.worst_attacks, (a, b, k)
        yield f"annealing_attack, k = {k}", nxi.annealing_attack, (a, b, k)
    for max_size in 1, SIDE, N // 2:
        yield f"smallest_attack, to {max_size}", nxi.smallest_attack, (a, b, max_size)
    yield "dismantling_order", nxi.dismantling_order, (a, b)
    yield "best_defense", nxi.best_defense, (a, b, 3, 2)


def supply_calls(a, b, limits):
    """Two networks of half the nodes each, with a source in 1,000 and a need in 10."""
    rng = random.Random(0)
    a, b = (nx.Graph(nx.subgraph(g, itertools.islice(nx.bfs_tree(g, 0), N // 2))) for g in (a, b))
    nodes = {"a": [("a", node) for node in a], "b": [("b", node) for node in b]}
    needs = [
        (node, [rng.choice(nodes[other])])
        for name, other in ("ab", "ba")
        for node in rng.sample(nodes[name], N // 20)
    ]
    sources = [node for name in "ab" for node in rng.sample(nodes[name], N // 2000)]
    options = {"output": dict.fromkeys(sources, 1200), "capacity": "rating"} if limits else {}
    for graph in a, b:
        nx.set_edge_attributes(graph, {e: rng.uniform(200, 800) for e in graph.edges}, "rating")
    system = nxi.supply.System({"a": a, "b": b}, sources, needs=needs, **options)
    for k in 3, 1000:
        yield f"supply.critical_assets, k = {k}", nxi.supply.critical_assets, (system, k)
        yield f"supply.worst_attacks, k = {k}", nxi.supply.worst_attacks, (system, k)
    yield "supply.best_defense", nxi.supply.best_defense, (system, 3, 2)


def measure(function, arguments, limit):
    """Return the overrun, the wait for a first answer, and the longest wait for a stop."""
    looks = [time.perf_counter()]
    expired = Run.expired.fget

    def look(run):
        looks.append(time.perf_counter())
        return expired(run)

    with patch.object(Run, "expired", property(look)):
        _, seconds = timed(function, *arguments, time_limit=limit, seed=0, progress=False)
    check = looks[0] + seconds - looks[-1]
    first, *slices = (after - before for before, after in itertools.pairwise(looks))
    return max(0, seconds - limit), first, max(slices, default=0) + check


def cases(shapes):
    for shape in shapes:
        a, b = SHAPES[shape](1), SHAPES[shape](2)
        for coupling, pair in [
            ("alike", (a, a)),
            ("at random", (a, nxi.couple(a, b, "random", seed=0))),
        ]:
            yield from ((shape, coupling, *call) for call in mutual_calls(*pair))
        for coupling, limits in ("by needs", False), ("by needs, with limits", True):
            yield from ((shape, coupling, *call) for call in supply_calls(a, b, limits))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", default=list(SHAPES), help=", ".join(SHAPES))
    parser.add_argument("--limit", type=float, default=4)
    parser.add_argument("--only", default="", help="a part of the coupling's name or the call's")
    options = parser.parse_args()
    warnings.filterwarnings("ignore", ".*[Ee]ven when nothing has failed")
    load_kernels()
    load_kernels("supply")
    table("Shape", "coupled", "call", "overrun, s", "first answer, s", "slowest stop, s")
    worst = [0, 0, 0]
    for *names, function, arguments in cases(options.shapes):
        if options.only not in " ".join(names):
            continue
        figures = measure(function, arguments, options.limit)
        worst = list(map(max, worst, figures))
        row(*names, *(f"{seconds:.2f}" for seconds in figures))
    row("worst", "", "", *(f"{seconds:.2f}" for seconds in worst))

"""The supply model beyond a proof's reach, its defence, and its cascade on large systems."""

import math
import random

import networkx as nx
from harness import in_fresh_process, load_kernels, row, supply_system, table, timed
from supply_oracle import Plain

from nx_interdep import supply


def limited_attack():
    load_kernels("supply")
    return timed(supply.critical_assets, supply_system("pegase9241"), 20, time_limit=30, seed=0)


def greedy(system, k):
    """Take the worst single node, k times."""
    taken = []
    for _ in range(k):
        working = supply.cascade(system, taken).working
        networks = {
            name: graph.subgraph(node for node in graph if (name, node) in working)
            for name, graph in system.networks.items()
        }
        needs = [(v, working.intersection(s)) for v, s in system.needs if v in working]
        rest = supply.System(networks, "source", needs=needs, value="value")
        taken += supply.critical_assets(rest, 1, seed=0).assets
    return taken


def generated_system(shape, assets):
    """Two networks of mean degree 4. A tenth of the nodes are sources, or have a need."""
    n, rng = assets // 6, random.Random(0)
    if shape == "lattice":
        lattice = nx.grid_2d_graph(math.isqrt(n), math.isqrt(n))
        networks = dict.fromkeys("ab", nx.convert_node_labels_to_integers(lattice))
        n = len(lattice)
    else:
        networks = {name: nx.gnm_random_graph(n, 2 * n, seed=rng) for name in "ab"}
    for graph in networks.values():
        graph.add_edges_from((min(part), 0) for part in list(nx.connected_components(graph))[1:])
    sources = [(name, node) for name in "ab" for node in rng.sample(range(n), n // 10)]
    needs = [
        ((name, node), [(other, rng.randrange(n)) for _ in range(2)])
        for name, other in ("ab", "ba")
        for node in rng.sample(range(n), n // 10)
    ]
    nodes = [(name, node) for name in "ab" for node in rng.sample(range(n), n // 10)]
    links = [("a", *link) for link in rng.sample(list(networks["a"].edges), n // 5)]
    return supply.System(networks, sources, needs=needs), {
        "nodes": nodes,
        "nodes and links": nodes + links,
    }


def cascade_seconds(shape):
    """Return the least time per kind of failure and size. Sizes take turns, as speed drifts."""
    systems, seconds = [generated_system(shape, assets) for assets in (10**5, 10**6)], {}
    for _ in range(4):
        for size, (system, failures) in enumerate(systems):
            for kind, failed in failures.items():
                taken = min(timed(supply.cascade, system, failed)[1] for _ in range(4))
                best = seconds.setdefault(kind, [math.inf, math.inf])
                best[size] = min(best[size], taken)
    return seconds


def show_limited_attack(grid):
    (attack, seconds), memory = in_fresh_process(limited_attack)
    plain = Plain.of(grid)
    assert plain.served(attack.assets) == attack.served
    print(
        f"pegase9241, k = 20, {seconds:.1f} s, {memory:.0f} MB: "
        f"loss {grid.total - attack.served:.1f}, "
        f"greedy {grid.total - plain.served(greedy(grid, 20)):.1f}, "
        f"the bound allows {grid.total - attack.lower_bound:.1f}"
    )


if __name__ == "__main__":
    if grid := supply_system("pegase9241"):
        show_limited_attack(grid)
    if shelby := supply_system("shelby"):
        defense, seconds = timed(supply.best_defense, shelby, 4, 5, seed=0)
        print(f"shelby, k = 4, budget = 5: {defense}, {seconds:.1f} s")
    table("Networks", "Failing", "100,000 assets, s", "a million, s", "ratio")
    for shape in "lattice", "random":
        for kind, (small, large) in cascade_seconds(shape).items():
            row(shape, kind, f"{small:.3f}", f"{large:.2f}", f"{large / small:.1f}")

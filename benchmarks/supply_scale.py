"""The supply model beyond a proof's reach, its defence, and its cascade on large systems."""

import random

import networkx as nx
from common import compile_supply_kernels, data_dir, in_fresh_process, timed
from supply_oracle import Plain

from nx_interdep import supply


def read(name):
    return supply.read_tables(data_dir() / "supply" / name)


def limited_attack():
    compile_supply_kernels()
    return timed(supply.critical_assets, read("pegase9241"), 20, time_limit=30, seed=0)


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


def random_system(assets):
    """Two random networks of mean degree 4. A tenth of the nodes are sources, or have a need."""
    n, rng = assets // 6, random.Random(0)
    networks = {name: nx.gnm_random_graph(n, 2 * n, seed=rng) for name in "ab"}
    for graph in networks.values():
        graph.add_edges_from((next(iter(part)), 0) for part in list(nx.connected_components(graph)))
    sources = [(name, node) for name in "ab" for node in rng.sample(range(n), n // 10)]
    needs = [
        ((name, node), [(other, rng.randrange(n)) for _ in range(2)])
        for name, other in ("ab", "ba")
        for node in rng.sample(range(n), n // 10)
    ]
    nodes = [(name, node) for name in "ab" for node in rng.sample(range(n), n // 10)]
    links = [("a", *link) for link in rng.sample(list(networks["a"].edges), n // 5)]
    system, seconds = timed(supply.System, networks, sources, needs=needs)
    return system, seconds, {"nodes": nodes, "nodes and links": nodes + links}


def cascade_seconds(assets):
    system, building, failures = random_system(assets)
    seconds = {"building the system": building}
    for name, failed in failures.items():
        seconds[f"failing {name}"] = min(timed(supply.cascade, system, failed)[1] for _ in range(5))
    return seconds


if __name__ == "__main__":
    (attack, seconds), memory = in_fresh_process(limited_attack)
    grid = read("pegase9241")
    plain = Plain.of(grid)
    assert plain.served(attack.assets) == attack.served
    print(
        f"pegase9241, k = 20, {seconds:.1f} s, {memory:.0f} MB: loss {grid.total - attack.served:.1f}, "
        f"greedy {grid.total - plain.served(greedy(grid, 20)):.1f}, "
        f"the bound allows {grid.total - attack.lower_bound:.1f}"
    )
    defense, seconds = timed(supply.best_defense, read("shelby"), 4, 5, seed=0)
    print(f"shelby, k = 4, budget = 5: {defense}, {seconds:.1f} s")
    small, large = (in_fresh_process(cascade_seconds, assets)[0] for assets in (10**5, 10**6))
    for name in small:
        print(
            f"{name}: {small[name]:.3f} s and {large[name]:.2f} s, {large[name] / small[name]:.1f} times"
        )

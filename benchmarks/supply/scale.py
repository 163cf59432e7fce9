"""The supply model beyond a proof's reach, its defence, and its cascade on large systems."""

import math
import random
import warnings
from itertools import product

import networkx as nx
from flow_oracle import Limited
from harness import find, in_fresh_process, load_kernels, row, supply_system, table, timed
from supply_oracle import Plain

from nx_interdep import supply

CASE = "limits/pglib/pglib_opf_case9241_pegase.m"


def timed_attack(read, name, k, targets):
    load_kernels("supply")
    return timed(supply.critical_assets, read(name), k, targets=targets, time_limit=30, seed=0)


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


def greedy_links(system, k):
    """Take the worst single link of a grid with limits, k times."""
    taken, grid, capacity = [], system.networks["power"].copy(), dict(system.capacity)
    options = {"value": system.value, "output": system.output, "capacity": capacity}
    for _ in range(k):
        rest = supply.System({"power": grid}, system.sources, **options)
        losses = supply.vitality(rest, targets="links")
        taken.append(max(losses, key=losses.get))
        grid.remove_edge(*taken[-1][1:])
        capacity.pop(taken[-1], None)
    return taken


def generated_system(shape, assets, limits):
    """Two networks of mean degree 4. A tenth of the nodes are sources, or have a need.

    With limits, the sources can give a fifth more than the demand, and a link carries 1 to 10.
    """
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
    options = {}
    if limits:
        every = [(name, *link) for name, graph in networks.items() for link in graph.edges]
        options["capacity"] = {link: rng.uniform(1, 10) for link in every}
        options["output"] = {source: rng.uniform(4, 20) for source in sources}
    system = supply.System(networks, sources, needs=needs, **options)
    return system, {"nodes": nodes, "nodes and links": nodes + links}


def cascade_seconds(shape, limits):
    """Return the least time per kind of failure and size. Sizes take turns, as speed drifts."""
    systems, seconds = [generated_system(shape, size, limits) for size in (10**5, 10**6)], {}
    repeats = range(2 if limits else 4)
    for _ in repeats:
        for size, (system, failures) in enumerate(systems):
            for kind, failed in failures.items():
                taken = min(timed(supply.cascade, system, failed)[1] for _ in repeats)
                best = seconds.setdefault(kind, [math.inf, math.inf])
                best[size] = min(best[size], taken)
    return seconds


def show_attack(oracle, greedy, read, name, k, targets):
    (attack, seconds), memory = in_fresh_process(timed_attack, read, name, k, targets)
    system = read(name)
    served, intact = oracle.of(system).served, supply.cascade(system).served
    assert math.isclose(served(attack.assets), attack.served)
    print(
        f"{name}, k = {k} {targets}, {seconds:.1f} s, {memory:.0f} MB: "
        f"loss {intact - attack.served:.1f}, greedy {intact - served(greedy(system, k)):.1f}, "
        f"the bound allows {intact - attack.lower_bound:.1f}"
    )


if __name__ == "__main__":
    warnings.filterwarnings("ignore", ".*[Ee]ven when nothing has failed")
    if supply_system("pegase9241"):
        show_attack(Plain, greedy, supply_system, "pegase9241", 20, "nodes")
    if case := find(CASE):
        show_attack(Limited, greedy_links, supply.read_matpower, case, 10, "links")
        seconds = timed(supply.vitality, supply.read_matpower(case), targets="both")[1]
        print(f"Vitality of all its nodes and links: {seconds:.2f} s")
    if shelby := supply_system("shelby"):
        defense, seconds = timed(supply.best_defense, shelby, 4, 5, seed=0)
        print(f"shelby, k = 4, budget = 5: {defense}, {seconds:.1f} s")
    table("Networks", "Limits", "Failing", "100,000 assets, s", "a million, s", "ratio")
    for limits, shape in product([False, True], ["lattice", "random"]):
        for kind, (small, large) in cascade_seconds(shape, limits).items():
            row(shape, limits, kind, f"{small:.3f}", f"{large:.2f}", f"{large / small:.1f}")

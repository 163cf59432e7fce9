"""The bound on the nodes that a small size takes, after 15 s on one thread."""

from harness import large_network, load_kernels, oracle, row, single_network, table, timed

import nx_interdep as nxi

PAIRS = [("netsci", 2), ("netsci", 5), ("celegans", 2)]
SINGLE = [("grid", 1), ("ba5000", 13), ("ff500", 4), ("diseasome", 10)]

load_kernels()
table("Network", "max_size", "nodes", "bound", "time, s")
for name, max_size in PAIRS + SINGLE:
    graphs = large_network(name) if (name, max_size) in PAIRS else [single_network(name)] * 2
    if not graphs or graphs[0] is None:
        continue
    attack, seconds = timed(nxi.smallest_attack, *graphs, max_size, time_limit=15, seed=0)
    assert oracle.size(graphs, attack.nodes) <= max_size
    row(name, max_size, len(attack.nodes), attack.lower_bound, f"{seconds:.1f}")

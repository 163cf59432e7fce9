"""The time from graphs to a proof on the paper's kind of instance, with 30 nodes."""

import statistics

from harness import checked, load_kernels, timed

import nx_interdep as nxi

load_kernels()
pairs = [nxi.scale_free_pair(30, seed=seed) for seed in range(100)]
for k in 1, 6:
    times = []
    for graphs in pairs:
        attack, seconds = timed(nxi.critical_nodes, *graphs, k, seed=0)
        assert attack.optimal
        checked(graphs, *attack)
        times.append(1000 * seconds)
    print(f"k = {k}: {statistics.mean(times):.1f} ms on average, and {max(times):.1f} ms at most")

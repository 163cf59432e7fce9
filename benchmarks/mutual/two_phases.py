"""Time the paper's method on the Florentine and the 20- to 30-node rows, against the search."""

import argparse
import statistics

from harness import checked, load_kernels, optimum_rows, row, table, timed

import nx_interdep as nxi

L_MAX = {
    "20a": 4,
    "20b": 8,
    "20c": 5,
    "25a": 8,
    "25b": 5,
    "25c": 10,
    "30a": 10,
    "30b": 11,
    "30c": 9,
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--time-limit", type=float, default=300)
parser.add_argument("--most-nodes", type=int, default=30)
options = parser.parse_args()

load_kernels()
table(
    "Network",
    "k",
    "l_max",
    "phase 1, s",
    "optimum",
    "sat-ilp, s",
    "size, bound",
    "search, s",
    "ratio",
)
times = []
for name, graphs, k, known in optimum_rows("quick"):
    if len(graphs[0]) > options.most_nodes:
        continue
    stages, phase_one = timed(nxi.max_cascade_stages, *graphs, k)
    assert stages == L_MAX.get(name.removeprefix("scale_free_"), stages)
    attack, seconds = timed(
        nxi.critical_nodes, *graphs, k, method="sat-ilp", time_limit=options.time_limit
    )
    assert attack.lower_bound <= known <= checked(graphs, *attack)
    search = timed(nxi.critical_nodes, *graphs, k, seed=0)[1]
    times.append((seconds, search))
    outcome = "proved" if attack.optimal else f"{attack.size}, {attack.lower_bound}"
    ratio = ("" if attack.optimal else "over ") + f"{seconds / search:,.0f}"
    row(
        name,
        k,
        stages,
        f"{phase_one:.1f}",
        known,
        f"{seconds:.1f}",
        outcome,
        f"{search:.3f}",
        ratio,
    )
total = sum(slow for slow, _ in times) / sum(fast for _, fast in times)
median = statistics.median(slow / fast for slow, fast in times)
print(f"\nRatio of the total times: {total:,.0f}; median ratio: {median:,.0f}")

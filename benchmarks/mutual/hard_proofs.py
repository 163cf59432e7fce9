"""Prove the hard rows of the table of optima, and compare two threads with one."""

import argparse

from harness import checked, load_kernels, optimum_rows, row, table, timed

import nx_interdep as nxi

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--time-limit", type=float, default=300)
parser.add_argument("--compare-below", type=float, default=100, help="seconds on two threads")
options = parser.parse_args()

load_kernels()
table("Network", "n", "k", "size", "bound", "two threads, s", "one thread, s", "ratio")
for name, graphs, k, known in optimum_rows("hard"):
    common = {"seed": 0, "time_limit": options.time_limit}
    attack, two = timed(nxi.critical_nodes, *graphs, k, n_jobs=2, **common)
    comparison = ["", ""]
    if two < options.compare_below:
        again, one = timed(nxi.critical_nodes, *graphs, k, n_jobs=1, **common)
        assert again.size == attack.size
        comparison = [f"{one:.1f}", f"{one / two:.2f}"]
    size = checked(graphs, *attack)
    assert attack.lower_bound <= known <= size
    row(name, len(graphs[0]), k, size, attack.lower_bound, f"{two:.1f}", *comparison)

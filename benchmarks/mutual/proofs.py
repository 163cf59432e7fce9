"""Prove the quick rows of the table of optima, beside compiled enumeration."""

import argparse
import math

from enumeration import enumeration_seconds
from harness import checked, load_kernels, optimum_rows, row, table, timed

import nx_interdep as nxi

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--jobs", type=int, default=2)
options = parser.parse_args()

load_kernels()
table("Network", "n", "k", "size", "search, s", "k-sets", "enumeration, s", "ratio")
times = []
for name, graphs, k, known in optimum_rows("quick"):
    attack, seconds = timed(nxi.critical_nodes, *graphs, k, seed=0, n_jobs=options.jobs)
    assert attack.optimal
    assert checked(graphs, *attack) == known
    baseline, extrapolated = enumeration_seconds(graphs, k, known)
    n = len(graphs[0])
    shown = f"{baseline:.2g}" + (" (extrapolated)" if extrapolated else "")
    row(
        name,
        n,
        k,
        known,
        f"{seconds:.3f}",
        f"{math.comb(n, k):.1e}",
        shown,
        f"{baseline / seconds:.2g}",
    )
    times.append(seconds)
print(f"\n{len(times)} rows in {sum(times):.1f} s; the slowest took {max(times):.1f} s.")

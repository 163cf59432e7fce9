"""How far proofs get within a time limit, on three generated pairs of each size.

Proofs are quick for small k, and again for k large enough to shatter the system. With --shattering,
k is walked down from there until a proof runs out of time.
"""

import argparse
import math
import statistics

import joblib
from harness import checked, load_kernels, row, table, timed

import nx_interdep as nxi

SEEDS = range(3)

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--time-limit", type=float, default=60)
parser.add_argument("--cases", nargs="+", default=["200:12", "500:10", "1000:10"], metavar="N:K")
parser.add_argument("--shattering", action="store_true")
parser.add_argument("--threads", type=int, default=1, help="for each run")
parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
options = parser.parse_args()


def pair(n, seed):
    load_kernels()
    # With the default m = 2, hardly any network of 1,000 nodes comes out connected.
    return nxi.scale_free_pair(n, m=2 if n <= 500 else 3, seed=seed)


def solve(graphs, k):
    settings = {"time_limit": options.time_limit, "n_jobs": options.threads}
    return nxi.critical_nodes(*graphs, k, seed=0, **settings)


def small_k(n, k, seed):
    graphs = pair(n, seed)
    attack, seconds = timed(solve, graphs, k)
    return checked(graphs, *attack), seconds if attack.optimal else math.inf


def least_shattering_k(n, _, seed):
    graphs = pair(n, seed)
    k = len(nxi.smallest_attack(*graphs, 1, time_limit=5, seed=0).nodes)
    while k > 0 and solve(graphs, k - 1).optimal:
        k -= 1
    return k


def on_each_pair(function):
    cases = [tuple(map(int, case.split(":"))) for case in options.cases]
    tasks = (joblib.delayed(function)(*case, seed) for case in cases for seed in SEEDS)
    results = joblib.Parallel(options.jobs, return_as="generator")(tasks)
    return ((*case, [next(results) for _ in SEEDS]) for case in cases)


if options.shattering:
    table("n", "proved again from k")
    for n, _, budgets in on_each_pair(least_shattering_k):
        row(n, " / ".join(map(str, budgets)))
else:
    table("n", "k", "sizes", "seconds", "median")
    for n, k, results in on_each_pair(small_k):
        sizes, times = zip(*results, strict=True)
        shown = " / ".join(f"{seconds:.0f}" for seconds in times)
        row(n, k, " / ".join(map(str, sizes)), shown, f"{statistics.median(times):.0f}")

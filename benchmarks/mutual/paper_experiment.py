"""Repeat Hida and Tsuchiya's experiment on generated pairs, with k = n / 5.

Results are appended as they finish, so a stopped run resumes.
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np
from harness import RESULTS, checked, row, table
from journal import run_all

import nx_interdep as nxi

INSTANCES = {20: 121, 25: 21, 30: 11}
METHODS = {"optimum": nxi.critical_nodes, "greedy": nxi.greedy_attack, "Max-Cas": nxi.maxcas_attack}
# The paper's mean and variance of size, in the order of METHODS.
PAPER = {
    20: [(5.06, 4.45), (7.58, 11.86), (8.12, 12.04)],
    25: [(5.38, 6.05), (8.62, 19.19), (9.76, 18.75)],
    30: [(3.18, 3.06), (7.45, 24.43), (8.00, 18.18)],
}


def solve(n, number, method):
    graphs = nxi.scale_free_pair(n, seed=1000 * n + number)
    if method == "sat-ilp":
        attack = nxi.critical_nodes(*graphs, n // 5, method="sat-ilp", progress=False)
    else:
        attack = METHODS[method](*graphs, n // 5, progress=False)
    return checked(graphs, *attack)


def report(sizes, picture):
    table("n", *(f"{method}{source}" for method in METHODS for source in ("", ", paper")))
    figure, axes = plt.subplots(len(INSTANCES), sharex=True, figsize=(7, 6), layout="constrained")
    for ax, (n, count) in zip(axes, INSTANCES.items(), strict=True):
        ours = np.array([[sizes[n, i, method] for i in range(count)] for method in METHODS])
        pairs = zip(zip(ours.mean(1), ours.var(1, ddof=1), strict=True), PAPER[n], strict=True)
        row(n, *(f"{mean:.2f} ({variance:.2f})" for pair in pairs for mean, variance in pair))
        ratios = ours[1:] / ours[0]
        bins = np.arange(1, ratios.max() + 0.5, 0.25)
        ax.hist(ratios.T, bins, label=list(METHODS)[1:], color=["#0072B2", "#E69F00"])
        ax.set(ylabel="instances", title=f"n = {n}")
    axes[0].legend()
    axes[-1].set_xlabel("size left by the heuristic / optimum")
    figure.savefig(picture, dpi=90)
    checks = [size == sizes[n, i, "optimum"] for (n, i, m), size in sizes.items() if m == "sat-ilp"]
    print(f"\nsat-ilp agrees with the search on {sum(checks)} of {len(checks)} instances.")
    assert all(checks)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sat-ilp", type=int, default=4, help="20-node instances to solve twice")
    options = parser.parse_args()
    tasks = [(20, i, "sat-ilp") for i in range(options.sat_ilp)]
    tasks += [(n, i, method) for n in INSTANCES for i in range(INSTANCES[n]) for method in METHODS]
    report(run_all("paper_experiment", solve, tasks), RESULTS / "paper_experiment.png")

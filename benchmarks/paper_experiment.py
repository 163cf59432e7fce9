"""Repeat Hida and Tsuchiya's experiment on generated pairs, with k = n / 5.

Results are appended as they finish, so a stopped run resumes. Delete them to start again.
"""

import argparse
import json
from pathlib import Path

import joblib
import matplotlib.pyplot as plt
import numpy as np
from common import RESULTS, checked, row, table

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
    return [n, number, method, checked(graphs, *attack)]


def read_sizes(path):
    """Return the finished results, and drop a last line that a stop left incomplete."""
    text = path.read_text() if path.exists() else ""
    text = text[: text.rfind("\n") + 1]
    with open(path, "a") as file:
        file.truncate(len(text))
    return {tuple(key): size for *key, size in map(json.loads, text.splitlines())}


def run(path, sat_ilp, n_jobs):
    wanted = [(n, i, method) for n in INSTANCES for i in range(INSTANCES[n]) for method in METHODS]
    wanted += [(20, i, "sat-ilp") for i in range(sat_ilp)]
    done = read_sizes(path)
    tasks = [joblib.delayed(solve)(*task) for task in wanted if task not in done]
    print(f"{len(wanted) - len(tasks)} of {len(wanted)} results are already in {path.name}")
    with open(path, "a", newline="\n") as file:
        for result in joblib.Parallel(n_jobs, return_as="generator_unordered")(tasks):
            print(json.dumps(result), file=file, flush=True)
    return read_sizes(path)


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
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--out", type=Path, default=RESULTS)
    options = parser.parse_args()
    options.out.mkdir(exist_ok=True)
    sizes = run(options.out / "paper_experiment.jsonl", options.sat_ilp, options.jobs)
    report(sizes, options.out / "paper_experiment.png")

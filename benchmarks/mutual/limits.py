"""How closely time limits are kept, the bound that is left, and the memory used."""

from harness import checked, in_fresh_process, large_network, load_kernels, row, table, timed

import nx_interdep as nxi

CASES = [
    ("celegans", 15, 0.1, 1),
    ("celegans", 15, 2, 2),
    ("celegans", 31, 3, 2),
    ("celegans", 31, 30, 2),
    ("sacchpomb", 10, 5, 2),
    ("homo", 250, 1, 1),
    ("homo", 5, 10, 2),
    ("homo", 1000, 10, 2),
]


def measure(name, k, limit, n_jobs):
    load_kernels()
    graphs = large_network(name)
    attack, seconds = timed(nxi.critical_nodes, *graphs, k, time_limit=limit, n_jobs=n_jobs, seed=0)
    return f"{seconds:.2f}", checked(graphs, *attack), attack.lower_bound


if __name__ == "__main__":
    load_kernels()
    table("Network", "k", "limit, s", "threads", "taken, s", "size", "bound", "peak MB")
    for case in (case for case in CASES if large_network(case[0])):
        figures, memory = in_fresh_process(measure, *case)
        row(*case, *figures, f"{memory:.0f}")

"""The lower bound after 10 s on one thread, where a proof is out of reach."""

import statistics

from harness import checked, large_network, load_kernels, row, table

import nx_interdep as nxi

CASES = [
    ("celegans", 20),
    ("netsci", 10),
    ("fb-tw", 20),
    ("fb-tw", 90),
    ("sacchpomb", 10),
    ("homo", 20),
]

load_kernels()
table("Network", "k", "size", "bound", "ratio")
ratios = []
for name, k in CASES:
    if not (graphs := large_network(name)):
        continue
    attack = nxi.critical_nodes(*graphs, k, time_limit=10, seed=0)
    ratios.append(attack.lower_bound / checked(graphs, *attack))
    row(name, k, attack.size, attack.lower_bound, f"{ratios[-1]:.2f}")
if ratios:
    print(f"\nMean ratio: {statistics.mean(ratios):.2f}")

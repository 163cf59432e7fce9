"""Time `best_defense` and a three-layer proof."""

from harness import checked, load, load_kernels, timed

import nx_interdep as nxi

load_kernels()
LAZEGA = "Lazega-Law-Firm_multiplex"
for name, layers, k, budget in [
    ("AirTrain", (1, 2), 5, 3),
    ("CS-Aarhus_multiplex", (1, 5), 5, 3),
    (LAZEGA, (1, 2), 8, 8),
]:
    if graphs := load(f"real/{name}.edges", *layers):
        defense, seconds = timed(nxi.best_defense, *graphs, k, budget, seed=0)
        checked(graphs, *defense.attack)
        print(f"{name}, k = {k}, budget = {budget}: {defense}, {seconds:.2f} s")

if graphs := load(f"real/{LAZEGA}.edges", 1, 2, 3):
    attack, seconds = timed(nxi.critical_nodes, *graphs[:2], 5, more_layers=graphs[2:], seed=0)
    checked(graphs, *attack)
    print(f"Lazega, three layers, k = 5: {attack}, {seconds:.2f} s")

"""Time `best_defense` and a three-layer proof."""

from common import checked, compile_kernels, load, timed

import nx_interdep as nxi

compile_kernels()
for name, *layers in ("AirTrain", 1, 2), ("CS-Aarhus_multiplex", 1, 5):
    graphs = load(f"real/{name}.edges", *layers)
    defense, seconds = timed(nxi.best_defense, *graphs, 5, 3, seed=0)
    checked(graphs, *defense.attack)
    print(f"{name}, k = 5, budget = 3: {defense}, {seconds:.2f} s")

graphs = load("real/Lazega-Law-Firm_multiplex.edges", 1, 2)
defense, seconds = timed(nxi.best_defense, *graphs, 8, 8, seed=0)
checked(graphs, *defense.attack)
print(f"Lazega, k = 8, budget = 8: {defense}, {seconds:.2f} s")

graphs = load("real/Lazega-Law-Firm_multiplex.edges", 1, 2, 3)
attack, seconds = timed(nxi.critical_nodes, *graphs[:2], 5, more_layers=graphs[2:], seed=0)
checked(graphs, *attack)
print(f"Lazega, three layers, k = 5: {attack}, {seconds:.2f} s")

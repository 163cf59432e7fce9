"""
The paper's two phases
======================

How does Hida and Tsuchiya's method work, and what does their experiment show?

Phase 1 asks a SAT solver how long a cascade can last. Phase 2 writes that many
stages as an integer program.
"""

import matplotlib.pyplot as plt
import numpy as np
import nx_interdep as nxi

G_A, G_B = nxi.scale_free_pair(12, seed=1)
k = 3

l_max = nxi.max_cascade_stages(G_A, G_B, k)
problem, attacked = nxi.ilp_problem(G_A, G_B, k, l_max)
size = round(problem.solve(solver="HIGHS"))
nodes = [node for node, z in attacked.items() if z.value > 0.5]
print(f"l_max = {l_max}; attacking {nodes} leaves {size}")

# %%
# ``method="sat-ilp"`` runs both phases. The default search must agree with it.

for method in "sat-ilp", "search":
    print(method, nxi.critical_nodes(G_A, G_B, k, method=method, seed=0))

# %%
# Their experiment in small: on 60 generated pairs of 20 nodes with k = 4, how
# far from the optimum do the two heuristics land?

methods = nxi.critical_nodes, nxi.greedy_attack, nxi.maxcas_attack
pairs = [nxi.scale_free_pair(20, seed=seed) for seed in range(60)]
sizes = np.array([[run(*pair, 4).size for run in methods] for pair in pairs])
print("mean size of optimum, greedy, Max-Cas:", sizes.mean(axis=0).round(2))

ratios = sizes[:, 1:] / sizes[:, :1]
figure, ax = plt.subplots(figsize=(6.4, 3.6), layout="constrained")
bins = np.arange(1, ratios.max() + 0.5, 0.25)
ax.hist(ratios, bins, label=["greedy", "Max-Cas"], color=["#0072B2", "#E69F00"])
ax.set(xlabel="size left by the heuristic / optimum", ylabel="pairs")
ax.legend(frameon=False)
plt.show()

"""
The optimum against the usual rankings
======================================

How much does a ranking of nodes understate the worst case?

A ranking scores nodes one at a time, so it misses groups that only do harm
together. Each dot is a proved optimum: no order of attack can pass below it.
"""

import matplotlib.pyplot as plt
import networkx as nx
import nx_interdep as nxi

G_A, G_B = nxi.scale_free_pair(70, seed=2)
both = nx.compose(G_A, G_B)
orders = {
    "degree": nx.degree_centrality(both),
    "betweenness": nx.betweenness_centrality(both),
    "greedy": nxi.greedy_attack(G_A, G_B, 20).order,
    "Max-Cas": nxi.maxcas_attack(G_A, G_B, 20).order,
}
budgets = range(1, 16)
optima = [nxi.critical_nodes(G_A, G_B, k, seed=0).size for k in budgets]

ax = nxi.plot_attack_curves(G_A, G_B, orders)
ax.plot(budgets, optima, "o", color="black", label="optimum")
ax.set_xlim(0, 20)
ax.legend(frameon=False)
plt.show()

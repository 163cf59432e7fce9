"""
Which nodes to protect
======================

If three nodes can be hardened against an attack on six, which should they be?

The obvious choices are the biggest hubs, or part of the worst attack. But the
attacker adapts, and :func:`~nx_interdep.best_defense` plans for that.
"""

import matplotlib.pyplot as plt
import networkx as nx
import nx_interdep as nxi

G_A, G_B = nxi.scale_free_pair(36, seed=3)
k, budget = 6, 3

worst = nxi.critical_nodes(G_A, G_B, k, seed=0)
degree = {node: G_A.degree(node) + G_B.degree(node) for node in G_A}
hubs = sorted(degree, key=degree.get, reverse=True)[:budget]
around_hubs = nxi.critical_nodes(G_A, G_B, k, protected=hubs, seed=0)
defense = nxi.best_defense(G_A, G_B, k, budget, seed=0)

print("unprotected:", worst.size)
print(f"protecting the hubs {hubs}:", around_hubs.size)
print(f"protecting {sorted(defense.nodes)}:", defense.size)

figure = plt.figure(figsize=(11, 5.8), layout="constrained")
left, right = figure.subplots(1, 2)
pos = nx.kamada_kawai_layout(nx.compose(G_A, G_B))
nxi.draw_attack(G_A, G_B, worst, pos=pos, ax=left)
nxi.draw_attack(G_A, G_B, defense.attack, pos=pos, ax=right)
x, y = zip(*(pos[node] for node in defense.nodes), strict=True)
right.scatter(x, y, s=450, marker="s", facecolors="none", edgecolors="black")
left.set_title(f"Unprotected: {worst.size} nodes stay together")
right.set_title(f"With the boxed nodes protected: {defense.size}")
plt.show()

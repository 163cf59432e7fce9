"""
The nodes that every worst attack needs
=======================================

Would a centrality have picked them?

One optimal attack hides the others that are as bad. A node that is in all of
them is the first to protect, since that alone is sure to soften the worst case.
"""

import matplotlib.pyplot as plt
import networkx as nx
import nx_interdep as nxi
import pandas as pd

G_A, G_B = nxi.scale_free_pair(60, seed=6)
k = 5

ranking = nxi.worst_attacks(G_A, G_B, k, within=0, count=None, seed=0)
print(pd.DataFrame(ranking.records()).to_string(index=False))

appearances = ranking.appearances()
always = [node for node in appearances if appearances[node] == len(ranking)]
print("in every one:", always)

# %%
# Vitality is what a node's failure costs by itself. Like degree and
# betweenness, it cannot see nodes that only do harm together.

both = nx.compose(G_A, G_B)
scores = {
    "vitality": nxi.vitality(G_A, G_B),
    "degree": nx.degree_centrality(both),
    "betweenness": nx.betweenness_centrality(both),
}
picks = {
    name: sorted(score, key=score.get, reverse=True)[:k]
    for name, score in scores.items()
}
for name, nodes in picks.items():
    size = nxi.cascade(G_A, G_B, nodes).size
    missed = [node for node in always if node not in nodes]
    print(f"{name:<12} leaves {size} and misses {missed}")

# %%
# Each row is a set of five nodes. Shaded columns are in every worst attack.

rows = {f"worst attack {i}": a.nodes for i, a in enumerate(ranking, 1)} | picks
columns = [*appearances, *sorted(set().union(*picks.values()) - {*appearances})]

figure, ax = plt.subplots(figsize=(8, 3.8), layout="constrained")
ax.axvspan(-0.5, len(always) - 0.5, color="0.92")
for y, (name, nodes) in enumerate(rows.items()):
    x = [columns.index(node) for node in nodes]
    color = "#0072B2" if name in picks else "#D55E00"
    ax.scatter(x, [y] * len(x), s=90, color=color)
sizes = (nxi.cascade(G_A, G_B, nodes).size for nodes in rows.values())
ax.set_yticks(range(len(rows)), map("{}: size {}".format, rows, sizes))
ax.set_xticks(range(len(columns)), columns)
ax.set(xlabel="node", ylim=(len(rows) - 0.5, -0.5))
plt.show()

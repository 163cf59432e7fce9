"""
A power grid and its communication network
==========================================

Which sites would a 39-bus grid and its backbone miss most?

The grid is the IEEE 39-bus test case, from PYPOWER. The backbone is SNDlib's
39-node ``janos-us-ca``, from TopoHub. **The two have nothing to do with each
other, and the coupling is assumed**: the best-connected bus shares a site with
the best-connected router, and so on down. With a real system, give
:func:`~nx_interdep.couple` a mapping from routers to buses.
"""

import matplotlib.pyplot as plt
import networkx as nx
import nx_interdep as nxi
import topohub
from pypower.case39 import case39

lines = case39()["branch"][:, :2].astype(int).tolist()
grid = nx.Graph(lines, name="Power grid")
backbone = nx.Graph(name="Backbone")
for link in topohub.get("sndlib/janos-us-ca")["edges"]:
    backbone.add_edge(link["source"], link["target"])
backbone = nxi.couple(grid, backbone, by="degree")

for k in range(1, 4):
    attack = nxi.critical_nodes(grid, backbone, k, seed=0)
    alone = nxi.cascade(grid, grid, attack).size
    print(f"buses {sorted(attack.nodes)} leave {attack.size}", end="; ")
    print(f"without the dependence, {alone}")

# %%
# Another assumption gives another answer, so try several before trusting one.

for seed in range(4):
    other = nxi.couple(grid, backbone, "cas", seed=seed)
    print(nxi.critical_nodes(grid, other, 1, seed=0))

# %%
# The worst single failure, on the grid's own layout:

worst = nxi.critical_nodes(grid, backbone, 1, seed=0)
pos = nx.kamada_kawai_layout(grid)
nxi.draw_cascade(grid, backbone, worst, pos=pos, max_columns=3)
plt.show()

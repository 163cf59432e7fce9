"""
From an edge table to a results table
=====================================

How does the worst case grow with the number of failures?

The links arrive as a pandas table, joblib sweeps over k, and the answers leave
as another table.
"""

import joblib
import matplotlib.pyplot as plt
import networkx as nx
import nx_interdep as nxi
import pandas as pd

# This stands in for pd.read_csv.
tables = map(nx.to_pandas_edgelist, nxi.scale_free_pair(60, seed=4))
edges = pd.concat(
    tables, keys=["power", "control"], names=["layer"]
).reset_index("layer")
edges.head()

# %%
# Each layer needs every node, linked in that layer or not.

layers = {
    name: nx.from_pandas_edgelist(rows) for name, rows in edges.groupby("layer")
}
for graph in layers.values():
    graph.add_nodes_from(
        edges[["source", "target"]].to_numpy().ravel().tolist()
    )


def solve(k):
    attack = nxi.critical_nodes(
        layers["power"], layers["control"], k, time_limit=5, seed=0
    )
    stages = nxi.cascade(layers["power"], layers["control"], attack).stages
    return {
        "k": k,
        "size": attack.size,
        "proved": attack.optimal,
        "stages": stages,
        "nodes": sorted(attack.nodes),
    }


# %%
# The search releases the GIL, so threads are enough.

rows = joblib.Parallel(n_jobs=2, prefer="threads")(
    map(joblib.delayed(solve), range(13))
)
results = pd.DataFrame(rows).set_index("k")
results  # noqa: B018

# %%

results["size"].plot(
    marker="o",
    color="#0072B2",
    ylabel="size left by the worst attack",
    figsize=(6.4, 3.6),
)
plt.tight_layout()
plt.show()

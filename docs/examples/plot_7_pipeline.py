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
edges = pd.concat(tables, keys=["power", "control"], names=["layer"])
edges = edges.reset_index("layer")
edges.head()

# %%
# The readers take a DataFrame as they take a file, and give each layer every
# node, linked in that layer or not.

power, control = nxi.read_multiplex(edges, ["power", "control"]).values()


def solve(k):
    attack = nxi.critical_nodes(power, control, k, time_limit=5, seed=0)
    stages = nxi.cascade(power, control, attack).stages
    return {
        "k": k,
        "size": attack.size,
        "proved": attack.optimal,
        "stages": stages,
        "nodes": sorted(attack.nodes),
    }


# %%
# The search releases the GIL, so threads are enough.

parallel = joblib.Parallel(n_jobs=2, prefer="threads")
rows = parallel(joblib.delayed(solve)(k) for k in range(13))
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

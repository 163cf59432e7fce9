"""
Abrupt collapse under random failure
====================================

How much random failure can two interdependent networks take?

For two random graphs of mean degree 4 in which a share p of the nodes survives,
the largest component's share x solves x = p (1 - exp(-4x))². A single network
has the same equation without the square, and fades gradually. The pair holds up
almost as well until p = 0.614, and then drops to nothing.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import nx_interdep as nxi

n = 10_000
G_A, G_B = (nx.fast_gnp_random_graph(n, 4 / n, seed=seed) for seed in (1, 2))
failed = np.linspace(0, 0.9, 46)


def theory(p, networks):
    x = np.ones_like(p)
    for _ in range(2000):
        x = p * (1 - np.exp(-4 * x)) ** networks
    return x


figure, ax = plt.subplots(figsize=(6.4, 4), layout="constrained")
fine = np.linspace(0, 0.9, 901)
# A network that depends on itself is just a single network.
cases = [
    ("one network", G_A, 1, "#E69F00", "s"),
    ("two networks", G_B, 2, "#0072B2", "o"),
]
for name, partner, networks, color, marker in cases:
    curve = nxi.percolation_curve(G_A, partner, failed, trials=5, seed=0)
    simulated, expected = curve.mean(axis=1), theory(1 - fine, networks)
    ax.plot(failed, simulated, marker, color=color, markersize=4, label=name)
    ax.plot(fine, expected, color=color, linewidth=1, label=f"{name}, theory")
ax.set_xlabel("share of nodes that fail, 1 - p")
ax.set_ylabel("share in the largest component")
ax.legend(frameon=False)
plt.show()

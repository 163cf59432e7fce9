"""
A cascade, step by step
=======================

How can one failure take down far more than its own links?

A power link fails once the control network no longer connects its ends, and the
reverse. When site 6 fails, the control network is still in one piece, and the
power network has lost two sites. Then the losses bounce back and forth.
"""

import matplotlib.pyplot as plt
import networkx as nx
import nx_interdep as nxi

power = nx.path_graph(range(1, 9))
control = nx.Graph(
    [(1, 2), (1, 4), (2, 8), (3, 5), (3, 7), (4, 6), (5, 6), (6, 8), (7, 8)]
)
names = "Power", "Control"
power.name, control.name = names

result = nxi.cascade(power, control, attack=6)
for stage, links in enumerate(result.failed_edges, 1):
    lost = (f"{u}-{v} ({names[layer]})" for u, v, layer in links)
    print(f"stage {stage}:", ", ".join(lost))
print("components:", result.components)

nxi.draw_cascade(power, control, attack=6, pos=nx.circular_layout(power))
plt.show()

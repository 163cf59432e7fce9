"""
The worst outages of the IEEE 118-bus grid
==========================================

Which buses or lines would the grid's customers miss most, and how does the
answer change once plants and lines have limits?

The grid is PYPOWER's 118-bus case, and a bus is worth its load in MW. At
first it is served in full while some running plant still reaches it.
"""

import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd
from nx_interdep import supply
from pypower.case118 import case118

case = case118()
grid = nx.MultiGraph(case["branch"][:, :2].astype(int).tolist())
load = {("power", int(bus)): mw for bus, _, mw in case["bus"][:, :3]}
running = case["gen"][case["gen"][:, 1] > 0]
plants = {("power", int(bus)): pmax for bus, pmax in running[:, [0, 8]]}
alone = supply.System({"power": grid}, list(plants), value=load)

for targets in "links", "nodes":
    attack = supply.critical_assets(alone, 4, targets=targets, seed=0)
    print(f"4 {targets} cut {alone.total - attack.served:.0f} MW")

places = nx.kamada_kawai_layout(nx.Graph(grid))
supply.draw_outage(alone, attack, pos={"power": places})
plt.show()

# %%
# With limits, a plant gives at most its PMAX. The case's line ratings are
# placeholders, so **200 MW for each is assumed**, which is enough while nothing
# has failed. The worst four buses are now all plants. They cut nobody else off,
# but leave a wide area short behind full lines.

nx.set_edge_attributes(grid, 200, "rating")
limited = supply.System(
    {"power": grid}, list(plants), value=load, output=plants, capacity="rating"
)
outage = supply.cascade(limited, supply.critical_assets(limited, 4, seed=0))
print(f"4 nodes cut {limited.total - outage.served:.0f} MW,", end=" ")
print(f"of which working buses lack {sum(outage.short.values()):.0f} MW")

supply.draw_outage(limited, outage.failed, pos={"power": places})
plt.show()

# %%
# Now set the limits aside, and let each plant need one of its two nearest
# control stations, and each station the bus where it stands. **This control
# network is invented**: a ring of twelve stations, fed from two centres with
# power of their own.

sites = list(range(5, 119, 10))
control = nx.cycle_graph(sites)
centres = [("control", 15), ("control", 75)]
needs = [
    (("control", site), [("power", site)])
    for site in sites
    if ("control", site) not in centres
]
for plant in plants:
    hops = nx.shortest_path_length(grid, plant[1])
    nearest = sorted(sites, key=hops.get)[:2]
    needs.append((plant, [("control", site) for site in nearest]))

system = supply.System(
    {"power": grid, "control": control},
    sources=[*plants, *centres],
    needs=needs,
    value=load,
)
attack = supply.critical_assets(system, 4, protected=centres, seed=0)
print(f"4 nodes cut {system.total - attack.served:.0f} MW")
print(sorted(attack.assets), "proved" if attack.optimal else "not proved")

# %%
# Every lost node has a cause, and causes lead back to a failure.

losses = pd.DataFrame(supply.cascade(system, attack).records())
print(losses.groupby(["round", "network", "cause"]).value.agg(["size", "sum"]))

# %%
# Stations are drawn where their buses are.

supply.draw_outage(system, attack, pos={"power": places, "control": places})
plt.show()

# %%
# Which three nodes are most worth protecting?

defense = supply.best_defense(system, 4, 3, protected=centres, seed=0)
print(f"Protect {sorted(defense.assets)},")
print(f"and 4 nodes cut at most {system.total - defense.served:.0f} MW")

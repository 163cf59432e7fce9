"""The ten worst attacks beside one proof, and vitality on the largest systems."""

import statistics

import networkx as nx
from harness import large_network, load, load_kernels, row, supply_system, table, timed

import nx_interdep as nxi
from nx_interdep import supply


def median_seconds(function, *args):
    runs = [timed(function, *args, seed=seed) for seed in range(9)]
    assert all(getattr(result, "complete", None) or result.optimal for result, _ in runs)
    return statistics.median(seconds for _, seconds in runs)


load_kernels()
load_kernels("supply")
shelby, pegase, homo = supply_system("shelby"), supply_system("pegase9241"), large_network("homo")
table("System", "k", "one proof, s", "ten attacks, s", "ratio")
for name, system, k, prove, rank in [
    ("AirTrain", load("real/AirTrain.edges", 1, 2), 5, nxi.critical_nodes, nxi.worst_attacks),
    ("celegans", large_network("celegans"), 5, nxi.critical_nodes, nxi.worst_attacks),
    ("Shelby County", shelby and [shelby], 4, supply.critical_assets, supply.worst_attacks),
]:
    if not system:
        continue
    one, ten = (median_seconds(function, *system, k) for function in (prove, rank))
    row(name, k, f"{one:.3f}", f"{ten:.3f}", f"{ten / one:.1f}")

table("System", "vitality, s")
if homo:
    row("homo", f"{timed(nxi.vitality, *homo)[1]:.2f}")
for targets in ("nodes", "both") if pegase else ():
    row(f"pegase9241, {targets}", f"{timed(supply.vitality, pegase, targets=targets)[1]:.2f}")
rings = {n: supply.System({"a": nx.cycle_graph(n)}, [("a", 0)]) for n in (40_000, 400_000)}
# The sizes take turns, as speed drifts.
runs = [(n, timed(supply.vitality, rings[n])[1]) for n in sorted([*rings] * 3) * 5]
for n in rings:
    row(f"a ring of {n:,}", f"{min(seconds for size, seconds in runs if size == n):.3f}")

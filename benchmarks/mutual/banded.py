"""Check `smallest_attack` against a dynamic program, on banded systems of 200 to 1,000 nodes."""

import argparse
import random
from collections import defaultdict

from harness import load_kernels, oracle, row, table, timed
from large_oracles import AMOUNTS, amounts, banded, cheapest_cover, total

import nx_interdep as nxi

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--systems", type=int, default=300)
parser.add_argument("--limit", type=float, default=3)
options = parser.parse_args()

load_kernels()
# A third have no costs, a third whole ones, and the rest every other kind in turn.
others = [kind for kind in AMOUNTS if kind not in ("equal", "whole")]
results = defaultdict(list)
for seed in range(options.systems):
    rng, kind = random.Random(seed), ["equal", "whole", others[seed // 3 % len(others)]][seed % 3]
    graph = banded(seed, rng.randint(200, 1000))[0]
    cost = amounts(kind, graph, rng)
    settings = {"cost": None if kind == "equal" else cost, "time_limit": options.limit}
    attack, seconds = timed(nxi.smallest_attack, graph, graph, 1, seed=seed, **settings)
    least, paid = cheapest_cover(graph, cost), total(cost, attack.nodes)
    assert oracle.size([graph], attack.nodes) == 1
    # A proof holds to a few parts in 10^12, and an open bound outright.
    false = float(paid / least) > 1 + 3e-12 if attack.optimal else attack.lower_bound > least
    results[kind].append((attack.optimal, false, seconds - options.limit))

table("Costs", "systems", "proved", "false bounds or proofs", "worst overrun, s")
for kind, runs in results.items():
    proved, false, overruns = zip(*runs, strict=True)
    row(kind, len(runs), sum(proved), sum(false), f"{max(0, *overruns):.2f}")
assert not any(false for runs in results.values() for _, false, _ in runs)
